"""from_pandas and to_pandas."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import spreadlab as sl

DAYS = pd.to_datetime(["2020-01-31", "2020-02-29", "2020-03-31"])

pytestmark = pytest.mark.filterwarnings("error::spreadlab.Warning")


@pytest.fixture
def frame() -> pd.DataFrame:
    return pd.DataFrame({"1y": [4.06, np.nan, 4.3], "10y": [5.12, 5.2, 5.25]}, index=DAYS)


def test_a_frame_reads_as_its_file_does_and_comes_back(checkout: Path) -> None:
    path = checkout / "stdlib/data/treasury_par_monthly.csv"
    frame = pd.read_csv(path, index_col=0, parse_dates=True)
    panel = sl.from_pandas(frame, units="percent")
    assert panel.to_json() == sl.read_panel(path).to_json()
    back = panel.to_pandas(units="percent")
    assert back.index.equals(frame.index) and np.array_equal(back, frame, equal_nan=True)


def test_units_are_applied_and_stated(frame: pd.DataFrame) -> None:
    frame["gdp"] = [21000.0, 21100.0, 20900.0]
    panel = sl.from_pandas(frame, {"riskfree": "percent", "gdp": "raw"})
    assert panel.value("2020-01-31", "1y") == 0.0406 and panel.value("2020-02-29", "1y") is None
    assert list(panel.to_pandas().iloc[0]) == [0.0406, 0.0512, 21000]
    in_bp = panel.to_pandas("bp")
    assert list(in_bp.iloc[0]) == [406, 512, 21000] and np.isnan(in_bp.iloc[1, 0])
    assert in_bp.attrs["units"] == {"1y": "bp", "10y": "bp", "gdp": "raw"}
    with pytest.raises(sl.Error, match="would change nothing"):
        panel.select("gdp").to_pandas("percent")


def test_units_must_be_given_for_every_column(frame: pd.DataFrame) -> None:
    with pytest.raises(sl.Error, match='units="percent"'):
        sl.from_pandas(frame)
    with pytest.raises(sl.Error, match="says nothing of 10y"):
        sl.from_pandas(frame, {"1y": "percent"})
    with pytest.raises(sl.Error, match="did you mean `percent`"):
        sl.from_pandas(frame, "percnt")


@pytest.mark.parametrize("stated", ["percent", "decimal", "bp"])
@pytest.mark.parametrize(("true", "scale"), [("percent", 1), ("decimal", 0.01), ("bp", 100)])
def test_unlikely_units_warn(frame: pd.DataFrame, stated: str, true: str, scale: float) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sl.from_pandas(frame * scale, stated)
    # A spread of five basis points is nothing odd.
    assert len(caught) == (stated != true and (stated, true) != ("bp", "percent"))


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.iloc[[2, 0, 1]],
        lambda frame: frame.tz_localize("Asia/Tokyo"),
        lambda frame: frame.set_axis(frame.index + pd.Timedelta(hours=23)).tz_localize("-05:00"),
        lambda frame: frame.to_period("D"),
        lambda frame: frame.set_axis(frame.index.date),
        lambda frame: frame.set_axis(frame.index.strftime("%d.%m.%Y")),
        lambda frame: frame.reset_index(names="day")[["1y", "day", "10y"]].iloc[[1, 0, 2]],
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.set_axis(["DGS1", "DGS10"], axis=1),
        lambda frame: frame.rename_axis(index="date", columns="maturity").stack(),
    ],
)
def test_other_shapes_give_the_same_panel(frame: pd.DataFrame, change: Any) -> None:
    wanted = sl.from_pandas(frame, "percent").to_json()
    assert sl.from_pandas(change(frame), "percent").to_json() == wanted


def test_months_series_and_two_rows_of_headings(frame: pd.DataFrame) -> None:
    assert sl.from_pandas(frame.to_period("M"), "percent").dates[1].startswith("2020-02")
    assert sl.from_pandas(frame["10y"], "percent").columns == ["10y"]
    assert sl.from_pandas(frame["10y"].rename(None), "percent").columns == ["value"]
    curves = sl.from_pandas(pd.concat({"A": frame, "BBB": frame + 1}, axis=1), "percent").split()
    assert curves.BBB.value("2020-03-31", 10) == 0.0625
    in_months = frame.set_axis([12, 120], axis=1)
    assert sl.from_pandas(in_months, "percent", maturity_unit="months").columns == ["1y", "10y"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.set_axis(DAYS[[0, 1, 1]]).fillna(4), "2020-02-29"),
        (lambda frame: frame.set_axis([DAYS[0], pd.NaT, DAYS[2]]), "row 1 has no date"),
        (lambda frame: frame.reset_index(drop=True), "no dates"),
        (lambda frame: frame.iloc[:0], "empty"),
        (lambda frame: frame.replace(5.2, -999), "row 1, column `10y`.*missing value"),
        (lambda frame: frame.replace(5.2, np.inf), "row 1, column `10y`"),
        (lambda frame: frame.astype(object).replace(5.2, "high"), "row 1, column `10y`"),
        (lambda frame: frame.assign(settled=DAYS), "both `date` and `settled`"),
        (lambda frame: frame.set_axis(["10y", "10y"], axis=1), "10y"),
        (lambda frame: frame.to_numpy(), "expected a DataFrame"),
    ],
)
def test_faults_are_named(frame: pd.DataFrame, change: Any, message: str) -> None:
    with pytest.raises(sl.Error, match=message):
        sl.from_pandas(change(frame), "percent")


def test_a_column_of_text_is_left_out_with_a_warning(frame: pd.DataFrame) -> None:
    with pytest.warns(sl.Warning, match="desk"):
        assert sl.from_pandas(frame.assign(desk=["a", "b", "c"]), "percent").columns == [
            "1y",
            "10y",
        ]


def test_any_result_with_a_table_becomes_a_frame(fit: Any, yields: Any) -> None:
    assert fit.to_pandas().loc["kappa", "estimate"] == fit.params.kappa
    summary = yields.summary().to_pandas("percent")
    assert summary.loc["5y", "mean"] == pytest.approx(100 * yields.column("5y").mean())
    test = fit.wald_test("theta")
    assert test.to_pandas()["p_value"].item() == test.p_value
