"""Images of beds whose every boundary is known, and the scoring of lines against them."""

import numpy as np


def beds(seed=0, noise=0.0, throw=0.0, unconformity=False, traces=200, samples=200):
    """Return an image, and (boundaries, traces) samples that are NaN where a boundary is absent.

    A fault is in the middle, and a boundary's two halves count as two boundaries.
    """
    random = np.random.default_rng(seed)
    x, t = np.arange(traces), np.arange(samples)
    relief = 0.35 * x + 5 * np.sin(x / 25 + random.uniform(0, 7)) + throw * (x >= traces // 2)
    tops = np.cumsum(random.uniform(10, 20, 40))[:, None] + relief - 100
    surface = (50 - 0.04 * x if unconformity else 0 * x - 9.0)[None]
    levels = (-1) ** np.arange(41) * random.uniform(0.3, 0.7, 41)

    def below(boundaries):
        return (t - boundaries[:, :, None] + 0.5).clip(0, 1)

    old = levels[0] + np.tensordot(np.diff(levels), below(tops), 1)
    cover = 1.6 - below(surface - 15)[0] * 3.1
    image = cover + (old - cover) * below(surface)[0]
    tops[tops < surface] = np.nan
    if throw:
        tops = np.vstack(
            [np.where(side, tops, np.nan) for side in (x < traces // 2, x >= traces // 2)]
        )
    truth = np.vstack([tops, surface, surface - 15])
    truth[(truth < 1) | (truth > samples - 2)] = np.nan
    return image + noise * random.standard_normal(image.shape), truth[
        np.isfinite(truth).any(axis=1)
    ]


def _matches(found, truth):
    distance = np.abs(truth[:, np.rint(found.trace).astype(int)] - found.sample)
    return np.nan_to_num(distance, nan=99)


def f1_score(found, truth):
    """Return F1 for points within a sample of a boundary. A second point there is a false one."""
    distance = _matches(found, truth)
    hit = distance.min(axis=0) <= 1
    distinct = len(set(zip(distance.argmin(axis=0)[hit], found.trace[hit], strict=True)))
    return 2 * distinct / (len(found.trace) + np.isfinite(truth).sum())


def jumps(found, truth):
    """Return how many lines follow two boundaries, each for five traces where it runs alone."""
    distance = _matches(found, truth)
    alone = (distance.min(axis=0) <= 1) & ((distance < 3).sum(axis=0) == 1)
    pairs = np.array([found.boundary, distance.argmin(axis=0)])[:, alone]
    pairs, counts = np.unique(pairs, axis=1, return_counts=True)
    return np.count_nonzero(np.bincount(pairs[0, counts >= 5]) > 1)
