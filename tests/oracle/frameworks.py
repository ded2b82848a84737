"""Runs the programs of the frameworks' tests on the real libraries, and holds their expectations to what happened.

`./x test` holds Tenon to those of `tests/cases`. The others need transformers and timm to be installed, so Tenon is
held to them here.
"""

import argparse
import ast
import contextlib
import io
import logging
import os
import re
import shutil
import sys
import tempfile
import traceback
import warnings
from collections import defaultdict
from pathlib import Path
from unittest import mock

import environments
from binary import ask

TESTS = Path(__file__).resolve().parents[1]
CASES = TESTS / "cases/stubs/frameworks"
PRETRAINED = TESTS / "fixtures/pretrained"


class Program:
    def __init__(self, path):
        self.path = path
        self.text = path.read_text()
        self.expected = {marker: {} for marker in ("shape", "dtype", "error")}
        for line, text in enumerate(self.text.splitlines(), 1):
            for marker, wanted in re.findall(r"  # (shape|dtype|error): (.*?)(?=  # |$)", text):
                self.expected[marker][line] = wanted
        flags = re.search(r"^# flags:.* -- (.*)", self.text, re.MULTILINE)
        self.arguments = flags[1].split() if flags else []


class Watch(ast.NodeTransformer):
    """Puts a call of `__seen__` after each assignment to names."""

    def visit_Assign(self, node):
        names = [
            each.id
            for each in ast.walk(node.targets[0])
            if isinstance(getattr(each, "ctx", None), ast.Store) and isinstance(each, ast.Name)
        ]
        call = ast.parse(f"__seen__({node.lineno}, [{', '.join(names)}])").body[0]
        for each in ast.walk(call):
            ast.copy_location(each, node)
        return [node, call]


def run(program):
    """The shapes that each line's bindings took, their dtypes, and the lines on the stack of each exception."""
    shapes, dtypes, failures = defaultdict(lambda: defaultdict(set)), defaultdict(set), []

    def seen(line, values):
        for position, value in enumerate(each for each in values if hasattr(each, "reshape")):
            shapes[line][position].add(tuple(value.shape))
            dtypes[line].add(str(value.dtype).removeprefix("torch."))

    module = type(sys)("__main__")
    vars(module).update(__file__=str(program.path), __seen__=seen)
    sys.argv = [str(program.path), *program.arguments]
    with mock.patch.dict(os.environ), contextlib.redirect_stdout(io.StringIO()):
        own, sys.modules["__main__"] = sys.modules["__main__"], module
        # A program goes on after a statement that is meant to fail.
        for statement in Watch().visit(ast.parse(program.text)).body:
            try:
                exec(compile(ast.Module([statement], []), str(program.path), "exec"), vars(module))
            except (Exception, SystemExit) as failure:
                stack = traceback.extract_tb(failure.__traceback__)
                failures.append(({each.lineno for each in stack if each.filename == str(program.path)}, failure))
        sys.modules["__main__"] = own
    return shapes, dtypes, failures


def fits(written, shape):
    sizes = written.split(", ") if written else []
    return len(sizes) == len(shape) and all(not a.isdigit() or int(a) == b for a, b in zip(sizes, shape))


def against_the_run(program):
    shapes, dtypes, failures = run(program)
    for line, wanted in program.expected["shape"].items():
        bindings = [re.findall(r"\[(.*?)\]", each) for each in re.split(r"(?<=\]), ", wanted)]
        real = list(shapes[line].values())
        agrees = len(real) == len(bindings) and all(
            all(any(fits(each, shape) for each in written) for shape in taken)
            and all(any(fits(each, shape) for shape in taken) for each in written)
            for written, taken in zip(bindings, real)
        )
        if not agrees:
            yield line, f"the shape is {real}, not {wanted}"
    for line, wanted in program.expected["dtype"].items():
        if dtypes[line] != {wanted}:
            yield line, f"the dtype is {dtypes[line]}, not {wanted}"
    for line in program.expected["error"]:
        if not any(line in stack for stack, _ in failures):
            yield line, "it does not fail"
    for stack, failure in failures:
        if isinstance(failure, NameError) or not stack & program.expected["error"].keys():
            yield max(stack), f"it fails with {failure!r}"


def against_tenon(program, tenon):
    def own(entries):
        return [entry for entry in entries if Path(entry["path"]).name == program.path.name]

    given = ["--python", sys.executable, program.path]
    bindings = {each["line"]: each for each in own(ask(tenon, "shapes", "--follow", *given)["bindings"])}
    for line, wanted in program.expected["shape"].items():
        shapes = bindings[line]["shapes"] if line in bindings else []
        claimed = " | ".join(f"[{', '.join('?' if size is None else str(size) for size in each)}]" for each in shapes)
        # A size that is expected as `?` may have been given a name.
        if not re.fullmatch(re.escape(wanted).replace(r"\?", r"(\?|[a-z]\w*)"), claimed):
            yield line, f"Tenon says {claimed or 'nothing'}, not {wanted}"
    for line, wanted in program.expected["dtype"].items():
        if bindings.get(line, {}).get("dtype") != wanted:
            yield line, f"Tenon does not say {wanted}"
    found = own(ask(tenon, "check", *given)["diagnostics"])
    errors = {each["line"]: each["code"] for each in found if each["severity"] in ("error", "warning")}
    for line in errors.keys() | program.expected["error"].keys():
        if errors.get(line) != program.expected["error"].get(line):
            yield line, f"Tenon reports {errors.get(line)}, not {program.expected['error'].get(line)}"


def main():
    parser = argparse.ArgumentParser(prog="python tests/oracle/frameworks.py", description=__doc__)
    parser.add_argument("tenon", type=lambda path: Path(path).resolve(), help="the binary under test")
    parser.add_argument("--only", default="", help="a part of the names of the programs to run")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    count, faults = 0, []
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(HF_HUB_OFFLINE="1", HF_HUB_CACHE=f"{scratch}/{PRETRAINED.name}/hub", TQDM_DISABLE="1")
        for source in (CASES, PRETRAINED):
            folder = shutil.copytree(source, Path(scratch, source.name))
            os.chdir(folder)
            sys.path.insert(0, str(folder))
            programs = [Program(path) for path in sorted(folder.glob("*.py")) if options.only in path.name]
            found = []
            if source == PRETRAINED and programs:
                # Before anything runs, since a program may write what it loads.
                found += [(each, fault) for each in programs for fault in against_tenon(each, options.tenon)]
                make_weights(folder)
            with no_downloads():
                found += [(each, fault) for each in programs for fault in against_the_run(each)]
            faults += [f"{source / each.path.name}:{line}: {sentence}" for each, (line, sentence) in found]
            count += len(programs)
        if options.only in "environments":
            count += 1
            faults += environments.faults(options.tenon)
        os.chdir(TESTS)
    print(*faults, f"frameworks: {count} programs, {len(faults)} faults", sep="\n")
    return 1 if faults or not count else 0


def make_weights(folder):
    """Random weights beside each configuration."""
    from safetensors.torch import save_model
    from transformers import AutoConfig, AutoModel

    for path in folder.rglob("config.json"):
        save_model(AutoModel.from_config(AutoConfig.from_pretrained(path.parent)), path.with_name("model.safetensors"))


def no_downloads():
    """timm's architectures keep their random weights."""
    return mock.patch("timm.models._builder.load_pretrained")


if __name__ == "__main__":
    sys.exit(main())
