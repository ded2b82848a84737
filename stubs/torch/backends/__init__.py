"""Settings of the libraries that run the operators."""

from . import cuda, cudnn, mps
