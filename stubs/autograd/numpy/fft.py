"""NumPy's functions, which Autograd wraps."""

from numpy.fft import *  # noqa: F403
