"""A file's tree with its checks, for `runner.py` to compile. It works on Python 3.8 and later."""

from __future__ import annotations

import ast
from bisect import bisect_right
from itertools import accumulate
from typing import Any

PREFIX = "_tenon_"
HANDLERS = ("Try", "TryStar", "With", "AsyncWith")

# What an assert becomes. It holds under `-O`, and leaves to the operation a value that it cannot judge, such as a
# tracer's proxy.
CHECK = """
try:
    if not TEST and _tenon_runner.stops({key!r}, MESSAGE, {can_wait}):
        raise _tenon_runner.take({key!r})
except _tenon_runner.Failure:
    raise
except _tenon_runner.Undecided:
    pass
"""

# A check that has failed may wait for its operation, to learn which exception the program expects of it.
WATCHED_STATEMENT = """
try:
    INSIDE
except _tenon_runner.awaited({keys!r}):
    raise _tenon_runner.merged({keys!r}) from None
else:
    _tenon_runner.passed(None, {keys!r})
"""
WATCHED_EXPRESSION = "_tenon_runner.passed(INSIDE, {keys!r})"


class Lines:
    """Byte offsets to the lines and columns of `ast`, and back."""

    def __init__(self, text: bytes) -> None:
        self.starts = [0, *accumulate(map(len, text.splitlines(keepends=True)))]
        if not text.endswith((b"\r", b"\n")) and text:
            self.starts.pop()

    def offset(self, line: int, column: int) -> int:
        return self.starts[min(line, len(self.starts)) - 1] + max(column, 0)

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.starts, offset)
        return line, offset - self.starts[line - 1]

    def move(self, node: Any, start: int, end: int) -> None:
        node.lineno, node.col_offset = self.position(start)
        node.end_lineno, node.end_col_offset = self.position(max(start, end))


def located(tree: ast.AST) -> list[Any]:
    return [node for node in ast.walk(tree) if getattr(node, "end_lineno", None) is not None]


def is_inserted_assert(node: ast.AST) -> bool:
    message = node.msg if isinstance(node, ast.Assert) else None
    return isinstance(message, ast.Call) and getattr(message.func, "id", None) == PREFIX + "failure"


def filled(template: str, parts: dict[str, Any]) -> Any:
    """The statement, with a tree in place of each of these names."""

    class Filler(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> Any:
            return parts.get(node.id, node)

    return Filler().visit(ast.parse(template).body[0])


def placed(tree: Any, model: ast.AST) -> Any:
    for node in located(tree):
        ast.copy_location(node, model)
    return tree


def find_sites(tree: ast.AST, lines: Lines, ranges: set[Any]) -> dict[Any, list[ast.AST]]:
    """For the operation at each range: its statement, and its expression unless that is assigned to."""
    sites: dict[Any, list[ast.AST]] = {}
    pending: list[tuple[Any, Any]] = [(tree, None)] if ranges else []
    while pending:
        node, statement = pending.pop()
        if is_inserted_assert(node) or str(getattr(node, "name", "")).startswith(PREFIX):
            continue
        statement = node if isinstance(node, ast.stmt) else statement
        pending += [(child, statement) for child in ast.iter_child_nodes(node)]
        if not isinstance(node, ast.expr) or getattr(getattr(node, "func", None), "id", "").startswith(PREFIX):
            continue
        extent = (
            lines.offset(node.lineno, node.col_offset),
            lines.offset(node.end_lineno or 1, node.end_col_offset or 0),
        )
        if extent not in ranges:
            continue
        if isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            sites[extent] = [statement, node]
        elif isinstance(statement, (ast.Assign, ast.AugAssign)):
            sites[extent] = [statement]
    return sites


class Rewriter(ast.NodeTransformer):
    def __init__(self) -> None:
        self.checks: dict[ast.AST, ast.AST] = {}
        self.watched: dict[ast.AST, list[Any]] = {}
        self.is_watching = False

    def visit(self, node: ast.AST) -> Any:
        if node in self.checks:
            return self.checks[node]
        if isinstance(node, ast.stmt):
            outer, self.is_watching = self.is_watching, node in self.watched
            self.generic_visit(node)
            self.is_watching = outer
        # Expressions may nest more deeply than this can recurse.
        elif self.is_watching or not isinstance(node, ast.expr):
            self.generic_visit(node)
        if node not in self.watched:
            return node
        keys = tuple(self.watched[node])
        if isinstance(node, ast.stmt):
            block = placed(filled(WATCHED_STATEMENT.format(keys=keys), {}), node)
            block.body = [node]
            return block
        call = placed(filled(WATCHED_EXPRESSION.format(keys=keys), {}), node).value
        call.args[0] = node
        return call


def instrumented_tree(plan: dict[str, Any], path: str, is_main: bool) -> ast.Module:
    """The file with its checks, every node at the line and column that it has in the file itself."""
    base, text, done = plan["base"].encode(), bytearray(), 0
    # For each insertion: where it starts in the new text, where it ends there, and where it is in the old.
    starts, ends, places = [0], [0], [0]
    for place, inserted in plan["insertions"]:
        text += base[done:place]
        starts.append(len(text))
        text += inserted.encode()
        ends.append(len(text))
        places.append(done := place)
    text += base[done:]
    old, new = Lines(base), Lines(bytes(text))

    def original(line: int, column: int) -> int:
        offset = new.offset(line, column)
        latest = bisect_right(starts, offset) - 1
        return places[latest] + max(0, offset - ends[latest])

    tree = ast.parse(text.decode(), path)
    asserts: list[Any] = [node for node in ast.walk(tree) if is_inserted_assert(node)]
    asserts.sort(key=lambda node: (node.lineno, node.col_offset))
    for node in located(tree):
        old.move(node, original(node.lineno, node.col_offset), original(node.end_lineno, node.end_col_offset))
    rewriter = Rewriter()
    sites = find_sites(tree, old, {tuple(it["range"]) for it in plan["assertions"] if it["foretells"]})
    for index, (statement, assertion) in enumerate(zip(asserts, plan["assertions"])):
        key = path, is_main, index
        site = sites.get(tuple(assertion["range"])) if assertion["foretells"] else None
        parts = {"TEST": statement.test, "MESSAGE": statement.msg}
        check = rewriter.checks[statement] = filled(CHECK.format(key=key, can_wait=site is not None), parts)
        for node in located(check):
            old.move(node, *assertion["range"])
        if site is not None:
            for node in site:
                rewriter.watched.setdefault(node, []).append(key)
    rewriter.visit(tree)
    # As a global of the module, the runner goes along with a function that is pickled by value.
    start = sum(is_header(*numbered) for numbered in enumerate(tree.body))
    if start < len(tree.body):
        tree.body.insert(start, placed(filled("_tenon_runner = _tenon_runner", {}), tree.body[start]))
    return tree


def is_header(position: int, statement: ast.stmt) -> bool:
    is_docstring = position == 0 and isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or (isinstance(statement, ast.ImportFrom) and statement.module == "__future__")


def handled_lines(text: str) -> list[range]:
    """The lines on which an exception meets a handler or a context manager of the same file."""
    blocks = [node for node in located(ast.parse(text)) if type(node).__name__ in HANDLERS]
    return [range(block.lineno, block.body[-1].end_lineno + 1) for block in blocks]
