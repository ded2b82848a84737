"""Classes, their order, and metaclasses."""

import abc
import dataclasses
import enum
import typing

import torch


# `super` follows the order of the instance's class.
class Top:
    def sizes(self):
        return [1]


class Left(Top):
    def sizes(self):
        return [2, *super().sizes()]


class Right(Top):
    def sizes(self):
        return [3, *super().sizes()]


class Bottom(Left, Right):
    pass


x = torch.zeros(Left().sizes())  # shape: [2, 1]
x = torch.zeros(Bottom().sizes())  # shape: [2, 3, 1]
x = torch.zeros(super(Left, Bottom()).sizes())  # shape: [3, 1]
x = torch.zeros(len(Bottom.__mro__), len(Bottom.__bases__))  # shape: [5, 2]


# A class attribute is shared until an instance or a subclass has its own.
class Base:
    width = 2

    @classmethod
    def widen(cls):
        cls.width += 1

    @staticmethod
    def fixed():
        return 9


class Child(Base):
    pass


child = Child()
Base.widen()
x = torch.zeros(child.width)  # shape: [3]
child.widen()
x = torch.zeros(Base.width, Child.width)  # shape: [3, 4]
child.width = 7
x = torch.zeros(child.width, Child.width, child.fixed())  # shape: [7, 4, 9]
del child.width
x = torch.zeros(child.width)  # shape: [4]

# A method does not see the names of its class's body.
depth = 3


class Scoped:
    depth = 8
    doubled = depth * 2

    def outer(self):
        return depth


x = torch.zeros(Scoped.doubled, Scoped().outer())  # shape: [16, 3]


# A name with two leading underscores belongs to one class.
class Owner:
    def __init__(self):
        self.__width = 4

    def width(self):
        return self.__width


class Heir(Owner):
    def __init__(self):
        super().__init__()
        self.__width = 6


x = torch.zeros(Heir().width())  # shape: [4]
x = torch.zeros(Heir()._Heir__width)  # shape: [6]


# `__new__` chooses the object, and `__init__` runs only on an instance.
class Shortcut:
    def __new__(cls, width):
        return super().__new__(cls) if width > 2 else width

    def __init__(self, width):
        self.width = width * 2


x = torch.zeros(Shortcut(2), Shortcut(3).width)  # shape: [2, 6]


# `__init_subclass__` sees each subclass.
class Plugin:
    widths = []

    def __init_subclass__(cls, width=1):
        cls.widths.append(width)


class Small(Plugin):
    pass


class Large(Small, width=8):
    pass


x = torch.zeros(Plugin.widths)  # shape: [1, 8]


# A metaclass's `__call__` makes the instances.
class Doubling(type):
    def __call__(cls, width):
        made = super().__call__(width)
        made.width *= 2
        return made


class Doubled(metaclass=Doubling):
    def __init__(self, width):
        self.width = width


class AlsoDoubled(Doubled):
    pass


x = torch.zeros(Doubled(2).width)  # shape: [4]
x = torch.zeros(AlsoDoubled(3).width)  # shape: [6]


# Its `__new__` and `__init__` make the class.
class Counting(type):
    def __new__(meta, name, bases, members):
        return super().__new__(meta, name, bases, {**members, "letters": len(name)})

    def __init__(cls, name, bases, members):
        cls.parents = len(bases)


class Root(metaclass=Counting):
    pass


class Branch(Root):
    pass


x = torch.zeros(Root.letters, Branch.letters, Branch.parents)  # shape: [4, 6, 1]


# Its members are the class's.
class Sized(type):
    @property
    def width(cls):
        return cls.half * 2

    def __len__(cls):
        return cls.half


class Halved(metaclass=Sized):
    half = 3


x = torch.zeros(Halved.width, len(Halved))  # shape: [6, 3]
x = torch.zeros(2 if isinstance(Halved, Sized) else 3)  # shape: [2]


# Abstract classes.
class Encoder(metaclass=abc.ABCMeta):
    @abc.abstractmethod
    def width(self): ...

    def output(self):
        return torch.zeros(2, self.width())


class Narrow(Encoder):
    def width(self):
        return 3


x = Narrow().output()  # shape: [2, 3]


# A method is looked up when it is read.
class Patched:
    def width(self):
        return 2


patched = Patched()
bound = patched.width
Patched.width = lambda self: 6
x = torch.zeros(bound(), patched.width())  # shape: [2, 6]


# Data classes.
@dataclasses.dataclass
class Stem:
    width: int = 4
    kernels: list = dataclasses.field(default_factory=list)
    doubled: int = dataclasses.field(init=False)

    def __post_init__(self):
        self.doubled = self.width * 2


@dataclasses.dataclass
class Config:
    stem: Stem
    depth: int = 2


config = Config(Stem(3))
config.stem.kernels.append(5)
x = torch.zeros(config.stem.doubled, len(Stem().kernels))  # shape: [6, 0]
x = torch.zeros(dataclasses.replace(config.stem, width=5).doubled)  # shape: [10]
x = torch.zeros(dataclasses.replace(config, depth=3).stem.width)  # shape: [3]
x = torch.zeros(dataclasses.asdict(config)["stem"]["kernels"])  # shape: [5]
x = torch.zeros(dataclasses.astuple(config)[0][2])  # shape: [6]


# Named tuples.
class Window(typing.NamedTuple):
    height: int
    width: int = 3


x = torch.zeros(*Window(2))  # shape: [2, 3]
x = torch.zeros(*Window(2)._replace(width=7))  # shape: [2, 7]


# Enumerations.
class Size(enum.IntEnum):
    SMALL = 2
    LARGE = 8
    BIG = 8


x = torch.zeros(Size.LARGE * 2, len(Size))  # shape: [16, 2]
x = torch.zeros(Size["SMALL"].value, len(Size(8).name))  # shape: [2, 5]
x = torch.zeros([size.value for size in Size])  # shape: [2, 8]


# `auto` counts on from the last value.
class Level(enum.Enum):
    LOW = 5
    HIGH = enum.auto()


x = torch.zeros(Level.HIGH.value)  # shape: [6]


# An enumeration is an instance of `EnumMeta`.
class Mode(enum.Enum):
    FAST = 1
    SLOW = 2


x = torch.zeros(2 if isinstance(Mode, enum.EnumMeta) else 3)  # shape: [2]
x = torch.zeros(2 if isinstance(dict, enum.EnumMeta) else 3)  # shape: [3]
x = torch.zeros(len(Mode.__members__), Mode.__members__["SLOW"].value)  # shape: [2, 2]
