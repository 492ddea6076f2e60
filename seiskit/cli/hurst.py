"""`seiskit hurst`."""

from typing import TYPE_CHECKING, Any

import click

from seiskit.cli import kinds, shared
from seiskit.cli.commands import command
from seiskit.core.hurst.methods import MODELS, SHORTEST, Options
from seiskit.errors import UsageError

if TYPE_CHECKING:
    from seiskit.running.job import Job


def _density(name: str, default: float) -> shared.Decorator:
    return click.option(
        name, type=kinds.Number(0), default=default, show_default=True, help="In g/cm3 or kg/m3."
    )


@command(shared.TRACES_IN, shared.TABLES_IN, shared.TRACES_OUT)
@shared.hurst_methods("whittle")
@shared.defaults_of(Options)("--model", click.Choice(MODELS), "A noise, or a motion: its sum.")
@shared.curves("to analyse")
@shared.x_column
@shared.top
@shared.base
@click.option(
    "--band",
    type=kinds.Pair(float),
    metavar="LOW:HIGH",
    help="Fit these frequencies, in cycles per sample.  [default: whittle finds them]",
)
@click.option(
    "--trim",
    type=kinds.Number(),
    metavar="PERCENT",
    help="Fit the middle 100, 90, 80 or 60% of the frequencies, as the paper does.",
)
@click.option("--porosity", is_flag=True, help="First turn a density into porosity.")
@_density("--matrix-density", 2.65)
@_density("--fluid-density", 1.0)
@click.option(
    "--window",
    type=click.IntRange(SHORTEST),
    metavar="N",
    help="Give H along each series, in windows of N samples. Traces then give a section.",
)
@shared.plot("the log-log fit with its band")
def hurst(
    curves: tuple[str, ...],
    x: str | None,
    top: float | None,
    base: float | None,
    porosity: bool,
    matrix_density: float,
    fluid_density: float,
    window: int | None,
    **options: Any,
) -> "Job":
    """Estimate the Hurst exponent and fractal dimension of logs or traces.

    \b
    seiskit hurst well.las --curve RHOB --porosity --plot hurst.png

    Read the warning column. Noise with H near 1 cannot be told from motion with H near 0, and
    seismic follows no power law. A mild blur or added noise biases H before it can be detected.
    """
    from seiskit.jobs.hurst.job import HurstJob
    from seiskit.jobs.hurst.porosity import Porosity

    if not porosity and (densities := shared.given("matrix_density", "fluid_density")):
        raise UsageError(f"{densities[0]} belongs to --porosity")
    conversion = Porosity(matrix_density, fluid_density) if porosity else None
    return HurstJob(Options(**options), curves, x, shared.span(top, base), conversion, window)
