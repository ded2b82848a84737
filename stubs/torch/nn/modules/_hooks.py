"""Forward hooks. They really run, because they may replace a layer's input or output."""

from typing import Any

from torch.utils.hooks import RemovableHandle

_Entry = tuple[RemovableHandle, Any, bool]


def add_hook(entries: list[_Entry], hook: Any, prepend: bool, with_kwargs: bool) -> RemovableHandle:
    handle = RemovableHandle()
    if prepend:
        entries.insert(0, (handle, hook, with_kwargs))
    else:
        entries.append((handle, hook, with_kwargs))
    return handle


class Hooks:
    def __init__(self) -> None:
        self.before: list[_Entry] = []
        self.after: list[_Entry] = []

    def call(self, module: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        for handle, hook, with_kwargs in self.before:
            if handle.removed:
                continue
            if with_kwargs:
                result = hook(module, args, kwargs)
                if result is not None:
                    args, kwargs = result
            else:
                result = hook(module, args)
                if result is not None:
                    args = result if isinstance(result, tuple) else (result,)
        output = module.forward(*args, **kwargs)
        for handle, hook, with_kwargs in self.after:
            if not handle.removed:
                result = hook(module, args, kwargs, output) if with_kwargs else hook(module, args, output)
                if result is not None:
                    output = result
        return output
