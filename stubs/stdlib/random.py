"""Random numbers: unknown, but within their bounds."""

from typing import Any

from tenon import assume, is_unknown, proved, repeated, unknown, unknown_of


def seed(a: Any = None, version: int = 2) -> None:
    pass


def random(*_: Any, **__: Any) -> float:
    return unknown_of(float)


uniform = random
triangular = random
gauss = random
normalvariate = random
lognormvariate = random
expovariate = random
betavariate = random
gammavariate = random
paretovariate = random
weibullvariate = random
vonmisesvariate = random


def randint(a: int, b: int) -> int:
    value = unknown_of(int)
    assume(a <= value)
    assume(value <= b)
    return value


def randrange(start: int, stop: int | None = None, step: int = 1) -> int:
    if stop is None:
        return randint(0, start - 1)
    if proved(step == 1):
        return randint(start, stop - 1)
    return start + step * randint(0, len(range(start, stop, step)) - 1)


def getrandbits(k: int, /) -> int:
    return randint(0, 2**k - 1)


def choice(seq: Any) -> Any:
    return unknown() if is_unknown(seq) else seq[randint(0, len(seq) - 1)]


def choices(population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1) -> list[Any]:
    return repeated(k, lambda _: choice(population))


def sample(population: Any, k: int, *, counts: Any = None) -> list[Any]:
    return choices(population if is_unknown(population) else list(population), k=k)


def shuffle(x: Any) -> None:
    if proved(isinstance(x, list)):
        x[:] = sample(x, len(x))


class Random:
    def __init__(self, x: Any = None) -> None:
        pass

    seed = staticmethod(seed)
    uniform = triangular = gauss = normalvariate = lognormvariate = expovariate = staticmethod(random)
    betavariate = gammavariate = paretovariate = weibullvariate = vonmisesvariate = staticmethod(random)
    getrandbits = staticmethod(getrandbits)
    random = staticmethod(random)
    randint = staticmethod(randint)
    randrange = staticmethod(randrange)
    choice = staticmethod(choice)
    choices = staticmethod(choices)
    sample = staticmethod(sample)
    shuffle = staticmethod(shuffle)


SystemRandom = Random
