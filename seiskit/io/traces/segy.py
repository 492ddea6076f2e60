"""Reading SEG-Y, and SU, which is the same traces without a file header."""

import logging

import numpy as np

from seiskit.arrays import Array, check_size, spread_indices
from seiskit.errors import DataError
from seiskit.io.options import Reading
from seiskit.io.streams.source import Source
from seiskit.io.traces import headers
from seiskit.io.traces.file import TraceFile, Traces
from seiskit.io.traces.file_header import short_field
from seiskit.io.traces.layout import segy_layout, su_layout
from seiskit.io.traces.samples import sample_type, unpack

log = logging.getLogger(__name__)


class SegyFile(TraceFile):
    """A SEG-Y or SU file. With `salvage`, a cut one is read up to its last whole trace."""

    def __init__(
        self, source: Source, reading: Reading | float | None, salvage: bool = False
    ) -> None:
        if not isinstance(reading, Reading):
            reading = Reading(interval=reading, salvage=salvage)
        interval, salvage = reading.interval, reading.salvage
        if source.format == "segy":
            self.layout, self.file_header = segy_layout(source)
        else:
            self.layout = su_layout(source)
        self._source = source
        self.name, self.format = source.name, source.format
        self.count, self.samples = self.layout.count, self.layout.samples
        self.sample_format, self.byte_order = self.layout.sample_format, self.layout.byte_order
        self.dtype = sample_type(self.sample_format)
        self._check_whole(salvage)
        check_size(self.count, self.samples, "split the file")
        first = self.read_headers(np.arange(1))
        if self.layout.bounds is None and headers.view(first, "ns")[0] not in (0, self.samples):
            log.warning(
                f"the trace headers say {headers.view(first, 'ns')[0]} samples per trace, but the"
                f" file's size supports {self.samples}; using {self.samples}"
            )
        self.interval = interval or self._find_interval()

    def warn_of_extras(self) -> None:
        if self.layout.header_size > headers.SIZE or self.layout.end < self._source.size:
            log.warning("its extra trace headers and trailers are not carried to the output")

    def read(self, indices: Array) -> Traces:
        layout = self.layout
        if layout.bounds is None:
            records = self._source.read_rows(layout.start, layout.record_size, indices)
        else:
            records = np.zeros((len(indices), layout.record_size), np.uint8)
            for record, index in zip(records, indices, strict=True):
                start, stop = layout.bounds[index : index + 2].tolist()
                self._source.read_into(start, record[: stop - start])
        block = records[:, : headers.SIZE]
        if self.byte_order == "<":
            block = block.take(headers.SWAPS[self.format], axis=1)
        stored = unpack(records[:, layout.header_size :], self.sample_format, self.byte_order)
        return Traces(block, stored, ibm=self.sample_format == "ibm")

    def _check_whole(self, salvage: bool) -> None:
        header = self.file_header
        declared = header["traces"] if header and header["revision"] == 2 else 0
        if self.count == 0:
            raise DataError(
                f"is cut within its first trace of {self.samples} samples; copy it again"
                if self.layout.spare
                else "has a file header but no traces; check the program that wrote it"
            )
        if not self.layout.spare:
            if declared not in (0, self.count):
                log.warning(f"holds {self.count} traces, but its header says {declared}")
            return
        cut = (
            f"is cut {self.layout.spare} bytes after its last whole trace,"
            f" number {self.count - 1} counting from 0"
        )
        if not salvage:
            raise DataError(f"{cut}; copy it again, or keep the whole ones with convert --salvage")
        log.warning(f"{cut}; keeping {self.count} traces")

    def _find_interval(self) -> float | None:
        """Return the interval in milliseconds that the headers support, and warn of any doubt."""
        rows = spread_indices(self.count, 9)
        stated = headers.view(self.read_headers(rows), "dt")
        in_traces = int(np.bincount(stated[stated > 0]).argmax()) if stated.any() else 0
        header = self.file_header
        in_file = header["interval"] if header else 0
        if header and header["revision"] == 2 and 1e-6 < header["long_interval"] < 1e12:
            in_file = header["long_interval"]
            in_traces = 0 if in_traces == short_field(in_file) else in_traces
        # A value above 32767 is as likely a negative number, so it loses to any other.
        chosen = in_traces if not in_file or 0 < in_traces < 2**15 <= in_file else in_file
        if not chosen:
            log.warning("gives no sample interval, so times are unknown; set it with --interval")
        elif in_file and in_traces and in_file != in_traces:
            log.warning(
                f"the binary header gives an interval of {in_file / 1000:g} ms and the traces"
                f" {in_traces / 1000:g} ms; using {chosen / 1000:g} (change it with --interval)"
            )
        return chosen / 1000 or None
