"""The transforms that map each element by itself."""

from typing import Any

from tenon import tensor

from torch import Tensor


class _Elementwise:
    def __init__(self, cache_size: Any = 0) -> None:
        pass

    def __call__(self, x: Tensor) -> Tensor:
        return tensor(x.shape, x.dtype)

    @property
    def inv(self) -> "_Elementwise":
        return self

    def log_abs_det_jacobian(self, x: Tensor, y: Tensor) -> Tensor:
        return self(x)


class AbsTransform(_Elementwise):
    pass


class ExpTransform(_Elementwise):
    pass


class SigmoidTransform(_Elementwise):
    pass


class SoftplusTransform(_Elementwise):
    pass


class TanhTransform(_Elementwise):
    pass
