"""JAX's settings. Only the width of the default dtypes bears on results."""

from typing import Any

from tenon import is_used, proved

_WIDTH_FLAGS = ("jax_enable_x64", "JAX_ENABLE_X64", "enable_x64")


class Config:
    def __init__(self) -> None:
        # A function is read without the lines that ran before it, so it is enough that the file may set the flag.
        self.widths = "either" if is_used(*_WIDTH_FLAGS) else "32"

    def update(self, name: Any, val: Any) -> None:
        if proved(name == "jax_enable_x64"):
            # The context manager may switch it again, for a while.
            settled = not is_used("enable_x64")
            self.widths = "64" if settled and proved(val) else "32" if settled and proved(not val) else "either"

    def parse_flags_with_absl(self) -> None:
        pass

    config_with_absl = parse_flags_with_absl


config = Config()
