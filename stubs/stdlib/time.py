"""Clocks."""

from typing import Any

from tenon import unknown_of


def time() -> float:
    return unknown_of(float)


def time_ns() -> int:
    return unknown_of(int)


def sleep(seconds: float, /) -> None:
    pass


def strftime(*_: Any) -> str:
    return unknown_of(str)


perf_counter = time
monotonic = time
process_time = time
perf_counter_ns = time_ns
monotonic_ns = time_ns
asctime = strftime
ctime = strftime
