"""Types into a file, and times the diagnostics that follow each edit."""

from __future__ import annotations

import ast
import time
from collections.abc import Callable
from dataclasses import dataclass

from .editor import Buffer, Editor, Json

# Seconds between edits, in which a server may finish what it does after publishing.
PAUSE = 0.1
# Both tools find that this product cannot work unless `rows` is 8.
PRODUCT = "gate = torch.ones(4, 8) @ torch.ones({rows}, {columns})"

Expectation = Callable[[list[Json]], bool]


def error_on(line: int) -> Expectation:
    return lambda found: any(it.get("severity") == 1 and it["range"]["start"]["line"] == line for it in found)


def no_error_on(line: int) -> Expectation:
    return lambda found: not error_on(line)(found)


@dataclass(frozen=True)
class Typist:
    editor: Editor
    buffer: Buffer

    def edit(self, start: int, end: int, text: str, expectation: Expectation) -> float:
        """Replaces the lines `start:end`. Gives the seconds until the diagnostics are as expected."""
        time.sleep(PAUSE)
        began = time.perf_counter()
        self.editor.replace(self.buffer, start, end, text)
        self.editor.diagnostics(self.buffer, expectation)
        return time.perf_counter() - began

    def syntax(self) -> ast.Module:
        return ast.parse("".join(self.buffer.lines))

    def room_in_method(self, turn: int) -> tuple[int, str]:
        """The first line of this turn's `forward` method, and `PRODUCT` as a line for it."""
        nodes = ast.walk(self.syntax())
        methods = [node for node in nodes if isinstance(node, ast.FunctionDef) and node.name == "forward"]
        method = methods[turn % len(methods)]
        first = method.body[1 if ast.get_docstring(method) else 0]
        return first.lineno - 1, " " * first.col_offset + PRODUCT + "\n"

    def in_methods(self, turns: int) -> list[float]:
        """Each turn adds a line with a wrong size to the next method, then corrects the size."""
        seconds = []
        for turn in range(turns + 1):
            line, text = self.room_in_method(turn)
            # No text comes twice, so no answer can be remembered.
            seconds.append(self.edit(line, line, text.format(rows=6, columns=turn + 1), error_on(line)))
            seconds.append(self.edit(line, line + 1, text.format(rows=8, columns=turn + 1), no_error_on(line)))
        # The first turn waits for the file to load.
        return seconds[2:]

    def at_top_level(self, statement: str, word: str) -> list[float]:
        """Types the word, a key at a time, into the `{}` of a new statement after the imports.

        Each key also adds a blank line. That moves an error in a method below, and so tells new diagnostics from old.
        """
        mistake, text = self.room_in_method(0)
        self.edit(mistake, mistake, text.format(rows=6, columns=1), error_on(mistake))
        body = self.syntax().body
        line = next(node.lineno - 1 for node in body if isinstance(node, ast.Assign))
        self.edit(line, line, "\n", error_on(mistake + 1))
        return [
            self.edit(line, line + 1, statement.format(word[:keys]) + "\n\n", error_on(mistake + 1 + keys))
            for keys in range(1, len(word) + 1)
        ]
