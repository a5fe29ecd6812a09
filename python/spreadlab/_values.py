"""What every value can do in Python, and what a few kinds can do besides."""

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NoReturn

from . import _frames, _pickling
from ._calls import call, compute
from ._convert import Held, is_a, script_name
from ._display import forms
from ._native import Error
from ._steps import substituted

# By NumPy's names.
SYMBOLS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}

# What users of pandas, matplotlib and statsmodels try first.
HABITS = {
    "savefig": 'write .save("name.pdf")',
    "show": 'print(value) shows it, and .save("name.pdf") writes it',
    "summary": "print(value) shows it",
    **dict.fromkeys(
        ["head", "tail", "loc", "iloc", "index", "values", "to_csv", "describe"],
        ".to_pandas() gives a DataFrame",
    ),
}


class NoSuchMember(Error, AttributeError):
    """Both, so that `hasattr` works."""

    __module__ = "spreadlab"


class Value(Held):
    """A model, a panel, a fit or another value of the script language. It never changes."""

    __module__ = "spreadlab"

    def __init__(self, *arguments: NoReturn) -> None:
        raise TypeError(f"a {type(self).__name__} is made by spreadlab's functions")

    def __repr__(self) -> str:
        text: str = call("to_string", self)
        return text

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        try:
            return forms(self._handle)
        except Error:
            return {}

    def _other_member(self, name: str) -> Any:
        """The part of a bundle, or else the script's advice on the name."""
        if name.startswith("_") or not (name.isascii() and name.isidentifier()):
            raise AttributeError(name)
        try:
            return compute("{0}." + script_name(name), self)
        except Error as error:
            advice = f"\nIn spreadlab, {HABITS[name]}" if name in HABITS else ""
            raise NoSuchMember(f"{error}{advice}") from None

    # A type checker would let any misspelt name pass.
    if not TYPE_CHECKING:
        __getattr__ = _other_member

    def __setattr__(self, name: str, value: NoReturn) -> None:
        raise NoSuchMember(f"`{name}` cannot be set; methods return new values")

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickling.reduced(self)

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: object) -> "Value":
        return self

    def to_pandas(self, units: str = "decimal") -> Any:
        """The value's table as a DataFrame, with dates or the first column as its index.

        Rates are in `units`: "decimal", "percent" or "bp". The frame's `attrs` hold the `units` of
        each column, the `title`, and the `notes` with any warnings.
        """
        return _frames.to_pandas(self, units)


class Arithmetic(Value):
    """The operators of scripts."""

    def _operate(self, symbol: str, first: Any, second: Any) -> Any:
        return compute(f"{{0}} {symbol} {{1}}", first, second)

    def __add__(self, other: Any) -> Any:
        return self._operate("+", self, other)

    def __radd__(self, other: Any) -> Any:
        return self._operate("+", other, self)

    def __sub__(self, other: Any) -> Any:
        return self._operate("-", self, other)

    def __rsub__(self, other: Any) -> Any:
        return self._operate("-", other, self)

    def __mul__(self, other: Any) -> Any:
        return self._operate("*", self, other)

    def __rmul__(self, other: Any) -> Any:
        return self._operate("*", other, self)

    def __truediv__(self, other: Any) -> Any:
        return self._operate("/", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._operate("/", other, self)

    def __pow__(self, other: Any) -> Any:
        return self._operate("**", self, other)

    def __rpow__(self, other: Any) -> Any:
        return self._operate("**", other, self)

    def __neg__(self) -> Any:
        return compute("-{0}", self)

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return call("abs", self)


class Formula(Arithmetic):
    """An expression has no value yet, so nothing may branch on it."""

    def _refuse(self, *other: object) -> NoReturn:
        raise Error(
            f"the expression `{self}` has no value yet, so it cannot be compared; spreadlab.max and "
            "spreadlab.min take expressions, and a model's or a fit's .params holds the numbers"
        )

    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _refuse

    def __float__(self) -> NoReturn:
        raise TypeError(
            f"the expression `{self}` is no number; use spreadlab's sqrt, exp and log, not math's"
        )


class Rows(Value):
    def __len__(self) -> int:
        return int(compute("{0}.rows", self))

    def __getitem__(self, place: Any) -> Any:
        raise TypeError(
            f"a {type(self).__name__} has no [...]; .column(name) gives a column's values, "
            "and .to_pandas() a DataFrame"
        )


class Cells(Arithmetic, Rows):
    """Numbers in rows and columns, which NumPy's functions take as an array."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        if copy is False:
            raise ValueError("the cells can only be copied")
        return numpy.array(self._cells(), dtype=dtype or float, order="C")

    def _cells(self) -> Any:
        import numpy

        return numpy.transpose(compute("{0}.columns.map(|name| {0}.column(name))", self))

    def __array_function__(self, function: Any, types: Any, given: Any, keywords: Any) -> Any:
        return function(*_as_arrays(given), **_as_arrays(keywords))

    def __array_ufunc__(self, ufunc: Any, method: str, *given: Any, **keywords: Any) -> Any:
        # NumPy's numbers ask this before they give way to our operators.
        symbol = SYMBOLS.get(ufunc.__name__)
        if symbol and method == "__call__" and not keywords and is_a(given[0], "numpy", "number"):
            return self._operate(symbol, *given)
        return getattr(ufunc, method)(*_as_arrays(given), **_as_arrays(keywords))


def _as_arrays(values: Any) -> Any:
    return substituted(values, lambda x: x.__array__() if isinstance(x, Cells) else x)


class Algebra(Cells):
    """As in a script, `*` is the matrix product. So is `@`."""

    def _cells(self) -> Any:
        return call("to_array", self)

    def _operate(self, symbol: str, first: Any, second: Any) -> Any:
        if any(is_a(x, "numpy", "ndarray") and x.ndim for x in (first, second)):
            elementwise = {"+": operator.add, "-": operator.sub}.get(symbol)
            if elementwise is None:
                raise Error(
                    f"`{symbol}` means one thing for a matrix and another for a NumPy array; write "
                    "`@` for their product, or numpy.asarray(matrix) to work on each cell"
                )
            return elementwise(*_as_arrays((first, second)))
        return super()._operate(symbol, first, second)

    def __matmul__(self, other: Any) -> Any:
        return self * other if isinstance(other, Algebra) else self.__array__() @ other

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Algebra):
            return compute("{0} == {1}", self, other)
        return self.__array__() == other

    def __ne__(self, other: object) -> Any:
        return not self == other if isinstance(other, Algebra) else self.__array__() != other

    def __getitem__(self, place: Any) -> Any:
        """A cell, a row or a slice, by position or by name."""
        places = place if isinstance(place, tuple) else (place,)
        if any(isinstance(x, slice | list | range) or is_a(x, "numpy", "ndarray") for x in places):
            return call("slice", self, *places)
        is_cell = len(places) > 1 or compute('type_of({0}[0]) == "f64"', self)
        return call("value" if is_cell else "row", self, *places)

    def __iter__(self) -> Iterator[Any]:
        return (compute("{0}[{1}]", self, row) for row in range(len(self)))

    def to_pandas(self, units: str = "decimal") -> Any:
        """A DataFrame with the names of the rows and columns, or a Series for a vector."""
        return _frames.of_matrix(self, units)


class Parts(Value):
    def __getattr__(self, name: str) -> Any:
        return self._other_member(name)

    def __getitem__(self, name: str) -> Any:
        return compute("{0}[{1}]", self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(compute("{0}.parts.keys()", self))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Function(Value):
    def __call__(self, *arguments: Any) -> Any:
        return call("call", self, *arguments, home=self._home)

    call = __call__

    def __repr__(self) -> str:
        return "<closure of a script>"


class Numbers(Value):
    def __iter__(self) -> Iterator[Any]:
        numbers = compute("let all = []; for x in {0} {{ all.push(x) }} all", self)
        return (number.item() for number in numbers)


# The kinds that take part in Python's own protocols.
BASES: dict[str, type[Value]] = {
    "expression": Formula,
    "panel": Cells,
    "matrix": Algebra,
    "table": Rows,
    "bundle": Parts,
    "closure": Function,
    "range": Numbers,
}
