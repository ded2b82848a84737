"""Operators on symbolic sizes and unknown ranks."""

import numpy as np
import torch
import torch.nn.functional as F
from jaxtyping import Float
from torch import Tensor, nn


def halves(x: Float[Tensor, "b n"]):  # requires: n >= 2
    left, right = x.chunk(2, dim=1)  # shape: [b, n - n // 2], [b, n // 2]
    swapped = torch.cat([right, left], dim=1)  # shape: [b, n]


def fewer_chunks_than_asked_for(x: Float[Tensor, "n"]):
    first, second = x.chunk(3)


def chunks_of_a_multiple(x: Float[Tensor, "b d"]):
    q, k, v = x.repeat(1, 3).chunk(3, dim=-1)  # shape: [b, d], [b, d], [b, d]


def product_with_what_may_be_a_vector(x: Float[Tensor, "n 4"], y):
    z = torch.matmul(x, y)  # shape: [*y.shape[:-2], n, y.shape[-1]] | [n]


def squeeze_may_drop_the_batch(x: Float[Tensor, "b 5 1 1"]):
    y = x.squeeze()  # shape: [b, 5] | [5]


def one_variable_has_a_scalar_covariance(x: Float[np.ndarray, "n 9"]):
    y = np.cov(x)  # shape: [n, n] | []


def a_global_pool_takes_a_plain_matrix():
    y = F.adaptive_avg_pool2d(torch.zeros(8, 8), 1)  # shape: [1, 1]


def basic_indexing(x: Float[Tensor, "*batch h w"]):
    y = x[None, ..., 1:, 0]  # shape: [1, *batch, h - 1]


def a_recurrent_layer_names_the_axes(x: Tensor):
    assert x.dim() == 3
    y, _ = nn.GRU(4, 8, batch_first=True)(x)  # shape: [b, t, 8], [1, b, 8]


def gradients(x: Float[Tensor, "b d"]):
    g = x.grad * 2  # shape: [b, d]
    rows = torch.vmap(torch.outer)(x, x)  # shape: [b, d, d]
    columns = torch.vmap(torch.sum, in_dims=1)(x)  # shape: [d]
    slope = torch.func.grad(lambda v: v.sum())(x)  # shape: [b, d]
    full = torch.autograd.functional.jacobian(lambda v: v.sum(1), x)  # shape: [b, b, d]
    curve = torch.autograd.functional.hessian(lambda v: v.sum(), x[0])  # shape: [d, d]


def older_names():
    a = torch.range(1, 4)  # shape: [4]
    b = torch.zeros(2, 3).resize(6)  # shape: [6]
    c = torch.sparse.mm(torch.zeros(2, 3).to_sparse(), torch.zeros(3, 5))  # shape: [2, 5]
    d = torch.ao.quantization.QuantStub()(c)  # shape: [2, 5]


class Norm(nn.Module):
    def forward(self, x):
        power = x.float().pow(2).mean(-1, keepdim=True)  # shape: [*x.shape[:-1], 1]


def a_global_pool_takes_any_leading_axes(x: Tensor):
    y = F.adaptive_avg_pool2d(x, 1)  # shape: [*x.shape[:-2], 1, 1]


def tensordot_stretches_a_size_of_one(n: int):  # requires: n == 1 or n == 2
    z = torch.tensordot(torch.zeros(3, n), torch.zeros(2, 5), 1)  # shape: [3, 5]
