"""Writing a method's results as traces, under the input's headers."""

from collections.abc import Iterable

import numpy as np

from seiskit.io.traces.file import Traces
from seiskit.running.outputs import Outputs, computed_contents
from seiskit.survey.lines import Lines, Results
from seiskit.survey.preview import Preview


def write_results(
    lines: Lines,
    results: Results,
    sides: Iterable[str | None],
    history: str,
    outputs: Outputs,
    preview: Preview | None,
    is_signal: bool = False,
) -> None:
    """Write those of the results' arrays that are wanted, with the input's headers.

    `sides` names their outputs and their panels, with None for the main `result`.
    """
    file = lines.file
    names, writers = list(sides), {}
    for side in (side for side in names if side is None or outputs.wants(side)):
        own = f"{history.split()[0]} --{side.replace('_', '-')}" if side else history
        contents = computed_contents(file, lines.geometry.shape_like(file), own)
        writers[side] = outputs.traces(contents, file.format, side)
    # Padding has no code to mark it dead, so any result would make it a live trace.
    is_padding = lines.survey.blank & ~lines.survey.live
    for indices, parts in results:
        block = file.read_headers(indices)
        for side, part in zip(names, parts, strict=False):
            part = lines.survey.on_own_axes(part, block, is_signal)
            if is_padding[indices].any():
                part = np.where(is_padding[indices, None], 0, part)
            if side in writers:
                writers[side].write(Traces(block, part.astype(np.float32, copy=False)))
            if preview:
                preview.add(side or "result", indices, part)
