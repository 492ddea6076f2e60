"""A task's outputs, which all appear together once the job has succeeded."""

import io
import logging
import math
import os
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError, UsageError
from seiskit.io.folder import located
from seiskit.io.formats import (
    HORIZON_FORMATS,
    PICTURE_FORMATS,
    TABLE_FORMATS,
    TRACE_FORMATS,
    UNWRITTEN,
    extension_of,
    format_of_name,
)
from seiskit.io.streams.sink import Sink, open_sink
from seiskit.io.tables.table import Table
from seiskit.io.traces.file import TraceFile, Traces
from seiskit.io.traces.writing import Contents, TraceWriter, trace_writer
from seiskit.running.messages import progress
from seiskit.running.task import Task

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

_NO_DATES = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Outputs(ExitStack):
    """Every method takes `side`, the option that names a further output, or else the main one."""

    def __init__(self, task: Task, inputs: list[str]) -> None:
        super().__init__()
        self._task = task
        self._sinks: dict[str | None, Sink] = {}
        _check_paths(task, inputs)

    def open(self) -> None:
        """Open every output, so that one that cannot be written fails before any work."""
        output = self._task.output
        self._sinks[None] = Sink() if output is None else open_sink(output)
        self.callback(self._sinks[None].close)
        for side, path in self._task.sides.items():
            self._sinks[side] = open_sink(path)
            self.callback(self._sinks[side].close)

    def commit(self) -> bytes:
        """Make the outputs final, the main one last, and return it if it was kept in memory."""
        for sink in reversed(self._sinks.values()):
            sink.commit()
        return bytes(self._sinks[None].content) if self._task.output is None else b""

    def wants(self, side: str) -> bool:
        """Return whether the user asked for a further output."""
        return side in self._task.sides

    def format(self, default: str, side: str | None = None) -> str:
        """Return the format that an output's name or `--to` asks for."""
        if side:
            return format_of_name(self._task.sides[side]) or default
        return self._task.writing.to or format_of_name(self._task.output or "") or default

    def traces(self, contents: Contents, default: str, side: str | None = None) -> TraceWriter:
        """Start a file of traces."""
        format, sink = self.format(default, side), self._sinks[side]
        if format in PICTURE_FORMATS:
            raise UsageError(f"this result is traces, which cannot be {format}; see --plot")
        if format in ("segy", "su") and contents.interval is None and default not in ("segy", "su"):
            raise DataError("has no sample interval, which SEG-Y and SU need; add --interval MS")
        if format not in ("csv", "las"):
            sink.check_takes_binary()
        if format == "npy" and self._task.reading.samples_first and contents.shape and not side:
            log.info("the output has time as its last axis, so read it without --samples-first")
        writing = self._task.writing
        writing = replace(writing, sample_format=None) if side else writing
        writer = trace_writer(sink, format, contents, writing)
        if side:
            return writer
        return _Counted(writer, self.enter_context(progress(math.prod(contents.shape), "trace")))

    def table(
        self, table: Table, side: str | None = None, header: bool = True, default: str = "csv"
    ) -> None:
        """Write a table, or without `header` add rows to it."""
        from seiskit.io.tables.writing import write_table

        write_table(self._sinks[side], self.format(default, side), table, header)

    def text(self, text: str) -> None:
        """Write a report."""
        self._sinks[None].write(text.encode())

    def picture(self, figure: "Figure", side: str | None = "plot") -> None:
        """Write a picture, with no date or random name in it."""
        from matplotlib import rc_context

        format = self.format("png", side)
        if format not in PICTURE_FORMATS:
            raise UsageError(f"a picture cannot be {format}; name it .png, .svg or .pdf")
        self._sinks[side].check_takes_binary()
        content = io.BytesIO()
        with rc_context({"svg.hashsalt": "seiskit"}):
            figure.savefig(content, format=format, metadata=_NO_DATES[format])
        self._sinks[side].write(content.getbuffer())


class _Counted(TraceWriter):
    def __init__(self, writer: TraceWriter, advance: Any) -> None:
        super().__init__(writer.sink, writer.contents)
        self._writer, self._advance = writer, advance

    def write(self, traces: Traces) -> None:
        self._writer.write(traces)
        self._advance(len(traces.headers))


def copied_contents(file: TraceFile, shape: tuple[int, ...], history: str) -> Contents:
    """Describe an output whose samples are copies of the input's, and so keep their format."""
    file.warn_of_extras()
    return Contents.like(file, shape, f"seiskit {history}")


def computed_contents(file: TraceFile, shape: tuple[int, ...], history: str) -> Contents:
    """Describe an output of 4-byte floats, on the input's time axis."""
    contents = copied_contents(file, shape, history)
    return replace(contents, dtype=np.dtype("f4"), sample_format="float32")


def text_column(text: str, rows: int) -> Array:
    """Return a column that repeats one text."""
    return np.full(rows, text, dtype=object)


def identity(path: str, stream: Any) -> object:
    """Return something that is equal for two names of one file, or None for a pipe or device."""
    path = located(path)
    if path != "-" and not os.path.exists(path):
        return os.path.realpath(path)
    with suppress(OSError, ValueError, AttributeError):
        target = stream.fileno() if path == "-" else path
        if os.path.isfile(target):
            status = os.stat(target)
            return status.st_dev, status.st_ino
    return None


def _check_paths(task: Task, inputs: list[str]) -> None:
    paths = [path for path in (task.output, *task.sides.values()) if path]
    if inputs.count("-") > 1:
        raise UsageError("only one input can be standard input; name the others")
    if paths.count("-") > 1:
        raise UsageError("only one output can be standard output; name the others")
    if "plot" in task.sides and format_of_name(task.sides["plot"]) not in PICTURE_FORMATS:
        raise UsageError("--plot needs a name that ends in .png, .svg or .pdf")
    for path in filter(None, (None if task.writing.to else task.output, *task.sides.values())):
        if (extension := os.path.splitext(path)[1][1:].lower()) in UNWRITTEN:
            formats = TRACE_FORMATS + TABLE_FORMATS + HORIZON_FORMATS + PICTURE_FORMATS
            known = ", ".join(map(extension_of, formats))
            raise UsageError(f"{path}: seiskit cannot write .{extension}; it writes {known}")
    read = {identity(path, sys.stdin) for path in inputs if path} - {None}
    written = set()
    for path in paths:
        name, found = "standard output" if path == "-" else path, identity(path, sys.stdout)
        if found in read:
            raise UsageError(f"{name} is an input too; write to another file")
        if found is not None and found in written:
            raise UsageError(f"{name} is named for two outputs; give each its own file")
        written.add(found)
