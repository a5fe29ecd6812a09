"""The kernel of the script language, and Python's values in a notebook."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

LONG_JOB = (
    'fit_ou(sample_data("treasury_par_monthly").select("1y")).bootstrap(#{ replications: 100000 })'
)


class Front:
    """A front end, which keeps what a cell shows."""

    def __init__(self, name: str) -> None:
        self.manager, self.client = start_new_kernel(kernel_name=name, startup_timeout=120)

    def run(self, cell: str, stops_at: str | None = None) -> list[tuple[str, Any]]:
        shown = []

        def keep(message: dict[str, Any]) -> None:
            kind, content = message["msg_type"], message["content"]
            if kind not in ("status", "execute_input"):
                shown.append((content.get("name", kind), content.get("data", content)))
            if kind == stops_at and [k for k, _ in shown].count(kind) == 1:
                self.manager.interrupt_kernel()

        self.client.execute_interactive(cell, timeout=120, output_hook=keep, stop_on_error=False)
        return shown

    def ask(self, request: str, *arguments: Any) -> Any:
        getattr(self.client, request)(*arguments)
        return self.client.get_shell_msg(timeout=60)["content"]

    def close(self) -> None:
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)


@pytest.fixture(scope="module")
def script() -> Iterator[Front]:
    front = Front("spreadlab")
    front.run('let yields = sample_data("treasury_par_monthly"); let model = vasicek();')
    yield front
    front.close()


def test_results_come_in_order_as_tables_plots_and_text(script: Front) -> None:
    shown = script.run('print("first"); print(yields); print(plot(yields)); yields.summary()')
    kinds, (text, panel, plot, summary) = zip(*shown, strict=True)
    assert kinds == ("stdout", "display_data", "display_data", "execute_result")
    assert text["text"] == "first\n" and "<svg" in plot["image/svg+xml"]
    assert "<table" in summary["text/html"] and panel["text/html"].count("<tr") < 30
    assert script.run("print_all(yields)")[0][1]["text/html"].count("<tr") > 480
    assert script.run("1 + 1") == [("execute_result", {"text/plain": "2"})]
    assert script.run("ans + 1;") == []
    assert script.run('warn("careful")')[0][1]["text"] == "warning: careful\n"


def test_a_failed_cell_shows_its_line_and_changes_nothing(script: Front) -> None:
    [(kind, error)] = script.run("let model = 1;\nafsn()")
    assert kind == "error" and "did you mean `afns`" in error["evalue"]
    assert any("afsn()" in line for line in error["traceback"])
    assert script.run("type_of(model)")[0][1] == {"text/plain": "model"}


def test_completion_help_and_open_cells(script: Front) -> None:
    found = script.ask("complete", '"é"; model.zero_y + 1', 17)
    assert (found["matches"], found["cursor_start"], found["cursor_end"]) == (
        ["zero_yield("],
        11,
        17,
    )
    for code, cursor in (("model.fit(yields)", 8), ("model.fit(1, ", 13)):
        text = script.ask("inspect", code, cursor)["data"]["text/plain"]
        assert "model.fit(data, options?)" in text and "process.fit" not in text
    assert not script.ask("inspect", "1 + ", 4)["found"]
    assert "afns(options?)" in script.run("help afns")[0][1]["text/plain"]
    assert script.ask("is_complete", "fn f(x) {")["status"] == "incomplete"
    assert script.ask("is_complete", "1 + 1")["status"] == "complete"


def test_long_work_shows_progress_and_can_be_interrupted(script: Front) -> None:
    shown = script.run(LONG_JOB, stops_at="display_data")
    assert "<progress" in shown[0][1]["text/html"]
    assert shown[-2] == ("update_display_data", {"text/plain": ""})
    assert shown[-1][1]["evalue"] == "interrupted"
    assert script.run("yields.columns[0]")[0][1] == {"text/plain": "3m"}


def test_python_shows_the_same(script: Front) -> None:
    python = Front("python3")
    try:
        python.run('from spreadlab import *; yields = sample_data("treasury_par_monthly")')
        for cell in ("yields.summary()", "plot(yields)", "print_all(yields)"):
            assert python.run(cell) == script.run(cell)
        shown = python.run(f"evaluate({LONG_JOB!r})", stops_at="display_data")
        assert "<progress" in shown[0][1]["text/html"]
        assert shown[-1][1]["ename"] == "KeyboardInterrupt"
    finally:
        python.close()


def test_the_kernel_installs_for_another_jupyter(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "spreadlab.kernel", "install", "--prefix", str(tmp_path)]
    subprocess.run(command, check=True)
    spec = json.loads((tmp_path / "share/jupyter/kernels/spreadlab/kernel.json").read_text())
    assert spec["argv"][:3] == command[:3]


def test_the_example_notebook_runs(checkout: Path, tmp_path: Path) -> None:
    notebook = nbformat.read(checkout / "examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"text/html", "image/svg+xml"} <= {form for o in outputs for form in o.get("data", {})}
