"""Faster kernels from the Hub, which give the shapes that the code in their place does."""

from torch._inert import decorator_with_options, never

use_kernel_forward_from_hub = use_kernel_func_from_hub = decorator_with_options
use_kernel_func_from_hub_with_fallback = use_kernelized_func = decorator_with_options
is_kernel = never
ALLOW_ALL_KERNELS = False
