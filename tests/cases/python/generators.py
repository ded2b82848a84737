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


# `yield from` passes items on.
def leaves(tree):
    for branch in tree:
        if isinstance(branch, list):
            yield from leaves(branch)
        else:
            yield branch


x = torch.zeros(list(leaves([1, [2, [3]], 4])))  # shape: [1, 2, 3, 4]


# `return` ends a generator.
def until(limit):
    for item in range(1, 9):
        if item > limit:
            return
        yield item


x = torch.zeros(list(until(2)))  # shape: [1, 2]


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
