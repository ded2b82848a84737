"""Points in space."""

from . import distance
from ._trees import ConvexHull, Delaunay, KDTree

cKDTree = KDTree
distance_matrix = distance.cdist
