"""Holds what Tenon says of a program to what happened when it ran."""

import math
import warnings
from dataclasses import dataclass, field
from enum import Enum

from generate import MODULES


class Outcome(Enum):
    # Tenon said something false.
    FALSE_ERROR = "false error"
    WRONG_SHAPE = "wrong shape"
    WRONG_GENERAL_SHAPE = "wrong general shape"
    WRONG_DTYPE = "wrong dtype"
    FALSE_CHECK = "false check"
    FALSE_PRECONDITION = "false precondition"
    # It took a symbolic size of 1 not to be stretched by an operand of unknown rank, as `docs/stubs.md` says it does.
    STRETCHED = "stretched"
    # It said less than it might have.
    MISSED = "missed"
    LOST = "lost"
    LOST_DTYPE = "lost dtype"
    LOST_RANK = "lost rank"
    # It was right.
    CAUGHT = "caught"
    EXACT = "exact"
    EXACT_DTYPE = "exact dtype"
    KEPT_RANK = "kept rank"
    TRUE_CONDITION = "true condition"


FAULTS = list(Outcome)[:6]
NO_CLAIM = {"shapes": [["*"]], "dtype": None}


@dataclass
class Claims:
    """Tenon's JSON about one program."""

    diagnostics: list = field(default_factory=list)
    functions: list = field(default_factory=list)
    # Bindings for any call, and for the one that the program makes.
    general: list = field(default_factory=list)
    followed: list = field(default_factory=list)


def value_of(formula, program):
    """`None` if the formula names a size that the program does not, or reads a number as `k[0]` or `k.shape`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return eval(formula, {**MODULES, "prod": math.prod, **program.values})
    except (NameError, TypeError, AttributeError):
        return None


def fits(claim, shape, program):
    """Whether a shape in Tenon's JSON, with the program's values in its formulas, can stand for `shape`."""
    if not claim:
        return not shape
    first, rest = claim[0], claim[1:]
    if isinstance(first, str) and first.startswith("*"):
        run = value_of(first[1:], program) if first != "*" else None
        if not isinstance(run, tuple):
            return any(fits(rest, shape[at:], program) for at in range(len(shape) + 1))
        return shape[: len(run)] == tuple(run) and fits(rest, shape[len(run) :], program)
    size = value_of(first, program) if isinstance(first, str) else first
    return bool(shape) and size in (None, shape[0]) and fits(rest, shape[1:], program)


def any_fits(claims, shape, program):
    for claim in claims:
        try:
            if fits(claim, shape, program):
                return True
        except (IndexError, ZeroDivisionError):
            # The formula belongs to another rank or size than this call's.
            continue
    return False


def holds(condition, program):
    try:
        value = value_of(condition, program)
    except Exception:
        return False
    return value is None or bool(value)


def judge_errors(program, claims):
    last = program.FIRST_LINE + len(program.statements) - 1
    errors = [diagnostic for diagnostic in claims.diagnostics if diagnostic["severity"] == "error"]
    # A mistake may be reported where it fails, or at the call.
    earlier = [error for error in errors if program.failure is None or error["line"] < last]
    for error in earlier:
        yield Outcome.FALSE_ERROR, error["line"], error["message"]
    if program.failure is not None and not earlier:
        yield Outcome.CAUGHT if errors else Outcome.MISSED, last, repr(program.failure)


def judge_conditions(program, claims):
    """A call that works must pass every check and precondition."""
    conditions = [(Outcome.FALSE_CHECK, d["line"], d["assertion"]) for d in claims.diagnostics if d.get("assertion")]
    conditions += [(Outcome.FALSE_PRECONDITION, f["line"], p) for f in claims.functions for p in f["preconditions"]]
    for fault, line, condition in conditions:
        yield Outcome.TRUE_CONDITION if holds(condition, program) else fault, line, condition


def rank_is_known(claim):
    return len(claim["shapes"]) == 1 and not any(str(size).startswith("*") for size in claim["shapes"][0])


def judge_claim(claim, binding, program, fault):
    truth = f"{binding.name} is {list(binding.shape)} {binding.dtype}"
    if not any_fits(claim["shapes"], binding.shape, program):
        yield fault, f"{truth}, not {claim['shapes']}"
    if claim["dtype"] not in (None, binding.dtype):
        yield Outcome.WRONG_DTYPE, f"{truth}, not {claim['dtype']}"


def judge_binding(binding, claims, program):
    followed, general = [
        next((claim for claim in table if claim["name"] == binding.name), NO_CLAIM)
        for table in (claims.followed, claims.general)
    ]
    yield from judge_claim(followed, binding, program, Outcome.WRONG_SHAPE)
    yield from judge_claim(general, binding, program, Outcome.WRONG_GENERAL_SHAPE)
    shape = list(binding.shape)
    yield Outcome.EXACT if followed["shapes"] == [shape] else Outcome.LOST, f"{followed['shapes']} for {shape}"
    yield Outcome.EXACT_DTYPE if followed["dtype"] else Outcome.LOST_DTYPE, binding.dtype
    yield Outcome.KEPT_RANK if rank_is_known(general) else Outcome.LOST_RANK, f"{general['shapes']} for {shape}"


def was_stretched(binding, claims, program):
    """Whether the general shape is wrong only in formulas that come to 1, with an operand of unknown rank about."""
    shapes = [shape for claim in claims.general if claim["name"] == binding.name for shape in claim["shapes"]]
    if not shapes or any_fits(shapes, binding.shape, program) or program.declares_every_rank():
        return False

    def loosened(size):
        is_formula = isinstance(size, str) and not size.startswith("*")
        return None if is_formula and any_fits([[size]], (1,), program) else size

    return any_fits([[loosened(size) for size in shape] for shape in shapes], binding.shape, program)


def judge(program, claims):
    """Each outcome, with its line and a sentence."""
    yield from judge_errors(program, claims)
    # A shape may be learned from a later line, so it is true only of runs that reach the end.
    if program.failure is not None:
        return
    for line, statement in program.lines():
        for binding in statement.bindings:
            if was_stretched(binding, claims, program):
                # All that follows rests on that shape.
                yield Outcome.STRETCHED, line, f"{binding.name} is {list(binding.shape)}"
                return
            yield from ((outcome, line, text) for outcome, text in judge_binding(binding, claims, program))
    yield from judge_conditions(program, claims)
