"""Running Liu et al.'s experiments."""

import math
from dataclasses import dataclass
from typing import Any

from seiskit.core.interpolation.fractal_study import TABLE_1, Recovery, recoveries
from seiskit.core.interpolation.scoring import score
from seiskit.io.tables.table import Table
from seiskit.running.job import Job
from seiskit.running.outputs import Outputs
from seiskit.running.task import Task


@dataclass(frozen=True)
class StudyFractal(Job):
    intervals: int
    neighbours: int
    seed: int

    def run(self, task: Task, outputs: Outputs) -> None:
        found = list(recoveries(self.intervals, self.neighbours, self.seed))
        table = Table.of_rows([_row(one) for one in found])
        outputs.table(table)
        if outputs.wants("plot"):
            from seiskit.plots.studies import draw_fractal_study

            columns = {column.name: column.values for column in table.columns}
            drawn = {(one.signal, str(one.scaling)): one[2:] for one in found}
            outputs.picture(draw_fractal_study(columns, drawn))


def _row(one: Recovery) -> dict[str, Any]:
    measured = score(one.rebuilt, one.truth, ~one.known)
    method, factor = (
        (one.scaling, math.nan) if isinstance(one.scaling, str) else ("fixed", one.scaling)
    )
    return {
        "signal": one.signal,
        "scaling": method if factor else "linear",
        "factor": factor,
        "error_percent": one.error,
        "paper_error_percent": TABLE_1.get(factor, math.nan),
        "r": measured.r,
        "r2": measured.r2,
    }
