"""Support vector machines."""

from ._estimator import Classifier, Labeller, Regressor


class SVC(Classifier):
    pass


class NuSVC(Classifier):
    pass


class LinearSVC(Classifier):
    pass


class SVR(Regressor):
    pass


class NuSVR(Regressor):
    pass


class LinearSVR(Regressor):
    pass


class OneClassSVM(Labeller):
    pass
