"""A binary heap of cells, in two arrays. Item 0 of `cells` is the count, and item 1 the least."""

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_helper


@fast_helper
def push(cells: Array, keys: Array, cell: int, key: float) -> None:
    """Add a cell."""
    cells[0] += 1
    at = cells[0]
    while at > 1 and keys[at // 2] > key:
        cells[at], keys[at] = cells[at // 2], keys[at // 2]
        at //= 2
    cells[at], keys[at] = cell, key


@fast_helper
def pop(cells: Array, keys: Array) -> None:
    """Remove the cell with the least key."""
    last, at = cells[0], 1
    cells[0] -= 1
    while 2 * at < last:
        child = 2 * at + (2 * at + 1 < last and keys[2 * at + 1] < keys[2 * at])
        if keys[child] >= keys[last]:
            break
        cells[at], keys[at] = cells[child], keys[child]
        at = child
    cells[at], keys[at] = cells[last], keys[last]
