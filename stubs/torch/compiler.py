"""The compiler. Code is read as it runs eagerly."""

from torch._inert import decorator, first_argument, never, nothing
from torch._runtime import _Mode

disable = decorator

allow_in_graph = first_argument
assume_constant_result = first_argument

is_compiling = never
is_dynamo_compiling = never
is_exporting = never

cudagraph_mark_step_begin = nothing
reset = nothing

set_stance = _Mode
