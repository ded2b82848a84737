"""The named tuples that operators return."""

from typing import Any, NamedTuple


class ValuesIndices(NamedTuple):
    values: Any
    indices: Any


class MinMax(NamedTuple):
    min: Any
    max: Any


class MantissaExponent(NamedTuple):
    mantissa: Any
    exponent: Any


class Histogram(NamedTuple):
    hist: Any
    bin_edges: Any


class Eigen(NamedTuple):
    eigenvalues: Any
    eigenvectors: Any


class QR(NamedTuple):
    Q: Any
    R: Any


class SVD(NamedTuple):
    U: Any
    S: Any
    Vh: Any


class LegacySVD(NamedTuple):
    U: Any
    S: Any
    V: Any


class SignLogDet(NamedTuple):
    sign: Any
    logabsdet: Any


class PLU(NamedTuple):
    P: Any
    L: Any
    U: Any


class LUFactor(NamedTuple):
    LU: Any
    pivots: Any


class LUFactorInfo(NamedTuple):
    LU: Any
    pivots: Any
    info: Any


class LDLFactor(NamedTuple):
    LD: Any
    pivots: Any


class LDLFactorInfo(NamedTuple):
    LD: Any
    pivots: Any
    info: Any


class CholeskyInfo(NamedTuple):
    L: Any
    info: Any


class InverseInfo(NamedTuple):
    inverse: Any
    info: Any


class SolveInfo(NamedTuple):
    result: Any
    info: Any


class LeastSquares(NamedTuple):
    solution: Any
    residuals: Any
    rank: Any
    singular_values: Any


class Polar(NamedTuple):
    U: Any
    H: Any


class Reflectors(NamedTuple):
    a: Any
    tau: Any


class TriangularSolution(NamedTuple):
    solution: Any
    cloned_coefficient: Any
