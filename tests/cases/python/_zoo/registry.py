import sys

_builders = {}
_widths = {}


def register(builder):
    name = builder.__name__
    if name in _builders:
        raise ValueError(f"{name} is taken")
    _builders[name] = builder
    _widths[name] = sys.modules[builder.__module__].WIDTH
    return builder


def register_as(name, builder):
    _builders[name] = builder
    _widths[name] = 1


def create(name):
    return _builders[name](_widths[name])
