"""Plays an editor: types into a file's methods, and times the language server's diagnostics."""

from __future__ import annotations

import ast
import json
import subprocess
import threading
import time
from pathlib import Path
from typing import IO, Any

from .tools import Failure, Tool

# Seconds. A server that has not finished by then is stopped.
WATCHDOG = 600
# Seconds between edits, in which a server may finish what it does after publishing.
PAUSE = 0.1
# Both tools find that this product cannot work unless `rows` is 8.
PRODUCT = "gate = torch.ones(4, 8) @ torch.ones({rows}, {columns})"


class Editor:
    """One open file, and the pipes to its server."""

    def __init__(self, requests: IO[bytes], replies: IO[bytes], project: Path, file: Path) -> None:
        self.requests, self.replies, self.uri = requests, replies, file.as_uri()
        self.lines = file.read_text(encoding="utf-8").splitlines(keepends=True)
        self.version = 1
        start = {
            "processId": None,
            "rootUri": project.as_uri(),
            "workspaceFolders": [{"uri": project.as_uri(), "name": project.name}],
            "capabilities": {"textDocument": {"publishDiagnostics": {"versionSupport": True}}},
        }
        self.send(id=0, method="initialize", params=start)
        while "result" not in self.receive():
            pass
        self.send(method="initialized", params={})
        document = {"uri": self.uri, "languageId": "python", "version": self.version, "text": "".join(self.lines)}
        self.send(method="textDocument/didOpen", params={"textDocument": document})

    def send(self, **message: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.requests.flush()

    def receive(self) -> dict[str, Any]:
        length = None
        while header := self.replies.readline().strip():
            name, _, value = header.partition(b":")
            if name.lower() == b"content-length":
                length = int(value)
        if length is None:
            raise Failure("a server ended, or never published the diagnostics that an edit should give")
        message: dict[str, Any] = json.loads(self.replies.read(length))
        if "id" in message and "method" in message:
            self.send(id=message["id"], result=None)
        return message

    def edit(self, start: int, end: int, text: str, *, is_wrong: bool) -> float:
        """Puts one line in the place of `start:end`. Gives the seconds until it is marked, or no longer marked."""
        self.lines[start:end] = [text]
        self.version += 1
        span = {"start": {"line": start, "character": 0}, "end": {"line": end, "character": 0}}
        change = {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"range": span, "text": text}],
        }
        time.sleep(PAUSE)
        began = time.perf_counter()
        self.send(method="textDocument/didChange", params=change)
        while True:
            message = self.receive()
            if message.get("method") != "textDocument/publishDiagnostics":
                continue
            published = message["params"]
            if published["uri"] != self.uri or published.get("version") not in (None, self.version):
                continue
            errors = [it["range"]["start"]["line"] for it in published["diagnostics"] if it.get("severity") == 1]
            if (start in errors) == is_wrong:
                return time.perf_counter() - began

    def err_and_mend(self, turn: int) -> list[float]:
        """Adds a line with a wrong size to the next `forward` method, then corrects the size."""
        nodes = ast.walk(ast.parse("".join(self.lines)))
        methods = [node for node in nodes if isinstance(node, ast.FunctionDef) and node.name == "forward"]
        method = methods[turn % len(methods)]
        first = method.body[1 if ast.get_docstring(method) else 0]
        line, text = first.lineno - 1, " " * first.col_offset + PRODUCT + "\n"
        # No text comes twice, so no answer can be remembered.
        return [
            self.edit(line, line, text.format(rows=6, columns=turn + 1), is_wrong=True),
            self.edit(line, line + 1, text.format(rows=8, columns=turn + 1), is_wrong=False),
        ]


def edit_times(tool: Tool, project: Path, file: Path, turns: int) -> list[float]:
    """The seconds that each edit takes, two to a turn. One more turn comes first, and waits for the file to load."""
    command = [str(tool.program), *tool.server_arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=project, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as server:
        assert server.stdin and server.stdout
        watchdog = threading.Timer(WATCHDOG, server.kill)
        watchdog.start()
        try:
            editor = Editor(server.stdin, server.stdout, project, file)
            editor.err_and_mend(0)
            return [seconds for turn in range(turns) for seconds in editor.err_and_mend(turn + 1)]
        finally:
            watchdog.cancel()
            server.kill()
