"""Derivatives. The function is evaluated once, and a gradient is like the argument that it is taken for."""

from collections.abc import Callable
from typing import Any

from tenon import fail, is_constant, is_unknown, proved, require, unknown

from ._dtypes import element_of, kind_of
from ._operands import is_array, is_number, make, operand
from ._pytree import Leaf, as_arrays, as_leaf, copied, forget_effects, map_leaves, run_traced, traced


def _places(argnums: Any, count: int) -> list[int] | None:
    if is_unknown(argnums) or not is_constant(count):
        return None
    places = [argnums] if isinstance(argnums, int) else list(argnums)
    if not (is_constant(len(places)) and all(is_constant(place) for place in places)):
        return None
    for place in places:
        if not -count <= place < count:
            fail("differentiates for argument {}, but is given {}", place, count, code="invalid-argument")
    return [place % count for place in places]


def _evaluated(fun: Any, argnums: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[Any, Any]:
    """The result of `fun`, and the arguments that `argnums` picks."""
    places = _places(argnums, len(args))
    if places is None:
        return run_traced(fun, args, kwargs), unknown()
    given = [as_leaf(traced(arg)) if at in places else arg for at, arg in enumerate(args)]
    picked = [copied(given[place]) for place in places]
    return run_traced(fun, given, kwargs), picked[0] if isinstance(argnums, int) else tuple(picked)


def split_aux(result: Any, has_aux: Any) -> tuple[Any, Any]:
    if proved(not has_aux):
        return result, None
    if is_unknown(result) or not proved(has_aux):
        return unknown(), unknown()
    if not proved(isinstance(result, (tuple, list)) and len(result) == 2):
        if is_array(result) or proved(isinstance(result, (tuple, list)) and len(result) != 2):
            fail("needs a function that returns a pair, as `has_aux` is set", code="invalid-argument")
        return unknown(), unknown()
    return result[0], result[1]


def require_scalar(value: Any) -> None:
    if is_array(value):
        message = "needs a function that returns a scalar, but it returns shape {}: take its `mean` or `sum`"
        require(len(value.shape) == 0, message, value.shape)
    elif not is_unknown(value) and proved(isinstance(value, (tuple, list, dict))):
        fail("needs a function that returns one scalar, or `has_aux=True`", code="invalid-argument")


def with_gradient(result: Any, gradient: Any, has_aux: Any) -> tuple[Any, Any]:
    """What `value_and_grad` gives."""
    value, aux = split_aux(result, has_aux)
    require_scalar(value)
    value = make(()) if is_unknown(value) else as_leaf(value)
    if is_unknown(has_aux):
        return unknown(), gradient
    return (value, aux) if has_aux else value, gradient


def without_value(both: Callable[..., Any], has_aux: Any) -> Callable[..., Any]:
    """`grad`, from `value_and_grad`."""

    def gradient_of(*args: Any, **kwargs: Any) -> Any:
        value, gradient = both(*args, **kwargs)
        if is_unknown(has_aux):
            return unknown()
        return (gradient, value[1]) if has_aux else gradient

    return gradient_of


def value_and_grad(
    fun: Any, argnums: Any = 0, has_aux: Any = False, holomorphic: Any = False, allow_int: Any = False, **_: Any
) -> Callable[..., Any]:
    def both(*args: Any, **kwargs: Any) -> tuple[Any, Any]:
        result, gradient = _evaluated(fun, argnums, args, kwargs)
        if not proved(not allow_int):
            # The gradient for an integer has a dtype of its own.
            gradient = map_leaves(lambda leaf: make(operand(leaf).shape), gradient)
        elif is_array(gradient) and kind_of(element_of(gradient)) in ("bool", "int"):
            fail("differentiates for floats only, but is given {}", gradient.dtype, code="invalid-argument")
        return with_gradient(result, gradient, has_aux)

    return both


def grad(fun: Any, argnums: Any = 0, has_aux: Any = False, *args: Any, **kwargs: Any) -> Callable[..., Any]:
    return without_value(value_and_grad(fun, argnums, has_aux, *args, **kwargs), has_aux)


def _jacobian(outputs: Any, inputs: Any) -> Any:
    """For each output a pytree like the inputs, whose leaves have the axes of both."""

    def block(y: Any, x: Any) -> Any:
        if not all(is_array(leaf) or is_number(leaf) for leaf in (y, x)):
            return unknown()
        y, x = operand(y), operand(x)
        # Forward mode gives the dtype of the output, and reverse mode that of the input.
        return make(y.shape + x.shape, x.dtype if proved(x.dtype == y.dtype) else None)

    return map_leaves(lambda y: map_leaves(lambda x: block(y, x), inputs), outputs)


def _derivative(order: int) -> Callable[..., Any]:
    def transform(fun: Any, argnums: Any = 0, has_aux: Any = False, *_: Any, **__: Any) -> Callable[..., Any]:
        def derivative(*args: Any, **kwargs: Any) -> Any:
            result, inputs = _evaluated(fun, argnums, args, kwargs)
            value, aux = split_aux(result, has_aux)
            for _order in range(order):
                value = _jacobian(value, inputs)
            if is_unknown(has_aux):
                return unknown()
            return (value, aux) if has_aux else value

        return derivative

    return transform


jacobian = _derivative(1)
hessian = _derivative(2)


def _require_alike(primal: Any, tangent: Any) -> None:
    if is_array(primal) and is_array(tangent):
        message = "needs a tangent of shape {}, but is given {}"
        require(primal.shape == tangent.shape, message, primal.shape, tangent.shape)


def _linear(fun: Any, primals: Any, has_aux: Any, derivative: Callable[[Any, Any], Any]) -> Any:
    if is_unknown(primals) or is_unknown(has_aux):
        return unknown()
    inputs = as_arrays(tuple(primals))
    value, aux = split_aux(fun(*inputs), has_aux)
    value = as_arrays(value)
    return (value, derivative(inputs, value), aux) if has_aux else (value, derivative(inputs, value))


def jvp(fun: Any, primals: Any, tangents: Any, has_aux: Any = False) -> Any:
    def pushed(inputs: Any, value: Any) -> Any:
        map_leaves(_require_alike, inputs, (tangents,))
        return copied(value)

    return _linear(fun, primals, has_aux, pushed)


def vjp(fun: Any, *primals: Any, has_aux: Any = False, **_: Any) -> Any:
    def pullback(inputs: Any, value: Any) -> Any:
        def pulled(cotangent: Any) -> Any:
            map_leaves(_require_alike, value, (cotangent,))
            return copied(inputs)

        return pulled

    return _linear(fun, primals, has_aux, pullback)


def linearize(fun: Any, *primals: Any, has_aux: Any = False) -> Any:
    return _linear(fun, primals, has_aux, lambda _, value: lambda *_: copied(value))


class CustomDerivative(Leaf):
    """`custom_jvp` and `custom_vjp`. The rules that they are given leave the function's own result alone."""

    def __init__(self, fun: Any, *_: Any, **__: Any) -> None:
        self.fun = fun

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.fun(*args, **kwargs)

    def defjvp(self, *rules: Any, **_: Any) -> Any:
        # They run whenever a derivative is taken.
        for rule in rules:
            forget_effects(rule)
        return rules[0] if rules else None

    defvjp = defjvps = def_jvp = def_fwd = def_bwd = defjvp
