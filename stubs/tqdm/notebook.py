"""The same progress bars, drawn to suit a notebook."""

from . import tqdm as tqdm
from . import trange as trange
