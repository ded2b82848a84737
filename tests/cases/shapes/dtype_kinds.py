"""An annotation may give only the kind of a dtype."""

from jaxtyping import Float, Int
from torch import Tensor, nn


def pick(x: Float[Tensor, "a b"], index: Int[Tensor, "n m"]):
    y = x[index]  # shape: [n, m, b]  # dtype: unknown
    return nn.Embedding(5, 3)(y)  # error: invalid-argument
