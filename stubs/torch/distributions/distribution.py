"""The base of distributions. A draw has the shape `[*sample, *batch, *event]`."""

from typing import Any

from _rules.broadcasting import warn_of_stray_axis
from tenon import DType, Shape, as_shape, broadcast, is_marked, proved, require, shape_of, tensor, torch_result_type

from torch import Tensor
from torch._gradients import unplaced


class Distribution:
    # The dtype of probabilities, and that of draws if it is another.
    _dtype_: DType = None
    _draws_: DType = None
    # Whether the user gave a parameter an axis of size 1 on purpose, or may have.
    _marked_ = True

    def __init__(self, batch_shape: Any = (), event_shape: Any = (), validate_args: Any = None) -> None:
        self._batch_shape = as_shape(batch_shape)
        self._event_shape = as_shape(event_shape)

    @property
    def batch_shape(self) -> Shape:
        return self._batch_shape

    @property
    def event_shape(self) -> Shape:
        return self._event_shape

    @staticmethod
    def set_default_validate_args(value: Any) -> None:
        pass

    def _extended_shape(self, sample_shape: Any = ()) -> Shape:
        return as_shape(sample_shape) + self.batch_shape + self.event_shape

    def rsample(self, sample_shape: Any = ()) -> Tensor:
        return tensor(self._extended_shape(sample_shape), self._dtype_ if self._draws_ is None else self._draws_)

    def sample(self, sample_shape: Any = ()) -> Tensor:
        return self.rsample(sample_shape)

    def sample_n(self, n: int) -> Tensor:
        return self.sample((n,))

    def log_prob(self, value: Any) -> Tensor:
        shape, event = shape_of(value), self.event_shape
        message = "takes values whose shape ends in {}, but {} has shape {}"
        require(len(shape) >= len(event), message, event, value, shape)
        split = len(shape) - len(event)
        require(shape[split:] == event, message, event, value, shape)
        batch = tensor(self.batch_shape, self._dtype_)
        result = tensor(broadcast(shape[:split], self.batch_shape), torch_result_type(batch, value))
        if proved(len(event) == 0) and not self._marked_:
            warn_of_stray_axis(batch, value)
        return result

    def cdf(self, value: Any) -> Tensor:
        return Distribution.log_prob(self, value)

    icdf = cdf

    def entropy(self) -> Tensor:
        return tensor(self.batch_shape, self._dtype_)

    perplexity = entropy

    @property
    def mean(self) -> Tensor:
        return tensor(self._extended_shape(), self._dtype_)

    variance = mean
    stddev = mean

    @property
    def mode(self) -> Tensor:
        return Distribution.rsample(self)

    def expand(self, batch_shape: Any, _instance: Any = None) -> "Distribution":
        expanded = Distribution(batch_shape, self.event_shape)
        expanded._dtype_, expanded._draws_ = self._dtype_, self._draws_
        return expanded

    def _over_(self, *parameters: Any) -> list[Tensor]:
        """Make this a distribution of scalars, and give its parameters as they broadcast."""
        self._batch_shape = broadcast(*[shape_of(parameter) for parameter in parameters])
        self._event_shape = ()
        self._marked_ = any(is_marked(parameter) for parameter in parameters)
        self._dtype_ = torch_result_type(*parameters, 1.0)
        return [unplaced(tensor(self._batch_shape, self._dtype_)) for _ in parameters]


class ExponentialFamily(Distribution):
    pass
