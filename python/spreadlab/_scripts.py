"""Running the user's own scripts, and reading what they define."""

import difflib
import os
from typing import Any

from . import _native, _pickling
from ._calls import Home, compute, interpreter, run_step
from ._convert import plain, python_name, script_name
from ._members import Member, described, invoke
from ._native import Error
from ._output import warn
from ._steps import Step
from ._values import NoSuchMember


class Script:
    """The variables and functions of a script that has run, as attributes or by `script[name]`."""

    __module__ = "spreadlab"

    def __init__(self, home: Home) -> None:
        self._home = home
        with interpreter(home) as session:
            self._variables, functions = session.definitions()
        self._functions = [Member(*function) for function in functions]

    def __getitem__(self, name: str) -> Any:
        if name in self._variables:
            return compute(name, home=self._home)
        if members := [member for member in self._functions if member.name == name]:
            return described(ScriptFunction(self, members), members)
        near = difflib.get_close_matches(name, list(self), 1)
        hint = f"did you mean `{near[0]}`?" if near else f"it has: {', '.join(self)}"
        raise NoSuchMember(f"the script defines no `{name}`; {hint}")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[script_name(name)]

    def __iter__(self) -> Any:
        return iter(dict.fromkeys([*self._variables, *(m.name for m in self._functions)]))

    def __dir__(self) -> list[str]:
        return [python_name(name) for name in self]

    def __repr__(self) -> str:
        return f"<script with {', '.join(self) or 'no definitions'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rerun, (_native.VERSION, self._home.step.history())


def _rerun(version: str, history: list[Step]) -> Script:
    return Script(_pickling.replayed(version, history)[1][history[-1]])


class ScriptFunction:
    def __init__(self, script: Script, members: list[Member]) -> None:
        self._script, self._members = script, members

    def __call__(self, *given: Any, **keywords: Any) -> Any:
        return invoke(self._members, given, keywords, self._script._home)


def run(path: str | os.PathLike[str], /, **settings: Any) -> Script:
    """Runs a script or a module of your own, and gives its variables and functions.

    Each keyword is a setting for the script's `arg(name, default)`, as `--set` would give it.

        models = spreadlab.run("my_models.rhai")
        fit = models.two_factor().fit(yields)
    """
    texts = {script_name(name): _setting(name, value) for name, value in settings.items()}
    source = (os.fspath(path), os.path.abspath(path))
    home = Home(Step(_native.read_script(os.fspath(path)), source=source, settings=texts))
    run_step(home.step, {}, home)
    for name in home.session.unread_args():
        warn(f"the script never read the setting `{name}`")
    return Script(home)


def evaluate(code: str, /, **variables: Any) -> Any:
    """Runs code in the script language, with the keywords as variables, and gives its last value.

    spreadlab.evaluate("afns().fit(yields).loglik", yields=yields)
    """
    home = Home(Step(code, source=("<code>", None)))
    return run_step(home.step, {script_name(name): x for name, x in variables.items()}, home)


def _setting(name: str, value: Any) -> str:
    given = plain(value, lambda function: None)
    items = given if isinstance(given, list) else [given]
    if not all(isinstance(item, str | int | float) for item in items):
        raise Error(
            f"the setting `{name}` must be a number, text, True or False, or a list of these"
        )
    return ",".join(str(item).lower() if isinstance(item, bool) else str(item) for item in items)
