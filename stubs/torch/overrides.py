"""Tensor subclasses are taken not to override operators."""

from torch._inert import never

has_torch_function = never
has_torch_function_unary = never
has_torch_function_variadic = never
