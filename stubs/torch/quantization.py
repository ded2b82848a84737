"""The older home of quantisation."""

from .ao import quantization

QuantStub = quantization.QuantStub
DeQuantStub = quantization.DeQuantStub
