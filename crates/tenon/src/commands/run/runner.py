"""Runs a script or a module as the interpreter would, with Tenon's checks in each file of the project that it loads.

`tenon run` replaces itself with the user's interpreter running this, which asks `assistant.rs` for each file's asserts
and tells it of each failure. It works on Python 3.8 and later.
"""

from __future__ import annotations

import sys

# Until this file's own imports are done, a file of the user's must not stand in for one.
PRELOADED = set(sys.modules)
SEARCHES_OWN_FOLDER = sys.path[:1] == [""]
if SEARCHES_OWN_FOLDER:
    del sys.path[0]

# ruff: noqa: E402
import ast
import builtins
import json
import os
import runpy
import subprocess
import warnings
from bisect import bisect_right
from importlib.machinery import PathFinder, SourceFileLoader
from itertools import accumulate
from types import CodeType, FrameType, TracebackType
from typing import Any

PREFIX = "_tenon_"
OWN_FILE = sys._getframe().f_code.co_filename

# What an assert becomes. It holds under `-O`, and leaves to the operation a value that it cannot judge, such as a
# tracer's proxy.
CHECK = """
try:
    if not TEST and _tenon_runner.stands({0}, MESSAGE):
        raise _tenon_runner.failure({0}, MESSAGE)
except _tenon_runner.Failure:
    raise
except _tenon_runner.Undecided:
    pass
"""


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


class Replacer(ast.NodeTransformer):
    def __init__(self, replacements: dict[ast.AST, ast.AST]) -> None:
        self.replacements = replacements

    def visit(self, node: ast.AST) -> Any:
        if node in self.replacements:
            return self.replacements[node]
        # Expressions hold no asserts, and may nest more deeply than this can recurse.
        return node if isinstance(node, ast.expr) else self.generic_visit(node)


def checked(statement: ast.Assert, number: int) -> ast.AST:
    block = ast.parse(CHECK.format(number)).body[0]
    parts = {"TEST": statement.test, "MESSAGE": statement.msg}
    for node in list(ast.walk(block)):
        if isinstance(node, ast.UnaryOp):
            node.operand = statement.test
        elif isinstance(node, ast.Call):
            node.args = [parts.get(getattr(argument, "id", "")) or argument for argument in node.args]
    return block


def instrumented_tree(plan: dict[str, Any], path: str, first_number: int) -> ast.Module:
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
    replacements = {}
    for number, (statement, assertion) in enumerate(zip(asserts, plan["assertions"]), first_number):
        replacements[statement] = checked(statement, number)
        for node in located(replacements[statement]):
            old.move(node, *assertion["range"])
    return Replacer(replacements).visit(tree)


def program_frames(frame: FrameType | None) -> list[FrameType]:
    """The frames that the program would have without its checks, from the innermost."""
    frames = []
    while frame is not None:
        if frame.f_code.co_filename != OWN_FILE and not frame.f_code.co_name.startswith(PREFIX):
            frames.append(frame)
        frame = frame.f_back
    return frames


class Runner:
    Failure = AssertionError
    Undecided = Exception

    def __init__(self, settings: dict[str, Any]) -> None:
        self.assistant: list[str] = settings["assistant"]
        self.folders = tuple(os.path.join(folder, "") for folder in settings["folders"])
        self.start, self.environment = os.getcwd(), dict(os.environ)
        # By the name that the file's code has.
        self.plans: dict[str, dict[str, Any]] = {}
        self.assertions: list[tuple[dict[str, Any], dict[str, Any]]] = []
        self.verdicts: dict[int, bool] = {}

    def ask(self, request: dict[str, Any], what: str) -> Any:
        """`None` if Tenon cannot answer, which the user is told: the program matters more than its checks."""
        try:
            question = json.dumps(request).encode()
            done = subprocess.run(
                self.assistant, input=question, capture_output=True, cwd=self.start, env=self.environment
            )
            if done.stderr:
                print(f"tenon: {done.stderr.decode(errors='replace').strip()}", file=sys.stderr)
            return json.loads(done.stdout)
        except (OSError, ValueError):
            print(f"tenon: cannot {what}", file=sys.stderr)
            return None

    def is_in_project(self, path: str) -> bool:
        path, library = os.path.realpath(path), os.path.join(os.path.dirname(os.path.realpath(os.__file__)), "")
        is_installed = path.startswith(library) or {"site-packages", "dist-packages"} & set(path.split(os.sep))
        return path.startswith(self.folders) and not is_installed

    def with_checks(self, code: CodeType, is_main: bool) -> CodeType:
        """`code` is the file as Python compiles it, so that its warnings and syntax errors are Python's own."""
        path = code.co_filename
        plan = self.ask({"plan": {"path": os.path.realpath(path), "is_main": is_main}}, f"check {path}")
        if plan is None:
            return code
        self.plans[path] = plan
        if not plan["assertions"] and plan["base"] == plan["text"]:
            return code
        first_number = len(self.assertions)
        self.assertions += [(plan, assertion) for assertion in plan["assertions"]]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return compile(instrumented_tree(plan, path, first_number), path, "exec", dont_inherit=True)
        except (SyntaxError, ValueError, RecursionError) as error:
            print(f"tenon: cannot check {path}: {error}", file=sys.stderr)
            return code

    def watch_imports(self, main_names: list[str]) -> None:
        """Every finder that finds a source file ends in this method, whatever its place among the others."""
        get_code = SourceFileLoader.get_code

        def get_checked_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            code = get_code(loader, name)
            if code is None or not self.is_in_project(code.co_filename):
                return code
            return self.with_checks(code, name in main_names)

        SourceFileLoader.get_code = get_checked_code  # type: ignore[assignment, method-assign]

    def culprit(self, blame: str) -> tuple[str, int] | None:
        """The line of the project that is at fault for the failing assert, if that is not the assert's own."""
        frame: FrameType | None = sys._getframe()
        frames = program_frames(frame)
        places = [(frame.f_code.co_filename, frame.f_lineno) for frame in frames]
        if blame == "supplier":
            while frame is not None and frame.f_code.co_name != PREFIX + "call":
                frame = frame.f_back
            places = [frame.f_locals["origin"]] if frame and frame.f_locals["origin"] else []
        elif blame != "call":
            places = places[1:] if blame == "caller" else []
        return next((place for place in places if place[0] in self.plans), None)

    def stands(self, number: int, witness: str) -> bool:
        """Whether an assert that is false stops the program. The first time, it is recorded."""
        if number not in self.verdicts:
            plan, assertion = self.assertions[number]
            caller = self.culprit(assertion["blame"])
            failure = {
                "file": {"path": plan["path"], "text": plan["text"]},
                "assertion": assertion,
                "witness": witness.encode(errors="backslashreplace").decode(),
                "caller": caller and [{key: self.plans[caller[0]][key] for key in ("path", "text")}, caller[1]],
                "patches": [other["patches"] for other in self.plans.values()],
            }
            self.verdicts[number] = self.ask({"failure": failure}, "record this failure") is not False
        return self.verdicts[number]

    def failure(self, number: int, witness: str) -> AssertionError:
        plan, assertion = self.assertions[number]
        own = self.shown(plan["path"], assertion["line"])
        caller = self.culprit(assertion["blame"])
        if caller is None:
            return AssertionError(f"{own}: {witness}")
        return AssertionError(f"{self.shown(*caller)}: {witness} (required at {own})")

    def shown(self, path: str, line: int) -> str:
        path, start = os.path.realpath(path), os.path.join(os.path.realpath(self.start), "")
        return f"{path[len(start) :] if path.startswith(start) else path}:{line}"


def enter(folder: str) -> None:
    """Starts the search for imports in the program's folder, which may have its own `token.py` or `signal.py`."""
    if SEARCHES_OWN_FOLDER:
        sys.path.insert(0, folder)
        for name in set(sys.modules) - PRELOADED:
            spec = PathFinder.find_spec(name.partition(".")[0], [folder])
            if spec is not None and spec.origin is not None:
                del sys.modules[name]


def run(runner: Runner, is_module: bool) -> None:
    del sys.argv[0]
    name = sys.argv[0]
    run_module_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]
    if is_module:
        enter(os.getcwd())
        runner.watch_imports([name, f"{name}.__main__"])
        sys.argv[0] = "-m"
        run_module_as_main(name)
        return
    path = os.path.join(os.getcwd(), name) if sys.version_info[:2] != (3, 8) else name
    runner.watch_imports(["__main__"])
    if os.path.isdir(path):
        enter(path)
        run_module_as_main("__main__", False)
        return
    enter(os.path.dirname(os.path.realpath(path)))
    with open(path, "rb") as script:
        code = compile(script.read(), path, "exec", dont_inherit=True)
    namespace = vars(sys.modules["__main__"])
    namespace.update(__file__=path, __cached__=None, __loader__=SourceFileLoader("__main__", path))
    exec(runner.with_checks(code, is_main=True), namespace)


def without_own_frames(traceback: TracebackType | None) -> TracebackType | None:
    entries = []
    # The first is the command line that started this file.
    while traceback is not None and (traceback := traceback.tb_next) is not None:
        entries.append(traceback)
    # Python hides the machinery of an import only if no other frame is inside it.
    is_in_import = any(entry.tb_frame.f_code.co_name == "get_checked_code" for entry in entries)
    for entry in reversed(entries):
        code = entry.tb_frame.f_code
        is_machinery = is_in_import and code.co_filename.startswith("<frozen importlib")
        if code.co_filename != OWN_FILE and not code.co_name.startswith(PREFIX) and not is_machinery:
            entry.tb_next, traceback = traceback, entry
    return traceback


def main() -> None:
    settings = json.loads(os.environ.pop("TENON_RUNNER_SETTINGS"))
    runner = vars(builtins)[PREFIX + "runner"] = Runner(settings)
    try:
        run(runner, settings["is_module"])
    except SystemExit:
        raise
    except BaseException:
        # The interpreter reports the exception and chooses the exit status, as it would without Tenon.
        report = sys.excepthook

        def report_trimmed(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
            sys.excepthook, traceback = report, without_own_frames(traceback)
            report(kind, error.with_traceback(traceback), traceback)

        sys.excepthook = report_trimmed
        raise


main()
