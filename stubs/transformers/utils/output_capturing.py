"""Collecting what the layers of a model give, for `output_hidden_states` and `output_attentions`."""

from dataclasses import dataclass
from functools import wraps
from types import SimpleNamespace
from typing import Any

from _rules.partial import some_dict
from tenon import is_constant, is_unknown, proved, unknown

_CAN_RECORD_REGISTRY = some_dict()


@dataclass
class OutputRecorder:
    target_class: Any = None
    index: int = 0
    layer_name: Any = None
    class_name: Any = None
    capture_initial_hidden_state: bool = True
    num_hidden_layers_key: Any = None


def _record_states(model: Any, recorder: Any, states: list[Any]) -> list[Any] | None:
    """Hooks the layers so that they add to `states`, and gives the handles. `None` if the layers are found by name."""
    if proved(isinstance(recorder, type)):
        recorder = OutputRecorder(recorder)
    if not proved(isinstance(recorder, OutputRecorder) and recorder.layer_name is None and recorder.class_name is None):
        return None

    def record(layer: Any, inputs: Any, output: Any) -> None:
        if recorder.capture_initial_hidden_state and not states:
            states.append(inputs[0])
        states.append(output[recorder.index] if isinstance(output, tuple) else output)

    return [
        layer.register_forward_hook(record) for layer in model.modules() if isinstance(layer, recorder.target_class)
    ]


def _is_wanted(model: Any, kind: str, options: dict[str, Any]) -> Any:
    option = "output_attentions" if kind.endswith("attentions") else f"output_{kind}"
    return options.get(option, getattr(model.config, option, False))


def capture_outputs(func: Any = None, *, tie_last_hidden_states: bool = True) -> Any:
    def decorate(forward: Any) -> Any:
        @wraps(forward)
        def capturing(self: Any, *args: Any, **options: Any) -> Any:
            as_record = options.pop("return_dict", getattr(self.config, "return_dict", True))
            is_tied = options.pop("tie_last_hidden_states", tie_last_hidden_states)
            recorders = self._can_record_outputs or {}
            wanted = {kind: _is_wanted(self, kind, options) for kind in recorders}
            states: list[Any] = []
            is_whole = is_constant(wanted.get("hidden_states")) and wanted.get("hidden_states") is True
            handles = _record_states(self, recorders["hidden_states"], states) if is_whole else None
            outputs = forward(self, *args, **options)
            for handle in handles or ():
                handle.remove()
            if is_unknown(outputs):
                return outputs
            for kind, is_wanted in wanted.items():
                if kind == "hidden_states" and handles is not None and hasattr(outputs, "last_hidden_state"):
                    outputs[kind] = (*states[:-1], outputs.last_hidden_state) if is_tied else tuple(states)
                elif is_wanted:
                    outputs[kind] = unknown("collects it at run time")
            return outputs.to_tuple() if as_record is False else outputs

        # An outer decorator looks here for the parameters that it fills in from the configuration.
        capturing.__code__ = SimpleNamespace(co_varnames=("self", "args", "options"))  # type: ignore[attr-defined]
        return capturing

    return decorate if func is None else decorate(func)


def select_hidden_states(selection: Any) -> Any:
    def decorate(forward: Any) -> Any:
        return wraps(forward)(lambda *args, **options: forward(*args, **{"output_hidden_states": unknown(), **options}))

    return decorate
