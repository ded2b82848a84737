"""The batches of one loader, or of several."""

from typing import Any

from tenon import fresh, is_constant, is_unknown, proved, repeated, unknown
from torch.utils.data.dataset import some_index


def _is_collection(loaders: Any) -> bool:
    return not is_unknown(loaders) and isinstance(loaders, (list, tuple, dict))


def flattened(loaders: Any) -> list[Any]:
    if not _is_collection(loaders):
        return [loaders]
    return [
        loader for each in (loaders.values() if isinstance(loaders, dict) else loaders) for loader in flattened(each)
    ]


def _some_batch(loaders: Any) -> Any:
    if is_unknown(loaders):
        return unknown("is given a loader that is not known")
    if isinstance(loaders, dict):
        return {key: _some_batch(each) for key, each in loaders.items()}
    if isinstance(loaders, (list, tuple)):
        return [_some_batch(each) for each in loaders]
    batches = list(loaders)
    return batches[some_index(len(batches))]


def batches_of(loaders: Any, limit: Any) -> list[Any]:
    """The batches of one pass. Several loaders give theirs together. `limit` is a count, a share, or `None`."""
    if proved(limit == 0):
        return []
    if is_unknown(loaders) or _is_collection(loaders) or not is_constant(limit):
        return repeated(fresh("batches", 1), lambda _: _some_batch(loaders))
    batches = list(loaders)
    if not is_constant(len(batches)):
        # A trainer is there to be given something.
        return repeated(fresh("batches", 1), lambda _: batches[some_index(len(batches))])
    if limit is None or (isinstance(limit, float) and limit == 1):
        return batches
    return batches[: int(len(batches) * limit) if isinstance(limit, float) else limit]
