"""scikit-learn. An estimator is known by the sizes of the data that it was fitted to."""

from .base import clone
