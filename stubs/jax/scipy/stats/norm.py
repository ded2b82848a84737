"""The normal distribution."""

from typing import Any

from ..._dtypes import inexact
from ..._operands import combined


def logpdf(*args: Any, **kwargs: Any) -> Any:
    return combined(inexact, *args, *kwargs.values())


pdf = cdf = logcdf = sf = logsf = ppf = isf = pmf = logpmf = logpdf
