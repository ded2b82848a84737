"""Ridge regression with a kernel."""

from ._estimator import Regressor


class KernelRidge(Regressor):
    pass
