"""Beds that all follow one relief, so that every horizon is known exactly."""

import numpy as np


def beds(relief, noise=0.0, samples=200, period=8, seed=0, reflectors=None):
    """Return traces on which the bed at sample s lies at s + relief. `reflectors` is {s: size}."""
    random = np.random.default_rng(seed)
    series = random.laplace(size=samples)
    if reflectors:
        series *= 0.03
        series[list(reflectors)] = list(reflectors.values())
    frequency = np.fft.rfftfreq(samples)
    spectrum = np.fft.rfft(series) * frequency**2 * np.exp(-((period * frequency) ** 2))
    data = np.fft.irfft(spectrum * np.exp(-2j * np.pi * frequency * np.asarray(relief)[..., None]))
    return (data / data.std() + noise * random.standard_normal(data.shape)).astype("f4")


def folds(*shape):
    """Return the relief of a line or a cube."""
    return sum(5 * np.sin(axis / (13 + 4 * k) + 1) for k, axis in enumerate(np.indices(shape)))
