"""NumPy's functions, which Autograd wraps."""

from numpy.random import *  # noqa: F403
