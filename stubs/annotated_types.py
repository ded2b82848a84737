"""Constraints for `Annotated`. `__tenon_holds__` gives the condition that each puts on a value."""

from typing import Any


class Gt:
    def __init__(self, gt: Any) -> None:
        self.gt = gt

    def __tenon_holds__(self, value: Any) -> Any:
        return value > self.gt


class Ge:
    def __init__(self, ge: Any) -> None:
        self.ge = ge

    def __tenon_holds__(self, value: Any) -> Any:
        return value >= self.ge


class Lt:
    def __init__(self, lt: Any) -> None:
        self.lt = lt

    def __tenon_holds__(self, value: Any) -> Any:
        return value < self.lt


class Le:
    def __init__(self, le: Any) -> None:
        self.le = le

    def __tenon_holds__(self, value: Any) -> Any:
        return value <= self.le


class MultipleOf:
    def __init__(self, multiple_of: Any) -> None:
        self.multiple_of = multiple_of

    def __tenon_holds__(self, value: Any) -> Any:
        return value % self.multiple_of == 0


class MinLen:
    def __init__(self, min_length: Any) -> None:
        self.min_length = min_length

    def __tenon_holds__(self, value: Any) -> Any:
        return len(value) >= self.min_length


class MaxLen:
    def __init__(self, max_length: Any) -> None:
        self.max_length = max_length

    def __tenon_holds__(self, value: Any) -> Any:
        return len(value) <= self.max_length


class Predicate:
    def __init__(self, func: Any) -> None:
        self.func = func

    def __tenon_holds__(self, value: Any) -> Any:
        return self.func(value)


class Interval:
    def __init__(self, *, gt: Any = None, ge: Any = None, lt: Any = None, le: Any = None) -> None:
        self.gt = gt
        self.ge = ge
        self.lt = lt
        self.le = le

    def __tenon_holds__(self, value: Any) -> Any:
        return (
            (self.gt is None or value > self.gt)
            and (self.ge is None or value >= self.ge)
            and (self.lt is None or value < self.lt)
            and (self.le is None or value <= self.le)
        )


class Len:
    def __init__(self, min_length: int = 0, max_length: int | None = None) -> None:
        self.min_length = min_length
        self.max_length = max_length

    def __tenon_holds__(self, value: Any) -> Any:
        return len(value) >= self.min_length and (self.max_length is None or len(value) <= self.max_length)


class Not:
    def __init__(self, func: Any) -> None:
        self.func = func

    def __call__(self, value: Any) -> bool:
        return not self.func(value)
