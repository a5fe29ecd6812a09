"""Functions, methods, keywords, operators and arguments."""

import datetime
import inspect
import keyword
import math
import pydoc
import re
import warnings
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import spreadlab as sl


def test_every_name_of_the_manual_is_there_with_help(checkout: Path) -> None:
    reference = (checkout / "docs/reference.md").read_text(encoding="utf-8")
    usages = "".join(re.findall(r"```text\n(.*?)```", reference, re.DOTALL)).splitlines()
    assert len(usages) > 700
    for usage in usages:
        kind, _, name = re.split(r"[( ]", usage)[0].rpartition(".")
        is_class = kind not in ("", "array", "map", "text")
        owner = getattr(sl, kind.title().replace("_", "")) if is_class else sl
        member = getattr(owner, name + "_" * keyword.iskeyword(name))
        assert kind == "closure" or "In a script:" in member.__doc__, usage


def test_help_shows_the_signature_and_the_options() -> None:
    assert str(inspect.signature(sl.afns().fit)) == "(data, **options)"
    assert str(inspect.signature(sl.find_root)) == "(function, from_, to)"
    assert "`starts`" in pydoc.render_doc(sl.Model.fit)
    assert "term_premium" in pydoc.render_doc(sl.Fit)
    assert {"zero_yield", "params", "save"} <= set(dir(sl.vasicek()))


def test_a_star_import_leaves_the_builtins() -> None:
    imported = set(vars(sl)["__all__"])
    assert {"afns", "sqrt", "Error"} <= imported
    assert not {"print", "max", "range", "int", "Warning"} & imported


def test_a_model_is_written_as_in_a_script() -> None:
    r, kappa = sl.factor("r"), sl.positive("kappa", 0.3)
    drift = kappa * (np.float64(0.05) - r)
    model = sl.affine_model("own").dynamics(r, p=drift, q=drift, vol=0.02).short_rate(+r)
    loading = (1 - math.exp(-0.3 * 5)) / 0.3
    constant = (0.05 - 0.02**2 / 0.18) * (loading - 5) - 0.02**2 * loading**2 / 1.2
    assert model.zero_yield(5, r=0.04) == pytest.approx((loading * 0.04 - constant) / 5, abs=1e-12)


@pytest.mark.parametrize(
    "code",
    ["2 - k", "k / 2", "2 / k", "k ** 2", "2 ** k", "-k", "abs(k)", "1 + k * k", "sqrt(k)"],
)
def test_operators_agree_with_scripts(code: str) -> None:
    k = sl.param("k", 1)
    assert str(eval(code, {"k": k, "sqrt": np.sqrt})) == str(sl.evaluate(code, k=k))


def test_nothing_branches_on_an_expression() -> None:
    for misuse in (lambda r: max(r, 0), lambda r: 0 < r, bool):
        with pytest.raises(sl.Error, match="has no value yet"):
            misuse(sl.factor("r"))
    assert "r" in str(sl.max(sl.factor("r"), 0))


def test_keywords_are_parameters_or_else_the_next_map() -> None:
    model = sl.vasicek()
    wanted = model.zero_yield(5, {"r": 0.03})
    assert model.zero_yield(5, r=0.03) == model.zero_yield(r=0.03, maturity=5) == wanted
    assert sl.zero_yield(model, state={"r": 0.03}, maturity=5) == wanted
    changed = model.at({"kappa": 0.7}, lambda_=0.25).params
    assert (changed.kappa, changed.lambda_, changed["lambda"]) == (0.7, 0.25, 0.25)
    assert sl.find_root(lambda x: x - 1, from_=0, to=3) == pytest.approx(1)
    with pytest.raises(sl.Error, match="`kappa` is given twice"):
        model.at({"kappa": 1}, kappa=2)
    with pytest.raises(sl.Error, match="mean the same"):
        model.at(lambda_=1, **{"lambda": 2})
    with pytest.raises(sl.Error, match="`mean` must be given before `sd`"):
        sl.normal(sd=2)


def test_mistakes_get_the_advice_of_scripts(fit: Any) -> None:
    with pytest.raises(sl.Error, match="did you mean `kp`"):
        sl.afns(kpp="diagonal")
    with pytest.raises(sl.Error, match=r"fit\.model\.zero_yield"):
        fit.zero_yield(1, r=0)
    with pytest.raises(sl.Error, match=r"usage: model\.fit"):
        sl.vasicek().fit()
    with pytest.raises(AttributeError, match="cannot be set"):
        fit.loglik = 0
    assert not hasattr(fit, "nonsense") and not hasattr(fit, "loglik; 1")


def test_numbers_and_dates_of_any_type_serve(yields: Any, tmp_path: Path) -> None:
    model = sl.vasicek()
    wanted = model.zero_yield([1.0, 2.0], r=0.5)
    for maturities in ((1, 2), range(1, 3), np.array([1, 2]), pd.Series([1, 2]), pd.Index([1, 2])):
        for rate in (np.float32(0.5), Fraction(1, 2), np.array(0.5)):
            assert np.array_equal(model.zero_yield(maturities, r=rate), wanted)
    assert model.zero_yield(np.int64(1), pd.Series({"r": 0.5})) == wanted[0]
    day = yields.dates[3]
    stamp = pd.Timestamp(day)
    for date in (stamp, stamp.date(), stamp.to_datetime64(), stamp.tz_localize("Asia/Tokyo")):
        assert yields.value(date, "5y") == yields.value(day, "5y")
    assert yields.between(pd.Period("2001-04"), datetime.date(2001, 12, 31)).rows == 9
    assert yields.between(2000, np.datetime64("2000")).rows == 12
    yields.save(tmp_path / "yields.csv")
    assert sl.read_panel(tmp_path / "yields.csv").rows == 36


def test_nan_is_a_gap_in_an_array_and_never_a_default() -> None:
    days = ["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"]
    column = sl.panel(days, x=[0.01, math.nan, None, pd.NA]).column("x")
    assert np.array_equal(column, [0.01, math.nan, math.nan, math.nan], equal_nan=True)
    for gap in (math.nan, pd.NA):
        with pytest.raises(sl.Error, match="`seed`"):
            sl.normal().sample(1, seed=gap)
    assert sl.normal().sample(1, seed=None) == sl.normal().sample(1)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({1, 2}, "has an order"),
        (1j, "takes no complex"),
        (2**70, "too large"),
        (np.timedelta64(1, "D"), "number of years"),
        (pd.DataFrame({"1y": [1.0]}), "from_pandas"),
        (pd.Series([1.0], index=pd.to_datetime(["2020-01-01"])), "from_pandas"),
        ({1: 0, "1": 0}, "mean the same"),
    ],
)
def test_what_cannot_be_converted_is_refused(value: Any, message: str) -> None:
    with pytest.raises(sl.Error, match=message):
        sl.to_string(value)


def test_a_list_within_itself_is_refused() -> None:
    endless: list[Any] = []
    endless.append(endless)
    with pytest.raises(sl.Error, match="nested"):
        sl.to_string(endless)


def test_matrices_index_and_go_to_numpy() -> None:
    cells = np.array([[2.0, 1.0], [0.5, 3.0]])
    matrix = sl.matrix(cells, row_names=["a", "b"], column_names=["x", "y"])
    assert np.array_equal(matrix, cells) and len(matrix) == 2
    assert matrix[0, 1] == matrix["a", "y"] == matrix[0][1] == matrix["a"]["y"] == 1
    assert np.array_equal(matrix[1:, :], cells[1:]) and [list(row) for row in matrix][1] == [0.5, 3]
    assert matrix.to_pandas().loc["b", "x"] == 0.5
    bare = sl.matrix(cells)
    assert bare * bare == bare @ bare == sl.matrix(cells @ cells)
    assert np.float64(2) * bare == sl.matrix(2 * cells)
    assert np.array_equal(np.multiply(bare, bare), cells**2) and np.sum(bare) == 6.5
    assert np.array_equal(cells @ bare, bare @ cells) and not (bare - cells).any()
    with pytest.raises(sl.Error, match="`@`"):
        bare * cells


def test_panels_do_arithmetic_and_go_to_numpy(yields: Any) -> None:
    assert np.asarray(yields).shape == (len(yields), 3) == (36, 3)
    assert np.array_equal(np.float64(2) * yields - yields, yields.to_pandas())
    assert isinstance(np.float64(2) * yields, sl.Panel)


def test_methods_of_arrays_work_on_a_copy() -> None:
    given = [3, 1, 2]
    assert list(sl.sort(given)) == [1, 2, 3] and list(sl.push(given, 0)) == [3, 1, 2, 0]
    assert given == [3, 1, 2] and sl.sd(given) == 1 and sl.find(given, lambda x: x > 5) is None


def test_bundles_and_ranges_open() -> None:
    bundle = sl.bundle("parts", {"level": 1.5})
    assert bundle.level == bundle["level"] == 1.5 and "level" in dir(bundle)
    assert list(sl.range(0, 0.3, 0.1)) == [0, 0.1, 0.2] and list(sl.range(1, 6, 2)) == [1, 3, 5]


def test_a_warning_comes_once_at_the_line_of_the_call(yields: Any) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        doubted = sl.bundle("doubted", {"yields": yields}, warnings=["the sample is short"])
        assert doubted.yields.diff().warnings == ["the sample is short"]
        sl.evaluate('for k in 0..3 { warn("again") }')
    assert [str(warning.message) for warning in caught] == ["the sample is short", "again"]
    assert {(warning.category, warning.filename) for warning in caught} == {(sl.Warning, __file__)}
    with warnings.catch_warnings(), pytest.raises(sl.Warning):
        warnings.simplefilter("error")
        sl.evaluate('warn("stop"); loop {}')


def test_the_habits_of_other_packages_get_advice() -> None:
    panel: Any = sl.sample_data("treasury_par_monthly")
    with pytest.raises(TypeError, match=r"\.column\(name\)"):
        panel["10y"]
    with pytest.raises(AttributeError, match="to_pandas"):
        panel.tail()
    with pytest.raises(AttributeError, match=r"\.save"):
        panel.plot().savefig("x.pdf")
