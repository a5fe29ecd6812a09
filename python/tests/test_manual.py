"""The type stubs, and the examples of the manual's page on Python."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import spreadlab as sl


def test_the_stubs_name_what_the_package_has() -> None:
    stubs = ast.parse(Path(sl.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    named = set()
    for node in stubs.body:
        if isinstance(node, ast.ImportFrom):
            named |= {alias.asname for alias in node.names if alias.asname}
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            named.add(node.name)
            members = {member.name for member in node.body if isinstance(member, ast.FunctionDef)}
            own = {name for name in vars(getattr(sl, node.name)) if name[0] != "_"}
            assert members == own, node.name
    assert named == {name for name in dir(sl) if name[0] != "_"} - {"kernel"}


def test_a_type_checker_follows_a_chain_of_calls(tmp_path: Path) -> None:
    (tmp_path / "study.py").write_text(
        "import spreadlab as sl\n"
        'r = sl.factor("r")\n'
        "model = sl.affine_model('own').dynamics(r, p=0.1 * (0.02 - r), q=-r, vol=0.01)\n"
        'fit = model.at(lambda_=1).fit(sl.sample_data("x"), starts=1)\n'
        'reveal_type(fit.term_premium("10y"))\n'
        "fit.covariance[0, 0]\n"
        "fit.loglikelihood\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "study.py"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout.decode()
    assert 'Revealed type is "spreadlab.Panel"' in output, output
    assert re.findall(r"study.py:(\d+): error", output) == ["7"], output


def test_the_examples_of_the_page_run(
    checkout: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("my_models.rhai").write_bytes((checkout / "examples/my_models.rhai").read_bytes())
    page = (checkout / "docs/python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) > 4
    exec("\n".join(blocks), {})  # noqa: S102
