"""Generators run only as far as their items are drawn."""

import itertools

import torch


def counted(log, count):
    for item in range(1, count + 1):
        log.append(item)
        yield item


# Drawing all items.
x = torch.zeros(list(counted([], 3)))  # shape: [1, 2, 3]
x = torch.zeros(*counted([], 2), sum(counted([], 4)))  # shape: [1, 2, 10]
x = torch.stack([torch.ones(2) * item for item in counted([], 5)])  # shape: [5, 2]

# A call runs nothing, and `next` runs to one `yield`.
log = []
items = counted(log, 3)
x = torch.zeros(len(log))  # shape: [0]
x = torch.zeros(next(items), len(log))  # shape: [1, 1]
x = torch.zeros(list(items))  # shape: [2, 3]
x = torch.zeros(next(items, 9))  # shape: [9]

# `any`, `all` and `in` stop at the answer.
log = []
any(item > 1 for item in counted(log, 5))
x = torch.zeros(log)  # shape: [1, 2]
log = []
all(item < 3 for item in counted(log, 5))
x = torch.zeros(log)  # shape: [1, 2, 3]
log = []
4 in counted(log, 5)
x = torch.zeros(log)  # shape: [1, 2, 3, 4]


# An endless generator.
def doubling(width):
    while True:
        yield width
        width *= 2


x = torch.zeros(list(itertools.islice(doubling(2), 3)))  # shape: [2, 4, 8]
x = torch.zeros(next(width for width in doubling(3) if width > 20))  # shape: [24]
x = torch.zeros([width for _, width in zip(range(2), doubling(5))])  # shape: [5, 10]

# The loop's body runs between the items.
state = {"width": 2}


def current():
    yield state["width"]
    yield state["width"]


widths = []
for width in current():
    widths.append(width)
    state["width"] = 8
x = torch.zeros(widths)  # shape: [2, 8]


# So a generator may reuse its buffer.
def batches(rows, size):
    batch = []
    for row in rows:
        batch.append(row)
        if len(batch) == size:
            yield batch
            batch.clear()


x = torch.stack([torch.stack(batch) for batch in batches([torch.ones(5)] * 6, 2)])  # shape: [3, 2, 5]


# `send` gives `yield` its value.
def running_total():
    total = 1
    while True:
        total += yield total


totals = running_total()
x = torch.zeros(next(totals))  # shape: [1]
x = torch.zeros(totals.send(3), totals.send(4))  # shape: [4, 8]


# `yield from` passes items on.
def leaves(tree):
    for branch in tree:
        if isinstance(branch, list):
            yield from leaves(branch)
        else:
            yield branch


x = torch.zeros(list(leaves([1, [2, [3]], 4])))  # shape: [1, 2, 3, 4]


# It gives what the inner generator returns, as `StopIteration` does.
def returning():
    yield 2
    return 7


def delegating():
    yield (yield from returning())


x = torch.zeros(list(delegating()))  # shape: [2, 7]
items = returning()
next(items)
try:
    next(items)
except StopIteration as stop:
    x = torch.zeros(stop.value)  # shape: [7]


# `return` ends a generator.
def until(limit):
    for item in range(1, 9):
        if item > limit:
            return
        yield item


x = torch.zeros(list(until(2)))  # shape: [1, 2]


# `close` runs `finally`.
def guarded(log):
    try:
        yield
        log.append(1)
    finally:
        log.append(2)


log = []
items = guarded(log)
next(items)
items.close()
x = torch.zeros(log)  # shape: [2]


# An exception comes out where the item is drawn.
def failing():
    yield 3
    raise ValueError


drawn, items = [], failing()
try:
    for item in items:
        drawn.append(item)
except ValueError:
    drawn.append(4)
x = torch.zeros(drawn)  # shape: [3, 4]

# A generator expression reads its first iterable at once, and all else late.
scale, bases = 2, (1, 2)
scaled = (scale * base for base in bases)
scale, bases = 3, (5,)
x = torch.zeros(list(scaled))  # shape: [3, 6]

# An iterator is spent once.
squares = (side * side for side in (2, 3))
x = torch.zeros(sum(squares), sum(squares))  # shape: [13, 0]

# `map` and `filter` are lazy.
log = []
mapped = map(lambda item: item * 2, filter(lambda item: item > 1, counted(log, 5)))
x = torch.zeros(next(mapped), len(log))  # shape: [4, 2]

# So are `zip` and `enumerate`.
log = []
pairs = enumerate(zip(counted(log, 5), "abcde"), start=3)
x = torch.zeros(next(pairs)[0], len(log))  # shape: [3, 1]


# `__iter__` may be a generator, which starts afresh each time.
class Widths:
    def __iter__(self):
        yield 4
        yield 6


widths = Widths()
x = torch.zeros(*widths, *widths)  # shape: [4, 6, 4, 6]


# An iterator may be a class.
class Countdown:
    def __init__(self, left):
        self.left = left

    def __iter__(self):
        return self

    def __next__(self):
        if not self.left:
            raise StopIteration
        self.left -= 1
        return self.left + 1


x = torch.zeros(list(Countdown(3)))  # shape: [3, 2, 1]

# itertools.
x = torch.zeros(list(itertools.accumulate([2, 3, 4], lambda a, b: a * b)))  # shape: [2, 6, 24]
x = torch.zeros(list(itertools.chain([1], (2, 3))))  # shape: [1, 2, 3]
x = torch.zeros([a + b for a, b in itertools.pairwise([1, 2, 4])])  # shape: [3, 6]
x = torch.zeros([len(list(run)) for _, run in itertools.groupby("aabccc")])  # shape: [2, 1, 3]
x = torch.zeros(list(itertools.islice(itertools.cycle([2, 3]), 3)))  # shape: [2, 3, 2]

# Products and combinations.
x = torch.zeros(len(list(itertools.product("ab", repeat=3))))  # shape: [8]
x = torch.zeros(len(list(itertools.combinations("abcd", 2))))  # shape: [6]


# `any` stops at an item that is not known, so the generator may have got anywhere.
drawn = []


def logged():
    for number in range(4):
        drawn.append(number)
        yield number


found = int(input()) in logged()
x = torch.zeros(len(drawn) + 1)  # shape: [?]
