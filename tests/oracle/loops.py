"""Generates programs that fill, read and draw from collections of arrays in loops of unknown length.

Each is run on several numbers of passes. Tenon's shapes must cover all that it took, with no error where all runs work.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import types
from collections import defaultdict
from pathlib import Path

START = """\
import numpy as np
import outside
rows = [np.ones((2, 3))]
pairs = []
state = None
carried = np.ones((1, 3))
source = [np.ones((size, 3)) for size in range(1, 30)]
drawn = iter(source)
def endless():
    while True:
        for item in source:
            yield item
stream = endless()
"""
ARRAYS = [
    "np.ones((2, 3))",
    "np.ones((2, 4))",
    "np.ones((i + 1, 3))",
    "np.ones(3)",
    "np.ones((len(rows) + 1, 3))",
    "carried",
    "rows[-1]",
    "rows[0]",
    "rows[outside.number() % len(rows)]",
    "rows[-1].T",
    "next(stream)",
    "next(drawn, np.ones((7, 3)))",
]
STATEMENTS = [
    "rows.append({})",
    "rows.extend([{}, {}])",
    "rows.insert(0, {})",
    "rows[outside.number() % len(rows)] = {}",
    "rows[-1] = {}",
    "rows = [row.T for row in rows]",
    "rows = rows + [{}]",
    "rows.reverse()",
    "if len(rows) > 2: rows.pop(0)",
    "pairs.append(({}, i))",
    "pairs.append(None)",
    "if pairs and pairs[-1] is not None: seen = pairs[-1][0]",
    "if pairs and pairs[0] is not None: seen = pairs[0][0]",
    "state = {}",
    "state = None",
    "state = {} if state is None else state.T",
    "if state is not None: seen = state",
    "carried = {}",
    "drawn = iter(source)",
    "drawn = iter([{}, {}])",
    "seen = {}",
    "seen = {}",
    "seen = np.ones(len(rows))",
]


def statement(rng):
    text = rng.choice(STATEMENTS)
    return text.format(*(rng.choice(ARRAYS) for _ in range(text.count("{}"))))


def program(seed):
    rng = random.Random(seed)
    lines = ["for i in range(outside.number()):"]
    for _ in range(rng.randint(2, 6)):
        header = rng.choice(["", "", "", "if outside.number() % 2:", "for _ in range(outside.number() % 3):"])
        lines += [f"    {header}", f"        {statement(rng)}"] if header else [f"    {statement(rng)}"]
    lines += ["i = 0", statement(rng), "seen = rows[-1]", "seen = rows[len(rows) // 2]", "seen = carried"]
    return START + "\n".join(lines) + "\n"


def real_shapes(text):
    """The shapes of `seen`, by line."""
    shapes = defaultdict(set)
    lines = [
        f"{line}; note({number}, seen)" if "seen = " in line else line
        for number, line in enumerate(text.split("\n"), 1)
    ]
    code = compile("\n".join(lines), "program", "exec")
    for seed in range(24):
        rng = random.Random(seed)
        sys.modules["outside"] = types.SimpleNamespace(number=lambda rng=rng: rng.randrange(7))
        exec(code, {"note": lambda number, value: shapes[number].add(value.shape)})
    return shapes


def covers(claimed, real):
    if any(isinstance(size, str) and size.startswith("*") for size in claimed):
        return True
    return len(claimed) == len(real) and all(a == b for a, b in zip(claimed, real, strict=True) if isinstance(a, int))


def ask(tenon, *arguments):
    return json.loads(subprocess.run([tenon, *arguments, "--format", "json"], capture_output=True, check=False).stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    failures, known = [], 0
    with tempfile.TemporaryDirectory() as scratch:
        paths = [
            Path(scratch, f"p{seed}.py").resolve() for seed in range(arguments.seed, arguments.seed + arguments.count)
        ]
        for seed, path in enumerate(paths, arguments.seed):
            path.write_text(program(seed))
        real = {str(path): real_shapes(path.read_text()) for path in paths}
        for binding in ask(arguments.tenon, "shapes", "--follow", *paths)["bindings"]:
            shapes = real[binding["path"]][binding["line"]] if binding["name"] == "seen" else set()
            known += bool(shapes) and all("*" not in str(claimed) for claimed in binding["shapes"])
            if missed := [shape for shape in shapes if not any(covers(it, shape) for it in binding["shapes"])]:
                failures.append((binding["path"], binding["line"], f"{binding['shapes']} rules out {missed[0]}"))
        for found in ask(arguments.tenon, "check", *paths)["diagnostics"]:
            if found["severity"] == "error":
                failures.append((found["path"], found["line"], found["message"]))
        for path, line, message in failures[:5]:
            body = Path(path).read_text().removeprefix(START)
            print(f"{Path(path).name}, line {line - START.count(chr(10))} of\n{body}{message}\n")
    print(f"{len(failures)} failures in {len(paths)} programs; {known} bindings have a known rank")
    sys.exit(bool(failures) or known < len(paths))


if __name__ == "__main__":
    main()
