"""The default estimator: the slope of least variance along the beds, found continuously.

It maximises the likelihood of Bunks's rho model, as the thesis's methods do. From the start that
`scan` gives, Gauss-Newton steps align the stacks on the two sides of each gap, along curved
paths. The filter, the stacks' reach and the window all follow from the line's own spectra of
signal and noise. Only live traces take part, at their true positions.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seiskit.arrays import Array, between_mutes
from seiskit.core.dip.following import finely_sampled, side_stacks
from seiskit.core.dip.methods import Options
from seiskit.core.dip.scan import scanned_slopes
from seiskit.core.numerics.blurs import blur, derivative, filtered_down, gaussian
from seiskit.core.numerics.measures import (
    LONGEST,
    SHORTEST,
    dominant_period,
    standardised,
    typical_amplitude,
)
from seiskit.core.numerics.strips import Operator, Section, Strip, between_rows, without_nulls

_STEPS = 2
_SEGMENT = 128  # Samples in each piece of trace whose spectrum is taken.


def prepare(section: Section, options: Options) -> Operator:
    """Return the method, which gives slopes and their confidence."""
    estimator = Estimator.of(section, options.window, options.max_dip)

    def apply(strip: Strip) -> tuple[Array, ...]:
        slopes, confidence = estimator.apply(strip)
        if not (strip.traces[:, [0, -1]] == 0).any():
            return slopes, confidence
        # A mute is alike from trace to trace, but has no dip. Slopes stay along its edge, for
        # whatever follows a bed into it.
        is_data = np.isfinite(between_mutes(strip.traces)) | ~np.isfinite(strip.traces)
        return slopes * (blur(is_data, 1, estimator.period / 3) > 0), confidence * is_data

    return Operator(apply, estimator.margin)


@dataclass(frozen=True)
class Estimator:
    """The method as set for one line."""

    amplitude: float = 1.0
    period: float = 8.0
    noise: float = 0.3  # Its energy over the signal's, in the filtered traces' time derivative.
    taps: Array | None = None
    width: float | None = None
    max_dip: float | None = None
    tallest: float = np.inf  # A limit on the window's height, in periods.

    @classmethod
    def of(
        cls, section: Section, width: float | None = None, max_dip: float | None = None
    ) -> "Estimator":
        """Measure a sample of the line, with a first estimate of its slopes."""
        if np.count_nonzero(section.live) < 2:
            return cls()
        strips = section.samples_of(24, 4)
        sample = without_nulls(np.concatenate([strip.traces for strip in strips]))
        pilot = cls(typical_amplitude(sample), dominant_period(sample), 0.3, None, width, max_dip)
        signal, noise = sum(map(pilot._spectra, strips), np.zeros((2, _SEGMENT // 2 + 1)))
        if not signal.any():
            return pilot
        # For a time shift, each frequency is worth about its share of signal.
        power = signal / (signal + noise + 1e-6 * signal.max())
        taps = np.roll(np.fft.irfft(np.sqrt(power)), 24)[:49] * np.hanning(51)[1:-1]
        squares = np.fft.rfftfreq(_SEGMENT) ** 2
        roughness = (signal * power) @ squares + 1e-9 * signal.sum()
        period = np.clip(np.sqrt(signal @ power / roughness), SHORTEST, LONGEST)
        share = min((noise * power) @ squares / roughness, 4)
        return cls(pilot.amplitude, float(period), float(share), taps, width, max_dip)

    @property
    def window(self) -> tuple[float, float]:
        """The standard deviations of the window, in traces and in samples."""
        across = 0.7 + 8 * self.noise**0.4
        down = min(0.14 + 4 * self.noise**0.32, self.tallest) * self.period
        return across if self.width is None else self.width / 4, down

    @property
    def reach(self) -> int:
        """The traces in the stack on each side of a gap."""
        return min(round(1 + 6 * self.noise**0.28), round(self.window[0]) + 1)

    @property
    def margin(self) -> int:
        """The traces on each side beyond which none changes a slope noticeably."""
        return round(5 * self.window[0]) + 2 * self.reach + 2

    def slopes(self, strip: Strip) -> Array:
        """Return the slope in samples per trace."""
        if np.count_nonzero(strip.live) < 2:
            return np.zeros(strip.traces.shape, np.float32)
        return _on_traces(self._gap_slopes(*self._conditioned(strip, self.taps), _STEPS), strip)

    def apply(self, strip: Strip) -> tuple[Array, ...]:
        """Return the slopes, and how alike the traces are along them."""
        if np.count_nonzero(strip.live) < 2:
            return tuple(np.zeros((2, *strip.traces.shape), np.float32))
        traces, positions = self._conditioned(strip, self.taps)
        slopes = self._gap_slopes(traces, positions, _STEPS)
        # A level that neighbours share, as within a thick bed, is no layering.
        detail = self._conditioned(strip, None)[0]
        detail = detail - filtered_down(detail, gaussian(self.period / 2))
        left, right, levers = side_stacks(finely_sampled(detail), positions, slopes, 1)
        likeness = _likeness(left, right, levers, 1.5, self.period / 2)
        return _on_traces(slopes, strip), _on_traces(likeness, strip) * np.isfinite(strip.traces)

    def _conditioned(self, strip: Strip, taps: Array | None) -> tuple[Array, Array]:
        """Return the live traces, filtered and about their means, and their positions."""
        live = strip.live
        traces = standardised(without_nulls(strip.traces[live]), self.amplitude)
        return traces if taps is None else filtered_down(traces, taps), strip.positions[live]

    def _gap_slopes(self, traces: Array, positions: Array, steps: int) -> Array:
        slopes = scanned_slopes(traces, positions, self.period, self.window, self.max_dip)
        fine = finely_sampled(traces)
        for _ in range(steps):
            left, right, levers = side_stacks(fine, positions, slopes, self.reach)
            gradient = derivative(left + right) * (levers > 0) / 2
            # Across a fault the two sides are unlike, and say nothing of the dip beside it.
            trust = _likeness(left, right, levers, 0.5, 1.5 * self.period) ** 2 + 0.01
            weights = trust * gradient**2 + 1e-12
            # Each sample's own least-squares slope, times its weight.
            wanted = weights * slopes + trust * gradient * (left - right) / np.maximum(levers, 1e-3)
            mass = blur(weights, *self.window)
            mean = blur(wanted, *self.window) / mass
            # Smoothing flattens folds. Adding the smoothed residual restores them.
            mean += blur(wanted - weights * mean, *self.window) / mass
            slopes += (mean - slopes).clip(-self.period / 8, self.period / 8)
        return slopes if self.max_dip is None else slopes.clip(-self.max_dip, self.max_dip)

    def _spectra(self, strip: Strip) -> Array:
        """Return the power that neighbours share along the beds, and the power that they do not."""
        traces, positions = self._conditioned(strip, None)
        slopes = self._gap_slopes(traces, positions, 1)
        left, right, levers = side_stacks(finely_sampled(traces), positions, slopes, 1)
        length, smoothing = min(_SEGMENT, traces.shape[1]), gaussian(1.5)

        def power(values: Array) -> Array:
            pieces = sliding_window_view(values * (levers > 0), length, 1)[:, :: length // 2 + 1]
            spectra = np.abs(np.fft.rfft(pieces * np.hanning(length + 2)[1:-1], _SEGMENT)) ** 2
            summed = np.pad(spectra.sum(axis=(0, 1)), len(smoothing) // 2, "reflect")
            return np.convolve(summed, smoothing, "valid")

        noise = power(left - right) / 2
        return np.array([(power(left + right) / 4 - noise / 2).clip(0), noise])


def _on_traces(gaps: Array, strip: Strip) -> Array:
    """Return rows that belong to the gaps between live traces, at every trace."""
    live = strip.positions[strip.live]
    return between_rows(gaps, (live[1:] + live[:-1]) / 2, strip.positions)


def _likeness(left: Array, right: Array, levers: Array, across: float, down: float) -> Array:
    """Return the share of the energy in a window that the two sides have in common."""
    shared, energy = (
        blur(p * (levers > 0), across, down) for p in (2 * left * right, left**2 + right**2)
    )
    return (shared / (energy + 1e-10)).clip(0, 1)
