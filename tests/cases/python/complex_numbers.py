"""Arithmetic on a complex number gives one."""

import numpy as np

x = np.ones(2) * (np.pi * 1j / 2)  # dtype: complex128
x = np.exp(1j * 2 * np.pi * np.linspace(0, 1))  # dtype: complex128
x = np.ones(2) * (-1j * np.pi / 8)  # dtype: complex128
x = np.ones(2) * (0.5 * (1 - 1j))  # dtype: complex128
