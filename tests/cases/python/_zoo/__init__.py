from .blocks import Doubling
from .narrow import *
from .registry import create
from .wide import *
