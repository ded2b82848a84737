"""What test libraries share: assertions, and blocks or calls that are meant to fail."""

from typing import Any

from tenon import fresh, unknown


def assertion(*_: Any, **__: Any) -> None:
    """It may raise, as unknown code may, but it leaves its arguments as they were."""
    unknown()()


class Recording:
    """The warnings so far. Any call may add one, so nothing that is learned of them is kept."""

    def __len__(self) -> int:
        return fresh()

    def __iter__(self) -> Any:
        return iter(unknown())

    def __getitem__(self, index: Any) -> Any:
        return unknown()

    def __getattr__(self, name: str) -> Any:
        return unknown()

    def __eq__(self, other: object) -> Any:
        return unknown()


class Watching:
    """A block whose warnings or logs are recorded."""

    def __enter__(self) -> Any:
        return Recording()

    def __exit__(self, *exception: Any) -> Any:
        return False


class ExpectingFailure:
    def __enter__(self) -> Any:
        return unknown()

    def __exit__(self, *exception: Any) -> Any:
        return True


def expect_failure(*call: Any, **keywords: Any) -> Any:
    """Calls `call[0]` on the rest. With nothing to call it gives a context manager, and `keywords` are its options."""
    if not call:
        return ExpectingFailure()
    try:
        call[0](*call[1:], **keywords)
    except BaseException:
        return unknown()
    return unknown()


def watch(*call: Any, **keywords: Any) -> Any:
    """The same for a call or a block that must work."""
    return call[0](*call[1:], **keywords) if call else Watching()


def unchanged(definition: Any) -> Any:
    return definition
