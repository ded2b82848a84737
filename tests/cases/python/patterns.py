"""`match`."""

import dataclasses
import enum

import torch


# Values, alternatives, guards and the wildcard.
def width_of(size):
    match size:
        case "small" | "tiny":
            return 2
        case None:
            return 3
        case int(width) if width > 10:
            return width // 2
        case int() as width:
            return width
        case _:
            return 1


x = torch.zeros(width_of("tiny"))  # shape: [2]
x = torch.zeros(width_of(None))  # shape: [3]
x = torch.zeros(width_of(12))  # shape: [6]
x = torch.zeros(width_of(7))  # shape: [7]
x = torch.zeros(width_of(2.5))  # shape: [1]


# Sequences, which strings are not.
def padded(size):
    match size:
        case []:
            return (1,)
        case [side]:
            return side, side
        case [1, *rest]:
            return rest
        case [first, *_, (inner, _)]:
            return first, inner
        case _:
            return (9,)


x = torch.zeros(padded(()))  # shape: [1]
x = torch.zeros(padded([4]))  # shape: [4, 4]
x = torch.zeros(padded((1, 2, 3)))  # shape: [2, 3]
x = torch.zeros(padded([2, 0, (5, 6)]))  # shape: [2, 5]
x = torch.zeros(padded("a"))  # shape: [9]


# A shape is a sequence.
def batched(image):
    match image.shape:
        case (_, _):
            return image[None, None]
        case (_, _, _):
            return image[None]
    return image


x = batched(torch.ones(4, 5))  # shape: [1, 1, 4, 5]
x = batched(torch.ones(3, 4, 5))  # shape: [1, 3, 4, 5]
x = batched(torch.ones(2, 3, 4, 5))  # shape: [2, 3, 4, 5]


# A mapping may have other keys.
def layer_sizes(layer):
    match layer:
        case {"kind": "conv", "width": width, **others}:
            return width, len(others)
        case {"width": width}:
            return (width,)
        case {}:
            return (1,)


x = torch.zeros(layer_sizes({"kind": "conv", "width": 8, "stride": 2}))  # shape: [8, 1]
x = torch.zeros(layer_sizes({"kind": "dense", "width": 6}))  # shape: [6]
x = torch.zeros(layer_sizes({"kind": "pool"}))  # shape: [1]


# Classes, by position and by name.
@dataclasses.dataclass
class Window:
    height: int
    width: int


def area(window):
    match window:
        case Window(1, width):
            return width
        case Window(height=side, width=2):
            return side + 20
        case Window(height, width):
            return height * width


x = torch.zeros(area(Window(1, 5)))  # shape: [5]
x = torch.zeros(area(Window(3, 2)))  # shape: [23]
x = torch.zeros(area(Window(3, 4)))  # shape: [12]


# A missing attribute is no match.
class Bare:
    pass


match Bare():
    case Bare(width=_):
        width = 2
    case _:
        width = 3
x = torch.zeros(width)  # shape: [3]


# `True` is matched by identity, and a number by equality.
def kind_of(value):
    match value:
        case True:
            return 2
        case 1:
            return 3


x = torch.zeros(kind_of(True), kind_of(1), kind_of(1.0))  # shape: [2, 3, 3]


# A dotted name is a value.
class Pool(enum.Enum):
    MEAN = 1
    NONE = 2


match Pool.NONE:
    case Pool.MEAN:
        pooled = torch.ones(2, 5).mean(1)
    case Pool.NONE:
        pooled = torch.ones(2, 5)
x = pooled  # shape: [2, 5]

# Names stay bound after a guard fails.
side = 1
match 6:
    case side if side > 10:
        side = 2
x = torch.zeros(side)  # shape: [6]
