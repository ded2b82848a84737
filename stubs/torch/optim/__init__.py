"""Optimisers."""

from . import lr_scheduler, swa_utils
from .optimizer import Optimizer


class ASGD(Optimizer):
    pass


class Adadelta(Optimizer):
    pass


class Adafactor(Optimizer):
    pass


class Adagrad(Optimizer):
    pass


class Adam(Optimizer):
    pass


class AdamW(Optimizer):
    pass


class Adamax(Optimizer):
    pass


class LBFGS(Optimizer):
    pass


class Muon(Optimizer):
    pass


class NAdam(Optimizer):
    pass


class RAdam(Optimizer):
    pass


class RMSprop(Optimizer):
    pass


class Rprop(Optimizer):
    pass


class SGD(Optimizer):
    pass


class SparseAdam(Optimizer):
    pass
