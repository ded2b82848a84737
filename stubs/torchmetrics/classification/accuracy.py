"""The share of right classes."""

from . import Accuracy as Accuracy
from . import BinaryAccuracy as BinaryAccuracy
from . import MulticlassAccuracy as MulticlassAccuracy
from . import MultilabelAccuracy as MultilabelAccuracy
