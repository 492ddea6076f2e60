"""The options that commands share, and the step from them to a running job."""

import functools
import logging
import math
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from seiskit.core.hurst import methods as hurst
from seiskit.errors import UsageError
from seiskit.io.formats import SAMPLE_FORMATS, TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.options import Reading, Writing

if TYPE_CHECKING:
    from seiskit.jobs.task import Job

Decorator = Callable[[Any], Any]

PATH = click.Path(allow_dash=True, readable=False)
COUNT = click.IntRange(1, 2**31 - 1)


class Number(click.FloatRange):
    """A float in a range, and never NaN or infinite."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number", param, ctx)
        return number

    def _describe_range(self) -> str:
        return "" if self.min is None and self.max is None else super()._describe_range()


class Pair(click.types.StringParamType):
    """Two numbers with a colon between them."""

    name = "pair"

    def __init__(self, kind: type[int] | type[float]) -> None:
        self._kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            first, second = map(self._kind, value.split(":") if isinstance(value, str) else value)
        except ValueError:
            self.fail(f"'{value}' is not two numbers with a colon between them", param, ctx)
        return first, second


class NumberOr(click.types.StringParamType):
    """One of a few words, or else a number."""

    def __init__(self, *words: str) -> None:
        self._words, self.name = words, "|".join((*words, "number"))

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value if value in self._words else Number().convert(value, param, ctx)


POSITIVE = Number(0, min_open=True)


class _SharedOption(click.Option):
    """An option that the help lists under a heading of its own, after the command's."""

    def __init__(self, *names: Any, heading: str, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.heading = heading


class _Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "heading", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _under(heading: str) -> Callable[..., Decorator]:
    return functools.partial(click.option, cls=_SharedOption, heading=heading)


_in, _out, _batch = _under("Input"), _under("Output"), _under("Many inputs")

ARRAYS = [
    _in("--samples-first", is_flag=True, help="NumPy input has time as its first axis."),
    _in(
        "--interval",
        type=Number(1e-6, 1e9),
        metavar="MS",
        help="The sample interval, if the file lacks it or is wrong.",
    ),
]
GEOMETRY = [
    _in("--key", metavar="FIELD", help="The header that numbers a line's traces, by name or byte."),
    _in(
        "--group-by",
        metavar="FIELD",
        help="The header that is constant in a gather, or none. For smooth, a table's column too.",
    ),
    _in("--inline-field", metavar="FIELD", help="The header with a cube's inline numbers."),
    _in("--crossline-field", metavar="FIELD", help="The header with its crossline numbers."),
]
TRACES_IN = ARRAYS + GEOMETRY
TABLES_IN = [
    _in("--null", type=Number(), help="A value that means missing, in a table or log."),
    _in("--decimal", type=click.Choice(["point", "comma"]), help="A table's decimal mark."),
]
TRACES_OUT = [
    _out(
        "--to",
        type=click.Choice(TRACE_FORMATS + TABLE_FORMATS),
        help="The format, if -o's extension does not give it.",
    ),
    _out(
        "--sample-format",
        type=click.Choice(list(SAMPLE_FORMATS)),
        metavar="NAME",
        help=f"How samples are stored: {', '.join(SAMPLE_FORMATS)}.",
    ),
    _out("--byte-order", type=click.Choice(["big", "little"]), help="Of SEG-Y or SU output."),
]
TABLE_OUT = [_out("--to", type=click.Choice(["csv"]), help="The format of the table.")]
_ALWAYS = [
    _out(
        "-o",
        "--output",
        type=PATH,
        default="-",
        help="The output file.  [default: standard output]",
    ),
    _out("-q", "--quiet", is_flag=True, help="Say nothing but errors."),
    _out("-v", "--verbose", is_flag=True, help="Say more."),
]
_BATCH = [
    click.argument("inputs", nargs=-1, type=PATH, metavar="[INPUT]..."),
    _batch("--output-dir", type=click.Path(file_okay=False), help="Mirror the inputs' tree here."),
    _batch("-j", "--jobs", type=COUNT, metavar="N", help="Files at once.  [default: one per core]"),
    _batch("--skip-existing", is_flag=True, help="Leave alone the outputs that exist."),
    _batch("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
]
_SIDES = ("plot", "uncertainty", "confidence", "bed_frequency", "azimuth", "knots_out", "truth")

seed = click.option(
    "--seed", type=click.IntRange(0), default=0, show_default=True, help="For anything random."
)


max_dip = click.option(
    "--max-dip", type=Number(0, 1e6), help="The steepest event to look for, in samples per trace."
)
blur = click.option(
    "--blur",
    type=Number(0, 1000),
    help="First smooth each trace over this many samples, for thick beds."
    "  [default: 0, or for an image log from the data]",
)
given_dip = click.option(
    "--dip",
    "dip_file",
    type=PATH,
    metavar="FILE",
    help="Use this dip, in samples per trace, and do not estimate it.",
)


top = click.option("--top", type=Number(), help="Start at this depth, or time in milliseconds.")
base = click.option("--base", type=Number(), help="End at this one.")


def span(top: float | None, base: float | None) -> tuple[float, float]:
    """Return --top and --base, with infinity for one that is not given."""
    top, base = -math.inf if top is None else top, math.inf if base is None else base
    if top >= base:
        raise UsageError("--top must be less than --base")
    return top, base


x_column = click.option(
    "--x",
    metavar="NAME",
    help="The table's column of depth or time.  [default: as a rule, the first]",
)


def hurst_methods(default: str) -> Decorator:
    """Return the --method option of the commands that estimate H."""

    def expand(_: click.Context, __: click.Parameter, names: tuple[str, ...]) -> tuple[str, ...]:
        return hurst.METHODS if "all" in names else tuple(dict.fromkeys(names))

    return click.option(
        "--method",
        "methods",
        type=click.Choice([*hurst.METHODS, "all"]),
        metavar="NAME",
        multiple=True,
        default=[default],
        show_default=True,
        callback=expand,
        help=f"One or more of {', '.join(hurst.METHODS)}; or all.",
    )


generator = click.option(
    "--generator",
    type=click.Choice(hurst.GENERATORS),
    default=hurst.GENERATORS[0],
    show_default=True,
    help="Davies-Harte is exact. Spectral synthesis is too smooth from sample to sample.",
)


def given(*names: str) -> list[str]:
    """Return the flags of those of the running command's options that the user set."""
    context = click.get_current_context()
    return [
        option.opts[-1]
        for option in context.command.params
        if option.name in names
        and context.get_parameter_source(option.name) is not click.core.ParameterSource.DEFAULT
    ]


def defaults_of(options: type) -> Callable[[str, Any, str], Decorator]:
    """Return a maker of options whose defaults are those of the core's own class."""

    def option(name: str, kind: Any, text: str) -> Decorator:
        default = getattr(options, name.removeprefix("--").replace("-", "_"))
        if isinstance(default, tuple):
            default = ":".join(f"{part:g}" for part in default)
        return click.option(name, type=kind, default=default, show_default=True, help=text)

    return option


def plot(what: str) -> Decorator:
    """Return the --plot option, for a picture of `what`."""
    return click.option(
        "--plot", type=PATH, metavar="FILE", help=f"Draw {what} (.png, .svg, .pdf)."
    )


def curves(purpose: str) -> Decorator:
    """Return the --curve option."""
    text = (
        f"A table's curve {purpose}. Repeat it, or give 'GR,DT', 'GR*' or, for either, 'RHOB|DEN'."
    )
    return click.option("--curve", "curves", metavar="NAME", multiple=True, help=text)


def axis(text: str, *more: str) -> Decorator:
    """Return the --axis option."""
    return click.option("--axis", type=click.Choice(["inline", "crossline", *more]), help=text)


def command(*shared: list[Decorator], inputs: bool = True) -> Decorator:
    """Make a command of a function that takes its own options and returns a job.

    The command gets the `shared` options, and those for outputs, messages and batches.
    """

    def decorate(function: Callable[..., "Job"]) -> click.Command:
        @functools.wraps(function)
        def callback(**values: Any) -> None:
            click.get_current_context().exit(_run(function, values, inputs))

        own = vars(callback).pop("__click_params__", [])
        extra = [option for options in (*shared, _ALWAYS, _BATCH * inputs) for option in options]
        for option in reversed(extra):
            option(callback)
        vars(callback)["__click_params__"] += own
        return click.command(cls=_Command)(callback)

    return decorate


def _run(make_job: Callable[..., "Job"], values: dict[str, Any], has_inputs: bool) -> int:
    from seiskit.jobs import messages, running
    from seiskit.jobs.batch import Batch
    from seiskit.jobs.task import Task

    def take(kind: Any) -> Any:
        return kind(**{f.name: values.pop(f.name) for f in fields(kind) if f.name in values})

    root = click.get_current_context().find_root().params
    quiet, verbose = (values.pop(name) or root.get(name) for name in ("quiet", "verbose"))
    messages.start(logging.ERROR if quiet else logging.DEBUG if verbose else logging.INFO)
    running.exit_on_signals()
    sides = {side: path for side in _SIDES if (path := values.pop(side, None))}
    reading = take(Reading) if has_inputs else Reading()
    if reading.interval and not 0.02 <= reading.interval <= 200:
        messages.log.warning(
            f"--interval is in milliseconds, and is taken as {reading.interval:g} ms"
        )
    task = Task("", values.pop("output") or "-", sides, reading, take(Writing))
    batch = take(Batch) if has_inputs else None
    try:
        job = make_job(**values)
        if batch:
            return min(batch.run(job, task), 1)
        running.run(job, task)
    except BrokenPipeError:
        pass  # The reader has all it wants, as with `| head`.
    except Exception as error:
        name = batch.inputs[0] if batch and len(batch.inputs) == 1 else None
        messages.log.error(running.explain(error, name))
        return 2 if isinstance(error, UsageError) else 1
    return 0
