"""A convention gives shapes, and never decides an error."""
# flags: --any-checks

import json

import numpy as np
import torch
from jaxtyping import Float
from torch import Tensor


def bounds_are_usually_numbers(start, end):
    points = np.linspace(start, end, 10)  # shape: [10]
    return points


def bounds_may_be_vectors(start, end):
    return np.linspace(start, end, 10)[:, 1]


def counts_may_be_a_tensor(durations):
    return torch.repeat_interleave(torch.rand(3, 8), durations, dim=0) + torch.rand(7, 8)


def a_mistake_beside_a_convention_is_found(start, end):
    points = np.linspace(start, end, 10)
    return points, np.ones(3) + np.ones(4)  # error: shape-mismatch


def remember(points: Float[Tensor, "n k"]):
    pass


def an_annotation_rules_out_no_branch():
    points = torch.zeros(16, 3) if torch.rand(()) > 2 else torch.zeros(4, 4, 3)
    remember(points)
    return points[0, 0, 0]


def a_bound_is_an_element_or_a_number():
    curve = np.array([1.0, -1.0, -2.0])
    below = np.where(curve < 0)[0]
    head = curve[: below[0] if len(below) else 0]  # shape: [?]
    return head


def a_scalar_has_no_length():
    angle = np.deg2rad(30)
    return len(angle) if hasattr(angle, "__len__") else 1


def a_reader_calls_its_hooks():
    calls = 0

    def on_number(text):
        nonlocal calls
        calls += 1

    json.loads("[1, 2, 3]", parse_int=on_number)
    assert calls == 3
