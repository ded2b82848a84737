"""Distributions whose parameters are vectors and matrices."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import Shape, as_tensor, broadcast, dtype_named, proved, require, tensor, torch_result_type

from torch import Tensor

from .distribution import Distribution


class OneHotCategorical(Distribution):
    def __init__(self, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        weights = as_tensor(logits if proved(probs is None) else probs)
        require_min_rank(weights, 1)
        self._batch_shape, self._event_shape = weights.shape[:-1], weights.shape[-1:]
        self._dtype_ = torch_result_type(weights, 1.0)
        self.probs = self.logits = tensor(weights.shape, self._dtype_)


class OneHotCategoricalStraightThrough(OneHotCategorical):
    pass


class Categorical(Distribution):
    _draws_ = dtype_named("int64")

    def __init__(self, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        classes = OneHotCategorical(probs, logits)
        self._batch_shape, self._event_shape = classes.batch_shape, ()
        self._dtype_ = classes._dtype_
        self._marked_ = not proved(len(classes.batch_shape) == 1)
        self.probs = self.logits = classes.probs


class RelaxedOneHotCategorical(OneHotCategorical):
    def __init__(self, temperature: Any, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        OneHotCategorical.__init__(self, probs, logits)
        self.temperature = temperature


class Multinomial(OneHotCategorical):
    def __init__(self, total_count: Any = 1, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        OneHotCategorical.__init__(self, probs, logits)
        self.total_count = total_count


class Dirichlet(Distribution):
    def __init__(self, concentration: Tensor, validate_args: Any = None) -> None:
        require_min_rank(concentration, 1)
        self._batch_shape, self._event_shape = concentration.shape[:-1], concentration.shape[-1:]
        self._dtype_ = concentration.dtype
        self.concentration = concentration


class _Gaussian(Distribution):
    def _centre_(self, loc: Tensor, matrix: Tensor, *batches: Shape) -> None:
        require_min_rank(loc, 1)
        require_min_rank(matrix, 2)
        size = loc.shape[-1]
        message = "takes a row for each of the {} values of {}, but {} has shape {}"
        require(matrix.shape[-2] == size or size == 1, message, size, loc, matrix, matrix.shape)
        self._batch_shape = broadcast(loc.shape[:-1], matrix.shape[:-2], *batches)
        self._event_shape = (size,)
        self._dtype_ = loc.dtype
        self.loc = self.mean
        square = tensor((*self._batch_shape, size, size), loc.dtype)
        self.covariance_matrix = self.precision_matrix = self.scale_tril = square


class MultivariateNormal(_Gaussian):
    def __init__(
        self,
        loc: Tensor,
        covariance_matrix: Any = None,
        precision_matrix: Any = None,
        scale_tril: Any = None,
        validate_args: Any = None,
    ) -> None:
        given = [matrix for matrix in (covariance_matrix, precision_matrix, scale_tril) if not proved(matrix is None)]
        self._centre_(loc, given[0])


class LowRankMultivariateNormal(_Gaussian):
    def __init__(self, loc: Tensor, cov_factor: Tensor, cov_diag: Tensor, validate_args: Any = None) -> None:
        self._centre_(loc, cov_factor, cov_diag.shape[:-1])
