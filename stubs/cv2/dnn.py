"""Preparing images for networks."""

from . import _geometry

blobFromImage = _geometry.blobFromImage
