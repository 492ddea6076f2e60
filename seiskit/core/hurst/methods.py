"""The table of Hurst estimators, and their options."""

from dataclasses import dataclass

from seiskit.core.numerics.choices import check_choice
from seiskit.errors import UsageError

# The module of each estimator but Whittle's, and the function in it that takes (series, samples)
# and returns frequencies with a statistic at each. Then what that function is to be given: the
# `noise`, the `motion`, or the series as it is, which it then classes itself. Last, the factor and
# the term that turn the log-log slope into H, or for a series as it is into the spectrum's beta.
SCALING = {
    "periodogram": ("spectral", "periodogram", "series", -1, 0),
    "wosa": ("spectral", "wosa", "series", -1, 0),
    "morlet": ("spectral", "morlet", "series", -1, 0),
    "paul4": ("spectral", "paul4", "series", -1, 0),
    "dog2": ("spectral", "dog2", "series", -1, 0),
    "dog6": ("spectral", "dog6", "series", -1, 0),
    "rs": ("fluctuations", "rescaled_range", "noise", -1, 0),
    "rs-detrended": ("fluctuations", "detrended_range", "noise", -1, 0),
    "pox": ("fluctuations", "pox", "noise", -1, 0),
    "pox-detrended": ("fluctuations", "detrended_pox", "noise", -1, 0),
    "dispersion": ("fluctuations", "dispersion", "noise", -1, 1),
    "variance": ("fluctuations", "scaled_variance", "motion", -1, 0),
    "dfa": ("fluctuations", "detrended_fluctuation", "series", -2, -1),
}
METHODS = ("whittle", *SCALING)
MODELS = ("auto", "fgn", "fbm")

GENERATORS = ("davies-harte", "spectral")

SHORTEST = 32  # The fewest samples in a row that are analysed.


@dataclass(frozen=True)
class Options:
    """See `seiskit.hurst`."""

    methods: tuple[str, ...] = ("whittle",)
    model: str = "auto"
    band: tuple[float, float] | None = None
    trim: float | None = None

    def __post_init__(self) -> None:
        for method in self.methods:
            check_choice("method", method, METHODS)
        check_choice("model", self.model, MODELS)
        if self.band and self.trim is not None:
            raise UsageError("give --band or --trim, but not both")
        if self.band and not 0 <= self.band[0] < self.band[1] <= 0.5:
            raise UsageError("--band is LOW:HIGH in cycles per sample, from 0 to 0.5")
        if self.trim is not None and not 20 <= self.trim <= 100:
            raise UsageError("--trim is the percentage of the band to keep, from 20 to 100")
