"""Loguru. Unlike a call of unknown code, logging leaves its arguments as they were."""

from typing import Any

from _rules.inert import inert
from _rules.partial import Partial
from tenon import proved, unknown


class _Logger(Partial):
    add = critical = debug = error = exception = info = log = remove = success = trace = warning = inert

    def bind(self, *_: Any, **__: Any) -> "_Logger":
        return self

    opt = patch = bind

    def catch(self, exception: Any = None, **options: Any) -> Any:
        """As a bare decorator it only logs a failure. With options, the failure may be expected."""
        return exception if proved(callable(exception) and not isinstance(exception, type)) else unknown()


logger = _Logger()
