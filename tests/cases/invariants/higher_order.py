# flags: --strict
def repeat(f, n, x):
    return x if n <= 0 else f(repeat(f, n - 1, x))


def counts_up(n: int):
    assert repeat(lambda v: v + 1, n, 0) >= n


def counts_down(n: int):
    assert repeat(lambda v: v - 1, n, 0) >= n  # error: assertion-fails


def fold(f, start, lo, hi):
    return start if lo >= hi else fold(f, f(start, lo), lo + 1, hi)


def dot(xs: list[int], ys: list[int]):
    return fold(lambda s, i: s + xs[i] * ys[i], 0, 0, min(len(xs), len(ys)))


def dot_of_unequal(xs: list[int], ys: list[int]):
    return fold(lambda s, i: s + xs[i] * ys[i], 0, 0, len(xs))  # error: index-out-of-range


def each(n, action):
    for i in range(n):
        action(i)


def fill(n: int):
    cells = [0] * n

    def store(i):
        cells[i] = i

    each(n, store)


def counter(n: int):
    calls = 0

    def tick(_):
        nonlocal calls
        calls += 1

    each(n, tick)
    assert calls >= n


def inner_recursion(xs: list[int]):
    def go(i, best):
        if i == len(xs):
            return best
        return go(i + 1, max(best, xs[i]))

    assert go(0, 0) >= 0
