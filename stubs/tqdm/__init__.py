"""Progress bars, which pass their iterable through."""

from typing import Any

from tenon import unknown_of


class tqdm:
    def __init__(self, iterable: Any = None, *_: Any, **__: Any) -> None:
        self.iterable = iterable

    def __iter__(self) -> Any:
        return iter(self.iterable)

    def __len__(self) -> int:
        return unknown_of(int) if self.iterable is None else len(self.iterable)

    def __bool__(self) -> bool:
        return unknown_of(bool)

    def __enter__(self) -> "tqdm":
        return self

    def __exit__(self, *exception: Any) -> None:
        pass

    @staticmethod
    def write(*_: Any, **__: Any) -> None:
        pass

    update = write
    refresh = write
    reset = write
    close = write
    set_description = write
    set_description_str = write
    set_postfix = write
    set_postfix_str = write


def trange(*bounds: int, **_: Any) -> tqdm:
    return tqdm(range(*bounds))


tqdm_notebook = tqdm
tnrange = trange
