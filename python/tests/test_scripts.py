"""The user's own scripts and modules, and the `spreadlab` command."""

import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import spreadlab as sl

COMMAND = str(Path(sysconfig.get_path("scripts"), "spreadlab"))


def test_a_script_leaves_its_variables_and_functions(tmp_path: Path) -> None:
    (tmp_path / "tools.rhai").write_text("fn square(x) { x * x }")
    (tmp_path / "study.rhai").write_text(
        """import "tools" as tools;
        const SCALE = 10;
        let horizons = arg("horizons", [1]);
        let is_long = arg("long", false);
        let shifted = |x| x - horizons[0];
        /// Squares and scales.
        fn scaled(x) { global::SCALE * tools::square(x) }
        fn apply(f, options) { f.call(options.at) }"""
    )
    script = sl.run(tmp_path / "study.rhai", horizons=[3, 6], long=True)
    assert list(script.horizons) == [3, 6] and script["is_long"] is True
    assert script.scaled(x=2) == 40 and script.scaled.__doc__ == "Squares and scales."
    assert script.apply(script.shifted, at=5) == script.apply(lambda x: x - 3, at=5) == 2
    assert sl.find_root(script.shifted, 0, 10) == pytest.approx(3)
    assert "scaled" in dir(script)
    with pytest.raises(sl.Error, match="did you mean `horizons`"):
        script["horizon"]
    with pytest.raises(sl.Error, match="cannot use the script that is calling it"):
        script.apply(lambda x: script.scaled(x), at=1)
    with pytest.warns(sl.Warning, match="never read the setting `lnog`"):
        sl.run(tmp_path / "study.rhai", lnog=True)


def test_a_module_gives_its_models(checkout: Path) -> None:
    models = sl.run(checkout / "examples/my_models.rhai")
    assert models.sum_of_factors(speeds=[0.1, 1, 2]).factors == ["x1", "x2", "x3"]


def test_an_error_shows_the_line_of_the_script(tmp_path: Path) -> None:
    (tmp_path / "own.rhai").write_text("\nfn broken() { vasicek().at(#{ kapa: 1 }) }")
    with pytest.raises(sl.Error, match=r"(?s)`kappa`.*own\.rhai:2") as caught:
        sl.run(tmp_path / "own.rhai").broken()
    assert "own.rhai:1" not in str(caught.value)
    with pytest.raises(sl.Error, match="cannot read"):
        sl.run(tmp_path / "absent.rhai")


def test_the_command_is_the_binary() -> None:
    def run(*arguments: str, text: str = "") -> tuple[int, str, str]:
        done = subprocess.run(
            [COMMAND, *arguments], input=text, capture_output=True, text=True, check=False
        )
        return done.returncode, done.stdout, done.stderr

    assert run("--version") == (0, f"spreadlab {sl.__version__}\n", "")
    assert run("eval", 'arg("k", 0) / 4', "--set", "k=1") == (0, "0.25\n", "")
    assert run(text="let x = 2;\nx * 21\n")[1].strip() == "42"
    status, _, errors = run("eval", "afsn()")
    assert status == 1 and "did you mean `afns`" in errors
    assert run("--nonsense")[0] == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_ends_a_script() -> None:
    with subprocess.Popen([COMMAND, "eval", "print(1); loop {}"], stdout=subprocess.PIPE) as child:
        assert child.stdout and child.stdout.readline() == b"1\n"
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == -signal.SIGINT


@pytest.mark.skipif(sys.platform == "win32", reason="needs a terminal")
def test_ctrl_c_returns_to_the_prompt(tmp_path: Path) -> None:
    import pexpect

    environment = {**os.environ, "SPREADLAB_HISTORY": str(tmp_path / "history"), "TERM": "xterm"}
    prompt = pexpect.spawn(COMMAND, env=environment, timeout=60)
    prompt.expect(">> ")
    prompt.sendline("print(6 * 7); loop {}")
    prompt.expect("42")
    prompt.sendintr()
    prompt.expect("interrupted")
    prompt.expect(">> ")
    prompt.sendline("exit")
    prompt.expect(pexpect.EOF)
    assert prompt.wait() == 0
