"""`seiskit info`."""

from typing import TYPE_CHECKING

import click

from seiskit.cli import shared
from seiskit.cli.commands import command
from seiskit.errors import UsageError

if TYPE_CHECKING:
    from seiskit.running.job import Job


@command(shared.TRACES_IN, shared.TABLES_IN)
@click.option("--json", is_flag=True, help="Give the summary as JSON.")
@click.option("--text", is_flag=True, help="Print the text header of SEG-Y or LAS.")
@click.option("--headers", is_flag=True, help="Print the trace headers as CSV, as they are stored.")
def info(**views: bool) -> "Job":
    """Say what a file is, and what it holds.

    \b
    seiskit info line.sgy

    The geometry is what the other commands will assume. It is a guess from the trace headers:
    where it is wrong, see --headers, and correct it with --key, --group-by or --inline-field.
    """
    from seiskit.jobs.info.job import Info

    chosen = [view for view, is_wanted in views.items() if is_wanted]
    if len(chosen) > 1:
        raise UsageError("give only one of --json, --text and --headers")
    return Info(*chosen)
