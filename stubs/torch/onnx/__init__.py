"""Export to ONNX, which leaves the model as it is."""

from typing import Any

from tenon import unknown

from torch._inert import never, nothing

is_in_onnx_export = never

register_custom_op_symbolic = nothing


def export(*_: Any, **__: Any) -> Any:
    return unknown("exports at run time")
