"""Python's values to the few that the extension takes, and its results to those that users get."""

import datetime
import decimal
import keyword
import math
import numbers
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._native import Error, Handle

MOST_LEVELS = 100


class Held:
    """A value that stays in the extension. `_values.Value` adds all that users see."""

    _handle: Handle
    # How it was made, for a kind without a saved form.
    _origin: Any = None
    # For a closure, the script that defines it.
    _home: Any = None


class Map(dict[str, Any]):
    """A script's map: a dict whose keys are also attributes, as in `fit.params.kappa`."""

    __module__ = "spreadlab"

    def __getattr__(self, name: str) -> Any:
        try:
            return self[script_name(name)]
        except KeyError:
            raise AttributeError(
                f"the map has no key `{name}`; it has: {', '.join(self)}"
            ) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[script_name(name)] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(python_name(key) for key in self if key.isidentifier())]


def python_name(name: str) -> str:
    """`lambda` is `lambda_`."""
    return name + "_" if keyword.iskeyword(name) else name


def script_name(name: str) -> str:
    return name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name


def is_a(value: object, module: str, *classes: str) -> bool:
    """As `isinstance`, without importing the module."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))


def plain(value: Any, function: Callable[[Any], Any], depth: int = 0) -> Any:
    """None, a number, text, a slice, a held value, or a list or dict of these.

    `function` makes the stand-in for anything that can be called.
    """
    if value is None or type(value) in (float, int, str, bool):
        return value
    if depth > MOST_LEVELS:
        raise Error(f"the value is nested more than {MOST_LEVELS} deep")
    if callable(value):
        return function(value)
    if isinstance(value, Held):
        return value
    if is_a(value, "pandas", "DataFrame", "Series"):
        value = _of_pandas(value)
    elif is_a(value, "numpy", "ndarray", "generic"):
        value = _of_numpy(value)
    if isinstance(value, Mapping):
        entries = {_key(key): plain(item, function, depth + 1) for key, item in value.items()}
        if len(entries) < len(value):
            raise Error(f"two of these keys mean the same: {list(value)}")
        return entries
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | set | frozenset):
        items = (plain(item, function, depth + 1) for item in value)
        # In an array, NaN marks a gap. Alone it stays NaN, so as not to choose an option's default.
        return [None if isinstance(item, float) and math.isnan(item) else item for item in items]
    return _scalar(value)


def _of_pandas(value: Any) -> Any:
    index = value.index
    if value.ndim == 2 or is_a(index, "pandas", "DatetimeIndex", "PeriodIndex"):
        raise Error(
            f"a {type(value).__name__} does not say its units; "
            'write from_pandas(data, units="percent"), with "raw" for what is no rate, '
            "or give its .to_numpy()"
        )
    if not (len(index) and all(isinstance(label, str) for label in index)):
        return list(value)
    if not index.is_unique:
        raise Error(f"the Series has the label `{index[index.duplicated()][0]}` twice")
    return value.to_dict()


def _of_numpy(value: Any) -> Any:
    if value.dtype.kind == "m":
        raise Error("give a time as a number of years, not as a timedelta")
    if value.dtype.kind == "M":
        is_period = value.dtype.name in ("datetime64[M]", "datetime64[Y]")
        return (value if is_period else value.astype("datetime64[D]")).astype(str).tolist()
    return value.astype(float).tolist() if value.dtype.kind == "f" else value.tolist()


def _scalar(value: Any) -> Any:
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return math.nan
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value)
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if is_a(value, "pandas", "Period"):
        return period_text(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, slice) and value.step is None:
        return value
    advice = "; give a list, which has an order" if isinstance(value, set | frozenset) else ""
    raise Error(f"spreadlab takes no {type(value).__name__} such as {value!r:.60}{advice}")


def period_text(period: Any) -> str:
    """A calendar month, quarter or year by its name, and any other period by its last day."""
    is_calendar = period.freqstr in ("M", "Q-DEC", "Y-DEC", "A-DEC")
    return str(period) if is_calendar else period.end_time.strftime("%Y-%m-%d")


def _key(key: Any) -> str:
    name = _scalar(_of_numpy(key) if is_a(key, "numpy", "generic") else key)
    return str(int(name) if isinstance(name, float) and name.is_integer() else name)


def lifted(value: Any, hold: Callable[[Handle], Held]) -> Any:
    """A result, with its maps as `Map` and its arrays of numbers as NumPy's."""
    if isinstance(value, Handle):
        return hold(value)
    if isinstance(value, dict):
        return Map({key: lifted(item, hold) for key, item in value.items()})
    if not isinstance(value, list):
        return value
    types = set(map(type, value))
    if not types or not types <= {float, int, type(None)}:
        return [lifted(item, hold) for item in value]
    import numpy

    return numpy.array(value, dtype=numpy.int64 if types == {int} else float)
