"""`seiskit plot`."""

from typing import TYPE_CHECKING, Any

import click

from seiskit.cli import kinds, shared
from seiskit.cli.commands import command
from seiskit.io.formats import PICTURE_FORMATS

if TYPE_CHECKING:
    from seiskit.running.job import Job


@command(shared.TRACES_IN, shared.TABLES_IN)
@click.option("--wiggle", is_flag=True, help="Draw up to 150 traces as wiggles, with peaks filled.")
@click.option(
    "--clip",
    type=kinds.Number(0, 100, min_open=True),
    metavar="PERCENTILE",
    default=99.0,
    show_default=True,
    help="Where the colour scale ends.",
)
@click.option(
    "--line",
    type=int,
    metavar="N",
    help="The cube's line or the gather to draw.  [default: the middle one]",
)
@shared.axis("In a cube, the number that varies across the picture.")
@click.option(
    "--overlay",
    type=kinds.PATH,
    metavar="FILE",
    help="Draw the lines of this table, from edges or smooth, over the section.",
)
@shared.top
@shared.base
@shared.curves("to draw")
@click.option("--image", is_flag=True, help="Draw the curves side by side, as an image log.")
@shared.x_column
@click.option(
    "--to",
    type=click.Choice(PICTURE_FORMATS),
    help="The format, if -o's extension does not give it.",
)
def plot(top: float | None, base: float | None, **options: Any) -> "Job":
    """Draw a line, a gather, one line of a cube, or a well's logs.

    \b
    seiskit plot line.sgy -o line.png

    Lines of over 2,400 traces or 4,000 samples are thinned to fit, which can alias steep events.
    """
    from seiskit.jobs.plot.job import Plot

    return Plot(span=shared.span(top, base), **options)
