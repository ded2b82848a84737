import sys
from typing import Annotated

Pos = Annotated[int, lambda v: v > 0]
Digit = Annotated[int, lambda v: 0 <= v < 10]


def digit(d: Digit):
    return d


def digits(n: Pos):
    while n > 0:
        digit(n % 10)
        n //= 10


def wraps(n: Pos):
    d = 0
    for _ in range(n):
        d = d + 1 if d < 9 else 0
        digit(d)


def counts(n: Pos):
    for i in range(n):
        digit(i)  # error: refinement-violated "counts(11)"


def counts_for_callers(n):
    for i in range(n):
        digit(i)


def triangle(n: Pos) -> Pos:
    return 1 if n == 1 else n + triangle(n - 1)


def halves(n: Pos) -> Pos:
    return 1 + halves(n // 2)  # error: refinement-violated "halves(1)"


for step in range(int(sys.argv[1])):
    digit(step)  # check: step <= 9

for step in range(5000):
    digit(step % 10)
