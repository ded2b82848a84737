"""Recurrent layers and cells."""

from typing import Any

from tenon import DType, Shape, as_tensor, fail, is_unknown, proved, require, tensor, unknown, with_properties

from torch import Tensor
from torch._arguments import known_tensor, require_tensor
from torch._devices import require_one_device
from torch._gradients import traced_from
from torch._mistakes import warn_of_batch_as_sequence
from torch._precision import weighted_dtype

from ..functional._checks import name_sequence_axes, optionally_batched, require_shape
from ..utils.rnn import PackedSequence
from ._layer import Weighted, new_weight

_GATES = {"LSTM": 4, "GRU": 3}


def _features(input: Tensor, rank: int, size: int) -> Shape:
    shape = optionally_batched(input, rank)
    require(shape[-1] == size, "takes {} features, but {} has shape {}", size, input, shape)
    return shape


def _require_state(state: Any, weight: Any, shape: Shape, role: str = "a hidden state") -> None:
    if proved(state is not None):
        require_tensor(state)
        require_shape(as_tensor(state), shape, role)
        require_one_device(state, weight)


def _require_states(states: Any, weight: Any, hidden: Shape, cell: Shape) -> None:
    if proved(states is not None) and not is_unknown(states):
        if known_tensor(states) and proved(len(states.shape) == len(hidden)):
            fail("takes a pair of states, but {} is one tensor", states, code="invalid-argument")
        _require_state(states[0], weight, hidden)
        _require_state(states[1], weight, cell, "a cell state")


def _traced(output: Tensor, weight: Tensor) -> Tensor:
    return with_properties(output, requires_grad=True) if traced_from(weight, output.dtype) else output


class RNNBase(Weighted):
    def __init__(
        self,
        mode: str,
        input_size: int,
        hidden_size: int,
        num_layers: int = 1,
        bias: bool = True,
        batch_first: bool = False,
        dropout: float = 0.0,
        bidirectional: bool = False,
        proj_size: int = 0,
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        if not proved(proj_size == 0):
            message = "projects to fewer than its {} hidden features, not to {}"
            require(proj_size < hidden_size, message, hidden_size, proj_size, code="invalid-argument")
        self.mode = mode
        self.input_size = input_size
        self.hidden_size = hidden_size
        self.num_layers = num_layers
        self.bias = bias
        self.batch_first = batch_first
        self.dropout = dropout
        self.bidirectional = bidirectional
        self.proj_size = proj_size
        self._output_size = proj_size if proj_size > 0 else hidden_size
        gates = _GATES.get(mode, 1) * hidden_size
        self.weight_ih_l0 = new_weight((gates, input_size), dtype, device)
        self.weight_hh_l0 = new_weight((gates, self._output_size), dtype, device)
        self.bias_ih_l0 = self.bias_hh_l0 = new_weight((gates,), dtype, device)

    @property
    def all_weights(self) -> Any:
        return unknown()

    def flatten_parameters(self) -> None:
        pass

    def _run_(self, input: Any) -> tuple[Any, Shape, DType]:
        """The output, the axes of a state but for its last, and the dtype of both."""
        directions = 2 if self.bidirectional else 1
        layers, width = self.num_layers * directions, self._output_size * directions
        if not is_unknown(input) and isinstance(input, PackedSequence):
            data = as_tensor(input.data)
            dtype = weighted_dtype(data, self.weight_ih_l0)
            output = tensor((*_features(data, 1, self.input_size)[:-1], width), dtype)
            return input._with_data(output), (layers, input._batch), dtype
        input = as_tensor(input)
        shape, dtype = _features(input, 2, self.input_size), weighted_dtype(input, self.weight_ih_l0)
        name_sequence_axes(shape, self.batch_first)
        warn_of_batch_as_sequence(self, input)
        batch = shape[:-2] if self.batch_first else shape[1:-1]
        return _traced(tensor((*shape[:-1], width), dtype), self.weight_ih_l0), (layers, *batch), dtype

    def forward(self, input: Any, hx: Any = None) -> tuple[Any, Any]:
        output, axes, dtype = self._run_(input)
        state = (*axes, self.hidden_size)
        _require_state(hx, self.weight_hh_l0, state)
        return output, tensor(state, dtype)


class RNN(RNNBase):
    def __init__(
        self,
        input_size: int,
        hidden_size: int,
        num_layers: int = 1,
        nonlinearity: str = "tanh",
        *args: Any,
        **kwargs: Any,
    ) -> None:
        self.nonlinearity = nonlinearity
        RNNBase.__init__(
            self,
            "RNN_RELU" if proved(nonlinearity == "relu") else "RNN_TANH",
            input_size,
            hidden_size,
            num_layers,
            *args,
            **kwargs,
        )


class GRU(RNNBase):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        RNNBase.__init__(self, "GRU", *args, **kwargs)


class LSTM(RNNBase):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        RNNBase.__init__(self, "LSTM", *args, **kwargs)

    def forward(self, input: Any, hx: Any = None) -> tuple[Any, Any]:
        output, axes, dtype = self._run_(input)
        hidden, cell = (*axes, self._output_size), (*axes, self.hidden_size)
        _require_states(hx, self.weight_hh_l0, hidden, cell)
        return output, (tensor(hidden, dtype), tensor(cell, dtype))


class RNNCellBase(Weighted):
    def __init__(
        self, input_size: int, hidden_size: int, bias: bool, num_chunks: int, device: Any = None, dtype: DType = None
    ) -> None:
        self.input_size = input_size
        self.hidden_size = hidden_size
        self.bias = bias
        gates = num_chunks * hidden_size
        self.weight_ih = new_weight((gates, input_size), dtype, device)
        self.weight_hh = new_weight((gates, hidden_size), dtype, device)
        self.bias_ih = self.bias_hh = new_weight((gates,), dtype, device) if bias else None

    def _state_(self, input: Tensor) -> Shape:
        return (*_features(input, 1, self.input_size)[:-1], self.hidden_size)

    def forward(self, input: Tensor, hx: Any = None) -> Any:
        state = self._state_(input)
        _require_state(hx, self.weight_hh, state)
        return tensor(state, weighted_dtype(input, self.weight_ih))


class RNNCell(RNNCellBase):
    def __init__(
        self,
        input_size: int,
        hidden_size: int,
        bias: bool = True,
        nonlinearity: str = "tanh",
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        RNNCellBase.__init__(self, input_size, hidden_size, bias, 1, device, dtype)
        self.nonlinearity = nonlinearity


class GRUCell(RNNCellBase):
    def __init__(
        self, input_size: int, hidden_size: int, bias: bool = True, device: Any = None, dtype: DType = None
    ) -> None:
        RNNCellBase.__init__(self, input_size, hidden_size, bias, 3, device, dtype)


class LSTMCell(RNNCellBase):
    def __init__(
        self, input_size: int, hidden_size: int, bias: bool = True, device: Any = None, dtype: DType = None
    ) -> None:
        RNNCellBase.__init__(self, input_size, hidden_size, bias, 4, device, dtype)

    def forward(self, input: Tensor, hx: Any = None) -> Any:
        state = self._state_(input)
        _require_states(hx, self.weight_hh, state, state)
        dtype = weighted_dtype(input, self.weight_ih)
        return tensor(state, dtype), tensor(state, dtype)
