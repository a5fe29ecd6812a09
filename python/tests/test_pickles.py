"""Every kind of value pickles, and comes back whole."""

import copy
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np
import pytest

import spreadlab as sl

pytestmark = pytest.mark.filterwarnings("ignore::spreadlab.Warning")

# The Rust tests keep a value of every type in the manual.
HOSTILE = (Path(__file__).parents[2] / "tests/product/hostile.rs").read_text(encoding="utf-8")
PRELUDE = HOSTILE.split('const PRELUDE: &str = r#"')[1].split('"#;')[0]
OWNERS = HOSTILE.split("const OWNERS")[1].split("\n];")[0]
EXAMPLES = {
    kind: json.loads(code)
    for kind, code in re.findall(r'\("(\w+)", &\[\s*("(?:[^"\\]|\\.)*")', OWNERS)
    if kind not in ("array", "map", "text", "closure")
} | {"expression": 'param("k", 1) * factor("r")'}


def contents(value: Any, depth: int = 2) -> Any:
    """The printout and every property, with all digits."""
    if isinstance(value, dict):
        return {key: contents(item, depth) for key, item in value.items()}
    if isinstance(value, list | np.ndarray):
        return [contents(item, depth) for item in value]
    if not isinstance(value, sl.Value):
        return repr(value)
    found = {"text": str(value), "json": depth == 2 and sl.to_json(value)}
    for name, member in vars(type(value)).items():
        # A saved fit does not keep how its data were read.
        if isinstance(member, property) and depth and (name != "reading" or depth == 2):
            try:
                found[name] = contents(getattr(value, name), depth - 1)
            except sl.Error as error:
                found[name] = str(error)
    return found


def again(value: Any) -> Any:
    return pickle.loads(pickle.dumps(value))


def test_there_is_an_example_of_every_kind() -> None:
    classes = {name for name in dir(sl) if isinstance(getattr(sl, name), type)}
    others = {"Error", "Warning", "Map", "Script", "Value", "Closure", "Range"}
    assert classes - others == {kind.title().replace("_", "") for kind in EXAMPLES}


@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_value_comes_back_whole(kind: str) -> None:
    value = sl.evaluate(PRELUDE + EXAMPLES[kind])
    restored = again(again(value))
    assert type(restored) is type(value) and sl.type_of(restored) == kind
    assert contents(restored) == contents(value)


def test_bound_methods_and_functions_pickle(fit: Any, yields: Any) -> None:
    pool = sl.portfolio(sl.cir_classes(["A"]), maturity=1, discount=0).add("A", 3)
    for dumps in (pickle.dumps, cloudpickle.dumps):
        simulate, derive, backtest = pickle.loads(dumps((pool.simulate, fit.derive, sl.backtest)))
        assert np.array_equal(simulate(paths=500).loss.values, pool.simulate(paths=500).loss.values)
        assert derive.__self__.params == fit.params and backtest is sl.backtest
    assert copy.deepcopy({"fit": fit})["fit"] is fit
    assert again(fit.params).kappa == fit.params.kappa
    assert str(again(sl.Error("why"))) == "why"


def test_a_pickle_needs_neither_the_file_nor_the_function(fit: Any, tmp_path: Path) -> None:
    path = tmp_path / "bonds.csv"
    path.write_text("id,date,maturity,coupon,price\nA,2024-01-31,2029-01-31,4,99.5\n")
    values = [sl.read_bonds(path).on("2024-01-31"), fit.derive(lambda m: m.params.kappa**2)]
    path.unlink()
    code = "import pickle, sys; print([x.to_json() for x in pickle.load(sys.stdin.buffer)])"
    output = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(values))
    assert output.decode().strip() == str([value.to_json() for value in values])


def test_a_script_runs_again_without_output(tmp_path: Path, capsys: Any) -> None:
    path, saved = tmp_path / "study.rhai", tmp_path / "saved.json"
    path.write_text(
        'print("hello"); save(1, arg("out")); let k = factor("k"); fn twice(x) { 2 * x }'
    )
    script = sl.run(path, out=saved)
    assert capsys.readouterr().out == "hello\n"
    saved.unlink()
    assert str(again(script.twice)(again(script.k))) == str(2 * script.k)
    assert capsys.readouterr().out == "" and not saved.exists()


def test_a_long_chain_of_calls_pickles() -> None:
    bonds = sl.sample_bonds().on("2024-01-31")
    for _ in range(1200):
        bonds = bonds.on("2024-01-31")
    assert again(bonds).to_json() == bonds.to_json()


def test_a_value_that_would_differ_is_refused() -> None:
    pickled = pickle.dumps(
        sl.evaluate("bundle(`${timestamp().elapsed} ${timestamp().elapsed}`, #{})")
    )
    with pytest.raises(sl.Error, match="now give another"):
        pickle.loads(pickled)
    with pytest.raises(pickle.PicklingError):
        pickle.dumps(sl.timestamp())
