import torch
from jaxtyping import Float
from torch import Tensor


def first(x: Float[Tensor, "n d"], n: int) -> Float[Tensor, "{n} d"]:
    return x.new_zeros(n, x.shape[1])


def grouped(x: Float[Tensor, "batch (h w)"]):
    return x


def widened(x: Float[Tensor, "b 4"]):
    y: Float[Tensor, "b width"] = x @ torch.ones(4, 8)
    z: Float[Tensor, "b width"] = y @ torch.ones(8, 16)
    w: Float[Tensor, "b 4"] = z  # error: refinement-violated
    return w


def pooled(x: Float[Tensor, "b d"]):  # error: refinement-violated "2 places disagree with this annotation"
    return x.mean(-1)


def used(x: Float[Tensor, "b d"]):  # error: index-out-of-range "2 places disagree with this annotation"
    a = x.transpose(1, 2)
    b = x.sum(2)
    return a, b


a = first(torch.rand(5, 3), 2)  # shape: [2, 3]
b = grouped(torch.rand(2, 6))  # shape: [2, 6]
pooled(torch.rand(2, 3, 4))
pooled(torch.rand(8, 3, 4))
