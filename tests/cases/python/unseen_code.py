"""What unseen code may have changed, or may expect, decides no error."""
# flags: --any-checks

import collections.abc

import elsewhere
import numpy as np


class Keys(collections.abc.MutableSet):
    def __init__(self, keys):
        self.held = []
        self |= keys

    def __contains__(self, key):
        return key in self.held

    def __iter__(self):
        return iter(self.held)

    def __len__(self):
        return len(self.held)

    def add(self, key):
        self.held.append(key)

    def discard(self, key):
        self.held.remove(key)


def operator_of_an_unknown_base():
    assert len(Keys([1, 2])) == 2


def view_of_an_unknown(graph):
    nodes = graph.nodes
    assert len(nodes) == 9
    graph.remove_node(7)
    assert len(nodes) == 8


def item_of_an_unknown(image):
    header = image.header
    assert header["code"] == 2
    image.set_code(1)
    assert header["code"] == 1


class Rows(collections.abc.MutableSequence):
    def __init__(self):
        self.held = []

    def __len__(self):
        return len(self.held)

    def __getitem__(self, at):
        return self.held[at]

    def __setitem__(self, at, row):
        self.held[at] = row

    def __delitem__(self, at):
        del self.held[at]

    def insert(self, at, row):
        self.held.insert(at, row)


def inherited_method():
    rows = Rows()
    rows.extend([1, 2])
    assert len(rows) == 2
    x = np.zeros(len(rows))  # shape: [2]


def a_failure_may_be_expected():
    elsewhere.raises(ValueError, lambda: np.ones(2) + np.ones(3))


def data_may_be_empty():
    return np.dot(elsewhere.load(), np.zeros((0, 0)))


def a_handler_that_raises_again_expects_nothing():
    try:
        np.ones(2) + np.ones(3)  # error: shape-mismatch
    except Exception as error:
        print(error)
        raise


def rows_become_columns(count: int):
    features, labels = zip(*[(np.ones(3), 1) for _ in range(count)])
    stacked = np.stack(features)  # shape: [count, 3]


def dividing_literals_is_a_way_to_raise():
    def bad(x):
        return 1.0 / 0

    elsewhere.solve(bad)


def a_hook_fills_a_list(model):
    fired = []
    for block in model.blocks:
        block.add_hook(elsewhere.appender(block, lambda: fired.append(1)))
    model.run()
    assert fired == [1, 1]


def a_branch_says_when_it_is_taken():
    k = 3
    if elsewhere.differs():
        assert k == 5


def a_scalar_is_seldom_an_array():
    n = np.ones(3)[0] / 2
    return n[0] if isinstance(n, np.ndarray) else n


def sizes_may_be_zero(rows, columns):
    cost = np.empty((rows, columns))
    assert min(cost.shape) == 0


def an_unknown_test_may_guard_an_index():
    costs = []
    for step in elsewhere.steps():
        costs.append(1.0)
        if step > 0:
            print(costs[-2])


def built_in_names_can_be_imported():
    from builtins import len as count

    x = np.zeros(count("abc"))  # shape: [3]


def a_complex_number_is_written_back(path):
    return (np.load(path) * 2j) @ np.ones(3)  # check: (np.load(path) * 2j).ndim >= 1 and (np.load(path) * 2j).shape[-1] == 3


def a_decorator_may_call_its_function():
    traces = 0

    @elsewhere.jit
    def step():
        nonlocal traces
        traces += 1

    step()
    step()
    assert traces == 1
