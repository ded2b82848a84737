"""The path by which `Beta` is often imported."""

from ._scalar import Beta as Beta
