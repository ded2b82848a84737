"""The elementwise functions, by the dtype that they give."""

import math as _math

from . import _dtypes, _ufunc

sqrt = _ufunc.ufunc(1, _dtypes.smallest_float, _ufunc.on_positive(_math.sqrt))
log = _ufunc.ufunc(1, _dtypes.smallest_float, _ufunc.on_positive(_math.log))
log2 = _ufunc.ufunc(1, _dtypes.smallest_float, _ufunc.on_positive(_math.log2))
log10 = _ufunc.ufunc(1, _dtypes.smallest_float, _ufunc.on_positive(_math.log10))
floor = _ufunc.ufunc(1, _dtypes.rounded, _ufunc.rounding(_math.floor))
ceil = _ufunc.ufunc(1, _dtypes.rounded, _ufunc.rounding(_math.ceil))
trunc = _ufunc.ufunc(1, _dtypes.rounded, _ufunc.rounding(_math.trunc))
fix = trunc
rint = _ufunc.ufunc(1, _dtypes.smallest_float, lambda x: float(round(x)))
absolute = _ufunc.ufunc(1, _dtypes.real_part, lambda x: max(x, -x))
abs = absolute
negative = _ufunc.ufunc(1, _ufunc.signed)
square = _ufunc.ufunc(1, _dtypes.numeric, lambda x: x * x)

exp = _ufunc.ufunc(1, _dtypes.smallest_float)
exp2 = exp
expm1 = exp
log1p = exp
cbrt = exp
fabs = exp
spacing = exp
sin = exp
cos = exp
tan = exp
sinh = exp
cosh = exp
tanh = exp
arcsin = exp
arccos = exp
arctan = exp
arcsinh = exp
arccosh = exp
arctanh = exp
asin = exp
acos = exp
atan = exp
asinh = exp
acosh = exp
atanh = exp
deg2rad = exp
rad2deg = exp
degrees = exp
radians = exp

positive = _ufunc.ufunc(1, _dtypes.same)
sign = positive

reciprocal = _ufunc.ufunc(1, _dtypes.numeric)
conj = reciprocal
conjugate = reciprocal

invert = _ufunc.ufunc(1, _ufunc.bitwise)
bitwise_not = invert
bitwise_invert = invert

isnan = _ufunc.ufunc(1, _dtypes.boolean)
isinf = isnan
isfinite = isnan
isposinf = isnan
isneginf = isnan
isreal = isnan
iscomplex = isnan
signbit = isnan
logical_not = isnan

add = _ufunc.ufunc(2, _dtypes.same, lambda a, b: a + b, reduces_to=_dtypes.widened)
multiply = _ufunc.ufunc(2, _dtypes.same, lambda a, b: a * b, reduces_to=_dtypes.widened)
subtract = _ufunc.Pairing(2, _ufunc.signed, lambda a, b: a - b)
maximum = _ufunc.ufunc(2, _dtypes.same, max)
minimum = _ufunc.ufunc(2, _dtypes.same, min)
fmax = maximum
fmin = minimum

divide = _ufunc.ufunc(2, _dtypes.inexact)
true_divide = divide

float_power = _ufunc.ufunc(2, _dtypes.double)

power = _ufunc.ufunc(2, _dtypes.numeric, lambda a, b: a**b)
pow = power
floor_divide = _ufunc.ufunc(2, _dtypes.numeric)
remainder = floor_divide
mod = floor_divide
fmod = floor_divide

arctan2 = _ufunc.ufunc(2, _dtypes.smallest_float)
atan2 = arctan2
hypot = arctan2
logaddexp = arctan2
logaddexp2 = arctan2
copysign = arctan2
nextafter = arctan2
heaviside = arctan2

bitwise_and = _ufunc.ufunc(2, _ufunc.bitwise)
bitwise_or = bitwise_and
bitwise_xor = bitwise_and
gcd = bitwise_and
lcm = bitwise_and

left_shift = _ufunc.ufunc(2, lambda dtype: _dtypes.numeric(_ufunc.bitwise(dtype)))
right_shift = left_shift

equal = _ufunc.Pairing(2, _dtypes.boolean)
not_equal = equal
less = _ufunc.ufunc(2, _dtypes.boolean)
less_equal = less
greater = less
greater_equal = less
logical_and = less
logical_or = less
logical_xor = less
