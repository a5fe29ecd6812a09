"""Python functions as closures."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

from ._native import Error
from ._output import holding_warnings

# A value or else an error's text, and warnings. None says that the arguments are too few or many.
Answer = tuple[Any, str | None, list[str]] | None


class Callback:
    """What the extension calls in place of a function.

    Our own `Error` goes to the caller as a closure's would, and an optimiser then steps back. Any
    other exception stops the work, and comes out of the call as it is.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        lift: Callable[[Any], Any],
        lower: Callable[[Any], Any],
        keeps_answers: bool,
    ) -> None:
        self.function, self.lift, self.lower = function, lift, lower
        self.answers: list[Answer] | None = [] if keeps_answers else None
        self.error: Error | None = None
        self.counts: dict[int, bool] = {}

    def __call__(self, arguments: list[Any]) -> Answer:
        answer = self._answer(arguments) if self._takes(len(arguments)) else None
        if self.answers is not None:
            self.answers.append(answer)
        return answer

    def _answer(self, arguments: list[Any]) -> Answer:
        with holding_warnings() as warnings:
            try:
                return self.lower(self.function(*map(self.lift, arguments))), None, warnings
            except Error as error:
                if type(error).__module__ != "spreadlab":
                    raise
                self.error = error
                return None, str(error), warnings

    def _takes(self, count: int) -> bool:
        if count not in self.counts:
            try:
                inspect.signature(self.function).bind(*range(count))
                self.counts[count] = True
            except (TypeError, ValueError) as refusal:
                # A ValueError only says that a built-in function has no signature.
                self.counts[count] = isinstance(refusal, ValueError)
        return self.counts[count]

    def explain(self, error: Error) -> None:
        """Raises a fuller error, if this function was the cause."""
        if self.counts and not any(self.counts.values()):
            counts = " or ".join(map(str, sorted(self.counts)))
            noun = "argument" if counts == "1" else "arguments"
            raise Error(f"the function must take {counts} {noun}") from None
        if self.error is not None and str(self.error) in str(error):
            raise error from self.error


class Recording:
    """Gives a function's answers again, in their order."""

    def __init__(self, answers: Iterable[Answer]) -> None:
        self.answers = list(answers)
        self.given = 0

    def __call__(self, arguments: list[Any]) -> Answer:
        if self.given == len(self.answers):
            raise Error("a Python function is asked for more than it was at first")
        self.given += 1
        return self.answers[self.given - 1]
