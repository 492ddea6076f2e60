"""Opening an input of any format, as traces or as a table."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from seiskit.errors import DataError
from seiskit.io.formats import TRACE_FORMATS, decode_text
from seiskit.io.image import image_of
from seiskit.io.options import Reading
from seiskit.io.streams.source import Source, open_source
from seiskit.io.tables.delimited import read_delimited
from seiskit.io.tables.las import read_las
from seiskit.io.tables.table import Table
from seiskit.io.traces.file import TraceFile
from seiskit.io.traces.npy import NpyFile
from seiskit.io.traces.segy import SegyFile


@contextmanager
def open_traces(path: str, reading: Reading) -> Iterator[TraceFile]:
    """Open SEG-Y, SU or NumPy, from a path or from standard input for `-`."""
    with open_source(path) as source, ExitStack() as stack:
        if source.format not in TRACE_FORMATS:
            raise DataError("holds text, not traces; give a SEG-Y, SU or NumPy file")
        yield _traces_in(source, reading, stack)


@contextmanager
def open_input(path: str, reading: Reading) -> Iterator[TraceFile | Table]:
    """Open a file of any format, as whichever it holds."""
    with open_source(path) as source, ExitStack() as stack:
        if source.format in TRACE_FORMATS:
            yield _traces_in(source, reading, stack)
        else:
            yield _table_in(source, reading)


@contextmanager
def open_image(path: str, reading: Reading, curves: Sequence[str]) -> Iterator[TraceFile]:
    """Open traces, or some curves of a log side by side as if they were traces."""
    with open_input(path, reading) as content:
        if isinstance(content, Table):
            yield image_of(content, curves, "standard input" if path == "-" else path)
        else:
            refuse_table_options(curve=curves)
            yield content


def refuse_table_options(**given: object) -> None:
    """Refuse, for a file of traces, whichever of these options of tables were given."""
    if flags := [f"--{name}" for name, value in given.items() if value]:
        raise DataError(f"holds traces, not curves; leave out {' and '.join(flags)}")


def _table_in(source: Source, reading: Reading) -> Table:
    text = decode_text(source.read(0, source.size))
    if text is None:
        raise DataError("mixes text with binary data; save it again as plain text")
    lines = re.split(r"\r*\n|\r", text)
    if source.format == "las":
        return read_las(lines, reading.null)
    return read_delimited(lines, reading.null, reading.decimal)


def _traces_in(source: Source, reading: Reading, stack: ExitStack) -> TraceFile:
    if source.format != "npy":
        return SegyFile(source, reading.interval, reading.salvage)
    file = NpyFile(source, stack, reading.samples_first, reading.salvage)
    file.interval = reading.interval
    return file
