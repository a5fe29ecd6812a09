"""Pickles: the saved form of a value if its kind has one, and else the steps that made it."""

import pickle
import zlib
from dataclasses import replace
from typing import Any

from ._callbacks import Recording
from ._calls import SAVED, Home, hold, perform
from ._convert import Held
from ._native import VERSION, Error, Handle
from ._output import Silent
from ._steps import Origin, Step, substituted


def reduced(value: Held) -> tuple[Any, ...]:
    kind, origin = value._handle.kind, value._origin
    if kind in SAVED:
        return restored, (value._handle.pickled(),)
    if origin is None or kind == "timestamp":
        raise pickle.PicklingError(f"this {kind} cannot be made again, so it cannot be pickled")
    # With the history first, pickle meets no step before those that it needs, and need not recurse.
    return remade, (VERSION, origin.step.history(), origin.position, _checksum(value))


def restored(saved: bytes) -> Held:
    return hold(Handle.unpickled(saved))


def remade(version: str, history: list[Step], position: int, checksum: int) -> Held:
    made = replayed(version, history)[0][history[-1]]
    if position >= len(made) or _checksum(made[position]) != checksum:
        raise Error("the calls that made the pickled value now give another; make it anew")
    return made[position]


def replayed(version: str, history: list[Step]) -> tuple[dict[Step, list[Held]], dict[Step, Home]]:
    """The held values of each step, and the interpreter of each that is the user's own code."""
    if version != VERSION:
        raise Error(f"the pickle needs spreadlab {version}, and this is {VERSION}")
    made: dict[Step, list[Held]] = {}
    homes: dict[Step, Home] = {}

    def given(value: Any) -> Any:
        if isinstance(value, Recording):
            return Recording(substituted(value.answers, given))
        return made[value.step][value.position] if isinstance(value, Origin) else value

    for step in history:
        # A copy is performed, as the new values need steps of their own.
        script = homes[step.script] if step.script else None
        again = replace(step, variables={}, needs=[], script=script.step if script else None)
        if step.source:
            script = homes[step] = Home(again)
        made[step] = perform(again, substituted(step.variables, given), script, Silent(), [])[1]
    return made, homes


def _checksum(value: Held) -> int:
    """Of the printout, which is rounded, since the last digit may differ between processors."""
    return 0 if callable(value) else zlib.crc32(repr(value).encode())
