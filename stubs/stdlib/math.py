"""Mathematics. The functions with no body are in Rust."""

from typing import Any

import tenon
from tenon import is_constant, unknown_of

pi = 3.141592653589793
tau = 2 * pi
e = 2.718281828459045
inf = float("inf")
nan = unknown_of(float)


def floor(x: Any) -> int: ...


def ceil(x: Any) -> int: ...


def trunc(x: Any) -> int: ...


def sqrt(x: Any) -> float: ...


def exp(x: Any) -> float: ...


def log2(x: Any) -> float: ...


def log10(x: Any) -> float: ...


def sin(x: Any) -> float: ...


def cos(x: Any) -> float: ...


def fabs(x: Any) -> float: ...


def log(x: Any, base: Any = e) -> float: ...


def _some_float(*_: Any) -> float:
    return unknown_of(float)


def _some_bool(*_: Any, **__: Any) -> bool:
    return unknown_of(bool)


tan = tanh = sinh = cosh = asin = acos = atan = atan2 = erf = erfc = expm1 = log1p = _some_float
hypot = radians = degrees = copysign = fmod = fsum = gamma = lgamma = _some_float
isnan = isinf = isfinite = isclose = _some_bool


def pow(x: Any, y: Any) -> Any:
    return float(x) ** y


def isqrt(n: int) -> int:
    return floor(sqrt(n))


def prod(iterable: Any, *, start: Any = 1) -> Any:
    items = tuple(iterable)
    if not is_constant(len(items)):
        return start * tenon.prod(items)
    for item in items:
        start = start * item
    return start


def gcd(*integers: int) -> int:
    result = 0
    for other in integers:
        if not is_constant(other):
            return unknown_of(int)
        while other:
            result, other = other, result % other
    return abs(result)


def lcm(a: int, b: int) -> int:
    return abs(a * b) // gcd(a, b)


def perm(n: int, k: int | None = None) -> int:
    count = n if k is None else k
    return prod(range(n - count + 1, n + 1)) if is_constant(n) and is_constant(count) else unknown_of(int)


def factorial(n: int) -> int:
    return perm(n)


def comb(n: int, k: int) -> int:
    return 0 if k > n else perm(n, k) // factorial(k) if is_constant(n) and is_constant(k) else unknown_of(int)
