"""Installs Tenon with pip in a new environment outside the checkout, then checks a model and serves an editor.

python tests/install.py WHEEL    a built wheel
python tests/install.py --git    the last commit, from a git+file:// URL, with the dev profile
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Only so that a hang fails the test.
PATIENCE = 120

# Only Z3 can prove `area`.
MODEL = """\
from typing import Annotated

import torch
from torch import nn

Side = Annotated[int, lambda v: v > 2]


def area(a: Side, b: Side) -> Annotated[int, lambda v, a, b: v > a + b]:
    return a * b


x = torch.zeros(32, 16, 6, 6).flatten(1)
nn.Linear(400, 10)(x)
"""


def install(source, folder):
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-cache-dir"]
    if source == "--git":
        # A copy of the build folder saves compiling the dependencies, and keeps this build out of the original.
        built = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
        if built.is_dir():
            shutil.copytree(built, folder / "target/debug", ignore=shutil.ignore_patterns("incremental", "*tenon*"))
        variables = {"CARGO_TARGET_DIR": str(folder / "target"), "MATURIN_PEP517_ARGS": "--profile dev"}
        subprocess.run([*pip, f"git+{ROOT.as_uri()}"], check=True, cwd=folder, env={**os.environ, **variables})
        shutil.rmtree(folder / "target")
    else:
        subprocess.run([*pip, "--no-index", Path(source).resolve()], check=True, cwd=folder)
    return shutil.which("tenon", path=scripts)


def bare_environment():
    return {name: value for name, value in os.environ.items() if name == "SYSTEMROOT"}


def check_licences(folder):
    texts = [file.read_text() for file in folder.glob("env/**/tenon_lsp-*.dist-info/**/LICENSE*")]
    assert (ROOT / "LICENSE").read_text() in texts
    assert any(text.startswith("Z3\n") for text in texts)


def check_model(tenon, folder):
    command = [tenon, "check", "net.py", "--format", "json", "--statistics"]
    run = subprocess.run(command, cwd=folder, env=bare_environment(), capture_output=True, text=True, timeout=PATIENCE)
    assert run.returncode == 1, run
    found = [(diagnostic["code"], diagnostic["line"]) for diagnostic in json.loads(run.stdout)["diagnostics"]]
    assert found == [("shape-mismatch", 14)], found
    assert re.search(r"[1-9]\d* by Z3", run.stderr), run.stderr


def serve_editor(tenon, folder):
    pipe = subprocess.PIPE
    server = subprocess.Popen([tenon, "server"], cwd=folder, env=bare_environment(), stdin=pipe, stdout=pipe)
    watchdog = threading.Timer(PATIENCE, server.kill)
    watchdog.daemon = True
    watchdog.start()

    def send(method, params, **rest):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **rest}).encode()
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()

    def request(method, params):
        send(method, params, id=method)
        while True:
            length = int(server.stdout.readline().split(b":")[1])
            message = json.loads(server.stdout.read(len(b"\r\n") + length))
            if message.get("id") == method:
                return message["result"]

    document = {"uri": (folder / "net.py").as_uri()}
    request("initialize", {"capabilities": {}, "rootUri": folder.as_uri()})
    send("initialized", {})
    send("textDocument/didOpen", {"textDocument": {**document, "languageId": "python", "version": 1, "text": MODEL}})
    hover = request("textDocument/hover", {"textDocument": document, "position": {"line": 12, "character": 0}})
    assert "[32, 576]" in hover["contents"]["value"], hover
    if sys.platform == "linux":
        # The checkout has a Z3 too, which would hide a wheel that lacks one.
        loaded = set(re.findall(r"/.*libz3.*", Path(f"/proc/{server.pid}/maps").read_text()))
        assert loaded and all(path.startswith(str(folder / "env")) for path in loaded), loaded
    request("shutdown", None)
    send("exit", None)
    assert server.wait() == 0


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        (folder / "net.py").write_text(MODEL)
        tenon = install(sys.argv[1], folder)
        check_licences(folder)
        check_model(tenon, folder)
        serve_editor(tenon, folder)
    print(f"{sys.argv[1]}: installed, checked a model and served an editor")


if __name__ == "__main__":
    main()
