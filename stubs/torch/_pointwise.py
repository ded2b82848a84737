"""Operators that work element by element."""

from collections.abc import Callable
from typing import Any

from _rules.broadcasting import broadcast_operands, pass_mark, require_expands, warn_of_stray_axis
from tenon import (
    DType,
    broadcast,
    disagree,
    dtype_kind,
    dtype_name,
    fail,
    fresh,
    is_marked,
    is_unknown,
    itself,
    mark,
    passed_on,
    require,
    shape_of,
    tensor,
    torch_result_type,
    with_properties,
)

from . import _gradients
from ._arguments import Rule, as_number, dim_position, keywords, known_tensor, several, written
from ._devices import require_one_device
from ._dtypes import complex128, float64, int32, int64
from ._gradients import note_change
from ._mistakes import normalized
from ._promotion import (
    BOOL,
    UNKNOWN,
    boolean,
    chosen,
    complex_of,
    floating,
    real_of,
    require_floats,
    require_mask,
    unchanged,
)
from ._results import MantissaExponent
from ._tensor import Tensor


def _unary(result: Callable[[DType], DType]) -> Rule:
    def rule(input: Tensor, *_settings: Any, out: Any = None, **_: Any) -> Tensor:
        made = passed_on(tensor(input.shape, result(input.dtype)), input, "is_contiguous", "is_score")
        made = mark(made) if is_marked(input) else made
        return made if out is None else written(made, out)

    return rule


def _binary(result: Callable[[DType], DType]) -> Rule:
    def rule(input: Any, other: Any, *_settings: Any, out: Any = None, **_: Any) -> Tensor:
        shape = broadcast(shape_of(input), shape_of(other))
        if disagree("device", input, other):
            require_one_device(input, other, but_for_numbers=True)
        made = pass_mark(tensor(shape, result(torch_result_type(input, other))), input, other)
        return made if out is None else written(made, out)

    return rule


def _bits(dtype: DType) -> DType:
    if dtype_kind(dtype) in ("float", "complex"):
        fail("takes integers or booleans, not {}", dtype, code="invalid-argument")
    return dtype


def _widest(dtype: DType) -> DType:
    kind = dtype_kind(dtype)
    return UNKNOWN if kind is None else complex128 if kind == "complex" else float64


def laid_out_anew(input: Tensor, *_settings: Any, **_: Any) -> Tensor:
    return pass_mark(tensor(input.shape, input.dtype), input)


def clone(input: Tensor, *, memory_format: Any = None) -> Tensor:
    result = laid_out_anew(input)
    return passed_on(result, input, "is_contiguous", "dim_order", "contents") if memory_format is None else result


def detach(input: Tensor) -> Tensor:
    result = with_properties(laid_out_anew(input), requires_grad=False)
    return passed_on(result, input, "is_contiguous", "dim_order", "is_score", "contents")


def real(input: Tensor) -> Tensor:
    return pass_mark(tensor(input.shape, real_of(input.dtype)), input)


same = _unary(unchanged)
to_float = _unary(floating)
_test = _unary(boolean)
_to_real = _unary(real_of)
promoting = _binary(unchanged)
promoting_to_float = _binary(floating)
_comparison = _binary(boolean)
_bitwise = _binary(_bits)

neg = same
negative = same
positive = same
sign = same
sgn = same
ceil = same
floor = same
round = same
trunc = same
fix = same
frac = same
nan_to_num = same
conj = same
conj_physical = same
resolve_conj = same
resolve_neg = same
relu = same
selu = same
celu = same
rrelu = same
threshold = same
hardshrink = same
dropout = same
alpha_dropout = same
feature_dropout = same
feature_alpha_dropout = same
bernoulli = same
poisson = same
fill = same
sin = to_float
cos = to_float
tan = to_float
asin = to_float
acos = to_float
atan = to_float
arcsin = to_float
arccos = to_float
arctan = to_float
sinh = to_float
cosh = to_float
tanh = to_float
asinh = to_float
acosh = to_float
atanh = to_float
arcsinh = to_float
arccosh = to_float
arctanh = to_float
exp = to_float
exp2 = to_float
expm1 = to_float
log = to_float
log2 = to_float
log10 = to_float
log1p = to_float
sqrt = to_float
rsqrt = to_float
reciprocal = to_float
logit = to_float
erf = to_float
erfc = to_float
erfinv = to_float
lgamma = to_float
digamma = to_float
mvlgamma = to_float
i0 = to_float
sinc = to_float
deg2rad = to_float
rad2deg = to_float
isnan = _test
isinf = _test
isfinite = _test
isposinf = _test
isneginf = _test
isreal = _test
signbit = _test
logical_not = _test
abs = _to_real
absolute = _to_real
imag = real
angle = _unary(lambda dtype: floating(real_of(dtype)))
square = _unary(lambda dtype: int64 if dtype_name(dtype) == "bool" else dtype)
bitwise_not = _unary(_bits)

mul = promoting
multiply = promoting
floor_divide = promoting
remainder = promoting
fmod = promoting
maximum = promoting
minimum = promoting
fmax = promoting
fmin = promoting
gcd = promoting
lcm = promoting
nextafter = promoting
hypot = promoting
logaddexp = promoting
logaddexp2 = promoting
true_divide = promoting_to_float
atan2 = promoting_to_float
arctan2 = promoting_to_float
copysign = promoting_to_float
xlogy = promoting_to_float
igamma = promoting_to_float
igammac = promoting_to_float
ldexp = promoting_to_float
lt = _comparison
less = _comparison
le = _comparison
less_equal = _comparison
gt = _comparison
greater = _comparison
ge = _comparison
greater_equal = _comparison
isclose = _comparison
logical_and = _comparison
logical_or = _comparison
logical_xor = _comparison
bitwise_and = _bitwise
bitwise_or = _bitwise
bitwise_xor = _bitwise
bitwise_left_shift = _bitwise
bitwise_right_shift = _bitwise
_float_power = _binary(_widest)
_pair = _binary(complex_of)


def add(input: Any, other: Any, *scaled: Any, **options: Any) -> Tensor:
    """The older `add(input, alpha, other)` has the factor second."""
    return promoting(input, scaled[0] if scaled else other, **options)


def sub(input: Any, other: Any, *scaled: Any, **options: Any) -> Tensor:
    other = scaled[0] if scaled else other
    result = promoting(input, other, **options)
    for operand in (input, other):
        if dtype_name(torch_result_type(operand)) == "bool" and known_tensor(operand) and _both_native(input, other):
            fail("cannot subtract booleans, which {} holds: use `~` or `^`", operand, code="invalid-argument")
    warn_of_stray_axis(input, other)
    return result


def eq(input: Any, other: Any, **options: Any) -> Tensor:
    result = _comparison(input, other, **options)
    warn_of_stray_axis(input, other)
    return result


ne = eq
not_equal = eq


def _both_native(*operands: Any) -> bool:
    """Whether PyTorch does the work, rather than the library of the other operand."""
    return all(not is_unknown(operand) and isinstance(operand, (Tensor, int, float)) for operand in operands)


subtract = sub
rsub = sub


def div(input: Any, other: Any, *, rounding_mode: Any = None, out: Any = None) -> Tensor:
    if rounding_mode is None:
        return promoting_to_float(input, other, out=out)
    return promoting(input, other, out=out)


divide = div


def pow(input: Any, exponent: Any, *, out: Any = None) -> Tensor:
    return promoting(input, exponent, out=out)


def float_power(input: Any, exponent: Any, *, out: Any = None) -> Tensor:
    return _float_power(input, exponent, out=out)


def heaviside(input: Tensor, values: Tensor, *, out: Any = None) -> Tensor:
    return promoting(input, values, out=out)


def complex(real: Tensor, imag: Tensor, *, out: Any = None) -> Tensor:
    return _pair(real, imag, out=out)


def polar(abs: Tensor, angle: Tensor, *, out: Any = None) -> Tensor:
    return _pair(abs, angle, out=out)


def polygamma(n: int, input: Tensor, *, out: Any = None) -> Tensor:
    return to_float(input, out=out)


def frexp(input: Tensor) -> MantissaExponent:
    return MantissaExponent(same(input), tensor(input.shape, int32))


def clamp(input: Tensor, min: Any = None, max: Any = None, *, out: Any = None) -> Tensor:
    result = input
    for bound in (min, max):
        if is_unknown(bound) or bound is not None:
            result = promoting(result, as_number(bound))
    if result is input:
        fail("needs `min` or `max`", code="invalid-argument")
    return written(result, out)


clip = clamp
clamp_min = clamp
clamp_max = clamp


def lerp(input: Tensor, end: Tensor, weight: Any, *, out: Any = None) -> Tensor:
    return written(tensor(broadcast_operands(input, end, weight), torch_result_type(input, end)), out)


def addcmul(input: Tensor, tensor1: Any, tensor2: Any, *, value: Any = 1, out: Any = None) -> Tensor:
    operands = (input, tensor1, tensor2)
    return written(tensor(broadcast_operands(*operands), torch_result_type(*operands)), out)


addcdiv = addcmul


def where(condition: Tensor, input: Any = None, other: Any = None, *, out: Any = None) -> Any:
    if not is_unknown(input) and input is None:
        count = fresh("nonzero")
        return several(len(condition.shape) or 1, lambda _: tensor((count,), int64))
    require_mask(condition)
    require_one_device(condition, input, other, but_for_numbers=True)
    dtype = torch_result_type(as_number(input), as_number(other))
    result = tensor(broadcast_operands(condition, input, other), dtype)
    return written(pass_mark(result, input, other), out)


def _require_fill(mask: Tensor, value: Any) -> None:
    require_mask(mask)
    if known_tensor(value):
        require(len(value.shape) == 0, "fills with one value, but {} has shape {}", value, value.shape)


def masked_fill(input: Tensor, mask: Tensor, value: Any) -> Tensor:
    _require_fill(mask, value)
    require_one_device(input, mask, but_for_numbers=True)
    return pass_mark(tensor(broadcast(input.shape, mask.shape), input.dtype), input)


def masked_fill_(self: Tensor, mask: Tensor, value: Any) -> Tensor:
    _require_fill(mask, value)
    require_expands(mask, self.shape)
    require_one_device(self, mask, but_for_numbers=True)
    note_change(self, value)
    return itself(self)


def sigmoid(input: Tensor, *, out: Any = None) -> Tensor:
    return with_properties(to_float(input), threshold="0.5") if out is None else to_float(input, out=out)


def _softmax(of_one_score: str) -> Rule:
    def rule(input: Tensor, dim: int, dtype: Any = None) -> Tensor:
        dim_position(input, dim)
        if dtype is None:
            require_floats(input)
        return normalized(tensor(input.shape, chosen(dtype, input.dtype)), input, dim, of_one_score)

    return keywords(rule)


softmax = _softmax("1")
log_softmax = _softmax("0")


def zero_(input: Tensor, *_settings: Any, **_: Any) -> Tensor:
    note_change(input, *_settings)
    return itself(input)


abs_ = zero_
ceil_ = zero_
clamp_ = zero_
clamp_max_ = zero_
clamp_min_ = zero_
clip_ = zero_
cos_ = zero_
detach_ = _gradients.detach_
exp_ = zero_
fill_ = zero_
floor_ = zero_
log_ = zero_
nan_to_num_ = zero_
neg_ = zero_
reciprocal_ = zero_
relu_ = zero_
round_ = zero_
rsqrt_ = zero_
selu_ = zero_
celu_ = zero_
sigmoid_ = zero_
sin_ = zero_
sqrt_ = zero_
square_ = zero_
tanh_ = zero_


def isin(elements: Any, test_elements: Any, **_: Any) -> Tensor:
    return tensor(shape_of(elements), BOOL)
