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
