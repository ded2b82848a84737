"""Mixins that only remember a constructor's arguments."""

from torch._inert import nothing

from . import seeding


class EzPickle:
    __init__ = nothing


class RecordConstructorArgs:
    __init__ = nothing
