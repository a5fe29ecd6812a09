"""Data frames in and out."""

import csv
import io
import re
from typing import Any

from ._calls import run_step
from ._convert import is_a, period_text, script_name
from ._native import Error
from ._output import warn
from ._steps import Step

# The options of `read_panel` that concern a file's text, as this module writes it.
LAYOUT = {"separator": ",", "decimal": ".", "encoding": "utf-8", "header": 1}


def from_pandas(data: Any, units: str | dict[str, str] | None = None, **options: Any) -> Any:
    """A panel from a DataFrame or a Series, whose index or one column holds the dates.

    `units` must be given: "percent", "decimal", "bp" or "raw", or a dict of these for each column
    or curve. Units that do not suit the size of the values get a warning.

    The frame is read as `read_panel` reads a file, with its checks and its options, such as
    `maturities`, `maturity_unit`, `columns`, `duplicates` and `missing`. NaN is a gap. A time of
    day and its zone are dropped. Columns such as ("BBB", "5y") become BBB_5y.
    """
    if not is_a(data, "pandas", "DataFrame", "Series"):
        raise Error(f"from_pandas: expected a DataFrame or a Series, found a {type(data).__name__}")
    if not isinstance(units, str | dict):
        raise Error(
            'from_pandas: say what the numbers are, with units="percent", "decimal", "bp" or "raw"'
        )
    options = {script_name(name): value for name, value in options.items()}
    text, dates = _as_text(data, options.get("date_column"))
    step = Step('read_panel("data frame", options)', files=[text.encode()])
    try:
        panel = run_step(
            step, {"options": LAYOUT | options | {"units": units, "date_column": dates}}
        )
    except Error as error:
        raise Error(_in_frame_terms(str(error))) from None
    columns = panel.reading.columns
    unstated = columns.filter(lambda column: "given as an option" not in column.reason)
    if isinstance(units, dict) and unstated.rows:
        raise Error(f"from_pandas: `units` says nothing of {', '.join(unstated.column('column'))}")
    for doubt in panel._handle.doubts_about_units():
        warn(f"from_pandas: {doubt}")
    return panel


def _in_frame_terms(message: str) -> str:
    """Rows are counted from 0, as `iloc` counts them."""
    message = re.sub("^read_panel(: data frame)?", "from_pandas", message)
    return re.sub(r"\bline (\d+)", lambda line: f"row {int(line[1]) - 2}", message)


def _as_text(data: Any, date_column: Any) -> tuple[str, Any]:
    """CSV, and the name of its column of dates."""
    import pandas

    frame = data if data.ndim == 2 else data.to_frame("value" if data.name is None else data.name)
    if frame.empty:
        raise Error("from_pandas: the data are empty")
    index = frame.index
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    # A nameless index of integers only counts the rows.
    columns = [
        (str(level.name or ("date" if _is_dates(level) or not k else f"level_{k}")), level)
        for k, level in enumerate(levels)
        if level.name or not pandas.api.types.is_integer_dtype(level)
    ]
    labels = len(columns)
    columns += [(_heading(name), values) for name, values in frame.items()]
    dated = [name for name, values in columns if _is_dates(values)]
    if date_column is None:
        if len(dated) > 1:
            raise Error(f"from_pandas: both `{dated[0]}` and `{dated[1]}` hold dates; drop one")
        if not dated and not labels and pandas.api.types.is_numeric_dtype(columns[0][1]):
            raise Error(
                "from_pandas: the data have no dates; make them the index, with a name if they are "
                "integers, or give `date_column`. "
                "table(list(frame), frame.to_numpy()) makes a table without dates"
            )
        date_column = dated[0] if dated else columns[0][0]
    for name, values in columns:
        if name == date_column and values.isna().any():
            raise Error(f"from_pandas: row {list(values.isna()).index(True)} has no date")
    text = io.StringIO()
    rows = zip(*(_cells(values) for _, values in columns), strict=True)
    csv.writer(text, lineterminator="\n").writerows([[name for name, _ in columns], *rows])
    return text.getvalue(), date_column


def _heading(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return "_".join(str(part) for part in parts if part != "")


def _is_dates(values: Any) -> bool:
    import pandas

    return pandas.api.types.infer_dtype(values) in ("datetime64", "datetime", "date", "period")


def _cells(values: Any) -> list[Any]:
    def written(value: Any) -> Any:
        if isinstance(value, bool):
            return int(value)
        if is_a(value, "pandas", "Period"):
            return period_text(value)
        if is_a(value, "datetime", "date"):
            return f"{value.year:04}-{value.month:02}-{value.day:02}"
        return value

    cells = zip(values.tolist(), values.isna().tolist(), strict=True)
    return ["" if is_gap else x if type(x) is float else written(x) for x, is_gap in cells]


def to_pandas(value: Any, units: str) -> Any:
    import pandas

    try:
        title, columns, notes = value._handle.table(units)
    except Error as error:
        has_none = str(error).startswith("cannot save")
        cause = f"this {value._handle.kind} has no table" if has_none else error
        raise Error(f"to_pandas: {cause}") from None
    if units != "decimal" and not any(is_rate for _, is_rate, _ in columns):
        raise Error("to_pandas: no column is known to hold rates, so `units` would change nothing")
    arrays = [
        pandas.Series(cells, name=name, dtype=float if set(cells) <= {None} else None)
        for name, _, cells in columns
    ]
    frame = pandas.concat(arrays, axis=1)
    labels = arrays[0]
    is_dated = len(labels) and labels.astype(str).str.fullmatch(r"\d{4}-\d\d-\d\d").all()
    # A single row of figures, such as a test's, has no labels.
    if len(columns) > 1 and (len(labels) != 1 or isinstance(labels[0], str)):
        index = pandas.to_datetime(labels) if is_dated else labels
        frame = frame.iloc[:, 1:].set_index(pandas.Index(index))
    stated = {name: units if is_rate else "raw" for name, is_rate, _ in columns}
    frame.attrs = {"title": title, "units": {name: stated[name] for name in frame}, "notes": notes}
    return frame


def of_matrix(matrix: Any, units: str) -> Any:
    import pandas

    if units != "decimal":
        raise Error("to_pandas: a matrix has no units")
    cells = matrix.__array__()
    if cells.ndim == 1:
        return pandas.Series(cells, index=matrix.row_names)
    return pandas.DataFrame(cells, index=matrix.row_names, columns=matrix.column_names)
