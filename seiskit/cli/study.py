"""`seiskit study`."""

from typing import TYPE_CHECKING, Any

import click

from seiskit.cli import shared

if TYPE_CHECKING:
    from seiskit.jobs.task import Job


@click.group()
def study() -> None:
    """Repeat a paper's experiment, as a table and a figure.

    \b
    seiskit study interpolation line.sgy --plot study.png > study.csv

    A study measures one line, or made series. It says little about data unlike them.
    """


@study.add_command
@shared.command(shared.TRACES_IN, shared.TABLE_OUT)
@click.option(
    "--traces",
    type=click.IntRange(3),
    metavar="N",
    default=129,
    show_default=True,
    help="Use the middle 2^k + 1 live traces, up to this many.",
)
@shared.axis("In a cube, the number that varies along the line studied.")
@shared.seed
@shared.plot("the thesis's figures")
def interpolation(**options: Any) -> "Job":
    """Find which interpolation method suits a file.

    \b
    seiskit study interpolation line.sgy --plot study.png > study.csv

    Every method rebuilds a stretch of the middle line from m = 2, 3, 5, 9 ... of its traces, as
    in Operti's thesis. The narrowest gap that can be tested is 2, so for --factor, where the
    gap is 1, the ranking is only a guide.
    """
    from seiskit.jobs.study_interpolation import StudyInterpolation

    return StudyInterpolation(**options)
