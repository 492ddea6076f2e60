"""What a strip of traces shows of boundaries, before any is picked."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from seiskit.arrays import Array
from seiskit.core.dip.adaptive import Estimator
from seiskit.core.dip.following import average_along, finely_sampled, side_stacks
from seiskit.core.edges.methods import Options
from seiskit.core.numerics.blurs import blur, filtered_down
from seiskit.core.numerics.measures import mean_and_spread
from seiskit.core.numerics.strips import Section, Strip

_WILD = 100  # In standard deviations. A spike counts as no more, or it would hide all around it.
_TALLEST = 1.3  # The dip's window, in periods. A taller one carries dips across an unconformity.
_WIDER = 1.6
_UNUSUAL = 2.1  # A fault's misfit is this many times that of the gaps around it,
_UNLIKE = {True: 0.15, False: 0.25}  # and this share of the energy, for steps and reflections.


class Evidence(NamedTuple):
    """Arrays like the strip. A response is a step's height, or else the trace's amplitude."""

    response: Array
    averaged: Array  # The response, averaged along the beds. It is NaN at nulls.
    noise: Array  # The RMS of the noise in one trace's response.
    floor: Array  # The response that is too weak to matter beside its neighbours, noise apart.
    slope: Array
    is_open: Array  # 1 where no fault parts a trace from the next, and else 0.


@dataclass(frozen=True)
class Detector:
    """The method as set for one line of live traces."""

    is_step: bool
    amplitude: float
    estimator: Estimator = field(default_factory=Estimator)
    width: float = 1.0  # Of the Gaussian whose derivative finds steps, in samples.
    reach: int = 1  # The traces averaged on each side.

    @classmethod
    def of(cls, section: Section, options: Options) -> "Detector":
        """Measure a sample of the line."""
        detector = cls(options.event == "step", mean_and_spread(section)[1])._fitted(
            section, options
        )
        if detector.is_step:
            # A step stands out of noise best at low frequencies, but thin beds need the high ones.
            width = max(0.7 + np.sqrt(detector.estimator.noise), 1)
            detector = replace(detector, width=float(width))._fitted(section, options)
        return detector

    def _fitted(self, section: Section, options: Options) -> "Detector":
        responses = replace(section, source=lambda rows: self._response(section.source(rows)))
        estimator = replace(
            Estimator.of(responses, max_dip=options.max_dip, chooses_window=False), tallest=_TALLEST
        )
        if self.is_step:
            estimator = replace(
                estimator, noise=min(estimator.noise, 4 * self._white_noise(section) + 1e-3)
            )
        reach = round(1 + (17 if self.is_step else 8) * np.sqrt(estimator.noise))
        if options.reach is not None:
            # Whoever asks for a short reach has tight bends, which a wide window would flatten.
            reach = options.reach
            estimator = replace(estimator, width=4 * min(max(reach, 1), estimator.window[0]))
        elif self.is_step:
            # Steps are averaged twice as far as reflections, and need a steadier dip for it.
            estimator = replace(estimator, width=4 * _WIDER * estimator.window[0])
        return replace(self, estimator=estimator, reach=reach)

    @property
    def tolerance(self) -> float:
        """How many samples a pick may lie from where the dip leads its neighbour."""
        return 0.5 + self.width if self.is_step else max(self.estimator.period / 5, 1)

    @property
    def resolution(self) -> float:
        """How many samples apart two boundaries may be when one's line is lost in the other's."""
        return 3 + 2.5 * self.width if self.is_step else 1.5 * self.estimator.period

    @property
    def margin(self) -> int:
        """The traces on each side that matter to a trace's evidence."""
        return self.estimator.margin + 2 * self.reach + 48

    def apply(self, strip: Strip) -> Evidence:
        """Return the evidence."""
        slopes, there = strip.slopes, np.isfinite(strip.traces)
        response = self._response(strip.traces)
        if slopes is None:
            slopes = self.estimator.slopes(strip._replace(traces=response))
        fine, gap_slopes = finely_sampled(response), (slopes[1:] + slopes[:-1]) / 2
        is_open = ~self._faults(fine, strip.positions, gap_slopes)
        lags = gap_slopes * np.diff(strip.positions)[:, None]
        averaged = average_along(fine, lags, is_open, self.reach)

        left, right, levers = side_stacks(fine, strip.positions, gap_slopes, 1)
        is_data = there if self.is_step else there & (strip.traces != 0)
        usable = (levers > 0) & is_data[1:] & is_data[:-1]
        noise = (
            np.sqrt(np.pi)
            / 2
            * _local_mean(np.minimum(np.abs(left - right), _WILD), usable, 12, 24)
        )
        size = _local_mean(np.minimum(np.abs(averaged), _WILD), is_data, 12, 60)
        floor = size * (0.15 if self.is_step else 0.4)
        noise, is_open = (np.vstack([gaps, gaps[-1:]]) for gaps in (noise, is_open))
        averaged[~is_data] = np.nan
        return Evidence(response, averaged, noise + 1e-6, floor + 1e-5, slopes, is_open)

    def _response(self, traces: Array) -> Array:
        """Return each step's height, or else the amplitude. Nulls give nothing."""
        with np.errstate(invalid="ignore"):
            values = (np.diff(traces.astype(float)) if self.is_step else traces) / self.amplitude
        values = np.nan_to_num(values, posinf=0, neginf=0).clip(-1e6, 1e6).astype(np.float32)
        if not self.is_step:
            return values
        return filtered_down(np.pad(values, ((0, 0), (1, 1))), self._taps)[:, :-1]

    @property
    def _taps(self) -> Array:
        """A Gaussian for differences, each of which lies half a sample before its index."""
        offsets = np.arange(-int(3 * self.width + 1), int(3 * self.width + 1) + 1) - 0.5
        return np.exp(-0.5 * (offsets / self.width) ** 2)

    def _white_noise(self, section: Section) -> float:
        """Return the energy of white noise over the signal's, from the flat parts of the beds.

        Unlike the dip's own measure, this does not take unconformities and staircases for noise.
        """
        traces = np.concatenate([strip.traces for strip in section.samples_of(24, 4)])
        steps = np.abs(np.diff(traces.astype(float) / self.amplitude))
        spread = 1.05 * np.median(steps[np.isfinite(steps)]) if np.isfinite(steps).any() else 0
        noise = spread**2 * np.square(np.diff(self._taps)).sum()
        return float(noise / max(np.square(self._response(traces)).mean() - noise, 1e-9))

    def _faults(self, fine: Array, positions: Array, slopes: Array) -> Array:
        """Return the gaps whose two sides differ by far more than their neighbours' do."""
        reach = 1 + int(0.28 * self.reach)
        left, right, levers = side_stacks(fine, positions, slopes, reach)
        down = 2.5 * self.estimator.period
        ours, theirs, shared = (
            blur(product * (levers > 0), 0, down) for product in (left**2, right**2, left * right)
        )
        energy = np.sqrt(ours) * np.sqrt(theirs)  # So that a change of gain is no misfit.
        misfit = (energy - shared).clip(0)
        usual = _local_mean(np.sqrt(misfit), levers > 0, 6 + 2 * reach, down) ** 2
        padded = np.pad(misfit, ((reach + 1, reach + 1), (0, 0)))
        nearby = np.maximum.reduce([padded[at : at + len(misfit)] for at in range(2 * reach + 3)])
        is_large = (misfit > _UNUSUAL * usual) & (
            misfit - usual > _UNLIKE[self.is_step] * (energy - usual)
        )
        return is_large & (misfit > 0.9 * nearby)


def _local_mean(values: Array, usable: Array, across: float, down: float) -> Array:
    return blur(values * usable, across, down) / (blur(usable, across, down) + 1e-6)
