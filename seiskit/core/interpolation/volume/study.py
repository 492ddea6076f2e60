"""Operti's experiment in three dimensions: rebuild a cube from a lattice, or a scatter, of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.api import fill_array, fill_lines
from seiskit.core.interpolation.methods import Options
from seiskit.core.interpolation.scoring import score
from seiskit.core.interpolation.study import CONTENDERS, Trial

GAPS = (8, 4, 2)
LINE_BY_LINE = "dtwi along lines"


def cube_trials(cube: Array, live: Array, seed: int = 0) -> Iterator[Trial]:
    """Yield every method's trial from every gap-th trace both ways, and from as many at random."""
    line, trace = np.indices(live.shape)
    draw = np.random.default_rng(seed).random(live.shape)
    is_corner = np.isin(line, (0, line.max())) & np.isin(trace, (0, trace.max()))
    for gap in (gap for gap in GAPS if gap < min(live.shape)):
        lattice = (line % gap == 0) & (trace % gap == 0)
        scatter = draw <= np.quantile(draw, lattice.mean())
        for pattern, kept in (("regular", lattice), ("random", scatter)):
            known = (kept | is_corner) & live
            for method, options in (CONTENDERS | {LINE_BY_LINE: Options()}).items():
                options = replace(options, seed=seed)
                if method == LINE_BY_LINE:
                    filled = fill_lines(cube, known, options)[0]
                else:
                    filled = fill_array(cube, known, options, ends="nearest")[0]
                errors = np.square(filled - cube, dtype=float).mean(axis=2) * live
                measured = score(filled, cube, live & ~known)
                yield Trial(method, int(known.sum()), gap, measured, errors, np.nan, pattern)
