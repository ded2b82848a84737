"""`try`, `raise` and what built-in operations raise."""

import torch

# A handler sees the state at the `raise`.
width = 1
try:
    width = 2
    raise ValueError
    width = 3
except ValueError:
    x = torch.zeros(width)  # shape: [2]

# The first handler that fits is taken, by the class's bases too.
try:
    raise KeyError("width")
except ValueError:
    width = 1
except (TypeError, LookupError):
    width = 2
except KeyError:
    width = 3
x = torch.zeros(width)  # shape: [2]

# `else` runs only if nothing was raised, and before `finally`.
steps = []
try:
    steps.append(1)
except ValueError:
    steps.append(2)
else:
    steps.append(3)
finally:
    steps.append(4)
x = torch.zeros(steps)  # shape: [1, 3, 4]

# What `else` raises is not for the handlers beside it.
try:
    try:
        width = 1
    except ValueError:
        width = 2
    else:
        raise ValueError
except ValueError:
    width += 10
x = torch.zeros(width)  # shape: [11]

# `finally` runs on `break`.
width = 3
for _ in range(5):
    try:
        break
    finally:
        width += 1
x = torch.zeros(width)  # shape: [4]

# `finally` runs on `continue`.
width = 3
for _ in range(5):
    try:
        continue
    finally:
        width += 1
x = torch.zeros(width)  # shape: [8]

# `finally` runs before an outer handler.
steps = []
try:
    try:
        raise ValueError
    finally:
        steps.append(1)
except ValueError:
    steps.append(2)
x = torch.zeros(steps)  # shape: [1, 2]


# `finally` runs after the result is worked out, and its own `return` wins.
def kept():
    width = 4
    try:
        return width
    finally:
        width = 5


def replaced():
    try:
        return 4
    finally:
        return 5


def grown():
    sizes = [4]
    try:
        return sizes
    finally:
        sizes.append(5)


x = torch.zeros(kept())  # shape: [4]
x = torch.zeros(replaced())  # shape: [5]
x = torch.zeros(grown())  # shape: [4, 5]


# A jump out of `finally` drops the exception.
def dropped():
    for width in (6, 7):
        try:
            raise ValueError
        finally:
            break
    return width


x = torch.zeros(dropped())  # shape: [6]

# An exception passes through calls, and what they wrote stays written.
log = []


def inner():
    log.append(2)
    raise IndexError


def outer():
    log.append(1)
    inner()
    log.append(9)


try:
    outer()
except LookupError:
    log.append(3)
x = torch.zeros(log)  # shape: [1, 2, 3]


# An exception is an object.
class TooWide(ValueError):
    def __init__(self, width):
        super().__init__("too wide", width + 1)
        self.width = width


try:
    raise TooWide(12)
except ValueError as error:
    x = torch.zeros(error.width)  # shape: [12]
    x = torch.zeros(error.args[1])  # shape: [13]

# A bare `raise` raises the same exception again.
try:
    try:
        raise KeyError(5)
    except LookupError:
        width = 1
        raise
except ValueError:
    width = 2
except KeyError as error:
    width += error.args[0]
x = torch.zeros(width)  # shape: [6]

# A handler may raise another.
try:
    try:
        raise KeyError
    except KeyError as error:
        raise TypeError from error
except KeyError:
    width = 1
except TypeError:
    width = 2
x = torch.zeros(width)  # shape: [2]


# `Exception` does not cover `KeyboardInterrupt`, and `OSError` covers its kin.
def handled(error):
    try:
        raise error
    except OSError:
        return 1
    except Exception:
        return 2
    except BaseException:
        return 3


x = torch.zeros(handled(KeyboardInterrupt))  # shape: [3]
x = torch.zeros(handled(TimeoutError()))  # shape: [1]
x = torch.zeros(handled(UnicodeError))  # shape: [2]


# Look-ups and divisions raise.
def outcome(action, expected):
    try:
        action()
    except expected:
        return 1
    return 2


x = torch.zeros(outcome(lambda: [1][3], IndexError))  # shape: [1]
x = torch.zeros(outcome(lambda: {"a": 1}["b"], KeyError))  # shape: [1]
x = torch.zeros(outcome(lambda: {"a": 1}["a"], KeyError))  # shape: [2]
x = torch.zeros(outcome(lambda: 1 // 0, ZeroDivisionError))  # shape: [1]
x = torch.zeros(outcome(lambda: [1].index(2), ValueError))  # shape: [1]

# A spent iterator raises.
x = torch.zeros(outcome(lambda: next(iter(())), StopIteration))  # shape: [1]


# Unpacking tells a pair from a number.
def pair(size):
    try:
        height, width = size
    except TypeError:
        height = width = size
    return height, width


x = torch.zeros(pair((2, 3)))  # shape: [2, 3]
x = torch.zeros(pair(4))  # shape: [4, 4]

# A failed `assert` can be caught.
try:
    assert 3 % 2 == 0
    width = 1
except AssertionError:
    width = 2
x = torch.zeros(width)  # shape: [2]

# So can a failed operator, but not by a handler for something else.
try:
    product = torch.ones(2, 3) @ torch.ones(4, 5)
except RuntimeError:
    product = torch.ones(2, 3) @ torch.ones(3, 5)
x = product  # shape: [2, 5]


def mistaken_under_another_handler():
    try:
        torch.ones(2, 3) @ torch.ones(4, 5)  # error: shape-mismatch
    except KeyError:
        pass
