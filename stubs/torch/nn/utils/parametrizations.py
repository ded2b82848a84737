"""Reparametrisations that keep a weight's shape."""

from torch._inert import first_argument

orthogonal = first_argument
spectral_norm = first_argument
weight_norm = first_argument
