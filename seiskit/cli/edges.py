"""`seiskit edges`."""

from typing import TYPE_CHECKING, Any

import click

from seiskit.cli import kinds, shared
from seiskit.cli.commands import command
from seiskit.core.edges.methods import CRITERIA, EVENTS, METHODS, Options

if TYPE_CHECKING:
    from seiskit.running.job import Job

_parameter = shared.defaults_of(Options)


@command(shared.TRACES_IN, shared.TABLES_IN, shared.TABLE_OUT)
@_parameter("--method", click.Choice(list(METHODS)), "The adaptive default, or one of Bunks's.")
@_parameter("--event", click.Choice(EVENTS), "Steps part flat-valued beds. Seismic has the others.")
@click.option(
    "--min-length",
    type=kinds.Number(0),
    metavar="TRACES",
    help="Drop shorter lines.  [default: 15 for auto, 4 for combined]",
)
@_parameter("--min-strength", kinds.Number(0), "Drop weaker lines, in the data's unit.")
@click.option("--scales", is_flag=True, help="Find thick beds, then fine beds within them.")
@_parameter("--block", int, "The side of the blocks that --scales averages.")
@shared.blur
@shared.given_dip
@shared.max_dip
@shared.axis("In a cube, the number that varies along the lines searched.")
@shared.curves("that is a column of the image")
@_parameter("--threshold", kinds.Number(0), "auto: a line's least strength, over the noise.")
@click.option(
    "--reach",
    type=int,
    metavar="N",
    help="auto: the traces averaged on each side.  [default: from the noise]",
)
@_parameter("--window", int, "Bunks's methods: the side of the square window.")
@_parameter("--angles", int, "How many dips they try, over a half turn.")
@_parameter("--criterion", click.Choice(CRITERIA), "Unweighted variances, eq. 5.12 or eq. 5.13.")
@_parameter("--noise-variance", kinds.Number(), "Sigma squared, over the data's variance.")
@_parameter("--dip-threshold", kinds.Number(0, 1), "cluster, combined: t_d of eq. 5.14.")
@_parameter("--edge-threshold", kinds.Number(0), "cluster, combined: t_e of eq. 5.15.")
@click.option("--drop-singletons", is_flag=True, help="cluster, combined: drop lone edges.")
@_parameter("--dynamics-noise", kinds.Pair(float), "kalman, combined: q1:q2.")
@click.option(
    "--observation-noise",
    type=kinds.Pair(float),
    help="kalman, combined: r1:r2.  [default: from the likelihood's curvature]",
)
@_parameter("--gates", kinds.Pair(float), "kalman, combined: alpha:beta.")
@_parameter("--coast", int, "kalman, combined: h, the traces crossed with no edge.")
@_parameter("--closeness", kinds.Number(), "combined: l_c, within which lines are averaged.")
@shared.plot("the lines over the section")
def edges(
    axis: str | None,
    dip_file: str | None,
    curves: tuple[str, ...],
    blur: float | None,
    **options: Any,
) -> "Job":
    """Trace bed boundaries or horizons, as a table of picks.

    \b
    seiskit edges line.sgy --event peak --plot horizons.png > horizons.csv

    A line ends at a fault, and is not matched to its other half. A throw of about a sample
    is followed as a bend. Near-vertical beds fail, and beds thinner than the noise allows merge.
    Bunks's methods find an edge in every window, so in thick beds they also trace noise.
    """
    from seiskit.jobs.edges.job import Edges

    return Edges(Options(**options, blur=blur or 0), axis, dip_file, curves, blur is None)
