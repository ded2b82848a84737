"""Arguments, closures and decorators."""

import functools

import torch


# Each kind of parameter.
def sizes(first, /, second=2, *more, last=4, **named):
    return first, second, len(more), last, len(named)


x = torch.zeros(sizes(1))  # shape: [1, 2, 0, 4, 0]
x = torch.zeros(sizes(1, 3, 9, 9, last=5))  # shape: [1, 3, 2, 5, 0]
x = torch.zeros(sizes(*[1], **{"second": 6, "first": 0}))  # shape: [1, 6, 0, 4, 1]

# A default is evaluated once, at the definition.
width = 3


def early(size=width):
    return size


width = 5
x = torch.zeros(early())  # shape: [3]


def gather(size, found=[]):
    found.append(size)
    return found


gather(2)
x = torch.zeros(gather(3))  # shape: [2, 3]
x = torch.zeros(gather(4, []))  # shape: [4]


# A closure reads its variable when it is called.
def readers():
    late = [lambda: size for size in (2, 3)]
    early = [lambda size=size: size for size in (2, 3)]
    return late, early


late, early = readers()
x = torch.zeros([read() for read in late])  # shape: [3, 3]
x = torch.zeros([read() for read in early])  # shape: [2, 3]


# Each call has variables of its own, which its closures share.
def counter():
    count = 0

    def step():
        nonlocal count
        count += 1

    return step, lambda: count


(step, read), (_, other) = counter(), counter()
step()
step()
x = torch.zeros(read(), other())  # shape: [2, 0]

# `global` writes the module's name, and a plain assignment does not.
depth = 1


def shadows():
    depth = 5
    return depth


def rebinds():
    global depth
    depth = 7


x = torch.zeros(shadows(), depth)  # shape: [5, 1]
rebinds()
x = torch.zeros(depth)  # shape: [7]


# An argument is the caller's object, but not the caller's name.
def extend(shape, other):
    shape += [3]
    other = other + [3]


shape, other = [2], [2]
extend(shape, other)
x = torch.zeros(shape)  # shape: [2, 3]
x = torch.zeros(other)  # shape: [2]


# `**kwargs` is a new dict, in the order of the call.
def drained(**options):
    options.pop("depth")
    return list(options.values())


options = {"width": 4, "depth": 2, "height": 3}
x = torch.zeros(drained(**options))  # shape: [4, 3]
x = torch.zeros(len(options))  # shape: [3]


# Decorators apply from the inside out.
def adding(amount):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*args):
            return function(*args) + amount

        return wrapper

    return decorate


def doubling(function):
    return lambda *args: 2 * function(*args)


@doubling
@adding(1)
def outer_first(size):
    return size


@adding(1)
def named(size):
    return size


x = torch.zeros(outer_first(3))  # shape: [8]
x = torch.zeros(len(named.__name__), named.__wrapped__(2))  # shape: [5, 2]


# Recursion.
def halvings(side):
    return 0 if side <= 4 else 1 + halvings(side // 2)


def is_even(n):
    return n == 0 or is_odd(n - 1)


def is_odd(n):
    return n != 0 and is_even(n - 1)


x = torch.zeros(halvings(64))  # shape: [4]
x = torch.zeros(2 if is_even(6) else 3)  # shape: [2]


# A function is an object with attributes.
def tally():
    tally.calls += 1


tally.calls = 0
tally()
tally()
x = torch.zeros(tally.calls)  # shape: [2]

# `partial` and `reduce`.
x = functools.partial(torch.zeros, 2)(3)  # shape: [2, 3]
x = functools.partial(torch.eye, m=2)(3, m=4)  # shape: [3, 4]
x = torch.zeros(functools.reduce(lambda a, b: a * 2 + b, [1, 2, 3]))  # shape: [11]

# A cache gives the same object, and runs the function once.
built = []


@functools.lru_cache(maxsize=None)
def shape_for(width):
    built.append(width)
    return [width]


shape_for(4).append(2)
x = torch.zeros(shape_for(4))  # shape: [4, 2]
x = torch.zeros(shape_for(5))  # shape: [5]
x = torch.zeros(built)  # shape: [4, 5]


# A mistake through a closure is found.
def mistaken_late_binding():
    width = 3
    make = lambda: torch.ones(2, width)
    width = 4
    make() @ torch.ones(3, 5)  # error: shape-mismatch
