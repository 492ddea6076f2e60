"""The facts about a log or another table."""

import numpy as np

from seiskit.io.tables.table import Column, Table
from seiskit.jobs.info.report import Facts


def table_facts(table: Table) -> Facts:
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
