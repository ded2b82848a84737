"""Operators with a hand-written gradient."""

from typing import Any

from tenon import note_write, unknown

from torch._inert import first_argument, nothing
from torch._modes import no_grad

once_differentiable = first_argument


class FunctionCtx:
    def save_for_backward(self, *tensors: Any) -> None:
        self.saved_tensors = tensors

    save_for_forward = nothing
    mark_dirty = nothing
    mark_non_differentiable = nothing
    set_materialize_grads = nothing


class Function(FunctionCtx):
    @classmethod
    def apply(cls: Any, *args: Any, **kwargs: Any) -> Any:
        context: Any = FunctionCtx()
        context.needs_input_grad = unknown()
        # What `forward` makes without gradients then joins the graph.
        note_write()
        with no_grad():
            return (
                cls.forward(*args, **kwargs) if hasattr(cls, "setup_context") else cls.forward(context, *args, **kwargs)
            )


InplaceFunction = Function
