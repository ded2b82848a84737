"""The state of the tracer, which is never running."""

from torch._inert import never

is_fx_tracing = never
is_fx_symbolic_tracing = never
