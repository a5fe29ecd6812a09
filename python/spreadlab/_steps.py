"""How a value was made, so that it can be made again in another process.

A step keeps all that came from outside: its arguments, the files that it read and the answers of
Python functions. Every call is seeded, so the same step gives the same value.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ._callbacks import Callback, Recording
from ._convert import Held


@dataclass(eq=False)
class Step:
    code: str
    variables: dict[str, Any] = field(default_factory=dict)
    # For the user's own code, its name and its path.
    source: tuple[str, str | None] | None = None
    # What `arg` reads.
    settings: dict[str, str] = field(default_factory=dict)
    files: list[bytes | str] | None = None
    # The run that defined what the code uses.
    script: "Step | None" = None
    # The steps whose results are among the variables.
    needs: list["Step"] = field(default_factory=list)

    def record(self, variables: dict[str, Any], files: list[bytes | str]) -> None:
        """Keeps the steps of earlier values, which may be large, in place of those values."""

        def kept(value: Any) -> Any:
            if isinstance(value, Callback):
                return Recording(substituted(value.answers or [], kept))
            if isinstance(value, Held) and value._origin:
                self.needs.append(value._origin.step)
                return value._origin
            return value

        self.variables, self.files = substituted(variables, kept), files

    def history(self) -> list["Step"]:
        """This step and all before it, each after those that it needs."""
        ordered: dict[Step, None] = {}
        pending = [self]
        while pending:
            step = pending[-1]
            missing = [s for s in (step.script, *step.needs) if s and s not in ordered]
            pending.extend(missing)
            if not missing:
                ordered[pending.pop()] = None
        return list(ordered)


@dataclass(frozen=True)
class Origin:
    step: Step
    # Among the held values in the step's result.
    position: int


def substituted(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested lists, tuples and dicts, with all else changed."""
    if isinstance(value, dict):
        return {key: substituted(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(substituted(item, change) for item in value)
    return change(value)
