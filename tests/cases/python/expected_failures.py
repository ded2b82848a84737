"""What a test means to fail is no mistake, whatever the helper is called. What follows it is still checked."""

import unittest
import warnings
from unittest import mock

import numpy as np
import pytest
import torch
from numpy.testing import assert_raises as refuses
from torch import nn


def multiply(inner):
    return torch.ones(2, inner) @ torch.ones(3, 5)


@pytest.mark.slow
@pytest.mark.skipif(False, reason="never")
def marked():
    return torch.ones(7)


@pytest.fixture(scope="module")
def weights():
    return torch.ones(3, 5)


a = marked()  # shape: [7]

with pytest.raises(RuntimeError, match="shapes"):
    multiply(4)
pytest.raises(RuntimeError, multiply, 4)
refuses(RuntimeError, multiply, inner=4)
np.testing.assert_raises_regex(RuntimeError, "shapes", multiply, 4)
b = multiply(3)  # shape: [2, 5]

rows = [1, 2]
np.testing.assert_equal(rows, [1, 2])
torch.testing.assert_close(rows, [1, 2])
c = torch.zeros(len(rows))  # shape: [2]
d = torch.testing.make_tensor(2, 3, dtype=torch.int32, device="cpu")  # shape: [2, 3]  # dtype: int32
e = pytest.importorskip("torch").zeros(4)  # shape: [4]

net = nn.Sequential(nn.Linear(4, 2))
with mock.patch.object(net, "forward", lambda x: x):
    f = net(torch.ones(1, 9))  # shape: [1, 9]
g = net(torch.ones(1, 4))  # shape: [1, 2]

with mock.patch("torch.ones", lambda *size: torch.zeros(6)):
    h = torch.ones(1)  # shape: [6]
i = torch.ones(1)  # shape: [1]

sizes = {"width": 3}
with mock.patch.dict(sizes, width=8):
    j = torch.zeros(sizes["width"])  # shape: [8]
k = torch.zeros(sizes["width"])  # shape: [3]


class Products(unittest.TestCase):
    def test_refused(self):
        with self.assertRaises(RuntimeError):
            multiply(4)
        self.assertRaisesRegex(RuntimeError, "shapes", multiply, 4)

    def test_mistaken(self):
        with self.subTest(inner=4):
            torch.ones(2, 4) @ torch.ones(3, 5)  # error: shape-mismatch


def test_mistaken():
    with pytest.warns(UserWarning):
        torch.ones(2, 4) @ torch.ones(3, 5)  # error: shape-mismatch


def test_recorded_warnings():
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        assert len(seen) == 0
        warnings.warn("once")
        assert len(seen) == 1


def too_wide():
    return torch.ones(2) + torch.ones(3)


class HandedOver(unittest.TestCase):
    def test_refused(self):
        self.assertRaises(RuntimeError, too_wide)


def refused_conversion():
    try:
        float(torch.ones(3))
    except (RuntimeError, ValueError):
        return
    torch.ones(2) + torch.ones(3)
