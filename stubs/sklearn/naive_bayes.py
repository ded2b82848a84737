"""Naive Bayes."""

from ._estimator import Classifier


class GaussianNB(Classifier):
    pass


class MultinomialNB(Classifier):
    pass


class BernoulliNB(Classifier):
    pass


class ComplementNB(Classifier):
    pass


class CategoricalNB(Classifier):
    pass
