"""Nodes as a NumPy array. NumPy is optional, so it is imported only once an array is at hand or asked for."""

from __future__ import annotations

from typing import Any

from ._calls import Error

INDEX_BITS = (1 << 31) - 1


def _switch_edges(nodes: Any) -> None:
    """C negates an edge by its top bit, and JSON by all its bits. This goes either way."""
    flat = nodes.reshape(-1)
    if flat.size and flat.min() < 0:
        flat ^= flat >> 31 & INDEX_BITS


def to_array(packed: Any) -> Any:
    import numpy

    nodes = numpy.frombuffer(packed, numpy.int32).reshape(-1, 3).copy()
    _switch_edges(nodes)
    return nodes


def from_array(array: Any) -> Any:
    """The nodes as C has them. `None` if the array does not hold integers, so that each item is checked."""
    import numpy

    array = numpy.asarray(array)
    if array.ndim != 2 or array.shape[1] != 3:
        raise Error(f"an array of nodes has the shape (size, 3), not {array.shape}")
    if array.dtype.kind not in "iu" or not array.size:
        return None
    if array[:, 0].min() < 0:
        raise Error(f"var must be from 0 to 2**32 - 1, not {array[:, 0].min()}")
    if not numpy.can_cast(array.dtype, numpy.int32) and max(int(array.max()), ~int(array.min())) > INDEX_BITS:
        raise Error("the variables and edges of an array of nodes must be under 2**31")
    nodes = numpy.array(array, numpy.int32, order="C")
    _switch_edges(nodes)
    return nodes
