"""Running the Hurst estimators' Monte Carlo."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from seiskit.core.hurst.study import EXPONENTS, trial
from seiskit.core.numerics.threads import ordered_map
from seiskit.errors import UsageError
from seiskit.io.tables.table import Table
from seiskit.running.job import Job
from seiskit.running.messages import progress
from seiskit.running.outputs import Outputs
from seiskit.running.task import Task


@dataclass(frozen=True)
class StudyHurst(Job):
    methods: tuple[str, ...]
    lengths: tuple[int, int]  # The least and greatest, as powers of 2.
    repeats: int
    generator: str
    seed: int

    def run(self, task: Task, outputs: Outputs) -> None:
        low, high = self.lengths
        if not 6 <= low <= high <= 18:
            raise UsageError("--lengths are powers of 2 from 6 to 18, the lower first")
        cases = list(product(("fgn", "fbm"), [2**k for k in range(low, high + 1)], EXPONENTS))

        def run_case(case: tuple[str, int, float]) -> list[dict[str, Any]]:
            return trial(*case, self.methods, self.repeats, self.generator, self.seed)

        rows = []
        with progress(len(cases), "case") as advance:
            for found in ordered_map(run_case, cases):
                rows += [
                    row | {name: round(row[name], 4) for name in ("bias", "rmse")} for row in found
                ]
                advance(1)
        table = Table.of_rows(sorted(rows, key=lambda row: self.methods.index(row["method"])))
        outputs.table(table)
        if outputs.wants("plot"):
            from seiskit.plots.studies import draw_hurst_study

            outputs.picture(
                draw_hurst_study({column.name: column.values for column in table.columns})
            )
