"""The axes of a section's picture. Jobs fill this in without loading matplotlib."""

from dataclasses import dataclass

from seiskit.arrays import Array


@dataclass(frozen=True)
class Frame:
    """Where each trace and sample lies, in the file's own numbers and units."""

    title: str
    numbers: Array
    number_label: str
    times: Array
    time_label: str
