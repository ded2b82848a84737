"""`with`, on classes and on generators."""

import contextlib

import torch
from torch import nn


class Noting:
    def __init__(self, log, mark):
        self.log, self.mark = log, mark

    def __enter__(self):
        self.log.append(self.mark)
        return self.mark * 10

    def __exit__(self, kind, error, trace):
        self.log.append(self.mark + (1 if kind is None else 2))


# Managers are left in the opposite order.
log = []
with Noting(log, 1) as first, Noting(log, 4) as second:
    x = torch.zeros(first, second)  # shape: [10, 40]
x = torch.zeros(log)  # shape: [1, 4, 5, 2]


# `__exit__` runs on `return`.
def leaves(log):
    with Noting(log, 1):
        return len(log)


log = []
x = torch.zeros(leaves(log))  # shape: [1]
x = torch.zeros(log)  # shape: [1, 2]

# `__exit__` runs on `break`.
log = []
for _ in range(3):
    with Noting(log, 1):
        break
x = torch.zeros(log)  # shape: [1, 2]

# `__exit__` is told of an exception, which goes on.
log = []
try:
    with Noting(log, 1):
        raise ValueError
except ValueError:
    log.append(7)
x = torch.zeros(log)  # shape: [1, 3, 7]


# A true result of `__exit__` catches it.
class Forgiving:
    def __enter__(self):
        pass

    def __exit__(self, kind, error, trace):
        return kind is KeyError


width = 1
with Forgiving():
    width = 2
    {}["missing"]
    width = 3
x = torch.zeros(width)  # shape: [2]

# `suppress` catches only what it names.
width = 1
with contextlib.suppress(KeyError):
    width = 2
    raise KeyError
x = torch.zeros(width)  # shape: [2]
try:
    with contextlib.suppress(KeyError):
        raise ValueError
    width = 3
except ValueError:
    width = 4
x = torch.zeros(width)  # shape: [4]

# A generator's second half runs after the block.
settings = {"width": 4}


@contextlib.contextmanager
def widened(width):
    old, settings["width"] = settings["width"], width
    try:
        yield old
    finally:
        settings["width"] = old


with widened(8) as old:
    x = torch.zeros(settings["width"], old)  # shape: [8, 4]
    with widened(16):
        x = torch.zeros(settings["width"])  # shape: [16]
    x = torch.zeros(settings["width"])  # shape: [8]
x = torch.zeros(settings["width"])  # shape: [4]


# So a model stays in evaluation mode inside the block.
@contextlib.contextmanager
def evaluating(model):
    model.eval()
    yield model
    model.train()


with evaluating(nn.BatchNorm1d(8)) as norm:
    x = norm(torch.ones(1, 8))  # shape: [1, 8]


# An exception arrives at the `yield`.
@contextlib.contextmanager
def counting(failures):
    try:
        yield
    except ValueError:
        failures.append(5)


failures = []
with counting(failures):
    raise ValueError
with counting(failures):
    pass
x = torch.zeros(failures)  # shape: [5]

# Such a manager is also a decorator.
depth = [1]


@contextlib.contextmanager
def deeper():
    depth[0] += 1
    yield
    depth[0] -= 1


@deeper()
def current_depth():
    return depth[0]


x = torch.zeros(current_depth(), depth[0])  # shape: [2, 1]

# An `ExitStack` unwinds at its end.
log = []
with contextlib.ExitStack() as stack:
    stack.enter_context(Noting(log, 1))
    stack.callback(log.append, 7)
    x = torch.zeros(log)  # shape: [1]
x = torch.zeros(log)  # shape: [1, 7, 2]

# `nullcontext` gives its argument.
with contextlib.nullcontext(6) as width:
    x = torch.zeros(width)  # shape: [6]
