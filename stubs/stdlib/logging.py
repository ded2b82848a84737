"""Logging. Unlike a call of unknown code, it is known to leave its arguments as they were."""

from typing import Any

NOTSET = 0
DEBUG = 10
INFO = 20
WARNING = 30
WARN = WARNING
ERROR = 40
CRITICAL = 50


def log(*_: Any, **__: Any) -> None:
    pass


debug = log
info = log
warning = log
warn = log
error = log
exception = log
critical = log
basicConfig = log


class Logger:
    def __init__(self, name: Any = None, level: Any = NOTSET) -> None:
        self.name = name

    debug = log
    info = log
    warning = log
    warn = log
    error = log
    exception = log
    critical = log
    setLevel = log
    addHandler = log
    log = log


def getLogger(name: Any = None) -> Logger:
    return Logger(name)
