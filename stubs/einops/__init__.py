"""einops, for tensors, arrays and lists of them."""

from .einops import einsum, parse_shape, rearrange, reduce, repeat
from .packing import pack, unpack
