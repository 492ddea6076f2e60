"""Fourier transforms across the traces of a small patch, for all of a frame's frequencies at once.

A patch is (cells, `PAIR`), row after row, and its sides are powers of 2 up to `LONGEST`. Its
wavenumbers come out in bit-reversed order, which is the order that the inverse takes.
"""

import numpy as np

from seiskit.arrays import Array
from seiskit.core.numerics.kernels import fast_helper
from seiskit.core.numerics.lanes import WIDTH, load, store

LONGEST = 64
_COSINES = np.cos(2 * np.pi * np.arange(LONGEST) / LONGEST).astype(np.float32)
_SINES = np.sin(2 * np.pi * np.arange(LONGEST) / LONGEST).astype(np.float32)


def bit_reversed(length: int) -> Array:
    """Return the wavenumber at each place along a transformed side."""
    return np.arange(length).reshape([2] * (length.bit_length() - 1)).T.ravel()


@fast_helper
def to_wavenumbers(patch: Array, rows: int, columns: int) -> None:
    """Transform a patch in place, by halving in frequency."""
    cells, half = rows * columns, rows * columns // 2
    while half:
        # Row after row, the stages down the columns are the first stages of one long transform.
        run = columns if half >= columns else 1
        for turn in range(half // run):
            angle = np.uint64(turn * run * (LONGEST // 2) // half)
            cosine, sine = _COSINES[angle], _SINES[angle]
            for group in range(turn * run, cells, 2 * half):
                for at in range(group, group + run):
                    a, b = load(patch, (at, 0)), load(patch, (at, WIDTH))
                    c, d = load(patch, (at + half, 0)), load(patch, (at + half, WIDTH))
                    store(patch, (at, 0), a + c)
                    store(patch, (at, WIDTH), b + d)
                    store(patch, (at + half, 0), cosine * (a - c) + sine * (b - d))
                    store(patch, (at + half, WIDTH), cosine * (b - d) - sine * (a - c))
        half //= 2


@fast_helper
def from_wavenumbers(patch: Array, rows: int, columns: int) -> None:
    """Undo `to_wavenumbers`, but for a factor of the number of cells."""
    cells, half = rows * columns, 1
    while half < cells:
        run = columns if half >= columns else 1
        for turn in range(half // run):
            angle = np.uint64(turn * run * (LONGEST // 2) // half)
            cosine, sine = _COSINES[angle], _SINES[angle]
            for group in range(turn * run, cells, 2 * half):
                for at in range(group, group + run):
                    c, d = load(patch, (at + half, 0)), load(patch, (at + half, WIDTH))
                    c, d = cosine * c - sine * d, cosine * d + sine * c
                    a, b = load(patch, (at, 0)), load(patch, (at, WIDTH))
                    store(patch, (at, 0), a + c)
                    store(patch, (at, WIDTH), b + d)
                    store(patch, (at + half, 0), a - c)
                    store(patch, (at + half, WIDTH), b - d)
        half *= 2
