"""Where the traces lie in a SEG-Y or SU file, from the headers and the evidence of its size."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from seiskit.arrays import MAX_SAMPLES, Array, spread_indices
from seiskit.errors import DataError
from seiskit.io import formats
from seiskit.io.streams.source import Source
from seiskit.io.traces import file_header, headers
from seiskit.io.traces.file_header import TEXT_SIZE, FileHeader, decode_page
from seiskit.io.traces.recognition import segy_byte_order, su_byte_orders
from seiskit.io.traces.recurrence import header_period
from seiskit.io.traces.samples import sample_size

log = logging.getLogger(__name__)

_FORMAT_NAMES = {code: name for name, code in formats.SAMPLE_FORMATS.items()}
_WRAP = 1 << 16


@dataclass(frozen=True)
class Layout:
    """Equal records from byte `start` up to `end`, counted from 0."""

    start: int
    end: int
    samples: int
    sample_format: str
    byte_order: str
    header_size: int = headers.SIZE
    # Unless the records are equal: where each one's header and samples start, and where it ends.
    spans: Array | None = None
    recurs: bool = False  # Whether a search found headers this far apart.

    @property
    def record_size(self) -> int:
        return self.header_size + self.samples * sample_size(self.sample_format)

    @property
    def count(self) -> int:
        if self.spans is not None:
            return len(self.spans)
        return max(self.end - self.start, 0) // self.record_size

    @property
    def spare(self) -> int:
        """The bytes left after the last whole trace."""
        return (
            0 if self.spans is not None else self.end - self.start - self.count * self.record_size
        )


def su_layout(source: Source) -> Layout:
    """Return the layout of an SU file, whose byte order nothing declares."""
    head = source.read(0, formats.HEAD_SIZE)
    orders = su_byte_orders(head, confirmed=True) or [">", "<"]
    counts = {order: int(np.frombuffer(head, f"{order}u2", 1, 114)[0]) for order in orders}

    def oddness(order: str) -> float:
        # A count such as 1028 reads the same both ways. Swapped floats have wild exponents.
        words = np.frombuffer(head, f"{order}u4", min(counts[order], len(head) // 4 - 60), 240)
        exponents = (words[words != 0] >> 23 & 0xFF).astype(float)
        small_integers = np.log1p(np.frombuffer(head, f"{order}u4", 7).astype(float)).mean()
        return small_integers + (np.abs(exponents - 127).mean() if exponents.size else 0)

    candidates = [
        Layout(0, source.size, counts[order], "float32", order)
        for order in sorted(orders, key=oddness)
    ]
    layout = _best_supported(source, candidates)
    if layout.spans is None and layout.samples != counts[layout.byte_order]:
        _warn_of_count("trace headers say", counts[layout.byte_order], layout.samples)
    return layout


def segy_layout(source: Source) -> tuple[Layout, FileHeader]:
    """Return the layout of a SEG-Y file, and its file header."""
    head = source.read(0, file_header.SIZE)
    if len(head) < file_header.SIZE:
        raise DataError(f"is cut after {len(head)} bytes, within its file header; copy it again")
    if head[3296:3300] == b"\x02\x01\x04\x03":
        raise DataError("has its bytes swapped in pairs; undo that with: dd conv=swab")
    order = segy_byte_order(head) or ">"
    header = FileHeader(head) if order == ">" else FileHeader(head).swapped()
    format = _sample_format(header["format"])
    layout = _best_supported(source, list(_candidates(source, header, format, order)))

    declared = _declared_samples(header)
    if layout.samples != declared and layout.count and layout.spans is None:
        _warn_of_count("binary header says", declared, layout.samples)
    pages = (layout.start - file_header.SIZE) // TEXT_SIZE
    if header["extended_text"] not in (pages, -1):
        log.warning(
            f"has {pages} extended text headers, not the {header['extended_text']} declared"
        )
    return layout, replace(header, extended=source.read(file_header.SIZE, pages * TEXT_SIZE))


def looks_like_header(content: bytes) -> bool:
    """Return whether 240 bytes have the many zeros of a trace header, which samples lack."""
    return content.count(0) > 40


def _warn_of_count(claim: str, declared: int, found: int) -> None:
    if not declared or found % _WRAP != declared:  # Two bytes can say no more of a long trace.
        log.warning(
            f"the {claim} {declared} samples per trace, but the file's size and traces support"
            f" {found}; using {found}"
        )


def _sample_format(code: int) -> str:
    if code == 4:
        raise DataError(
            "has sample format 4 (fixed point with gain), which is obsolete and not read;"
            " export it again as floats"
        )
    if code not in _FORMAT_NAMES:
        raise DataError(
            f"has sample format {code}, which SEG-Y does not define; mend bytes 3225-3226"
        )
    return _FORMAT_NAMES[code]


def _declared_samples(header: FileHeader) -> int:
    return (header["revision"] == 2 and header["long_samples"]) or header["samples"]


def _candidates(source: Source, header: FileHeader, format: str, order: str) -> Iterator[Layout]:
    """Yield every layout that some header claims, the most authoritative first."""
    extra_headers, ends = [0], [source.size]
    starts = [_end_of_text(source, header["extended_text"]), file_header.SIZE]
    if header["revision"] == 2:
        # Revision 2.0 has a 4-byte count here, and 2.1 a 2-byte one.
        halves = divmod(header["extra_headers"], 1 << 16)
        most = halves[order == "<"] or halves[order == ">"]
        extra_headers[:0] = [header["short_extra_headers"] if header.has_survey_type else most]
        starts[:0] = [header["first_trace"]]
        ends[:0] = [source.size - TEXT_SIZE * max(header["trailers"], 0)]
    for start, end, extra in product(dict.fromkeys(starts), ends, extra_headers):
        if not file_header.SIZE <= start <= end:
            continue
        first = int.from_bytes(source.read(start + 114, 2), "big" if order == ">" else "little")
        counts = [_declared_samples(header), header["samples"], first, header["long_samples"]]
        if not any(counts) and (period := header_period(source, start)):
            counts = [(period - headers.SIZE * (1 + extra)) // sample_size(format)]
        for samples in dict.fromkeys(counts):
            if 0 < samples <= MAX_SAMPLES:
                layout = Layout(start, end, samples, format, order, headers.SIZE * (1 + extra))
                if header["revision"] == 2 and header["trailers"] < 0:
                    layout = _before_trailers(source, layout, header["traces"])
                yield layout


def _end_of_text(source: Source, pages: int) -> int:
    if pages != -1:
        return file_header.SIZE + TEXT_SIZE * pages
    for start in range(file_header.SIZE, min(source.size, TEXT_SIZE << 15), TEXT_SIZE):
        if re.search(r"\(\(\s*SEG:\s*EndText", decode_page(source.read(start, TEXT_SIZE)), re.I):
            return start + TEXT_SIZE
    return file_header.SIZE


def _before_trailers(source: Source, layout: Layout, traces: int) -> Layout:
    """End a layout where an undeclared number of trailer stanzas starts."""
    if 0 < traces <= layout.count:
        return replace(layout, end=layout.start + traces * layout.record_size)
    for end in range(layout.end - TEXT_SIZE, layout.start, -TEXT_SIZE)[:1000]:
        if not replace(layout, end=end).spare and source.read(end, 2) in (b"((", b"\x4d\x4d"):
            layout = replace(layout, end=end)
    return layout


def _best_supported(source: Source, candidates: list[Layout]) -> Layout:
    """Choose by whether headers recur where a layout puts them, then by whether it fits."""
    if not candidates:
        raise DataError("gives no sample count in any header; mend bytes 3221-3222")
    support = [
        (_headers_recur(source, layout), layout.count > 0 and not layout.spare)
        for layout in candidates
    ]
    best = candidates[support.index(max(support))]
    period = header_period(source, best.start)
    # A stale count may span a whole number of the true records, and so seem to hold.
    if max(support) == (1, True) and (not period or period >= best.record_size):
        return best
    for layout in candidates:
        if uneven := _uneven_traces(source, layout):
            return uneven
    for layout in candidates:
        if layout.record_size == period and layout.start == best.start:
            return replace(layout, recurs=True)
    for layout in _unclaimed(source, candidates[0], period):
        return layout
    if best.count == 0:
        # The headers may be junk, and a claim that fits to the byte beats one of no trace at all.
        return next((layout for layout in candidates if layout.count and not layout.spare), best)
    if max(support)[0] < 0:
        raise DataError(
            f"has no trace headers where {best.samples} {best.sample_format} samples per trace"
            " would put them; mend its sample count or format, or copy it again"
        )
    return best


def _headers_recur(source: Source, layout: Layout) -> int:
    """Return 1 if later traces repeat the first one's count, -1 if not, and 0 for no evidence."""
    rows = spread_indices(layout.count, 16).tolist()
    first, *others = (source.read(layout.start + row * layout.record_size + 114, 2) for row in rows)
    if not others:
        return 0
    if others.count(first) == len(others):
        return int(any(first))
    if not any(source.read(layout.start, headers.SIZE)) and not layout.spare:
        return 0  # Its writer set no headers, so the size is the only evidence.
    # Blank headers and stale counts are no proof of a wrong layout, if the rest looks like one.
    starts = (layout.start + row * layout.record_size for row in rows[1:])
    sparse = [looks_like_header(source.read(start, headers.SIZE)) for start in starts]
    return 0 if others.count(first) > len(others) // 2 or all(sparse) else -1


def _unclaimed(source: Source, claimed: Layout, period: int | None) -> Iterator[Layout]:
    """Yield the layouts that hold though no header claims them: of a stale or a wrapped count."""
    size = sample_size(claimed.sample_format)
    samples, spare = divmod((period or 0) - claimed.header_size, size)
    # Whole numbers that take just twice the room or more are likelier to be of another format.
    is_misnamed = size < 4 and samples in (2 * claimed.samples, 4 * claimed.samples)
    if samples > 0 and not spare and not is_misnamed:
        layout = replace(claimed, samples=samples, recurs=True)
        if _headers_recur(source, layout) > 0:
            yield layout
    for samples in range(claimed.samples + _WRAP, min(source.size // size, MAX_SAMPLES), _WRAP):
        layout = replace(claimed, samples=samples)
        if (
            not layout.spare
            and _headers_recur(source, layout) >= (layout.count > 1)
            and claimed.spare
        ):
            yield layout


def _uneven_traces(source: Source, layout: Layout) -> Layout | None:
    """Return the layout in which each trace says its own length, if that ends with the file."""
    order: Literal["big", "little"] = "big" if layout.byte_order == ">" else "little"
    size, most = sample_size(layout.sample_format), layout.header_size // headers.SIZE - 1
    spans, at = [], layout.start
    while at + headers.SIZE < layout.end:
        content = source.read(at, 2 * headers.SIZE)
        count, extras = int.from_bytes(content[114:116], order), most
        if most:  # The first of revision 2's extra headers can overrule both.
            count = int.from_bytes(content[376:380], order) or count or layout.samples
            extras = int.from_bytes(content[396:398], order) or most
        if count == 0:
            return None
        start = at + headers.SIZE * (1 + extras)
        spans.append((at, start, at := start + count * size))
    if at != layout.end or len(np.unique(np.diff(spans), axis=0)) < 2:
        return None
    counts = np.diff(spans)[:, 1] // size
    if counts.min() < counts.max():
        log.warning(
            f"has traces of {counts.min()} to {counts.max()} samples; padding them with zeros"
        )
    return replace(layout, samples=int(counts.max()), spans=np.array(spans))
