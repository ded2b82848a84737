# flags: --strict
def edit_distance(a: list[int], b: list[int]):
    d = [[0] * (len(b) + 1) for _ in range(len(a) + 1)]
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            d[i][j] = min(d[i - 1][j], d[i][j - 1]) + 1
    return d[len(a)][len(b)]


def ragged(rows: list[list[int]]):
    for i in range(len(rows)):
        for j in range(len(rows[i])):
            rows[i][j] += 1


def ragged_taken_for_square(rows: list[list[int]]):
    for row in rows:
        for j in range(len(rows[0])):
            row[j] += 1  # error: index-out-of-range


def copies_have_their_own_items(xs: list[int], n: int):
    if n > 0 and len(xs) > 1:
        rows = [xs[:] for _ in range(n)]
        assert rows[0][0] == rows[0][1]  # error: assertion-fails


def merge_halves(xs: list[int], lo: int, hi: int):
    if 0 <= lo <= hi <= len(xs):
        out, mid = [0] * len(xs), (lo + hi) // 2
        i, j, k = lo, mid, lo
        while i < mid or j < hi:
            if j >= hi or (i < mid and xs[i] <= xs[j]):
                out[k], i = xs[i], i + 1
            else:
                out[k], j = xs[j], j + 1
            k += 1


def mean(xs: list[int]):
    total = 0.5
    for x in xs:
        total += x
    return total / len(xs)  # error: division-by-zero "mean([])"
