"""Integrals and differential equations."""

from typing import Any

import numpy as np
from numpy._operands import is_sequence
from tenon import (
    array,
    fresh,
    is_constant,
    prod,
    proved,
    require,
    unknown,
    unknown_of,
)

from scipy._arrays import FLOAT64, called_often, floating, has_rank

from ._arrays import Result


def _require_slope(slope: Any, state: Any) -> None:
    shape = np.asarray(slope).shape
    if is_constant(len(shape)):
        message = "needs {} derivatives, but the function gives shape {}"
        require(prod(shape) == state.shape[0] or prod(shape) == 1, message, state.shape[0], shape)


def odeint(
    func: Any, y0: Any, t: Any, args: Any = (), *, tfirst: Any = False, full_output: Any = False, **options: Any
) -> Any:
    state, times = np.atleast_1d(np.asarray(y0, float)), np.atleast_1d(np.asarray(t))
    if not (has_rank(1, state, times) and is_sequence(args) and is_constant(tfirst) and proved(not full_output)):
        return unknown()(func, args, options)
    order = (unknown_of(float), state) if tfirst else (state, unknown_of(float))
    called_often(lambda: _require_slope(func(*order, *args), state), options)
    return array(times.shape + state.shape, FLOAT64)


def solve_ivp(
    fun: Any, t_span: Any, y0: Any, method: Any = "RK45", t_eval: Any = None, *, args: Any = (), **options: Any
) -> Any:
    state = np.asarray(y0)
    if not (has_rank(1, state) and is_sequence(args)) or "vectorized" in options or "events" in options:
        return unknown()(fun, args, options)
    called_often(
        lambda: _require_slope(fun(unknown_of(float), array(state.shape, floating(state)), *args), state), options
    )
    # A solver that fails stops short of the times that it was asked for.
    steps = fresh("steps")
    return Result(t=array((steps,)), y=array((state.shape[0], steps)))


def trapezoid(y: Any, x: Any = None, dx: Any = 1.0, axis: int = -1) -> Any:
    return array(np.trapezoid(np.asarray(y), x, dx, axis).shape)


simpson = trapezoid


def cumulative_trapezoid(y: Any, x: Any = None, dx: Any = 1.0, axis: int = -1, initial: Any = None) -> Any:
    return array(np.asarray(y).shape if initial is not None else np.diff(np.asarray(y), axis=axis).shape)
