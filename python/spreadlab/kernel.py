"""The Jupyter kernel of the script language.

The wheel installs it for the Jupyter of its own environment. For any other Jupyter, run
`python -m spreadlab.kernel install`.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

try:
    from ipykernel.kernelapp import IPKernelApp
    from ipykernel.kernelbase import Kernel
    from jupyter_client.kernelspec import KernelSpecManager
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError("spreadlab's kernel needs: pip install ipykernel") from missing

from ._display import Notebook, forms
from ._native import VERSION, Error, Session
from ._output import Listener

Reply = dict[str, Any]


class CellListener(Listener):
    def warn(self, text: str) -> None:
        print(f"warning: {text}", file=sys.stderr)


class ScriptKernel(Kernel):
    implementation = "spreadlab"
    implementation_version = VERSION
    banner = f"spreadlab {VERSION}. Type `help` for the manual and the commands."
    # Front ends know no Rhai, and Rust's colours suit it.
    language_info = {  # noqa: RUF012 (the base class has it so)
        "name": "rhai",
        "mimetype": "text/x-rustsrc",
        "file_extension": ".rhai",
        "codemirror_mode": "rust",
        "pygments_lexer": "rust",
    }

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.interpreter = Session()

    def send(self, kind: str, content: Reply) -> None:
        # Text waits in a buffer, and would come after what is sent now.
        sys.stdout.flush()
        sys.stderr.flush()
        self.send_response(self.iopub_socket, kind, content)

    def publish(self, shown: dict[str, str], display_id: str | None, replaces: bool) -> None:
        transient = {"display_id": display_id} if display_id else {}
        content = {"data": shown, "metadata": {}, "transient": transient}
        self.send("update_display_data" if replaces else "display_data", content)

    async def do_execute(self, code: str, silent: bool, *unused: Any, **also_unused: Any) -> Reply:
        reply: Reply = {"execution_count": self.execution_count}
        for stream in (sys.stdout, sys.stderr):
            getattr(stream, "set_parent", lambda parent: None)(self.get_parent())
        listener = CellListener(Notebook(self.publish))
        try:
            with listener:
                text, result, is_exit = self.interpreter.enter(code, listener)
            shown = forms(result) if result else None if text is None else {"text/plain": text}
        except (Error, KeyboardInterrupt) as failure:
            message = str(failure) or "interrupted"
            error = {
                "ename": type(failure).__name__,
                "evalue": message.splitlines()[0],
                "traceback": f"error: {message}".splitlines(),
            }
            self.send("error", error)
            return reply | error | {"status": "error"}
        if shown and not silent:
            self.send("execute_result", reply | {"data": shown, "metadata": {}})
        payload = [{"source": "ask_exit", "keepkernel": False}] if is_exit else []
        return reply | {"status": "ok", "payload": payload, "user_expressions": {}}

    async def do_complete(self, code: str, cursor_pos: int) -> Reply:
        replaced, matches = self.interpreter.completions(code[:cursor_pos])
        span = {"cursor_start": cursor_pos - len(replaced), "cursor_end": cursor_pos}
        return {"status": "ok", "matches": matches, "metadata": {}} | span

    async def do_inspect(self, code: str, cursor_pos: int, *unused: Any, **also: Any) -> Reply:
        text = self.interpreter.help(code[:cursor_pos], code[cursor_pos:])
        data = {"text/plain": text} if text else {}
        return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}

    async def do_is_complete(self, code: str) -> Reply:
        if self.interpreter.is_unfinished(code):
            return {"status": "incomplete", "indent": ""}
        return {"status": "complete"}


def install(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        "python -m spreadlab.kernel install", description="Makes the kernel known to Jupyter."
    )
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="for this user (the default)")
    place.add_argument("--prefix", help="under PREFIX/share/jupyter")
    place.add_argument(
        "--sys-prefix",
        dest="prefix",
        action="store_const",
        const=sys.prefix,
        help="for this Python",
    )
    prefix = parser.parse_args(arguments).prefix
    spec = {
        "argv": [sys.executable, "-m", "spreadlab.kernel", "-f", "{connection_file}"],
        "display_name": "spreadlab",
        "language": "rhai",
    }
    with tempfile.TemporaryDirectory() as folder:
        # The copy keeps the folder's mode, and other users may need to read it.
        Path(folder).chmod(0o755)
        Path(folder, "kernel.json").write_text(json.dumps(spec, indent=2))
        manager = KernelSpecManager()
        path = manager.install_kernel_spec(folder, "spreadlab", user=not prefix, prefix=prefix)
    print(f"Installed the kernel in {path}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["install"]:
        install(sys.argv[2:])
    else:
        IPKernelApp.launch_instance(kernel_class=ScriptKernel)
