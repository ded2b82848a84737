"""safetensors, whose files list the shapes of what they hold."""

from typing import Any

from _rules.files import header_of
from _rules.partial import Partial
from tenon import array, dtype_named, is_constant, is_unknown, proved, tensor, unknown


class safe_open(Partial):
    def __init__(self, filename: Any, framework: Any, *_: Any, **__: Any) -> None:
        is_known = is_constant(framework) and framework in ("pt", "torch", "pytorch", "np", "numpy")
        self._entries_: Any = header_of(filename, "safetensors") if is_known else None
        self._make_ = array if is_known and framework in ("np", "numpy") else tensor

    def __enter__(self) -> "safe_open":
        return self

    def __exit__(self, *_: Any) -> None:
        pass

    def _is_read_(self) -> bool:
        return not is_unknown(self._entries_) and proved(self._entries_ is not None)

    def keys(self) -> Any:
        return sorted(self._entries_) if self._is_read_() else unknown("reads it at run time")

    def get_tensor(self, name: Any) -> Any:
        if not (self._is_read_() and is_constant(name) and name in self._entries_):
            return unknown("reads it at run time")
        return self._make_(self._entries_[name]["shape"], dtype_named(self._entries_[name]["dtype"]))

    def _contents_(self) -> Any:
        return {name: self.get_tensor(name) for name in self._entries_} if self._is_read_() else self.keys()
