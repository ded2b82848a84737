"""A test that is not followed is no evidence that either side of it runs."""

# flags: --any-checks

import elsewhere
import numpy as np
import torch


def packed(rows):
    if elsewhere.is_ragged(rows):
        return None
    return np.array(rows)


packed([[1, 2], [3]])


def period(given, other):
    if other is True:
        if given > 0:
            return given
        else:
            raise ValueError("a period is needed")
    return other


period(0, elsewhere.period)


def paired(roots):
    out = np.zeros(2)
    for i in range(2):
        if roots[i] > 0:
            out[i + 1] = 1  # warning: failing-branch
    return out


paired(np.random.randn(2))


def either(first, second):
    first, second = np.atleast_1d(first), np.atleast_1d(second)
    if len(first) > 0 and len(second) > 0:
        raise ValueError("give only one")


def hooked(layer, x):
    seen = {}

    def hook(module, inputs, output):
        seen[module] = output

    layer.register_forward_hook(hook)
    layer(x)
    if len(seen) == 0:
        raise AssertionError("the hook did not run")


class Counted:
    made = 0


def test_counter():
    Counted.made = 0
    elsewhere.make()
    assert Counted.made == 1


# A guard that only skips a pass leaves the rest of the loop in no doubt.
def train(model):
    for _ in elsewhere.loader():
        if elsewhere.is_bad():
            continue
        model(torch.ones(2, 5))  # error: shape-mismatch


train(torch.nn.Linear(4, 2))

# What unknown code gives may be an array, and so may its comparison with anything.
x = np.logical_and(elsewhere.kinds == "cat", elsewhere.kinds == "dog")  # shape: [*]
x = np.logical_not([1.0, 2.0] > elsewhere.limit)  # shape: [*]
x = torch.zeros(2 if isinstance([1], np.number) else 3)  # shape: [3]


class Heap:
    def __init__(self):
        self.__items = [0]

    def push(self, item):
        self.__items.append(item)

    def top(self):
        return self.__items[1]


CALLS = {"count": 0}


def counted():
    CALLS["count"] += 1


def test_traced_twice():
    CALLS["count"] = 0
    elsewhere.run_registered()
    assert CALLS["count"] == 2


class Learner:
    def __init__(self, model, rate):
        elsewhere.store_arguments()


layer = torch.nn.Linear(3, 3)
Learner(layer, 0.1)
layer(torch.ones(3).cuda())



def gathered(loader):
    with elsewhere.settings():
        outputs = []
        for batch in loader:
            raise RuntimeError("not a distribution")
    return torch.cat(outputs)


gathered(elsewhere.loader())



def moved(points):
    if np.asarray(points).ndim != 2:
        raise ValueError("points are rows")


moved(elsewhere.sample(10) + [0.1, 0.1, 0.1])


class Bag:
    def grow(self):
        for key in ["rows"]:
            self.__dict__[key] = torch.ones(4, 3)


bag = Bag()
bag.rows = torch.ones(2, 3)
elsewhere.call(bag.grow)
bag.rows + torch.ones(4, 3)
