"""Plays an editor: speaks the protocol to a language server."""

from __future__ import annotations

import json
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .tools import Failure, Tool

Json = dict[str, Any]

# Seconds. A server that has not finished by then is stopped.
WATCHDOG = 180
# As in VS Code, hints may be refreshed and the edits of actions resolved later.
CAPABILITIES = {
    "textDocument": {
        "publishDiagnostics": {"versionSupport": True},
        "codeAction": {"dataSupport": True, "resolveSupport": {"properties": ["edit"]}},
    },
    "workspace": {"inlayHint": {"refreshSupport": True}},
}


def whole_lines(start: int, end: int) -> Json:
    return {"start": {"line": start, "character": 0}, "end": {"line": end, "character": 0}}


@dataclass
class Buffer:
    uri: str
    lines: list[str]
    version: int = 1

    def everything(self) -> Json:
        return whole_lines(0, len(self.lines))


class Editor:
    """The pipes to one server."""

    def __init__(self, process_id: int, requests: IO[bytes], replies: IO[bytes], project: Path) -> None:
        self.process_id, self.requests, self.replies, self.project = process_id, requests, replies, project
        self.last_id = 0
        root = project.as_uri()
        folders = [{"uri": root, "name": project.name}]
        self.request("initialize", processId=None, rootUri=root, workspaceFolders=folders, capabilities=CAPABILITIES)
        self.send(method="initialized", params={})

    def send(self, **message: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.requests.flush()

    def receive(self) -> Json:
        length = None
        while header := self.replies.readline().strip():
            name, _, value = header.partition(b":")
            if name.lower() == b"content-length":
                length = int(value)
        if length is None:
            raise Failure("a server ended, or never gave the answer that was expected")
        message: Json = json.loads(self.replies.read(length))
        if "id" in message and "method" in message:
            self.send(id=message["id"], result=None)
        return message

    def request(self, method: str, **params: Any) -> Any:
        """Waits for the result, and drops the notifications that come before it."""
        self.last_id += 1
        self.send(id=self.last_id, method=method, params=params)
        while "method" in (message := self.receive()):
            pass
        if "error" in message:
            raise Failure(f"`{method}` failed: {message['error']}")
        return message["result"]

    def ask(self, feature: str, buffer: Buffer, **params: Any) -> Any:
        """A request about a buffer, whose answer must not be empty."""
        result = self.request(f"textDocument/{feature}", textDocument={"uri": buffer.uri}, **params)
        if not result:
            raise Failure(f"`{feature}` gave nothing for {buffer.uri}")
        return result

    def open(self, path: str) -> Buffer:
        file = self.project / path
        text = file.read_text(encoding="utf-8")
        buffer = Buffer(file.as_uri(), text.splitlines(keepends=True))
        document = {"uri": buffer.uri, "languageId": "python", "version": buffer.version, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": document})
        return buffer

    def close(self, buffer: Buffer) -> None:
        self.send(method="textDocument/didClose", params={"textDocument": {"uri": buffer.uri}})

    def replace(self, buffer: Buffer, start: int, end: int, text: str) -> None:
        """Puts whole lines in the place of `start:end`."""
        buffer.lines[start:end] = text.splitlines(keepends=True)
        buffer.version += 1
        change = {
            "textDocument": {"uri": buffer.uri, "version": buffer.version},
            "contentChanges": [{"range": whole_lines(start, end), "text": text}],
        }
        self.send(method="textDocument/didChange", params=change)

    def diagnostics(self, buffer: Buffer, accept: Callable[[list[Json]], bool] = lambda _: True) -> list[Json]:
        """Waits for the first of this version that are accepted."""
        while True:
            message = self.receive()
            if message.get("method") != "textDocument/publishDiagnostics":
                continue
            published = message["params"]
            found: list[Json] = published["diagnostics"]
            if published["uri"] == buffer.uri and published.get("version") in (None, buffer.version) and accept(found):
                return found

    def megabytes(self) -> float:
        """The server's resident memory."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process_id)])) * 1024 / 1e6


@contextmanager
def session(tool: Tool, project: Path) -> Iterator[Editor]:
    """An editor with a new server, and no file open."""
    command = [str(tool.program), *tool.server_arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=project, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as server:
        assert server.stdin and server.stdout
        watchdog = threading.Timer(WATCHDOG, server.kill)
        watchdog.start()
        try:
            yield Editor(server.pid, server.stdin, server.stdout, project)
        finally:
            watchdog.cancel()
            server.kill()
