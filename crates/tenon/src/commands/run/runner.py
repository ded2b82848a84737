"""Runs a script or a module as the interpreter would, with Tenon's checks in each file of the project that it loads.

`tenon run` replaces itself with the user's interpreter running this, which asks `assistant.rs` for each file's asserts
and tells it of each failure. It works on Python 3.8 and later.
"""

from __future__ import annotations

import sys

# Until this file's own imports are done, a file of the user's must not stand in for one.
PRELOADED = set(sys.modules)
SEARCHES_OWN_FOLDER = sys.path[:1] == [""] and "WORKER" not in globals()
if SEARCHES_OWN_FOLDER:
    del sys.path[0]

# ruff: noqa: E402
import ast  # noqa: F401 (for `rewriting.py`)
import atexit
import bisect  # noqa: F401 (for `rewriting.py`)
import builtins
import copyreg
import json
import operator
import os
import runpy
import subprocess
import threading
import warnings
import weakref
from importlib.machinery import PathFinder, SourceFileLoader
from traceback import walk_tb
from types import CodeType, FrameType, TracebackType
from typing import Any, Tuple

PREFIX = "_tenon_"
OWN_FILE = sys._getframe().f_code.co_filename
# The modules that tell a new interpreter what it needs to be a worker.
SPAWNERS = ("multiprocessing.spawn", "loky.backend.spawn", "joblib.externals.loky.backend.spawn")
# What unpickling a runner evaluates, in a process that may have none.
REVIVAL = f"""(
    getattr(__import__("builtins"), "_tenon_runner", None)
    or exec(compile(WORKER["source"], {OWN_FILE!r}, "exec"), globals())
    or Runner(WORKER)
).given(PLANS)"""

# An assert: the name that its file's code has, whether that is the script, and its position in the file's plan.
Key = Tuple[str, bool, int]


def stack() -> list[FrameType]:
    """From the innermost."""
    frames = [sys._getframe()]
    while frames[-1].f_back is not None:
        frames.append(frames[-1].f_back)
    return frames


def program_frames() -> list[FrameType]:
    """The frames that the program would have without its checks."""
    return [it for it in stack() if it.f_code.co_filename != OWN_FILE and not it.f_code.co_name.startswith(PREFIX)]


def own_runner() -> Runner:
    return vars(builtins)[PREFIX + "runner"]


class FailureClass(type):
    """The class of a failed check's class. That has no name by which to pickle it, as a data loader does."""

    def reduce(cls) -> Any:
        return operator.methodcaller("failure_class", plain_class(cls)), (own_runner(),)


class FailedCheck(AssertionError):
    """`_tenon_report` holds the assert, its witness and the blamed line. `_tenon_entry` is the outermost frame of the
    project that was running: an exception that gets past it is one that the program has not caught."""

    def __reduce__(self) -> Any:
        state = {name: value for name, value in vars(self).items() if name != "_tenon_entry"}
        return operator.methodcaller("new_failure", plain_class(type(self)), self.args, state), (own_runner(),)

    def settle(self) -> None:
        entry = vars(self).pop("_tenon_entry", None)
        if entry in [id(frame) for frame, _ in walk_tb(self.__traceback__)][1:]:
            own_runner().record(self)

    __del__ = settle


def plain_class(kind: type) -> type:
    """The class that an exception would have without Tenon."""
    return next(base for base in kind.__mro__ if not issubclass(base, FailedCheck))


def describe_failure(failure: FailedCheck) -> str:
    return vars(failure).get("_tenon_message") or BaseException.__str__(failure)


class Runner:
    Failure = AssertionError
    Undecided = Exception

    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings, self.environment = settings, dict(os.environ)
        self.folders = tuple(os.path.join(folder, "") for folder in settings["folders"])
        self.rewriting: dict[str, Any] = {}
        exec(compile(settings["rewriting"], OWN_FILE, "exec"), self.rewriting)
        # By the name that a file's code has and whether it is the script. `None` for one that gets no checks.
        self.plans: dict[tuple[str, bool], dict[str, Any] | None] = {}
        # By the folder of a top-level package: the files that get checks, or `None` for all.
        self.packages: dict[str, list[str] | None] = {}
        self.verdicts: dict[Key, bool] = {}
        # The failures that are not raised yet, by thread, each with its frame.
        self.waiting: dict[tuple[int, Key], tuple[FailedCheck, int]] = {}
        self.classes: dict[type, Any] = {}
        self.raised: weakref.WeakValueDictionary[int, FailedCheck] = weakref.WeakValueDictionary()
        self.recorded: set[Key] = set()
        # The parent of a worker may well catch what gets out of it.
        self.recording_process = None if "WORKER" in globals() else os.getpid()
        # The probes of `--record` that are no longer looked at.
        self.quiet: set[str] = set()
        self.recorder: Any = None
        if settings["recorder"]:
            recording: dict[str, Any] = {}
            exec(compile(settings["recorder"], OWN_FILE, "exec"), recording)
            self.recorder = recording["Recorder"](self)
            self.see = self.recorder.see
        vars(builtins)[PREFIX + "runner"] = self
        copyreg.pickle(FailureClass, FailureClass.reduce)
        atexit.register(self.settle_all)

    def __reduce__(self) -> Any:
        return eval, (REVIVAL, {"WORKER": self.settings, "PLANS": None})

    def given(self, inherited: tuple[Any, Any] | None) -> Runner:
        """A worker that is started by the program checks what it loads, with the plans that its parent has."""
        if inherited is not None:
            self.plans.update(inherited[0])
            self.packages.update(inherited[1])
            self.watch_imports([])
            self.watch_main()
        return self

    def handing_down(self, prepare: Any) -> Any:
        class Inheritance:
            def __reduce__(_) -> Any:
                return eval, (REVIVAL, {"WORKER": self.settings, "PLANS": (dict(self.plans), dict(self.packages))})

        return lambda *args, **kwargs: {**prepare(*args, **kwargs), PREFIX + "runner": Inheritance()}

    def ask(self, request: dict[str, Any], what: str) -> Any:
        """`None` if Tenon cannot answer, which the user is told: the program matters more than its checks."""
        try:
            question, command, start = json.dumps(request).encode(), self.settings["assistant"], self.settings["start"]
            done = subprocess.run(command, input=question, capture_output=True, cwd=start, env=self.environment)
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

    def is_wanted(self, path: str, module: str) -> bool:
        """Of a large package, only the files with written refinements and those that the script is seen to run."""
        package = path = os.path.realpath(path)
        for _ in range(module.count(".") + (os.path.basename(path) == "__init__.py")):
            package = os.path.dirname(package)
        if package != path and package not in self.packages:
            self.packages[package] = self.ask({"survey": package}, f"read {package}")
        wanted = self.packages.get(package)
        scripts = [plan for (_, is_main), plan in self.plans.items() if is_main and plan]
        return wanted is None or path in wanted or any(path in script["reached"] for script in scripts)

    def plan(self, path: str, is_main: bool) -> dict[str, Any] | None:
        if (path, is_main) not in self.plans:
            request = {"plan": {"path": os.path.realpath(path), "is_main": is_main}}
            self.plans[path, is_main] = self.ask(request, f"check {path}")
        return self.plans[path, is_main]

    def loaded(self, path: str) -> dict[str, Any] | None:
        return self.plans.get((path, True)) or self.plans.get((path, False))

    def with_checks(self, code: CodeType, is_main: bool) -> CodeType:
        """`code` is the file as Python compiles it, so that its warnings and syntax errors are Python's own."""
        path = code.co_filename
        known = self.plans.get((path, is_main))
        if known is not None and known.get("modified") != os.stat(path).st_mtime_ns:
            del self.plans[path, is_main]
        plan = self.plan(path, is_main)
        if plan is None:
            return code
        plan["modified"] = os.stat(path).st_mtime_ns
        return self.rewritten(code, plan, is_main)

    def rewritten(self, code: CodeType, plan: dict[str, Any] | None, is_main: bool) -> CodeType:
        """A file with no plan gets only the probes of `--record`."""
        path = code.co_filename
        try:
            if plan is None:
                text = self.recorder.text_of(path)
                plan = {"text": text, "base": text, "insertions": [], "assertions": []}
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if plan["assertions"] or self.recorder:
                    tree = self.rewriting["instrumented_tree"](plan, path, is_main)
                    if self.recorder:
                        self.recorder.probe(tree, path, plan["text"])
                    return compile(tree, path, "exec", dont_inherit=True)
                return code if plan["base"] == plan["text"] else compile(plan["base"], path, "exec", dont_inherit=True)
        except (OSError, SyntaxError, ValueError, RecursionError) as error:
            print(f"tenon: cannot check {path}: {error}", file=sys.stderr)
            return code

    def watch_imports(self, main_names: list[str]) -> None:
        """Every finder that finds a source file ends in this method, whatever its place among the others."""
        get_code = SourceFileLoader.get_code

        def get_checked_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            code = get_code(loader, name)
            if code is not None and name in SPAWNERS and "get_preparation_data" in code.co_names:
                more = "\nget_preparation_data = _tenon_runner.handing_down(get_preparation_data)"
                return compile(f"{loader.get_source(name)}{more}", code.co_filename, "exec", dont_inherit=True)
            if self.recorder and name == "torch._dynamo":
                self.recorder.notice_torch()
            if code is None or not self.is_in_project(code.co_filename):
                return code
            if self.recorder and name in main_names:
                self.recorder.run["script"] = os.path.realpath(code.co_filename)
            if name in main_names or self.is_wanted(code.co_filename, name):
                return self.with_checks(code, name in main_names)
            self.plans[code.co_filename, False] = None
            return self.rewritten(code, None, is_main=False) if self.recorder else code

        SourceFileLoader.get_code = get_checked_code  # type: ignore[assignment, method-assign]

    def watch_main(self) -> None:
        """A worker loads the script by its path, and may be sent to any function of it."""
        run_code = runpy._run_code  # type: ignore[attr-defined]

        def run_checked_code(code: CodeType, *args: Any, **kwargs: Any) -> Any:
            is_script = (code.co_filename, True) in self.plans
            return run_code(self.with_checks(code, is_main=True) if is_script else code, *args, **kwargs)

        runpy._run_code = run_checked_code  # type: ignore[attr-defined]

    def culprit(self, blame: str) -> tuple[str, int] | None:
        """The line of the project that is at fault for the failing assert, if that is not the assert's own."""
        places = [(frame.f_code.co_filename, frame.f_lineno) for frame in program_frames()]
        if blame == "supplier":
            suppliers = [frame for frame in stack() if frame.f_code.co_name in (PREFIX + "call", PREFIX + "next")]
            places = [frame.f_locals["origin"] for frame in suppliers[:1] if frame.f_locals["origin"]]
        elif blame != "call":
            places = places[1:] if blame == "caller" else []
        return next((place for place in places if self.loaded(place[0])), None)

    def stands(self, key: Key, assertion: dict[str, Any]) -> bool:
        """An assert is void if the program has changed what it was inferred from."""
        if key not in self.verdicts and assertion["relies_on"]:
            question = {
                "relies_on": assertion["relies_on"],
                "patches": [plan["patches"] for plan in self.plans.values() if plan],
                "others": [os.path.realpath(path) for (path, _), plan in self.plans.items() if not plan],
            }
            self.verdicts[key] = self.ask({"stands": question}, "judge this failure") is not False
        return self.verdicts.get(key, True)

    def may_be_caught(self) -> bool:
        for frame in program_frames():
            plan = self.loaded(frame.f_code.co_filename)
            if plan is None:
                # The command line that started this file, and the machinery of imports and of `-m`.
                if frame.f_code.co_filename.startswith(("<string>", "<frozen ")):
                    continue
                return True
            if "handled" not in plan:
                plan["handled"] = self.rewriting["handled_lines"](plan["text"])
            if any(frame.f_lineno in lines for lines in plan["handled"]):
                return True
        return False

    def stops(self, key: Key, witness: str, can_wait: bool) -> bool:
        """Whether an assert that is false raises at once. One that a handler may see waits for its operation."""
        plan, caller, message = self.plan(*key[:2]), None, witness
        if plan is not None and key[2] < len(plan["assertions"]):
            assertion = plan["assertions"][key[2]]
            if not self.stands(key, assertion):
                return False
            own, caller = self.shown(plan["path"], assertion["line"]), self.culprit(assertion["blame"])
            message = f"{self.shown(*caller)}: {witness} (required at {own})" if caller else f"{own}: {witness}"
        frames = program_frames()
        if self.recorder:
            self.recorder.note_failure(key, frames)
        # pytest loads its test files by itself, so they have no plan.
        paths = [(frame, frame.f_code.co_filename) for frame in frames]
        entries = [id(frame) for frame, path in paths if not path.startswith("<") and self.is_in_project(path)]
        state = {"_tenon_report": (key, witness, caller), "_tenon_entry": entries[-1] if entries else None}
        failure = self.new_failure(AssertionError, (message,), state)
        self.waiting[threading.get_ident(), key] = failure, id(frames[0])
        return not (can_wait and self.may_be_caught())

    def failure_class(self, kind: type) -> Any:
        """The `AssertionError` that is also a `kind`."""
        if kind not in self.classes:
            members = {name: vars(FailedCheck)[name] for name in ("__reduce__", "__del__")}
            members.update(__module__="builtins", __str__=describe_failure)
            bases = (FailedCheck,) if issubclass(FailedCheck, kind) else (kind, FailedCheck)
            self.classes[kind] = FailureClass("AssertionError", bases, members)
        return self.classes[kind]

    def new_failure(self, kind: type, args: tuple[Any, ...], state: dict[str, Any]) -> FailedCheck:
        try:
            made = self.failure_class(kind)
            failure = made.__new__(made)
        except TypeError:
            return self.new_failure(AssertionError, args, state)
        failure.args = args
        vars(failure).update(state)
        self.raised[id(failure)] = failure
        return failure

    def take(self, *keys: Key) -> Any:
        """The first of these that waits, if any does."""
        found = [self.waiting.pop((threading.get_ident(), key), None) for key in keys]
        return next((waiting[0] for waiting in found if waiting), None)

    def passed(self, value: object, keys: tuple[Key, ...]) -> object:
        """An operation has let through what its check did not."""
        if self.waiting:
            frames = [self.waiting.get((threading.get_ident(), key), (None, None))[1] for key in keys]
            is_current = id(sys._getframe(1)) in frames
            if is_current:
                raise self.take(*keys)
            self.take(*keys)
        return value

    def awaited(self, keys: tuple[Key, ...]) -> Any:
        """The classes of exception that are to be merged with a failure."""
        return Exception if any((threading.get_ident(), key) in self.waiting for key in keys) else ()

    def merged(self, keys: tuple[Key, ...]) -> FailedCheck:
        """The waiting failure, as the exception that its operation has raised."""
        failure, error = self.take(*keys), sys.exc_info()[1]
        assert error is not None
        kind = plain_class(type(error))
        own = vars(error).get("_tenon_own", "") if isinstance(error, FailedCheck) else f" ({kind.__name__}: {error})"
        state = {**vars(error), **vars(failure), "_tenon_own": own, "_tenon_message": f"{failure}{own}"}
        vars(error).pop("_tenon_entry", None)
        if self.recorder and "_tenon_report" in vars(error):
            self.recorder.merge_failures(vars(error)["_tenon_report"][0], state["_tenon_report"][0])
        inside = error.__traceback__ and error.__traceback__.tb_next
        return self.new_failure(kind, error.args, state).with_traceback(inside)

    def record(self, failure: BaseException) -> None:
        key, witness, caller = vars(failure)["_tenon_report"]
        if key in self.recorded or os.getpid() != self.recording_process:
            return
        self.recorded.add(key)
        plan, blamed = self.plan(*key[:2]), caller and self.loaded(caller[0])
        if plan is not None and key[2] < len(plan["assertions"]):
            report = {
                "file": {"path": plan["path"], "text": plan["text"]},
                "assertion": plan["assertions"][key[2]],
                "witness": witness.encode(errors="backslashreplace").decode(),
                "caller": blamed and [{"path": blamed["path"], "text": blamed["text"]}, caller[1]],
            }
            self.ask({"failure": report}, "record this failure")

    def settle_all(self) -> None:
        for failure in list(self.raised.values()):
            failure.settle()

    def record_uncaught(self, error: BaseException | None) -> None:
        seen = set()
        while error is not None and id(error) not in seen:
            seen.add(id(error))
            if "_tenon_report" in vars(error):
                return self.record(error)
            error = error.__cause__

    def shown(self, path: str, line: int) -> str:
        path, start = os.path.realpath(path), os.path.join(os.path.realpath(self.settings["start"]), "")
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
    if runner.recorder:
        runner.recorder.start(name if is_module else os.path.realpath(name), sys.argv[1:])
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
    # The first two are the command line that started this file.
    traceback = traceback and traceback.tb_next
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
    settings.update(source=globals()["SOURCE"], rewriting=os.environ.pop("TENON_RUNNER_REWRITING"), start=os.getcwd())
    settings["recorder"] = os.environ.pop("TENON_RUNNER_RECORDER", "")
    runner = Runner(settings)
    try:
        run(runner, settings["is_module"])
    except SystemExit:
        raise
    except BaseException as error:
        runner.record_uncaught(error)
        # The interpreter reports the exception and chooses the exit status, as it would without Tenon.
        report = sys.excepthook

        def report_trimmed(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
            sys.excepthook, traceback = report, without_own_frames(traceback)
            report(kind, error.with_traceback(traceback), traceback)

        sys.excepthook = report_trimmed
        raise


if "WORKER" not in globals():
    main()
