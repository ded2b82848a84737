"""NumPy's functions, which Autograd wraps."""

from numpy import *
