"""Running code in the extension. Every function, method, property and operator ends here."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._callbacks import Callback
from ._convert import Held, lifted, plain
from ._native import Error, Handle, Session
from ._output import Listener
from ._steps import Origin, Step

# The kinds that have a saved form. A value of any other remembers the step that made it.
SAVED = {kind for kind, is_saved in _native.kinds() if is_saved}

# By kind. `_language` fills it.
CLASSES: dict[str, type[Held]] = {}

# Each call takes an interpreter to itself, so calls can nest and threads need not wait.
_idle: list[Session] = []


class Home:
    """An interpreter in which the user's own code has run."""

    def __init__(self, step: Step) -> None:
        self.step, self.session, self.lock = step, Session(), threading.RLock()
        for name, text in step.settings.items():
            self.session.set_arg(name, text)


@contextmanager
def interpreter(home: Home | None = None) -> Iterator[Session]:
    if home:
        with home.lock:
            yield home.session
        return
    try:
        session = _idle.pop()
    except IndexError:
        session = Session()
    try:
        yield session
    finally:
        _idle.append(session)


def hold(handle: Handle, home: Home | None = None) -> Held:
    value = object.__new__(CLASSES.get(handle.kind, CLASSES[""]))
    vars(value)["_handle"] = handle
    if handle.kind == "closure":
        vars(value)["_home"] = home
    return value


def perform(
    step: Step,
    variables: dict[str, Any],
    home: Home | None,
    listener: Listener,
    callbacks: list[Callback],
) -> tuple[Any, list[Held]]:
    """Gives the result of plain variables, and the held values in it."""
    with interpreter(home) as session, listener:
        try:
            result, files = session.evaluate(
                step.code, variables, step.source, step.files, listener
            )
        except Error as error:
            for callback in callbacks:
                callback.explain(error)
            raise
    made: list[Held] = []

    def hold_next(handle: Handle) -> Held:
        made.append(hold(handle, home))
        if handle.kind not in SAVED:
            vars(made[-1])["_origin"] = Origin(step, len(made) - 1)
        return made[-1]

    result = lifted(result, hold_next)
    if step.source or any(value._origin for value in made):
        step.record(variables, files)
    return result, made


def run_step(
    step: Step, variables: dict[str, Any], home: Home | None = None, gives: str | None = None
) -> Any:
    """The result of a step on any Python values. `gives` is its kind, if that is known."""
    callbacks: list[Callback] = []

    def lift(argument: Any) -> Any:
        return lifted(argument, lambda handle: hold(handle, home))

    def lower(value: Any) -> Any:
        return plain(value, stand_in)

    def stand_in(function: Callable[..., Any]) -> Any:
        if isinstance(function, Held) and function._home is home:
            return function
        callbacks.append(Callback(function, lift, lower, keeps_answers=gives not in SAVED))
        return callbacks[-1]

    return perform(step, lower(variables), home, Listener(), callbacks)[0]


def compute(code: str, *values: Any, home: Home | None = None, gives: str | None = None) -> Any:
    """The value of code in which `{0}`, `{1}` and so on stand for the values."""
    variables = {f"python_argument_{k}": value for k, value in enumerate(values)}
    step = Step(code.format(*variables), script=home.step if home else None)
    return run_step(step, variables, home, gives)


def call(name: str, *values: Any, home: Home | None = None, gives: str | None = None) -> Any:
    """Calls a function, or a method of the first value."""
    return compute(_written(name, len(values)), *values, home=home, gives=gives)


def call_on_copy(name: str, *values: Any) -> Any:
    """Gives the changed copy for a method such as `sort`, whose empty result has a tag."""
    changed = "if result == () && result.tag != 0 {{ {0} }} else {{ result }}"
    return compute(f"let result = {_written(name, len(values))}; {changed}", *values)


def _written(name: str, count: int) -> str:
    return f"{name}({', '.join(f'{{{k}}}' for k in range(count))})"
