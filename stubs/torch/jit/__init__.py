"""TorchScript. Code is read as it runs eagerly."""

from typing import Any, Final

from torch._inert import first_argument, never, nothing
from torch.nn.modules.module import Module

Attribute = first_argument
_overload = first_argument
_overload_method = first_argument
_script_if_tracing = first_argument
export = first_argument
freeze = first_argument
interface = first_argument
optimize_for_inference = first_argument
script = first_argument
script_if_tracing = first_argument
script_method = first_argument
trace = first_argument
trace_module = first_argument
unused = first_argument
wait = first_argument

is_scripting = never
is_tracing = never

save = nothing


class ScriptModule(Module):
    pass


def annotate(the_type: Any, the_value: Any) -> Any:
    return the_value


def fork(func: Any, *args: Any, **kwargs: Any) -> Any:
    return func(*args, **kwargs)


def ignore(drop: Any = False, **_: Any) -> Any:
    return first_argument if isinstance(drop, bool) else drop
