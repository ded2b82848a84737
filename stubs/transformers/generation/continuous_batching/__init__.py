"""Serving many requests at once."""

from .cache import PagedAttentionCache
