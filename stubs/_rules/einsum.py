"""Einstein summation."""

from collections.abc import Sequence
from typing import Any

from tenon import Shape, broadcast, fail, fresh_shape, is_constant, is_unknown, proved, require

from .axes import are_constant

# The labels of one operand's axes. One of them may be `ELLIPSIS`.
Term = list[str]
ELLIPSIS = "..."


def _label_sizes(term: Term, operand: Any) -> tuple[dict[str, int], Shape]:
    """The size of each label of `term`, and the sizes that its ellipsis stands for."""
    message = 'labels the axes of {} "{}", but it has shape {}'
    labels = [label for label in term if label != ELLIPSIS]
    rank = len(operand.shape)
    fits = rank >= len(labels) if ELLIPSIS in term else rank == len(labels)
    require(fits, message, operand, " ".join(term), operand.shape)
    shape = operand.shape
    start = term.index(ELLIPSIS) if ELLIPSIS in term else len(term)
    sizes: dict[str, int] = {}
    for at, label in enumerate(labels):
        size = shape[at if at < start else at - len(labels)]
        if label in sizes:
            require(size == sizes[label], message, operand, " ".join(term), shape)
        sizes[label] = size
    return sizes, shape[start : len(shape) - (len(labels) - start)]


def contract(terms: list[Term], output: Term | None, operands: Sequence[Any]) -> Shape:
    """The shape of a sum over labelled axes. With no `output`, the labels that occur once are kept, sorted."""
    message = "has labels for {} operands, but is given {}"
    require(len(terms) == len(operands), message, len(terms), len(operands), code="invalid-argument")
    sizes: dict[str, int] = {}
    owners: dict[str, Any] = {}
    batch: Shape = ()
    message = 'gives "{}" the sizes {} and {}: {} has shape {} and {} has shape {}'
    for at, term in enumerate(terms):
        operand = operands[at]
        own, rest = _label_sizes(term, operand)
        if ELLIPSIS in term:
            batch = broadcast(batch, rest)
        for label, size in own.items():
            if label not in sizes or proved(sizes[label] == 1):
                sizes[label], owners[label] = size, operand
            elif not proved(size == sizes[label]):
                known, owner = sizes[label], owners[label]
                fits = size == known or size == 1 or known == 1
                require(fits, message, label, known, size, owner, owner.shape, operand, operand.shape)
                sizes[label] = known if proved(known != 1) else size if proved(size != 1) else max(known, size)
    if output is None:
        labels = [label for term in terms for label in term]
        output = [ELLIPSIS, *sorted(label for label in sizes if labels.count(label) == 1)]
    shape: Shape = ()
    for label in output:
        if output.count(label) > 1:
            fail('has "{}" twice in its output', label, code="invalid-argument")
        if label != ELLIPSIS and label not in sizes:
            fail('has "{}" in its output, but in no input', label, code="invalid-argument")
        shape += batch if label == ELLIPSIS else (sizes[label],)
    return shape


def _parse(text: str) -> Term:
    before, dots, after = text.partition(ELLIPSIS)
    if before + after and not (before + after).isalpha():
        fail('takes letters and one "..." as labels, not "{}"', text, code="invalid-argument")
    return [*before, dots, *after] if dots else list(before)


def einsum_shape(equation: Any, operands: Sequence[Any]) -> Shape:
    """`einsum("ij,jk->ik", a, b)`, for operands that are tensors or arrays."""
    if not is_constant(equation):
        return fresh_shape()
    inputs, arrow, output = equation.replace(" ", "").partition("->")
    return contract([_parse(text) for text in inputs.split(",")], _parse(output) if arrow else None, operands)


def sublist_shape(operands: Sequence[Any], sublists: Sequence[Any]) -> Shape:
    """`einsum(a, [0, 1], b, [1, 2], [0, 2])`. A sublist beyond those of the operands is the output's."""
    terms = []
    for sublist in sublists:
        if is_unknown(sublist) or not are_constant([label for label in sublist if label is not ...]):
            return fresh_shape()
        # Padding makes the labels sort as numbers.
        terms.append([ELLIPSIS if label is ... else str(label).zfill(2) for label in sublist])
    count = len(operands)
    return contract(terms[:count], terms[count] if len(terms) > count else None, operands)
