"""The short names of `jax.tree_util`."""

from . import tree_util as _util

map = _util.tree_map
map_with_path = _util.tree_map_with_path
leaves = _util.tree_leaves
structure = _util.tree_structure
flatten = _util.tree_flatten
flatten_with_path = _util.tree_flatten_with_path
leaves_with_path = _util.tree_leaves_with_path
all = _util.tree_all
transpose = _util.tree_transpose
unflatten = _util.tree_unflatten
reduce = _util.tree_reduce
