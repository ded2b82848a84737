"""Turns a line of `operators/*.txt` into an expression or a store that suits one value, the subject.

| In a template | Becomes |
| --- | --- |
| `{x}` | The subject. |
| `{y}` | Another value, often of a shape near the subject's. |
| `{d}`, `{e}` | Axes of the subject. |
| `{order}` | A permutation of them. |
| `{n:-1}`, `{n:d}` | The size of that axis. |
| `{k}`, `{j}`, `{p}` | Small numbers. Only `p` may be 0. |
| `{flag}` | `True` or `False`. |
| `{f:SHAPE}`, `{i:SHAPE}`, `{m:SHAPE}` | A new parameter of floats, indices or booleans. |
| `{one:a;b}` | `a` or `b`. |

`SHAPE` is Python over `k`, `j`, the subject's shape `s`, and `along(size)`, which is `s` with that size on axis `d`.
Numbers are written out, or passed as parameters so that they are symbolic. In a careless expression some sizes are off.
"""

import re
from pathlib import Path

HOLE = re.compile(r"\{(\w+)(?::([^}]*))?\}")
DTYPES = {"f": None, "i": "int64", "m": "bool"}


def load(*names):
    lines = [line for name in names for line in (Path(__file__).parent / "operators" / name).read_text().splitlines()]
    return [line for line in lines if line and not line.startswith("#")]


class Filler:
    """Fills the holes of one template. It raises `IndexError` if the subject lacks an axis that they need."""

    def __init__(self, scope, subject, careless):
        self.scope, self.random, self.subject, self.careless = scope, scope.random, subject, careless
        self.shape = tuple(scope.values[subject].shape)
        rank = max(len(self.shape), 1)
        self.numbers = {
            "d": self.random.randrange(-rank, rank),
            "e": self.random.randrange(-rank, rank),
            "k": self.random.randint(1, 4),
            "j": self.random.randint(1, 3),
            "p": self.random.randint(0, 2),
        }
        self.filled = {"{x}": subject}

    def fill(self, template):
        return HOLE.sub(self.hole, template)

    def hole(self, match):
        if match[0] not in self.filled:
            self.filled[match[0]] = self.text(match[1], match[2])
        return self.filled[match[0]]

    def text(self, kind, detail):
        match kind:
            case "one":
                return self.random.choice(detail.split(";"))
            case "d" | "e":
                return self.scope.number(self.numbers[kind] + self.slip(), symbolic=0.05)
            case "k" | "j" | "p":
                return self.scope.number(self.numbers[kind], symbolic=0.3)
            case "flag":
                return self.scope.number(self.random.random() < 0.5, symbolic=0.2)
            case "order":
                return ", ".join(map(str, self.random.sample(range(len(self.shape)), len(self.shape))))
            case "n":
                return self.size(self.numbers["d"] if detail == "d" else int(detail))
            case "y":
                return self.partner()
            case _:
                names = {**self.numbers, "s": self.shape, "along": self.along}
                return self.new(eval(f"({detail})", names), DTYPES[kind])

    def slip(self):
        return int(self.careless and self.random.random() < 0.4)

    def along(self, size):
        shape = list(self.shape)
        shape[self.numbers["d"]] = size
        return shape

    def size(self, axis):
        size = self.shape[axis]
        if self.careless or self.random.random() < 0.4:
            return self.scope.number(size + self.slip(), symbolic=0.5)
        if axis == 0 and self.random.random() < 0.3:
            return f"len({self.subject})"
        return f"{self.subject}.shape[{axis}]"

    def new(self, shape, dtype):
        shape = list(shape)
        if shape and self.slip():
            shape[self.random.randrange(len(shape))] += 1
        return self.scope.array(self.scope.library(self.subject), shape, dtype or self.scope.float_dtype(self.subject))

    def partner(self):
        if self.random.random() < 0.3:
            library = self.scope.library(self.subject)
            return self.random.choice([name for name in self.scope.arrays() if self.scope.library(name) == library])
        if self.random.random() < 0.6:
            return self.new(self.shape, None)
        trailing = self.shape[self.random.randint(0, len(self.shape)) :]
        return self.new([1 if self.random.random() < 0.3 else size for size in trailing], None)
