"""What `tenon run --record` adds to `runner.py`: a probe after each binding, and a log of the shapes that they see.

Every process of the run appends to one log, which the first one hands to `recording.rs` from time to time and at its
end. It works on Python 3.8 and later.
"""

from __future__ import annotations

import ast
import atexit
import json
import os
import sys
import tempfile
import threading
from dis import findlinestarts
from importlib.util import decode_source
from itertools import islice
from time import monotonic, time
from types import CodeType, FrameType
from typing import Any

PREFIX = "_tenon_"
# The class of each library's arrays. Nothing is asked of any other value, so none of the program's code runs.
ARRAYS = {"torch": "Tensor", "numpy": "ndarray", "jax": "Array"}
# So many passes of a place also note the calls that lead to it.
FIRST_PASSES = 16
# After so many passes with nothing new, a place is no longer looked at. The odd batch comes at the end of an epoch.
PATIENCE = 20_000
MOST_FORMS = 256
# The seconds until new shapes are first saved, and between later saves.
SHORTEST_WAIT, LONGEST_WAIT = 2.0, 120.0
CO_VARARGS = 4

PROBE = "if {key!r} not in _tenon_runner.quiet: _tenon_runner.see({key!r}, {name})"


def bound_names(target: Any) -> list[Any]:
    if isinstance(target, (ast.Tuple, ast.List)):
        return [name for part in target.elts for name in bound_names(part)]
    return [target] if isinstance(target, ast.Name) else []


def add_probes(tree: Any, file: str, is_class: bool = False) -> None:
    """Every node of the tree must be at its place in the file. A probe's key is that place."""

    def probes(nodes: list[Any]) -> list[Any]:
        made = []
        for node in () if is_class else nodes:
            name = node.arg if isinstance(node, ast.arg) else node.id
            if not name.startswith(PREFIX):
                key = f"{node.lineno} {node.col_offset} {name} {file}"
                made.append(ast.parse(PROBE.format(key=key, name=name)).body[0])
                for part in ast.walk(made[-1]):
                    ast.copy_location(part, node)
        return made

    for part in (*getattr(tree, "handlers", ()), *getattr(tree, "cases", ())):
        add_probes(part, file, is_class)
    for field in ("body", "orelse", "finalbody"):
        block = []
        for statement in getattr(tree, field, ()):
            block.append(statement)
            if isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
                if not statement.name.startswith(PREFIX):
                    add_probes(statement, file)
                continue
            add_probes(statement, file, is_class or isinstance(statement, ast.ClassDef))
            if isinstance(statement, ast.Assign):
                block += probes([name for target in statement.targets for name in bound_names(target)])
            elif isinstance(statement, (ast.AugAssign, ast.AnnAssign)) and statement.value is not None:
                block += probes(bound_names(statement.target))
        if block:
            setattr(tree, field, block)
    if isinstance(tree, (ast.For, ast.AsyncFor)):
        tree.body[:0] = probes(bound_names(tree.target))
    elif isinstance(tree, (ast.With, ast.AsyncWith)):
        tree.body[:0] = probes([name for item in tree.items for name in bound_names(item.optional_vars)])
    elif isinstance(tree, (ast.FunctionDef, ast.AsyncFunctionDef)):
        start = int(ast.get_docstring(tree, clean=False) is not None)
        tree.body[start:start] = probes([*tree.args.posonlyargs, *tree.args.args, *tree.args.kwonlyargs])


def array_class(kind: type) -> str | None:
    for package, name in ARRAYS.items():
        module = vars(sys.modules.get(package, sys))
        # JAX's arrays and tracers are instances of its class, but not of a subclass.
        is_own = package == "jax" and kind.__module__.startswith("jax") and hasattr(kind, "aval")
        if name in module and (is_own or module[name] in kind.__mro__) and module.get("matrix") not in kind.__mro__:
            return f"{package}.{name}"
    return None


def positional_values(frame: FrameType) -> list[Any]:
    code, values = frame.f_code, frame.f_locals
    found = [values.get(name) for name in code.co_varnames[: code.co_argcount]]
    if code.co_flags & CO_VARARGS:
        rest = values.get(code.co_varnames[code.co_argcount + code.co_kwonlyargcount])
        found += rest if type(rest) is tuple else ()
    return found


def passing(callee: FrameType, library: FrameType | None) -> str:
    """How a function got its arguments. `library` is the frame that the project called, if it is not the callee's."""
    if library is None:
        return "direct"
    own, given = positional_values(callee), positional_values(library)
    # `model(x)` and a decorator's wrapper pass on their first argument, where `fit(model, data)` only holds it.
    passes_on = library.f_code.co_varnames[:1] == callee.f_code.co_varnames[:1] or not library.f_code.co_argcount
    if any(a is b for a, b in list(zip(own, given))[int(not passes_on) : 2]):
        return "direct"
    if not own or not given or own[0] is given[0]:
        return "callback"
    shared = set(type(own[0]).__mro__) & set(type(given[0]).__mro__)
    return "chained" if any(it.__module__ not in ("builtins", "typing", "abc") for it in shared) else "callback"


class Place:
    __slots__ = ("bounds", "forms", "limit", "passes")

    def __init__(self) -> None:
        self.passes, self.limit = 0, FIRST_PASSES
        # The classes, shapes and dtypes that have been logged or add nothing. `None` stands for any other value.
        self.forms: set[Any] = set()
        # By class, dtype and rank: the least and the greatest sizes.
        self.bounds: dict[Any, Any] = {}


class Recorder:
    def __init__(self, runner: Any) -> None:
        self.runner, self.quiet = runner, runner.quiet
        self.places: dict[str, Place] = {}
        self.classes: dict[type, str | None] = {}
        self.calls: set[Any] = set()
        # By the name that a file's code has: its name in the log, or `None` if it is not the project's.
        self.files: dict[str, str | None] = {}
        self.is_compiling: Any = bool
        self.is_tracing: Any = bool
        self.due, self.wait, self.saved, self.saving = float("inf"), SHORTEST_WAIT, 0, threading.Lock()
        self.count: int | None = None
        # By each check that has failed: the functions that were running.
        self.failures: dict[Any, set[CodeType]] = {}
        self.run: dict[str, Any] = {}
        self.notice_torch()

    def start(self, script: str, arguments: list[str]) -> None:
        """In the first process."""
        handle, log = tempfile.mkstemp(prefix="tenon-", suffix=".jsonl")
        os.close(handle)
        self.runner.settings["log"], self.due = log, monotonic() + self.wait
        arguments = [word.encode(errors="backslashreplace").decode() for word in arguments]
        self.run = {"log": log, "script": script, "arguments": arguments, "started": int(time() * 1000)}
        atexit.register(self.finish)

    def notice_torch(self) -> None:
        """A compiler or a tracer must not see a probe do anything."""
        torch = vars(sys.modules.get("torch", sys))
        self.is_compiling = getattr(torch.get("compiler"), "is_compiling", bool)
        self.is_tracing = getattr(torch.get("_C"), "_get_tracing_state", bool)

    def write(self, kind: str, **fields: Any) -> None:
        """One write to the end of a file is whole. A worker that outlives the run has no log."""
        try:
            handle = os.open(self.runner.settings["log"], os.O_WRONLY | os.O_APPEND)
            try:
                os.write(handle, f"\n{json.dumps({kind: fields})}\n".encode())
            finally:
                os.close(handle)
        except OSError:
            pass

    def source(self, path: str, text: str | None = None) -> str | None:
        """Logs a file as it is now, and gives its name in the log."""
        self.files[path] = None
        try:
            if self.runner.is_in_project(path):
                real, file = os.path.realpath(path), f"{os.stat(path).st_mtime_ns} {os.path.realpath(path)}"
                self.write("source", file=file, path=real, text=self.text_of(path) if text is None else text)
                self.files[path] = file
        except (OSError, SyntaxError, ValueError):
            pass
        return self.files[path]

    def text_of(self, path: str) -> str:
        with open(path, "rb") as source:
            return decode_source(source.read())

    def probe(self, tree: ast.Module, path: str, text: str) -> None:
        imports: list[Any] = [node for node in ast.walk(tree) if isinstance(node, (ast.Import, ast.ImportFrom))]
        modules = [getattr(node, "module", None) or alias.name for node in imports for alias in node.names]
        file = self.source(path, text)
        # Numba compiles a function's bytecode, and any function of the file may be handed to it.
        if file is not None and all(module.partition(".")[0] != "numba" for module in modules):
            add_probes(tree, file)

    def see(self, key: str, value: Any) -> None:
        if self.is_compiling() or self.is_tracing():
            return
        try:
            place = self.places.get(key) or self.places.setdefault(key, Place())
            kind = type(value)
            if kind not in self.classes:
                self.classes[kind] = array_class(kind)
                self.notice_torch()
            form = (kind, value.shape, value.dtype) if self.classes[kind] else None
            is_new = form not in place.forms and self.note(key, place, form)
            place.passes += 1
            if is_new or place.passes <= FIRST_PASSES:
                self.note_calls(sys._getframe(1))
            if place.passes >= place.limit:
                self.quiet.add(key)
            if monotonic() > self.due:
                self.save()
        except Exception:
            # Such as a nested tensor, which has no shape.
            self.note(key, Place(), None)
            self.quiet.add(key)

    def note(self, key: str, place: Place, form: Any) -> bool:
        """Logs a value, unless earlier ones cover it."""
        if len(place.forms) < MOST_FORMS:
            place.forms.add(form)
        array = None
        if form is not None and all(type(size) is int for size in form[1]):
            sizes, group = list(form[1]), (form[0], form[2], len(form[1]))
            least, greatest = known = place.bounds.get(group, (sizes, sizes))
            bounds = list(map(min, least, sizes)), list(map(max, greatest, sizes))
            if group in place.bounds and bounds == known:
                return False
            place.bounds[group], place.limit = bounds, place.passes + PATIENCE
            # The name of a structured dtype leaves out those of its fields.
            dtype = getattr(form[2], "name", None) or str(form[2]).rpartition(".")[2]
            array = {"class": self.classes[form[0]], "dtype": dtype, "shapes": [sizes]}
        else:
            place.limit = FIRST_PASSES
        line, column, name, file = key.split(" ", 3)
        self.write("value", file=file, line=int(line), column=int(column), name=name, array=array)
        return True

    def note_calls(self, frame: FrameType | None) -> None:
        callee, library = None, None
        while frame is not None:
            code = frame.f_code
            file = self.files[code.co_filename] if code.co_filename in self.files else self.source(code.co_filename)
            if file is None:
                library = frame
            elif not code.co_name.startswith(PREFIX):
                if callee is not None and not callee.f_code.co_name.startswith("<"):
                    self.note_call(callee, library, frame)
                callee, library = frame, None
            frame = frame.f_back

    def note_call(self, callee: FrameType, library: FrameType | None, caller: FrameType) -> None:
        function = self.files[callee.f_code.co_filename], callee.f_code.co_firstlineno
        file, how = self.files[caller.f_code.co_filename], passing(callee, library)
        call = function, file, caller.f_lineno, caller.f_lasti, how
        if call not in self.calls:
            self.calls.add(call)
            positions: Any = getattr(caller.f_code, "co_positions", tuple)()
            _, line, _, column = next(islice(positions, caller.f_lasti // 2, None), (None,) * 4)
            end = None if column is None else [line, column]
            self.write("call", function=function, file=file, line=caller.f_lineno or 0, end=end, passing=how)

    def note_failure(self, check: Any, frames: list[FrameType]) -> None:
        self.failures.setdefault(check, set()).update(it.f_code for it in frames if it.f_code.co_name != "<module>")

    def merge_failures(self, inner: Any, outer: Any) -> None:
        self.failures.setdefault(outer, set()).update(self.failures.pop(inner, ()) if inner != outer else ())

    def drop_expected_failures(self) -> None:
        """What a test passes to see it refused is no way of running the function."""
        self.runner.settle_all()
        for code in {it for check, codes in self.failures.items() if check not in self.runner.recorded for it in codes}:
            lines = range(code.co_firstlineno, max(line or 0 for _, line in findlinestarts(code)) + 1)
            for key in list(self.places):
                line, _, _, file = key.split(" ", 3)
                if file == self.files.get(code.co_filename) and int(line) in lines:
                    self.note(key, Place(), None)

    def save(self) -> None:
        """A run that is killed keeps what was last saved."""
        if os.getpid() != self.runner.recording_process:
            self.due = float("inf")
        elif self.saving.acquire(blocking=False):
            try:
                size = os.stat(self.run["log"]).st_size
                if size > self.saved:
                    self.saved, self.count = size, self.runner.ask({"record": self.run}, "record the shapes")
                    self.wait = min(2 * self.wait, LONGEST_WAIT)
            except OSError as error:
                print(f"tenon: cannot record the shapes: {error}", file=sys.stderr)
                self.wait = float("inf")
            finally:
                self.due = monotonic() + self.wait
                self.saving.release()

    def finish(self) -> None:
        if os.getpid() == self.runner.recording_process:
            self.drop_expected_failures()
            self.save()
            self.due = float("inf")
            if os.path.exists(self.run["log"]):
                os.remove(self.run["log"])
            if self.count == 0:
                print("tenon: no tensor or array was seen in the project's files", file=sys.stderr)
