"""Saying what a file is and holds."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seiskit.arrays import Array, blocks
from seiskit.errors import DataError
from seiskit.io import headers
from seiskit.io.detection import find_geometry
from seiskit.io.formats import TABLE_FORMATS, TRACE_FORMATS
from seiskit.io.geometry import FAST, SLOW, Geometry
from seiskit.io.las import las_header_text
from seiskit.io.reading import open_input
from seiskit.io.table import Column, Table
from seiskit.io.table_writing import printable
from seiskit.io.traces import TraceFile
from seiskit.jobs.outputs import Outputs
from seiskit.jobs.task import Job, Task

Facts = dict[str, Any]


@dataclass(frozen=True)
class Info(Job):
    takes = TRACE_FORMATS + TABLE_FORMATS

    view: str = "summary"  # summary, json, text or headers

    def gives(self, format: str) -> str:
        return {"json": "json", "headers": "csv"}.get(self.view, "text")

    def run(self, task: Task, outputs: Outputs) -> None:
        with open_input(task.input, task.reading) as content:
            if self.view == "text":
                outputs.text(_text_header(content))
            elif self.view == "headers":
                _write_headers(content, outputs)
            else:
                facts = {"file": task.input, "format": content.format}
                facts |= (
                    _of_table(content) if isinstance(content, Table) else _of_traces(content, task)
                )
                is_json = self.view == "json"
                outputs.text(json.dumps(facts, indent=2) + "\n" if is_json else _report(facts))


def _text_header(content: TraceFile | Table) -> str:
    if isinstance(content, Table) and content.format == "las":
        return "".join(printable(line) + "\n" for line in las_header_text(content))
    if isinstance(content, Table) or content.file_header is None:
        raise DataError("has no text header, as only SEG-Y and LAS do; leave out --text")
    return content.file_header.text()


def _write_headers(file: TraceFile | Table, outputs: Outputs) -> None:
    if isinstance(file, Table) or file.format == "npy":
        raise DataError("has no trace headers, as only SEG-Y and SU do; leave out --headers")
    for indices in blocks(file.count, file.samples):
        block = file.read_headers(indices)
        columns = {field: headers.view(block, field) for field in headers.FIELDS}
        outputs.table(Table.of({"trace": indices} | columns), header=indices[0] == 0)


def _of_traces(file: TraceFile, task: Task) -> Facts:
    dead = not_finite = 0
    delays: set[float] = set()
    low, high, norm = math.inf, -math.inf, 0.0
    for _, traces in file.blocks():
        live = traces.live
        delays.update(np.unique(headers.true_values(traces.headers, "delrt")[live]).tolist())
        values = traces.samples[live].astype(float)
        finite = values[np.isfinite(values)]
        dead, not_finite = dead + int((~live).sum()), not_finite + values.size - finite.size
        if finite.size:
            low, high = min(low, finite.min()), max(high, finite.max())
            peak = np.abs(finite).max()  # Squares of the largest floats would overflow.
            norm = math.hypot(norm, peak * math.sqrt(np.square(finite / peak).sum()))
    counted = (file.count - dead) * file.samples - not_finite
    times, start = file.times(), sorted(delays or {0})
    if times is not None and delays:
        times = np.array([start[0], start[-1] + times[-1] - times[0]])
    facts: Facts = {"revision": file.file_header["revision"]} if file.file_header else {}
    return facts | {
        "sample_format": file.sample_format,
        "byte_order": "big" if file.byte_order == ">" else "little",
        "traces": file.count,
        "samples": file.samples,
        "interval_ms": file.interval,
        "time_ms": None if times is None else [float(times[0]), float(times[-1])],
        **({"delay_ms": [start[0], start[-1]]} if len(delays) > 1 else {}),
        **_of_geometry(file, find_geometry(file, task.reading)),
        "dead_traces": dead,
        "non_finite_samples": not_finite,
        "minimum": float(low) if counted else None,
        "maximum": float(high) if counted else None,
        "rms": norm / math.sqrt(counted) if counted else None,
    }


def _of_geometry(file: TraceFile, geometry: Geometry) -> Facts:
    facts: Facts = {"geometry": geometry.kind, "lines": len(np.unique(geometry.places[SLOW]))}
    if file.shape is not None:
        return facts | {"shape": " x ".join(map(str, (*file.shape, file.samples)))}
    if geometry.kind == "cube":
        for axis in (geometry.inline_axis, 1 - geometry.inline_axis):
            facts[geometry.axis_name(axis)] = _numbering(
                geometry.fields[axis], np.abs(geometry.places[axis])
            )
        cells = facts["inline"]["count"] * facts["crossline"]["count"]
        held = np.unique(geometry.places, axis=1).shape[1]
        facts |= {"sorted_by": geometry.axis_name(SLOW), "empty_cells": cells - held}
        return facts | {"duplicates": geometry.count - held}
    if geometry.kind == "gathers":
        facts["group_by"] = geometry.fields[SLOW]
    if geometry.fields[FAST] and geometry.numbers is not None:
        facts["key"] = _numbering(geometry.fields[FAST], geometry.numbers)
    return facts


def _numbering(field: str | None, values: Array) -> Facts:
    numbers = np.unique(values).astype(np.int64)
    step = int(np.gcd.reduce(np.diff(numbers)))
    first, last = int(numbers[0]), int(numbers[-1])
    return {"field": field, "from": first, "to": last, "step": step, "count": len(numbers)}


def _of_table(table: Table) -> Facts:
    facts: Facts = {"rows": len(table)}
    if "WELL" in table.sections.get("Well", ()):
        facts["well"] = str(table.sections["Well"]["WELL"].value)
    index = table.index
    if index.is_numeric and (steps := np.diff(index.values[np.isfinite(index.values)])).size:
        facts["step"] = float(f"{np.median(steps):.9g}")
        facts["evenly_spaced"] = bool(np.allclose(steps, facts["step"], rtol=0.01, atol=0))
    return facts | {"curves": [_of_column(column) for column in table.columns]}


def _of_column(column: Column) -> Facts:
    facts: Facts = {"name": column.name, "unit": column.unit or None}
    if column.is_numeric:
        finite = column.values[np.isfinite(column.values)]
        facts["nulls"] = len(column.values) - len(finite)
        facts["minimum"] = float(finite.min()) if finite.size else None
        facts["maximum"] = float(finite.max()) if finite.size else None
    return facts | ({"problem": column.problem} if column.problem else {})


def _report(facts: Facts) -> str:
    rows = [(name.replace("_", " "), value) for name, value in facts.items() if name != "curves"]
    rows += [(f"  {curve.pop('name')}", curve) for curve in facts.get("curves", ())]
    return "".join(printable(f"{name:<19} {_spelled(value)}") + "\n" for name, value in rows)


def _spelled(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{key} {_spelled(item)}" for key, item in value.items() if item is not None
        )
    if isinstance(value, list):
        return " to ".join(map(_spelled, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        f"{value:.7g}" if isinstance(value, float) else "unknown" if value is None else str(value)
    )
