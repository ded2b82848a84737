"""The methods that frames, series and indices have in common."""

import operator
from typing import Any

from _rules.files import writes_method
from _rules.inert import inert
from numpy import ndarray
from numpy._dtypes import to_dtype
from tenon import Shape, array, fresh, is_constant, is_unknown, prod, proved, require, unknown, unknown_of

from . import _arithmetic, _kinds
from ._arithmetic import is_along_columns, is_along_rows
from ._axis import (
    Pick,
    axis_from,
    by_position,
    reordered,
    some_of,
    unlabelled,
    without,
)
from ._groups import GroupBy, Window
from ._index import Index
from ._indexers import ByLabel, ByPosition
from ._labelled import (
    Labelled,
    Table,
    is_complete,
    outcome,
    store,
    table_of,
    unmodelled,
    with_columns,
    with_kinds,
    with_rows,
)


def valuewise(change: Any) -> Any:
    """A method that keeps the labels, and changes the kind of each column by `change`."""

    def method(self: Any, *_: Any, **options: Any) -> Any:
        table = table_of(self)
        across = "axis" in options and not is_along_rows(options["axis"])
        kinds = _kinds.loosened(_kinds.common(table.kinds)) if across else _kinds.mapped(table.kinds, change)
        return outcome(self, with_kinds(table, kinds), options)

    return method


def _replacing(self: Any, *args: Any, **options: Any) -> Any:
    """A method that puts other values in the place of some."""
    if any(not is_unknown(value) and callable(value) for value in args):
        unknown()(*args)
    return valuewise(_kinds.loosened)(self, **options)


class Values(Labelled):
    def __init__(self, table: Table) -> None:
        store(self, table)

    @property
    def shape(self) -> Shape:
        return (len(self),)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def empty(self) -> bool:
        return self.size == 0

    def to_numpy(self, dtype: Any = None, *_: Any, **options: Any) -> Any:
        kind = _kinds.named(dtype, _kinds.common(table_of(self).kinds))
        if kind == _kinds.ANYTHING and len(self.shape) == 1:
            return unknown("gives an array whose elements may have shapes of their own")
        return array(self.shape, None if "na_value" in options and proved(dtype is None) else _kinds.dtype_of(kind))

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return array(self.shape, to_dtype(dtype, _kinds.dtype_of(_kinds.common(table_of(self).kinds))))

    @property
    def values(self) -> Any:
        return self.to_numpy()

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any) -> Any:
        return _arithmetic.elementwise(ufunc, *inputs)

    def copy(self, *_: Any, **__: Any) -> Any:
        return self._like_(table_of(self))

    def astype(self, dtype: Any, *_: Any, **options: Any) -> Any:
        change = _kinds.loosened if "errors" in options else lambda kind: _kinds.named(dtype, kind)
        return valuewise(change)(self)

    def equals(self, other: Any) -> bool:
        return unknown_of(bool)

    def __invert__(self) -> Any:
        return valuewise(lambda kind: kind)(self)

    __neg__ = __pos__ = __abs__ = __invert__
    __add__, __radd__, __iadd__ = _arithmetic.methods(operator.add)
    __sub__, __rsub__, __isub__ = _arithmetic.methods(operator.sub)
    __mul__, __rmul__, __imul__ = _arithmetic.methods(operator.mul)
    __truediv__, __rtruediv__, __itruediv__ = _arithmetic.methods(operator.truediv)
    __pow__, __rpow__, __ipow__ = _arithmetic.methods(operator.pow)
    # Integers become floats if a divisor is 0.
    __floordiv__, __rfloordiv__, __ifloordiv__ = _arithmetic.methods(lambda a, b: array(()))
    __mod__, __rmod__, __imod__ = __floordiv__, __rfloordiv__, __ifloordiv__
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _arithmetic.compare
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = _arithmetic.logical
    isna = isnull = notna = notnull = isin = valuewise(lambda _: "bool")


class Data(Values):
    """A frame or a series."""

    @property
    def index(self) -> Index:
        return Index(table_of(self).rows)

    @property
    def iloc(self) -> ByPosition:
        return ByPosition(self)

    @property
    def loc(self) -> ByLabel:
        return ByLabel(self)

    iat = iloc
    at = loc

    def _relabel_(self, side: str, labels: Any) -> None:
        table = table_of(self)
        old = table.rows if side == "index" else table.columns
        new = axis_from(labels, old.size)
        require(new.size == old.size, "needs {} labels, but is given {}", old.size, new.size)
        store(self, table._replace(rows=new) if side == "index" else Table(table.rows, new, table.kinds))

    def _picked_(self, pick: Pick | None, axis: Any, options: dict[str, Any]) -> Any:
        table = table_of(self)
        if pick is None or not (is_along_rows(axis) or is_along_columns(axis)):
            return unmodelled(self, **options)
        return outcome(self, with_rows(table, pick.axis) if is_along_rows(axis) else with_columns(table, pick), options)

    def _side_(self, axis: Any) -> Any:
        return table_of(self).rows if is_along_rows(axis) else table_of(self).columns

    def head(self, n: int = 5) -> Any:
        return self.iloc[:n]

    def tail(self, n: int = 5) -> Any:
        return self.iloc[:0] if n == 0 else self.iloc[-n:]

    def take(self, indices: Any, axis: Any = 0) -> Any:
        return self._picked_(by_position(self, self._side_(axis), indices), axis, {})

    def sample(self, n: Any = None, frac: Any = None, replace: Any = False, *settings: Any, **options: Any) -> Any:
        table = table_of(self)
        if len(settings) > 2 or not is_along_rows(options.get("axis", 0)):
            return unknown()
        if proved(frac is not None and frac == 1 and not replace):
            return outcome(self, table._replace(rows=reordered(table.rows)), options)
        if proved(frac is None) and not is_unknown(n):
            size = 1 if n is None else n
            if proved(not replace):
                require(size <= len(self), "cannot pick {} of {} rows without replacement", size, len(self))
        else:
            size = round(frac * len(self)) if is_constant(frac) and is_constant(len(self)) and frac else fresh("rows")
        rows = unlabelled(size, is_unique=proved(table.rows.is_unique and not replace))
        return outcome(self, with_rows(table, rows), options)

    def drop(
        self,
        labels: Any = None,
        axis: Any = 0,
        index: Any = None,
        columns: Any = None,
        errors: Any = "raise",
        **options: Any,
    ) -> Any:
        table = table_of(self)
        if not proved(labels is None):
            if not (is_along_rows(axis) or is_along_columns(axis)) or "level" in options:
                return unmodelled(self, **options)
            index, columns = (labels, None) if is_along_rows(axis) else (None, labels)
        if not proved(index is None):
            table = with_rows(table, without(table.rows, index, errors).axis)
        if not proved(columns is None) and self.ndim == 2:
            table = with_columns(table, without(table.columns, columns, errors))
        return outcome(self, table, options)

    def dropna(self, axis: Any = 0, **options: Any) -> Any:
        if is_complete(table_of(self)) and "thresh" not in options:
            return outcome(self, table_of(self), options)
        return self._picked_(Pick(some_of(self._side_(axis)), None), axis, options)

    def drop_duplicates(self, *_: Any, **options: Any) -> Any:
        return self._picked_(Pick(some_of(table_of(self).rows), None), 0, options)

    def nlargest(self, n: int = 5, *_: Any, **options: Any) -> Any:
        rows = table_of(self).rows
        size = fresh("rows") if "keep" in options else max(min(n, rows.size), 0)
        return self._like_(with_rows(table_of(self), unlabelled(size, is_unique=proved(rows.is_unique))))

    nsmallest = nlargest

    def sort_values(self, *_: Any, axis: Any = 0, **options: Any) -> Any:
        table = table_of(self)
        if is_along_rows(axis):
            return outcome(self, table._replace(rows=reordered(table.rows)), options)
        return self._picked_(Pick(reordered(table.columns), None), axis, options)

    def sort_index(self, axis: Any = 0, **options: Any) -> Any:
        return self.sort_values(axis=axis, **options)

    def reindex(self, labels: Any = None, *, index: Any = None, columns: Any = None, **options: Any) -> Any:
        table = table_of(self)
        if not proved(labels is None):
            if not is_constant(axis := options.get("axis", 0)):
                return unknown()
            index, columns = (labels, columns) if is_along_rows(axis) else (index, labels)
        if "level" in options or not (proved(columns is None) or proved(table.columns.is_unique)):
            return unknown()
        rows = table.rows if proved(index is None) else axis_from(index, fresh("rows"))
        across = table.columns if proved(columns is None) else axis_from(columns, fresh("columns"))
        return self._like_(Table(rows, across, _kinds.loosened(_kinds.common(table.kinds))))

    def fillna(self, value: Any = None, **options: Any) -> Any:
        table = table_of(self)
        if is_complete(table):
            return outcome(self, table, options)
        keeps = not is_unknown(value) and proved(isinstance(value, (int, float, ndarray)))
        return valuewise(lambda kind: kind if keeps and kind == "float64" else _kinds.loosened(kind))(self, **options)

    def set_axis(self, labels: Any, *, axis: Any = 0, **_: Any) -> Any:
        if not (is_along_rows(axis) or is_along_columns(axis)):
            return unknown()
        result = self.copy()
        result._relabel_("index" if is_along_rows(axis) else "columns", labels)
        return result

    def squeeze(self, axis: Any = None) -> Any:
        if self.ndim == 1:
            return self if proved(len(self) != 1) else unknown()
        is_column = is_along_columns(axis) or proved(axis is None and len(self) != 1)
        return self.iloc[:, 0] if is_column and proved(self.shape[1] == 1) else unknown()

    def pipe(self, func: Any, *args: Any, **kwargs: Any) -> Any:
        return func(self, *args, **kwargs)

    def groupby(self, by: Any = None, *settings: Any, **options: Any) -> Any:
        return unknown() if settings or "axis" in options else GroupBy(self, options.get("as_index", True))

    def rolling(self, *_: Any, **options: Any) -> Any:
        return unknown() if "step" in options or "on" in options or "method" in options else Window(self)

    expanding = ewm = rolling

    def update(self, *_: Any, **__: Any) -> None:
        valuewise(_kinds.loosened)(self, inplace=True)

    abs = Values.__abs__
    add, radd = Values.__add__, Values.__radd__
    sub = subtract = Values.__sub__
    mul = multiply = Values.__mul__
    div = divide = truediv = Values.__truediv__
    rsub, rdiv, pow, mod, floordiv = (
        Values.__rsub__,
        Values.__rtruediv__,
        Values.__pow__,
        Values.__mod__,
        Values.__mod__,
    )
    rmul, rtruediv, rpow = Values.__rmul__, Values.__rtruediv__, Values.__rpow__
    eq = ne = lt = le = gt = ge = _arithmetic.compare_aligned
    ffill = bfill = round = cummax = cummin = valuewise(lambda kind: kind)
    cumsum = cumprod = valuewise(_kinds.summed)
    interpolate = valuewise(_kinds.with_gaps)
    infer_objects = convert_dtypes = valuewise(_kinds.loosened)
    clip = replace = where = mask = _replacing

    def shift(self, periods: Any = 1, *settings: Any, **options: Any) -> Any:
        if settings or options or is_unknown(periods) or not proved(isinstance(periods, int)):
            return unknown()
        return valuewise(_kinds.with_gaps)(self)

    def diff(self, periods: Any = 1, axis: Any = 0) -> Any:
        return valuewise(lambda kind: kind if kind == "float64" else _kinds.loosened(kind))(self, axis=axis)

    pct_change = diff

    def rank(self, *settings: Any, **options: Any) -> Any:
        return unknown() if len(settings) > 2 or "numeric_only" in options else valuewise(lambda _: "float64")(self)

    rename_axis = unmodelled
    to_csv = writes_method
    info = hist = to_excel = to_json = to_parquet = to_pickle = to_string = inert
