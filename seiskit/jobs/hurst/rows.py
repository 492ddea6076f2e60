"""The table of Hurst estimates, and its picture."""

import os
from collections.abc import Sequence

import numpy as np

from seiskit.core.hurst.estimates import Hurst
from seiskit.core.hurst.methods import SCALING
from seiskit.errors import DataError
from seiskit.io.tables.table import Table
from seiskit.running.outputs import Outputs, text_column

MOST_PANELS = 16

Row = tuple[str | int, Hurst]  # A curve's name or a trace's index, and an estimate for it.


def estimates_table(file: str, rows: Sequence[Row]) -> Table:
    """Return a row for each estimate."""
    series, estimates = zip(*rows, strict=True)
    samples, method, model, *numbers, warning, _ = zip(*estimates, strict=True)
    hurst, low, high = np.round(numbers[:3], 4)
    units = 10 ** (3 - np.floor(np.log10(numbers[3:])))  # So as to keep four digits.
    bands = np.round(numbers[3:] * units) / units
    return Table.of(
        {
            "file": text_column(file, len(rows)),
            "series": np.array(series),
            "samples": np.array(samples),
        }
        | {"method": np.array(method), "model": np.array(model), "hurst": hurst}
        | {"ci_low": low, "ci_high": high, "dimension": (2 - hurst).round(4)}
        | {"band_low": bands[0], "band_high": bands[1], "warning": np.array(warning, object)}
    )


def refuse_if_none(rows: Sequence[Row]) -> None:
    """Fail with the first estimate's excuse, if no series gave a number."""
    if not any(estimate.model for _, estimate in rows):
        name, estimate = rows[0]
        name = f"'{name}'" if isinstance(name, str) else f"trace {name}"
        raise DataError(
            f"{name} has no Hurst exponent ({estimate.warning}); see info, --top and --base"
        )


def draw_estimates(file: str, rows: Sequence[Row], outputs: Outputs) -> None:
    """Draw the first few fits."""
    from seiskit.plots.hurst import Scaling, draw_scalings

    scalings: list[Scaling] = []
    for name, one in rows:
        if one.plot and len(scalings) < MOST_PANELS:
            interval = f" ({one.ci_low:.2f} to {one.ci_high:.2f})" if one.ci_low >= 0 else ""
            doubts = [
                part.split(":")[0]
                for part in one.warning.split("; ")
                if part.startswith(("no", "model"))
            ]
            title = f"{name if isinstance(name, str) else f'Trace {name}'}, {one.method}"
            title = "; ".join([title, f"{one.model}, H = {one.hurst:.2f}{interval}", *doubts])
            is_spectrum = one.method not in SCALING or SCALING[one.method][0] == "spectral"
            label = "Power" if is_spectrum else "Statistic"
            scalings.append(Scaling(title, label, *one.plot, (one.band_low, one.band_high)))
    outputs.picture(draw_scalings(os.path.basename(file), scalings))
