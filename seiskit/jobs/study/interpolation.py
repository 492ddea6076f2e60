"""Comparing the interpolation methods on a user's own line."""

import logging
from dataclasses import asdict, dataclass

import numpy as np

from seiskit.arrays import Array
from seiskit.core.interpolation.classic import warping_path
from seiskit.core.interpolation.scoring import percentage_difference
from seiskit.core.interpolation.study import BASELINE, CONTENDERS, Trial, trials
from seiskit.errors import DataError
from seiskit.io.reading import open_traces
from seiskit.io.tables.table import Table
from seiskit.running.job import Job
from seiskit.running.messages import progress
from seiskit.running.outputs import Outputs
from seiskit.running.task import Task
from seiskit.survey.detection import find_geometry
from seiskit.survey.inventory import Survey

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StudyInterpolation(Job):
    traces: int = 129
    axis: str | None = None
    seed: int = 0

    def gives(self, format: str) -> str:
        return "csv"

    def run(self, task: Task, outputs: Outputs) -> None:
        section, positions = self._read(task)
        results = []
        with progress(len(CONTENDERS) * (len(section).bit_length() - 1), "trial") as advance:
            for trial in trials(section, positions, self.seed):
                results.append(trial)
                advance(1)
        linear = {trial.gap: trial.score.mse for trial in results if trial.method == BASELINE}
        table = Table.of_rows([_row(task, trial, linear[trial.gap]) for trial in results])
        outputs.table(table)
        best = (
            min((t for t in results if t.gap == gap), key=lambda t: t.score.mse) for gap in linear
        )
        log.info("best by gap: " + ", ".join(f"{t.gap}: {t.method}" for t in list(best)[::-1]))
        if outputs.wants("plot"):
            from seiskit.plots.studies import draw_interpolation_study

            # The thesis shows its detail at m = 9.
            gap = max((len(section) - 1) // 8, 2)
            errors = {trial.method: trial.by_trace for trial in results if trial.gap == gap}
            columns = {column.name: column.values for column in table.columns}
            pair = section[0], section[gap]
            outputs.picture(
                draw_interpolation_study(task.name, columns, errors, pair, warping_path(*pair))
            )

    def _read(self, task: Task) -> tuple[Array, Array]:
        """Return 2^k + 1 live traces from the middle of the middle line, and their positions."""
        with open_traces(task.input, task.reading) as file:
            geometry, survey = find_geometry(file, task.reading), Survey.of(file)
            survey.check_size()
            axis = geometry.axis_named(self.axis)
            line = geometry.middle_line(axis)
            line = line[survey.live[line]]
            line = line[np.unique(geometry.places[axis, line], return_index=True)[1]]
            if len(line) < 3:
                raise DataError(f"has {len(line)} live traces in its middle line; a study needs 3")
            count = 2 ** ((min(len(line), self.traces) - 1).bit_length() - 1) + 1
            line = line[(len(line) - count) // 2 :][:count]
            section = np.nan_to_num(survey.read(line).astype(float), posinf=0, neginf=0)
            return section, geometry.places[axis, line]


def _row(task: Task, trial: Trial, linear_mse: float) -> dict[str, object]:
    return {
        "file": task.name,
        "method": trial.method,
        "known": trial.known,
        "gap": trial.gap,
        **asdict(trial.score),
        "pct_diff": percentage_difference(trial.score.mse, linear_mse),
        "warped_mse": trial.warped_mse,
        "warped_pct_diff": percentage_difference(trial.warped_mse, linear_mse),
    }
