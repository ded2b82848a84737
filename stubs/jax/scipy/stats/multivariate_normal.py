"""The normal distribution of vectors."""

from typing import Any

from tenon import broadcast, fresh_shape, proved, require

from ..._dtypes import promote, strong_inexact
from ..._operands import make, operand


def logpdf(x: Any, mean: Any, cov: Any, allow_singular: Any = None) -> Any:
    points, centre, spread = operand(x), operand(mean), operand(cov)
    element = strong_inexact(promote(points, centre, spread))
    if not (proved(len(centre.shape) >= 1) and proved(len(spread.shape) >= 2)):
        return make(fresh_shape(), element)
    count = centre.shape[-1]
    message = "needs a covariance of {} by {}, but {} has shape {}"
    require(spread.shape[-2:] == (count, count), message, count, count, spread, spread.shape)
    return make(broadcast(broadcast(points.shape, centre.shape)[:-1], spread.shape[:-2]), element)


pdf = logpdf
