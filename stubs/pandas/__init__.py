"""pandas. A table is known by its sizes, the labels of its columns and what each holds."""

from _rules import inert as _inert

from ._combining import concat, merge
from ._frame import DataFrame
from ._functions import date_range, factorize, get_dummies, isna, to_datetime, to_numeric, unique
from ._index import DatetimeIndex, Index
from ._reading import read_csv, read_excel, read_parquet, read_table
from ._series import Series

cut = qcut = to_timedelta = to_numeric
isnull = notna = notnull = isna
read_feather = read_parquet
set_option = _inert.inert
