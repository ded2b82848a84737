"""Schedules of the learning rate."""

from typing import Any

from tenon import fresh, repeated, unknown, unknown_of

from torch._inert import nothing


class LRScheduler:
    def __init__(self, optimizer: Any, *_: Any, **__: Any) -> None:
        self.optimizer = optimizer
        self.base_lrs = unknown()
        self.last_epoch = unknown_of(int)

    def get_last_lr(self) -> list[float]:
        return repeated(fresh("groups", 1), lambda _: unknown_of(float))

    def state_dict(self) -> Any:
        return unknown("gathers the state at run time")

    get_lr = get_last_lr
    load_state_dict = nothing
    step = nothing


_LRScheduler = LRScheduler


class ConstantLR(LRScheduler):
    pass


class CosineAnnealingLR(LRScheduler):
    pass


class CosineAnnealingWarmRestarts(LRScheduler):
    pass


class CyclicLR(LRScheduler):
    pass


class ExponentialLR(LRScheduler):
    pass


class LambdaLR(LRScheduler):
    pass


class LinearLR(LRScheduler):
    pass


class MultiStepLR(LRScheduler):
    pass


class MultiplicativeLR(LRScheduler):
    pass


class OneCycleLR(LRScheduler):
    pass


class PolynomialLR(LRScheduler):
    pass


class ReduceLROnPlateau(LRScheduler):
    pass


class SequentialLR(LRScheduler):
    pass


class StepLR(LRScheduler):
    pass


class ChainedScheduler(LRScheduler):
    def __init__(self, schedulers: Any, optimizer: Any = None) -> None:
        LRScheduler.__init__(self, unknown())
