# flags: --strict
def move(n, source, s, target, t, spare, p):
    if n > 0:
        move(n - 1, source, s, spare, p, target, t)
        target[t] = source[s - n]
        move(n - 1, spare, p + n - 1, target, t + 1, source, s - n)


def towers(size: int):
    if size > 0:
        move(size, [1] * size, size, [0] * size, 0, [0] * size, 0)


def shift(n, source, target, spare):
    if n > 0:
        shift(n - 1, source, spare, target)
        disc = source[len(source) - 1]
        source.pop()
        target.append(disc)
        shift(n - 1, spare, target, source)


def stacks(size: int):
    if size > 0:
        source, target = list(range(size)), []
        shift(size, source, target, [])
        assert len(target) == size


def is_safe(board, row):
    return all(board[other] != board[row] for other in range(row))


def place(board, row):
    if row == len(board):
        return 1
    count = 0
    for column in range(len(board)):
        board[row] = column
        if is_safe(board, row):
            count += place(board, row + 1)
    return count


def rooks(size: int):
    assert place([0] * size, 0) >= 0


def prefix_sums(xs: list[int]):
    sums = [0]
    for i in range(len(xs)):
        sums.append(sums[i] + xs[i])
    return sums[len(xs)]


def prefix_sums_lack_a_start(xs: list[int]):
    sums = []
    for i in range(len(xs)):
        sums.append(xs[i])
    return sums[len(xs)]  # error: index-out-of-range


def evens(xs: list[int]):
    kept = [x for x in xs if x % 2 == 0]
    assert len(kept) <= len(xs)
    for i in range(len(kept)):
        xs[i] = kept[i]


def without_repeats(xs: list[int]):
    kept = 0
    for x in xs:
        if kept == 0 or xs[kept - 1] != x:
            xs[kept] = x
            kept += 1
    return xs[:kept]


def length(xs):
    return 0 if not xs else 1 + length(xs[1:])


def lengths_agree(xs: list[int]):
    assert length(xs) == len(xs)


def pairs(xs, ys):
    if not xs:
        return []
    return [(xs[0], ys[0])] + pairs(xs[1:], ys[1:])


def with_itself(xs: list[int]):
    assert len(pairs(xs, xs + [0])) == len(xs)


def common_subsequence(a: list[int], b: list[int]):
    previous = [0] * (len(b) + 1)
    for i in range(len(a)):
        current = [0] * (len(b) + 1)
        for j in range(len(b)):
            current[j + 1] = previous[j] + 1 if a[i] == b[j] else max(previous[j + 1], current[j])
        previous = current
    return previous[len(b)]


def table(rows: int, columns: int):
    grid = [[0] * columns for _ in range(rows)]
    for i in range(rows):
        for j in range(columns):
            grid[i][j] = i + j


def table_is_transposed(rows: int, columns: int):
    grid = [[0] * columns for _ in range(rows)]
    for i in range(rows):
        for j in range(columns):
            grid[j][i] = i + j  # error: index-out-of-range


def flat_table(rows: int, columns: int):
    cells = [0] * (rows * columns)
    for i in range(rows):
        for j in range(columns):
            cells[i * columns + j] = 1


def sieve(n: int):
    marks = [True] * (n + 1)
    for p in range(2, n + 1):
        multiple = 2 * p
        while multiple <= n:
            marks[multiple] = False
            multiple += p
    return marks


def ring(xs: list[int], size: int):
    if size > 0:
        buffer, at = [0] * size, 0
        for x in xs:
            buffer[at] = x
            at = at + 1 if at + 1 < size else 0


def ring_wraps_late(xs: list[int]):
    buffer, at = [0] * 4, 0
    for x in xs:
        buffer[at] = x  # error: index-out-of-range
        at = at + 1 if at < 4 else 0


def brackets(xs: list[int]):
    stack = []
    for x in xs:
        if x > 0:
            stack.append(x)
        elif stack and stack[-1] == -x:
            stack.pop()
    return len(stack) == 0


def brackets_close_too_many(xs: list[int]):
    stack = []
    for x in xs:
        if x > 0:
            stack.append(x)
        else:
            stack.pop()  # error: index-out-of-range


def follow(n: int):
    following = [(i + 1) % n for i in range(n)]
    at = 0
    for _ in range(n):
        at = following[at]
    return at


def read_twice(xs: list[int]):
    return 1 // xs[0] if xs and xs[0] != 0 else 0


def read_once(xs: list[int]):
    return 1 // xs[0] if xs else 0  # error: division-by-zero "read_once([0])"


def in_twos(xs: list[int]):
    for i in range(0, len(xs) - 1, 2):
        xs[i] = xs[i + 1]


def in_twos_with_one_over(xs: list[int]):
    for i in range(0, len(xs), 2):
        xs[i] = xs[i + 1]  # error: index-out-of-range


def drop(xs, ys, n):
    if n > 0:
        if len(ys) == 2:
            ys.pop()
        drop(ys, xs if n == 9 else ys if n == 8 else xs, n - 1)


def shrinks_in_a_deeper_call(n: int):
    pair = [1, 2]
    drop(pair, [], n)
    assert len(pair) == 2  # error: assertion-fails
