"""The dtypes that operators give, and those that they refuse."""

import einops
import numpy as np
import torch
import torch.nn.functional as F
from torch import nn


def numpy_scalars_are_not_weak():
    x = np.zeros(3, np.float32)
    a = x / 8.0  # dtype: float32
    b = x / np.sqrt(64)  # dtype: float64
    c = x * (1 / np.sqrt(64))  # dtype: float64
    d = x * np.prod(x.shape)  # dtype: float64
    e = x * np.float32(2)  # dtype: float32
    chosen = np.where(x > 0, x, np.sqrt(2))  # dtype: float64
    shares = [1, 2] / np.sum([1, 2])  # shape: [2]  # dtype: float64
    f = torch.zeros(3) * np.sqrt(64)  # dtype: float32
    g = torch.tensor([np.sqrt(2), np.sqrt(3)])  # dtype: float64


def numpy_scalars_keep_their_values():
    x = torch.zeros(np.prod((2, 3)).item(), np.ceil(100 / 3).astype(int), int(np.log2(64)) - 2)  # shape: [6, 34, 4]
    y = np.zeros(int(np.round(2.6)))  # shape: [3]


def autocast_picks_the_dtype():
    layer, x = nn.Linear(3, 2), torch.zeros(4, 3)
    with torch.autocast("cpu"):
        inside = layer(x)  # shape: [4, 2]  # dtype: unknown
        plain = x + 1  # dtype: float32
    with torch.autocast("cpu", enabled=False):
        disabled = layer(x)  # dtype: float32


def complex_points_are_a_real_distance_apart():
    distance = F.pairwise_distance(torch.zeros(2, 3).cfloat(), torch.zeros(2, 3))  # dtype: float32


def other_spellings():
    a = torch.zeros(2).type("torch.LongTensor")  # dtype: int64
    b = torch.tensor(range(3))  # shape: [3]  # dtype: int64


def narrow_classes():
    F.cross_entropy(torch.zeros(4, 3), torch.zeros(4).int())  # error: invalid-argument "int64"


def integer_logits():
    F.cross_entropy(torch.zeros(4, 3).long(), torch.zeros(4).long())  # error: invalid-argument "floating-point"


def bytes_as_tokens():
    nn.Embedding(256, 3)(torch.zeros(4).byte())  # error: invalid-argument "uint8"


def narrow_one_hot():
    F.one_hot(torch.zeros(4).int(), 3)  # error: invalid-argument "int32"


def resized_labels():
    F.interpolate(torch.zeros(1, 1, 4, 4).long(), size=8)  # error: invalid-argument "floating-point"


def norm_of_integers():
    torch.arange(3).norm()  # error: invalid-argument "floating-point"


def unit_vectors_of_integers():
    F.normalize(torch.ones(2, 3).long())  # error: invalid-argument "floating-point"


def counts_as_probabilities():
    torch.multinomial(torch.ones(3).long(), 1)  # error: invalid-argument "floating-point"


def noise_like_integers():
    torch.randn_like(torch.arange(3))  # error: invalid-argument "int64"


def real_as_complex():
    torch.view_as_real(torch.zeros(3))  # error: invalid-argument "complex"


def integers_divided_in_place():
    x = torch.arange(3)
    x.div_(2, rounding_mode="floor")
    x /= 2  # error: invalid-argument "//="


def a_layer_gives_floats_whatever_it_is_given(x):
    nn.Embedding(5, 3)(nn.Linear(3, 5)(x))  # error: invalid-argument "integers"


def an_empty_ellipsis_is_not_reduced():
    y = einops.reduce(torch.arange(3), "a ... -> a", "mean")  # shape: [3]  # dtype: int64
