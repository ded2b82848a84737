"""Properties, descriptors and special methods."""

import collections.abc
import copy
import functools

import torch


# A setter runs on each kind of assignment.
class Even:
    stored = 2

    @property
    def width(self):
        return self.stored

    @width.setter
    def width(self, value):
        self.stored = value + value % 2


even = Even()
even.width = 5
x = torch.zeros(even.width)  # shape: [6]
even.width += 1
x = torch.zeros(even.width)  # shape: [8]
setattr(even, "width", 11)
x = torch.zeros(even.stored)  # shape: [12]


# A cached property is worked out once.
class Lazy:
    half = 2

    @functools.cached_property
    def width(self):
        return self.half * 2


lazy = Lazy()
x = torch.zeros(lazy.width)  # shape: [4]
lazy.half = 5
x = torch.zeros(lazy.width)  # shape: [4]
del lazy.width
x = torch.zeros(lazy.width)  # shape: [10]


# A descriptor with `__set__` comes before the instance's fields.
class AtLeast:
    def __init__(self, least):
        self.least = least

    def __set_name__(self, owner, name):
        self.name = name

    def __get__(self, instance, owner):
        return vars(instance)[self.name] + 1

    def __set__(self, instance, value):
        vars(instance)[self.name] = max(value, self.least)


class Bounded:
    width = AtLeast(4)


bounded = Bounded()
bounded.width = 1
x = torch.zeros(bounded.width)  # shape: [5]


# One without it comes after them.
class Fallback:
    def __get__(self, instance, owner):
        return 2 if instance is None else 3


class Defaulted:
    width = Fallback()


defaulted = Defaulted()
x = torch.zeros(Defaulted.width, defaulted.width)  # shape: [2, 3]
defaulted.width = 8
x = torch.zeros(defaulted.width)  # shape: [8]


# `__getattr__` is asked only for what is missing.
class Options(dict):
    depth = 2

    def __getattr__(self, name):
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name, value):
        self[name] = value


options = Options(depth=9)
options.width = 6
x = torch.zeros(options.width, options.depth)  # shape: [6, 2]
x = torch.zeros(getattr(options, "height", 4), len(options))  # shape: [4, 2]


# An operator tries the other side after `NotImplemented`.
class Declining:
    def __add__(self, other):
        return NotImplemented


class Accepting:
    def __radd__(self, other):
        return 7


x = torch.zeros(Declining() + Accepting())  # shape: [7]
x = torch.zeros(1 + Accepting())  # shape: [7]


# A subclass on the right is asked first.
class Plain:
    def __mul__(self, other):
        return 2


class Special(Plain):
    def __rmul__(self, other):
        return 3


x = torch.zeros(Plain() * Special())  # shape: [3]


# `+=` changes the object only if it has `__iadd__`.
class Growing:
    def __init__(self, width):
        self.width = width

    def __add__(self, more):
        return Growing(self.width + more)


class InPlace(Growing):
    def __iadd__(self, more):
        self.width += more
        return self


one = alias = Growing(2)
one += 3
x = torch.zeros(one.width, alias.width)  # shape: [5, 2]
one = alias = InPlace(2)
one += 3
x = torch.zeros(one.width, alias.width)  # shape: [5, 5]


# Truth comes from `__bool__`, and then from `__len__`.
class Empty:
    def __len__(self):
        return 0


class Present(Empty):
    def __bool__(self):
        return True


x = torch.zeros(2 if Empty() else 3)  # shape: [3]
x = torch.zeros(2 if Present() else 3)  # shape: [2]


# `__eq__` decides `!=` and `in`.
class Tagged:
    def __init__(self, tag):
        self.tag = tag

    def __eq__(self, other):
        return self.tag == other.tag


x = torch.zeros(2 if Tagged(1) != Tagged(1) else 3)  # shape: [3]
x = torch.zeros(2 if Tagged(1) in [Tagged(2), Tagged(1)] else 3)  # shape: [2]


# One comparison gives the others.
@functools.total_ordering
class Ranked:
    def __init__(self, rank):
        self.rank = rank

    def __eq__(self, other):
        return self.rank == other.rank

    def __lt__(self, other):
        return self.rank < other.rank


x = torch.zeros([1 + (Ranked(rank) <= Ranked(2)) for rank in (1, 2, 3)])  # shape: [2, 2, 1]
x = torch.zeros([1 + (Ranked(rank) > Ranked(2)) for rank in (1, 2, 3)])  # shape: [1, 1, 2]
x = torch.zeros(max(Ranked(4), Ranked(6)).rank)  # shape: [6]


# Subscripts and calls.
class Table:
    def __getitem__(self, key):
        return key.stop if isinstance(key, slice) else sum(key)

    def __call__(self, width):
        return width + 1

    def __contains__(self, item):
        return item == 3


x = torch.zeros(Table()[:5], Table()[1, 2])  # shape: [5, 3]
x = torch.zeros(Table()(3), 1 + (3 in Table()))  # shape: [4, 2]


# A special method is looked up on the class.
class Measured:
    def __len__(self):
        return 2


measured = Measured()
measured.__len__ = lambda: 9
x = torch.zeros(len(measured))  # shape: [2]


# `__missing__` answers for a dict.
class Lengths(dict):
    def __missing__(self, key):
        return len(key)


x = torch.zeros(Lengths(a=5)["a"], Lengths()["abc"], Lengths().get("abc", 7))  # shape: [5, 3, 7]


# A mapping gets its other methods from five.
class Store(collections.abc.MutableMapping):
    def __init__(self):
        self.held = {}

    def __getitem__(self, key):
        return self.held[key]

    def __setitem__(self, key, value):
        self.held[key] = value * 2

    def __delitem__(self, key):
        del self.held[key]

    def __iter__(self):
        return iter(self.held)

    def __len__(self):
        return len(self.held)


store = Store()
store.update(width=2, depth=3)
store.setdefault("height", 4)
x = torch.zeros(store.pop("width"), store.pop("other", 1))  # shape: [4, 1]
x = torch.zeros(list(store.values()))  # shape: [6, 8]


# A shallow copy shares what a deep one does not.
class Holder:
    def __init__(self):
        self.sizes = [2]


holder = Holder()
shallow, deep = copy.copy(holder), copy.deepcopy(holder)
holder.sizes.append(3)
x = torch.zeros(shallow.sizes)  # shape: [2, 3]
x = torch.zeros(deep.sizes)  # shape: [2]


# A class may say how it is copied.
class Shrinking:
    width = 8

    def __deepcopy__(self, memo):
        twin = Shrinking()
        twin.width = self.width // 2
        return twin


x = torch.zeros(copy.deepcopy(Shrinking()).width)  # shape: [4]
