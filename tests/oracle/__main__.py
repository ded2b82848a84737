"""Runs random programs on PyTorch and NumPy, or on JAX, and holds Tenon's shapes, dtypes and verdicts to them."""

import argparse
import importlib
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import torch
from binary import ask
from judge import FAULTS, Claims, Outcome, judge

# Saying nothing is never wrong, so the share of right answers has a floor too.
FLOORS = [
    (Outcome.EXACT, Outcome.LOST, 0.9),
    (Outcome.EXACT_DTYPE, Outcome.LOST_DTYPE, 0.9),
    (Outcome.KEPT_RANK, Outcome.LOST_RANK, 0.6),
    (Outcome.CAUGHT, Outcome.MISSED, 0.85),
]
# Below this many trials a share means little.
SAMPLE = 100


def claims_about(programs, tenon):
    """What Tenon says of each program, by its seed."""
    claims = defaultdict(Claims)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"seed_{program.seed}.py") for program in programs]
        for path, program in zip(paths, programs):
            path.write_text(program.source())
        general = ask(tenon, "shapes", *paths)
        for kind, entries in [
            ("diagnostics", ask(tenon, "check", folder)["diagnostics"]),
            ("functions", general["functions"]),
            ("general", general["bindings"]),
            ("followed", ask(tenon, "shapes", "--follow", *paths)["bindings"]),
        ]:
            for entry in entries:
                getattr(claims[int(Path(entry["path"]).stem.removeprefix("seed_"))], kind).append(entry)
    return claims


def report(program, outcome, line, sentence):
    print(f"seed {program.seed}: {outcome.value}: {sentence}")
    for number, text in enumerate(program.code().splitlines(), program.FIRST_LINE - 1):
        print(">" if number == line else " ", text)
    print()


def arguments():
    parser = argparse.ArgumentParser(prog="python tests/oracle", description=__doc__)
    parser.add_argument("tenon", help="the binary")
    parser.add_argument("--jax", action="store_true", help="write programs for JAX and its libraries")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed")
    parser.add_argument("--count", type=int, default=1500, help="the number of programs")
    parser.add_argument("--favour", default="", metavar="TEXT", help="prefer the templates that contain this")
    names = [outcome.value for outcome in Outcome]
    parser.add_argument("--show", action="append", default=[], choices=names, help="print these outcomes too")
    return parser.parse_args()


def main():
    options = arguments()
    torch.set_num_threads(1)
    generate = importlib.import_module("generate_jax" if options.jax else "generate").generate
    programs = [generate(seed, options.favour) for seed in range(options.seed, options.seed + options.count)]
    claims = claims_about(programs, options.tenon)

    counts, failed = Counter(), 0
    for program in programs:
        outcomes = list(judge(program, claims[program.seed]))
        counts.update(outcome for outcome, _, _ in outcomes)
        faults = [found for found in outcomes if found[0] in FAULTS]
        failed += bool(faults)
        # Later lines tend to inherit the trouble of the first.
        for found in (faults or [found for found in outcomes if found[0].value in options.show])[:1]:
            report(program, *found)

    too_quiet = False
    for good, bad, floor in FLOORS:
        trials = counts[good] + counts[bad]
        low = trials >= SAMPLE and counts[good] < floor * trials
        print(f"{good.value}: {counts[good]} of {trials}" + (f", below the floor of {floor:.0%}" if low else ""))
        too_quiet |= low
    print(f"checks and preconditions that held: {counts[Outcome.TRUE_CONDITION]}")
    set_aside = counts[Outcome.STRETCHED]
    print(f"skipped, as an operand of unknown rank stretched a symbolic size of 1: {set_aside}")
    print(f"oracle: {len(programs) - failed - set_aside} passed, {failed} failed, {set_aside} skipped")
    return 1 if failed or too_quiet else 0


if __name__ == "__main__":
    sys.exit(main())
