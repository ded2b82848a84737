"""One unknown value has one check, however many functions meet it."""

import numpy as np
import torch
from torch import nn


class Table(nn.Module):
    def __init__(self, path):
        super().__init__()
        self.rows = torch.load(path)

    def narrow(self):
        return self.rows @ torch.ones(16, 4)  # check

    def wide(self):
        return self.rows @ torch.ones(16, 40)


class Regression:
    def fit(self, weights):
        self.weights = weights

    def predict(self):
        return np.ones((5, 3)) @ self.weights  # check

    def residual(self):
        return np.ones(3) - self.weights


class History:
    def record(self, steps):
        self.steps = np.array(steps)

    def first(self):
        return np.asarray(self.steps)[:, 0]


def loaded(path):
    rows = np.asarray(np.load(path))  # check: rows.ndim >= 2
    return rows[:, 0]


def sifted(rows):
    return np.no_such_function(rows) @ np.ones((3, 2))  # check


def sifted_again(rows):
    return np.no_such_function(rows) @ np.ones((5, 2))


def load(path):
    return torch.load(path)


def one_file(path):
    return load(path) @ torch.ones(16, 4)  # check


def another_file(path):
    return load(path) @ torch.ones(8, 4)  # check
