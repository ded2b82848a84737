"""What libraries ask about their own functions and classes."""

import contextvars
import dataclasses
import inspect
import re
import types

import torch


class classproperty(property):
    def __get__(self, instance, owner):
        return self.fget(owner)


class Block:
    @classproperty
    def width(cls):
        return 6

    def run(self, x, mask=None):
        return x


a = torch.zeros(Block.width)  # shape: [6]
b = torch.zeros(len(inspect.signature(Block.run).parameters), len(inspect.signature(Block().run).parameters))  # shape: [3, 2]
c = torch.zeros(Block.run.__code__.co_varnames.index("mask"))  # shape: [2]

registry = {str(Block): 4}
d = torch.zeros(registry[str(type(Block()))])  # shape: [4]

key, value = re.split(r"(\d.*)", "k35")[:2]
e = torch.zeros(int(value), len(re.findall("x*", "axb")))  # shape: [35, 4]

collected = [1, 2]
contextvars.ContextVar("collector").set(collected)
f = torch.zeros(len(collected))  # shape: [2]

g = torch.zeros(1 + hasattr(range(3), "shape") + isinstance(Block, types.FunctionType))  # shape: [1]


class Staged:
    def __init__(self, first=2, second=3):
        super().__init__()
        self.options = dict(locals())
        del self.options["self"], self.options["__class__"]


staged = torch.zeros(*Staged(second=7).options.values())  # shape: [2, 7]

try:
    from fast_kernels_that_are_not_installed import accelerated
except ImportError:

    def accelerated(function):
        return function


@accelerated
def halve(x):
    return x[:, ::2]


halved = halve(torch.zeros(2, 8))  # shape: [2, 4]


@dataclasses.dataclass
class Sizes:
    width: int = 3
    depth: int = 4


known = {name: size for name, size in {"depth": 9, "colour": 1}.items() if name in Sizes().__dataclass_fields__}
overlaid = torch.zeros(dataclasses.astuple(Sizes(**known)))  # shape: [3, 9]
