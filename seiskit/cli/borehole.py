"""The options that describe a borehole, and `seiskit synth borehole`."""

import re
from typing import TYPE_CHECKING, Any

import click

from seiskit.cli import kinds, shared
from seiskit.cli.commands import command
from seiskit.io.formats import TABLE_FORMATS

if TYPE_CHECKING:
    from seiskit.running.job import Job


class _Length(click.types.StringParamType):
    """A number above 0, and any unit of length that follows it."""

    name = "length"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        parts = re.fullmatch(r"\s*([-+.\deE]+)\s*(in|ft|mm|cm|m|)\s*", str(value).lower())
        if not parts:
            self.fail(f"'{value}' is not a length such as 0.216, 8.5in or 216mm", param, ctx)
        return kinds.POSITIVE.convert(parts[1], param, ctx), parts[2]


LOG_OUT = [
    shared.under("Output")("--to", type=click.Choice(TABLE_FORMATS), help="The table's format.")
]


def hole_options(heading: str = "Options") -> shared.Decorator:
    """Return --diameter, --survey and --zero, which make a `Borehole`."""
    option = shared.under(heading)
    diameter = option(
        "--diameter",
        type=_Length(),
        help="Of the borehole, in the unit of depth or as 8.5in.  [default: from the caliper]",
    )
    survey = option(
        "--survey",
        type=kinds.PATH,
        metavar="FILE",
        help="A table of depth, deviation and azimuth, for true dips.  [default: from the log]",
    )
    zero = option(
        "--zero",
        type=click.Choice(["north", "high-side", "north-edge", "high-side-edge"]),
        metavar="north|high-side",
        help="Where the first sector points. Add -edge if it starts there, and is not centred."
        "  [default: from the log's RB, P1NO or P1AZ]",
    )
    return lambda function: diameter(survey(zero(function)))


def _number(name: str, kind: Any, default: Any, text: str) -> shared.Decorator:
    return click.option(name, type=kind, default=default, show_default=True, help=text)


@command(LOG_OUT, inputs=False)
@_number("--sectors", click.IntRange(1, 720), 48, "Round the hole.")
@_number("--samples", kinds.COUNT, 1200, "Down it.")
@_number("--top", kinds.Number(-1e6, 1e6), 2000.0, "In metres.")
@_number("--step", kinds.Number(0.0001, 10), 0.01, "In metres.")
@_number("--diameter", _Length(), "8.5in", "In metres, or with a unit.")
@_number("--deviation", kinds.Number(0, 180), 0.0, "The hole's, from straight down.")
@_number("--heading", kinds.Number(0, 360), 0.0, "The hole's azimuth.")
@_number("--dip", kinds.Number(0, 89), 30.0, "The beds' apparent dip, which wanders a little.")
@_number("--deepest", kinds.Number(0, 360), 120.0, "Their apparent azimuth, from the high side.")
@_number("--thickness", kinds.Number(0.1, 1e9), 2.0, "Their mean, in radii of the hole.")
@_number("--fractures", click.IntRange(0, 100_000), 4, "How many cross them.")
@_number("--noise", kinds.Number(0, 10), 0.3, "Its RMS, over the mean step between beds.")
@_number("--coverage", kinds.Number(0.1, 1), 1.0, "The share of the wall that four pads see.")
@click.option("--truth", type=kinds.PATH, metavar="FILE", help="Write the planes.")
@shared.seed
@shared.plot("the image and its planes")
def borehole(
    sectors: int,
    samples: int,
    top: float,
    step: float,
    diameter: tuple[float, str],
    deviation: float,
    heading: float,
    deepest: float,
    **options: Any,
) -> "Job":
    """Make a resistivity image of beds and fractures, as LAS.

    \b
    seiskit synth borehole --truth planes.csv -o made.las
    """
    from seiskit.jobs.synth.borehole import SynthBorehole

    options["azimuth"] = deepest
    return SynthBorehole(sectors, samples, top, step, diameter, (deviation, heading), options)
