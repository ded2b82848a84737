"""Runs the calls of `calls/*.txt` on the real libraries, and holds Tenon's shapes, dtypes and verdicts to them."""

import argparse
import ast
import importlib
import os
import random
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from types import SimpleNamespace

import calls
import data_files
from binary import ask
from judge import FAULTS, Outcome, any_fits

STUBS = Path(__file__).resolve().parents[2] / "stubs"
# Saying nothing is never wrong, so the share of right answers has a floor too. Many sizes here depend on the data.
FLOORS = [(Outcome.EXACT, Outcome.LOST, 0.7), (Outcome.CAUGHT, Outcome.MISSED, 0.5)]
# The packages of which every public name in the stubs must be in the real one.
PACKAGES = "albumentations autograd cv2 librosa loguru matplotlib mlflow numba pandas safetensors scipy seaborn"
PACKAGES += " sklearn tensorboardX torchaudio wandb"
NO_SIZES = SimpleNamespace(values={})


def veil(call):
    """Code that makes one definition unknown, or hands it to unknown code."""
    source = random.Random(call.text)
    name = source.choice(list(call.definitions))
    return ["from nowhere import hide", f"{name} = hide()" if source.random() < 0.6 else f"hide({name})"]


def is_false(assertion, call):
    try:
        return not eval(assertion, call.values)
    except Exception:
        return True


def judge(call, diagnostics, bindings):
    """Each outcome, with a sentence."""
    errors = [found["message"] for found in diagnostics if found["severity"] in ("error", "warning")]
    if call.failure is not None:
        yield Outcome.CAUGHT if errors else Outcome.MISSED, repr(call.failure)[:150]
        return
    yield from ((Outcome.FALSE_ERROR, message) for message in errors)
    # A later statement may have changed what an earlier one's check reads.
    for assertion in [found.get("assertion") for found in diagnostics if len(call.statements) == 1]:
        if assertion and is_false(assertion, call):
            yield Outcome.FALSE_CHECK, assertion
    claims = {binding["name"]: binding for binding in bindings}
    for at, part in enumerate(call.parts):
        claim = claims.get(f"part{at}", {"shapes": [["*"]], "dtype": None})
        sentence = f"`{part.expression}` is {part.shape} {part.dtype}; Tenon has {claim['shapes']} {claim['dtype']}"
        if part.shape is None:
            if claim["shapes"] not in ([["*"]], [[]]):
                yield Outcome.WRONG_SHAPE, sentence
        elif not any_fits(claim["shapes"], part.shape, NO_SIZES):
            yield Outcome.WRONG_SHAPE, sentence
        elif part.dtype and claim["dtype"] not in (None, part.dtype):
            yield Outcome.WRONG_DTYPE, sentence
        elif part.shape or part.dtype:
            yield Outcome.EXACT if claim["shapes"] == [list(part.shape)] else Outcome.LOST, sentence


def trials(library, options, folder):
    """Each program's call and veil, and what Tenon says of it."""
    programs = {}
    for at, call in enumerate(call for call in calls.load(library, options.most) if options.favour in call.text):
        call.run()
        programs[f"{library}_{at}.py"] = call, []
        if call.definitions and call.failure is None and at % 3 == 0:
            programs[f"{library}_{at}_veiled.py"] = call, veil(call)
    for name, (call, hidden) in programs.items():
        (folder / name).write_text(call.source(hidden))
    said = defaultdict(lambda: ([], []))
    for at, (command, key) in enumerate([(["check"], "diagnostics"), (["shapes", "--follow"], "bindings")]):
        for entry in ask(options.tenon, *command, *programs)[key] if programs else []:
            said[Path(entry["path"]).name][at].append(entry)
    return [(call, hidden, *said[name]) for name, (call, hidden) in programs.items()]


def hold(library, options, folder):
    """Prints the faults in the stubs of a library, and gives their number."""
    counts, faults = Counter(), 0
    for call, hidden, diagnostics, bindings in trials(library, options, folder):
        outcomes = list(judge(call, diagnostics, bindings))
        wrong = [found for found in outcomes if found[0] in FAULTS]
        faults += bool(wrong)
        # Behind a veil it is enough to say nothing false.
        counts.update(outcome for outcome, _ in outcomes if not hidden)
        asked = [found for found in outcomes if found[0].value in options.show and not hidden]
        for outcome, sentence in (wrong or asked)[:1]:
            print(f"{outcome.value}: {'; '.join([*hidden[1:], call.text])}\n    {sentence}")
    figures = []
    for good, bad, floor in FLOORS:
        total = counts[good] + counts[bad]
        low = counts[good] < floor * total and not options.favour
        figures.append(f"{good.value} {counts[good]} of {total}" + (f", below the floor of {floor:.0%}" if low else ""))
        faults += low
    print(f"{library}: {'; '.join(figures)}; {faults} failed")
    return faults


def public_names(path):
    """What a stub defines, and what a package gathers from its modules."""
    for statement in ast.parse(path.read_text()).body:
        match statement:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name
            case ast.Assign(targets=targets):
                yield from (node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name))
            case ast.ImportFrom(level=1, names=names) if path.name == "__init__.py":
                yield from (alias.asname or alias.name for alias in names if alias.name != "*")


def invented_names():
    for package in PACKAGES.split():
        root = STUBS / package
        for path in sorted(root.rglob("*.py")) or [root.with_suffix(".py")]:
            parts = [part for part in path.relative_to(STUBS).with_suffix("").parts if part != "__init__"]
            if not any(part.startswith("_") for part in parts):
                real = importlib.import_module(".".join(parts))
                names = [name for name in public_names(path) if not name.startswith("_")]
                yield from (f"{real.__name__}.{name}" for name in names if not hasattr(real, name))


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", help="the binary", type=lambda path: Path(shutil.which(path) or path).resolve())
    topics = ["names", *sorted(path.stem for path in calls.FOLDER.glob("*.txt"))]
    parser.add_argument("--only", action="append", choices=topics, help="one file of calls, or the check of names")
    parser.add_argument("--most", type=int, default=4, help="how many combinations of a line's alternatives to try")
    parser.add_argument("--favour", default="", metavar="TEXT", help="try only the calls that contain this")
    names = [outcome.value for outcome in Outcome]
    parser.add_argument("--show", action="append", default=[], choices=names, help="print these outcomes too")
    options = parser.parse_args()
    options.only = options.only or topics
    return options


def main():
    options = arguments()
    # No window is opened, and no library uses the network.
    os.environ.update(MPLBACKEND="agg", NO_ALBUMENTATIONS_UPDATE="1", WANDB_MODE="disabled")
    os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", WANDB_ERROR_REPORTING="false")
    faults, home = 0, Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data_files.write(folder)
        os.chdir(folder)
        for topic in options.only:
            if topic == "names":
                invented = list(invented_names())
                print(f"names that the libraries lack: {', '.join(invented) or 'none'}")
                faults += len(invented)
            else:
                faults += hold(topic, options, folder)
        os.chdir(home)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
