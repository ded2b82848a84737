# flags: --any-checks
"""Patterns from published tests that pass, and so get no error."""

import numpy as np


def empty_result(library):
    assert library.compute([]).shape == (0, 6)


def backend_is_no_array(library, x):
    backend = library.backend_of(x)
    rows, x = x.shape[0], x % 1
    return backend.reshape(x, (rows, 1))
