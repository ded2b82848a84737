"""Conversion to tensors."""

from .transforms import ToTensorV2
