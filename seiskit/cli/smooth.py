"""`seiskit smooth`."""

from typing import TYPE_CHECKING

import click

from seiskit.cli import shared

if TYPE_CHECKING:
    from seiskit.jobs.task import Job


@shared.command(shared.TRACES_IN, shared.TRACES_OUT)
@click.option("--method", type=click.Choice(["dip"]), default="dip")
@click.option(
    "--window",
    type=int,
    metavar="N",
    default=9,
    show_default=True,
    help="dip: the traces to combine, an odd number.",
)
@click.option(
    "--statistic",
    type=click.Choice(["mean", "median"]),
    default="mean",
    show_default=True,
    help="dip: the median removes spikes too.",
)
@shared.given_dip
@shared.max_dip
@shared.axis("dip: in a cube, the number that varies along the lines smoothed.")
@shared.plot("the data and the result")
def smooth(
    method: str,
    window: int,
    statistic: str,
    dip_file: str | None,
    max_dip: float | None,
    axis: str | None,
) -> "Job":
    """Remove noise along a section's beds."""
    from seiskit.core.dip.smoothing import Smoothing
    from seiskit.jobs.smooth_dip import SmoothAlongDip

    return SmoothAlongDip(Smoothing(window, statistic, max_dip), axis, dip_file)
