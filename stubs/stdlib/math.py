"""Mathematics. The functions with no body are in Rust."""

from typing import Any

import tenon
from _rules.constants import are_constants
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


tan = tanh = sinh = cosh = asin = acos = atan = atan2 = erf = erfc = expm1 = log1p = _some_float
asinh = acosh = atanh = cbrt = exp2 = gamma = lgamma = _some_float
hypot = dist = fmod = remainder = fsum = fma = ldexp = nextafter = ulp = _some_float


def radians(x: Any) -> float:
    return float(x) * (pi / 180) if is_constant(x) else unknown_of(float)


def degrees(x: Any) -> float:
    return float(x) * (180 / pi) if is_constant(x) else unknown_of(float)


def copysign(x: Any, y: Any) -> float:
    # A zero has a sign too, which no comparison shows.
    if not is_constant(x) or not is_constant(y) or not (y > 0 or y < 0):
        return unknown_of(float)
    return fabs(x) if y > 0 else -fabs(x)


def isfinite(x: Any) -> bool:
    return -inf < x < inf if is_constant(x) else unknown_of(bool)


def isinf(x: Any) -> bool:
    return x in (inf, -inf) if is_constant(x) else unknown_of(bool)


def isnan(x: Any) -> bool:
    return not isfinite(x) and not isinf(x) if is_constant(x) else unknown_of(bool)


def isclose(a: Any, b: Any, *, rel_tol: Any = 1e-09, abs_tol: Any = 0.0) -> bool:
    if not are_constants(a, b, rel_tol, abs_tol) or not isfinite(a) or not isfinite(b):
        return unknown_of(bool)
    return abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol)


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


def lcm(*integers: int) -> int:
    result = 1
    for other in integers:
        result = abs(result * other) // max(gcd(result, other), 1)
    return result


def perm(n: int, k: int | None = None) -> int:
    count = n if k is None else k
    return prod(range(n - count + 1, n + 1)) if is_constant(n) and is_constant(count) else unknown_of(int)


def factorial(n: int) -> int:
    return perm(n)


def comb(n: int, k: int) -> int:
    return 0 if k > n else perm(n, k) // factorial(k) if is_constant(n) and is_constant(k) else unknown_of(int)
