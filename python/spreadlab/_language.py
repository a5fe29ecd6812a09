"""The classes and functions of the script language, made from its manual."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from . import _native
from ._calls import CLASSES, compute, interpreter
from ._convert import Held, python_name
from ._members import Member, described, invoke
from ._values import BASES, Value


def _property(member: Member) -> property:
    return property(lambda self: compute("{0}." + member.name, self), doc=member.help)


def _method(members: list[Member], owner: str) -> Callable[..., Any]:
    def method(*given: Any, **keywords: Any) -> Any:
        return invoke(members, given, keywords)

    return described(method, members, f"{owner}.")


def _function(by_owner: dict[str | None, list[Member]]) -> Callable[..., Any]:
    """As in a script, a method is also a function that takes its owner first."""
    usual = by_owner.get(None) or next(iter(by_owner.values()))

    def function(*given: Any, **keywords: Any) -> Any:
        kind = given[0]._handle.kind if given and isinstance(given[0], Held) else ""
        return invoke(by_owner.get(kind, usual), given, keywords)

    return described(function, by_owner.get(None) or [m for own in by_owner.values() for m in own])


def _class(kind: str, members: list[Member], free: list[Member]) -> type[Value]:
    name = kind.title().replace("_", "")
    namespace: dict[str, Any] = {
        "__module__": "spreadlab",
        "__doc__": f'What scripts know as the type "{kind}".',
    }
    # As in a script, `fit.save(path)` is `save(fit, path)`, and `r.exp()` is `exp(r)`.
    subjects = (["value"], ["x"]) if kind == "expression" else (["value"],)
    for member in free:
        if member.names[:1] in subjects:
            rest = (member.parameters or [])[1:]
            namespace[member.name] = _method([member._replace(owner=kind, parameters=rest)], name)
    for member in members:
        if member.parameters is None:
            namespace[python_name(member.name)] = _property(member)
        elif kind != "closure":
            own = [m for m in members if m.name == member.name and m.parameters is not None]
            namespace[python_name(member.name)] = _method(own, name)
    return type(name, (BASES.get(kind, Value),), namespace)


def _define() -> dict[str, Any]:
    with interpreter() as session:
        members = [Member(*member) for member in session.members()]
    of_kind: dict[str | None, list[Member]] = defaultdict(list)
    by_name: dict[str, dict[str | None, list[Member]]] = defaultdict(lambda: defaultdict(list))
    for member in members:
        of_kind[member.owner].append(member)
        if member.parameters is not None and member.owner != "closure":
            by_name[member.name][member.owner].append(member)
    general = [member for member in of_kind[None] if member.names[:1] in (["value"], ["x"])]
    for kind in {*BASES, *(kind for kind, _ in _native.kinds())}:
        CLASSES[kind] = _class(kind, of_kind[kind], general)
    definitions: dict[str, Any] = {own.__name__: own for own in CLASSES.values()}
    CLASSES[""] = Value
    return definitions | {python_name(name): _function(own) for name, own in by_name.items()}


DEFINITIONS = _define()
