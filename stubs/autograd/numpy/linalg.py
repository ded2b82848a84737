"""NumPy's functions, which Autograd wraps."""

from numpy.linalg import *  # noqa: F403
