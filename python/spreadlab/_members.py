"""A function of the manual as a Python function: its signature, its help and its keywords."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ._calls import Home, call, call_on_copy
from ._convert import python_name, script_name
from ._native import Error


class Member(NamedTuple):
    """One signature. A property has no parameters, and an optional one ends in `?`."""

    owner: str | None
    name: str
    parameters: list[str] | None
    gives: str | None
    help: str

    @property
    def names(self) -> list[str]:
        return [parameter.rstrip("?") for parameter in self.parameters or []]


def arranged(
    members: Sequence[Member], given: Sequence[Any], keywords: dict[str, Any]
) -> list[Any]:
    """The arguments in order.

    A keyword names a parameter that has no value yet. All other keywords make one map, which is the
    next argument or joins the last.
    """
    if not keywords:
        return list(given)
    rest = {script_name(key): value for key, value in keywords.items()}
    if len(rest) < len(keywords):
        raise Error(f"{members[0].name}: two of these keywords mean the same: {list(keywords)}")
    member = max(members, key=lambda member: len(rest.keys() & member.names[len(given) :]))
    arguments, open_names = list(given), member.names[len(given) :]
    named = {name: rest.pop(name) for name in open_names if name in rest}
    for name in open_names:
        if name in named:
            arguments.append(named.pop(name))
        elif rest and (not named or name != "options"):
            arguments.append(rest)
            rest = {}
        elif named:
            raise Error(f"{member.name}: `{name}` must be given before `{next(iter(named))}`")
    if not rest:
        return arguments
    if not (arguments and isinstance(arguments[-1], dict)):
        return [*arguments, rest]
    if twice := rest.keys() & arguments[-1].keys():
        raise Error(f"{member.name}: `{twice.pop()}` is given twice")
    return [*arguments[:-1], {**arguments[-1], **rest}]


@functools.cache
def _signature(parameters: tuple[str, ...]) -> inspect.Signature:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    listed = [
        inspect.Parameter(python_name(name.rstrip("?")), kind, default=default)
        for name in parameters
        for default in [None if name.endswith("?") else inspect.Parameter.empty]
    ]
    if parameters[-1:] in (("options?",), ("options",)):
        listed[-1] = inspect.Parameter("options", inspect.Parameter.VAR_KEYWORD)
    return inspect.Signature(listed)


def described(
    function: Callable[..., Any], members: Sequence[Member], prefix: str = ""
) -> Callable[..., Any]:
    """Names the function so that pickle finds it, and gives it the manual's text."""
    function.__name__ = python_name(members[0].name)
    function.__qualname__, function.__module__ = prefix + function.__name__, "spreadlab"
    function.__doc__ = "\n\n".join(dict.fromkeys(member.help for member in members))
    if len(members) == 1:
        owner = ("self",) if members[0].owner else ()
        vars(function)["__signature__"] = _signature((*owner, *(members[0].parameters or ())))
    else:
        usages = (f"{m.name}({', '.join(m.parameters or ())})" for m in members)
        function.__doc__ = "\n".join(dict.fromkeys(usages)) + "\n\n" + function.__doc__
    return function


def invoke(
    members: Sequence[Member],
    given: Sequence[Any],
    keywords: dict[str, Any],
    home: Home | None = None,
) -> Any:
    """Calls one of the members of a name. That of a method has its owner first."""
    count = 1 if members[0].owner else 0
    try:
        arguments = [*given[:count], *arranged(members, given[count:], keywords)]
        if members[0].owner in ("array", "map", "text") and arguments:
            return call_on_copy(members[0].name, *arguments)
        return call(members[0].name, *arguments, home=home, gives=members[0].gives)
    except Error as error:
        # The package's own frames would only bury the message. A user's subclass keeps its own.
        if type(error) is Error:
            error.__traceback__ = None
        raise
