"""The compiler's front end. Code is read as it runs eagerly."""

from torch._inert import decorator, decorator_with_options, first_argument, never, nothing

disable = decorator

optimize = decorator_with_options

allow_in_graph = first_argument
assume_constant_result = first_argument

is_compiling = never

graph_break = nothing
mark_dynamic = nothing
mark_static = nothing
mark_static_address = nothing
maybe_mark_dynamic = nothing
reset = nothing
