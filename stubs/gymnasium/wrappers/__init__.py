"""The usual wrappers, also under the names that they had before Gymnasium 1.0."""

from . import vector
from ._observations import *
from ._transparent import *
