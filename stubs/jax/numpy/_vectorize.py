"""`jnp.vectorize`, which maps a function over all but the axes that its signature names."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import broadcast, is_constant, proved, unknown

from .._dtypes import element_of
from .._operands import is_array, is_number, make, operand
from .._pytree import map_leaves


def _core_ranks(signature: Any, count: int) -> list[int]:
    if signature is None:
        return [0] * count
    terms = signature.replace(" ", "").partition("->")[0][1:-1].split("),(")
    return [term.count(",") + 1 if term else 0 for term in terms]


def vectorize(pyfunc: Any, *, excluded: Any = (), signature: Any = None) -> Any:
    def mapped(*args: Any, **kwargs: Any) -> Any:
        if not (is_constant(signature) and is_constant(len(args)) and proved(len(excluded) == 0 and not kwargs)):
            return unknown()
        ranks = _core_ranks(signature, len(args))
        if len(ranks) != len(args) or not all(is_array(arg) or is_number(arg) for arg in args):
            return unknown()
        batches, cores = [], []
        for arg, rank in zip(args, ranks):
            x = operand(arg)
            require_min_rank(x, rank)
            batches.append(x.shape[: len(x.shape) - rank])
            cores.append(make(x.shape[len(x.shape) - rank :], element_of(x)))
        batch = broadcast(*batches)
        return map_leaves(lambda y: make(batch + operand(y).shape, element_of(y)), pyfunc(*cores))

    return mapped
