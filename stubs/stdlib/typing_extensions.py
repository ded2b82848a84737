"""The newer parts of `typing`. This file is kept here because mypy refuses a module of this name on its search path."""

from typing import *  # noqa: F403
from warnings import deprecated as deprecated  # type: ignore[attr-defined]
