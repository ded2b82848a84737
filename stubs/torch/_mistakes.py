"""Mistakes that run, and so can only be warned of.

They go by four properties. `batch` is the size that a `DataLoader` gave the first axis of a tensor that this one is
made from. `is_score` marks the output of a linear layer, and `sample_size` a reshape that has cut samples up.
`threshold` is the text of the number that parts two classes, for a linear layer's own output and for a sigmoid's.
"""

from typing import Any

from tenon import Shape, is_constant, is_same_size, prod, property_of, proved, this_call, warn, with_properties

from ._contents import holding, holds


def _has_batch_first(x: Any) -> bool:
    """Whether the first axis is the batch, and the second can have nothing to do with it."""
    batch = property_of(x, "batch")
    if batch is None or not is_same_size(x.shape[0], batch) or proved(batch == 1):
        return False
    return not proved(x.shape[1] == 1 or x.shape[1] % batch == 0)


def warn_of_single_score(input: Any, dim: Any, outcome: str, *mends: str) -> None:
    """`mends` are what could stand for the call, with `{threshold}` for the input's."""
    if property_of(input, "is_score") and is_constant(dim) and dim is not None and proved(input.shape[-1] == 1):
        message = "always gives {}: the last axis of {}, of shape {}, is a layer's only output"
        threshold, is_last = property_of(input, "threshold"), dim == -1 or dim == len(input.shape) - 1
        is_mended = threshold == "0" or (threshold is not None and outcome == "0")
        fixes = tuple([(this_call(input), mend.format(threshold=threshold)) for mend in mends if is_mended])
        warn(is_last, message, outcome, input, input.shape, code="single-score", fixes=fixes)


def normalized(result: Any, input: Any, dim: Any, outcome: str) -> Any:
    """The `result` of a softmax or of its logarithm, which of a single score is `outcome`."""
    warn_of_single_score(input, dim, outcome, *((".sigmoid()", "Sigmoid()") if outcome == "1" else ()))
    if is_constant(dim) and dim in (0, -2) and proved(len(input.shape) == 2):
        if property_of(input, "is_score") and _has_batch_first(input):
            message = "runs over the batch, which is the first axis of {}, of shape {}"
            warn(True, message, input, input.shape, code="softmax-over-batch", fixes=((dim, "1"),))
        else:
            result = with_properties(result, softmax_axis=dim)
    return holding(result, "probabilities", maker=(this_call(input), dim)) if outcome == "1" else result


def warn_of_softmax(scores: Any, wanted: str) -> None:
    """A loss over classes takes `scores`."""
    if holds(scores, "probabilities"):
        call, dim = property_of(scores, "contents").maker
        removed = ((call, ""), (call, "Identity()"))
        logged = ((call, ".log_softmax({})", dim), (call, "LogSoftmax(dim={})", dim))
        message = "takes {}, but {} is the result of a softmax"
        warn(True, message, wanted, scores, code="double-softmax", fixes=removed if wanted == "raw scores" else logged)
    axis = property_of(scores, "softmax_axis")
    if axis is not None:
        message = "has the classes on axis 1 of {}, but its softmax ran over axis {}, the batch"
        warn(True, message, scores, axis, code="softmax-over-batch", fixes=((axis, "1"),))


def warn_of_batch_as_sequence(layer: Any, input: Any) -> None:
    if proved(not layer.batch_first and len(input.shape) == 3) and _has_batch_first(input):
        message = "takes the sequence first, but the first axis of {}, of shape {}, is the batch"
        warn(True, message, input, input.shape, code="batch-as-sequence", fixes=((layer, "batch_first=True"),))


def warn_of_cut_samples(input: Any, features: int) -> None:
    message = "is given rows of {}, but before the reshape a sample of {} had {} elements"
    width, sample = input.shape[-1], property_of(input, "sample_size")
    fixes = ([(width, "{}", sample), (features, "{}", sample)],)
    warn(True, message, width, input, sample, code="batch-changed", fixes=fixes)


def _cuts_samples(old: Shape, width: int) -> bool:
    """Whether rows of `width` are neither whole axes of `old`, nor parts of its last, nor groups of samples."""
    sample = prod(old[1:])
    if not proved(width > 0 and old[-1] % width != 0 and width % sample != 0):
        return False
    if not all(proved(prod(old[at:]) != width) for at in range(len(old))):
        return False
    # Other ranks may be sequences whose steps are taken in groups.
    return len(old) == 4 or proved(sample % width != 0)


def _is_split_or_merged(old: Shape, inner: int, outer: int) -> bool:
    """Whether the new axis between these strides may be a part of one old axis, or several whole ones."""
    strides = [prod(old[at:]) for at in range(len(old) + 1)]
    if not all(proved(stride != inner) for stride in strides) and not all(proved(it != outer) for it in strides):
        return True
    return not all(proved(inner % low != 0 or high % outer != 0) for high, low in zip(strides, strides[1:]))


def _moved_axis(old: Shape, new: Shape) -> tuple[int, int] | None:
    """The old and the new position of an axis that is named in the new shape, where its elements are not."""
    for i, size in enumerate(old):
        if proved(new[: i + 1] == old[: i + 1] or new[i - len(old) :] == old[i:]):
            continue
        named = [j for j, other in enumerate(new) if is_same_size(size, other)]
        if not named or not proved(size > 1):
            continue
        stride = prod(old[i + 1 :])
        if all(proved(other != size or prod(new[j + 1 :]) != stride) for j, other in enumerate(new)):
            for j in named:
                if not _is_split_or_merged(old, prod(new[j + 1 :]), prod(new[j:])):
                    return i, j
    return None


def _reordering(old: Shape, new: Shape, source: int, destination: int) -> str:
    order = [i for size in new for i, other in enumerate(old) if is_same_size(size, other)]
    if sorted(order) == list(range(len(old))):
        return ".permute(" + ", ".join([str(axis) for axis in order]) + ")"
    return f".movedim({source}, {destination})"


def reshaped(result: Any, input: Any, sizes: Shape, suffix: str) -> Any:
    """The `result` of a reshape in a script. `suffix` is what has to follow a reordering of `input`."""
    old, new = input.shape, result.shape
    if not is_constant(len(old)) or not is_constant(len(new)) or len(old) < 2:
        return result
    # Reading a tensor that was just padded in rows of another length skews it, as relative attention means to.
    moved = None if property_of(input, "is_padded") else _moved_axis(old, new)
    if moved is not None:
        message = "scrambles {}, of shape {}: its axis {} cannot become axis {} of {} unless it is moved first"
        fixes = ((input, _reordering(old, new, *moved) + suffix),)
        warn(True, message, input, old, *moved, new, code="scrambled-reshape", fixes=fixes)
    elif len(old) >= 3 and len(new) == 2 and proved(sizes[0] == -1) and _cuts_samples(old, new[1]):
        return with_properties(result, sample_size=prod(old[1:]))
    return result
