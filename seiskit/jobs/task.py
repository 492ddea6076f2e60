"""One input's work: what a job is asked to do, and the one way in which it is run."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from seiskit.io.formats import TRACE_FORMATS
from seiskit.io.options import Reading, Writing

if TYPE_CHECKING:
    from seiskit.jobs.outputs import Outputs


@dataclass(frozen=True)
class Task:
    """An input and its outputs. `-` is a standard stream, and no output means keep it in memory."""

    input: str
    output: str | None = "-"
    # Further outputs, such as a picture, by the name of their option.
    sides: dict[str, str] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    writing: Writing = field(default_factory=Writing)
    relative: str | None = None  # The input's path within a batch's tree.
    folder: str | None = None  # What the paths are relative to, on another machine.

    @property
    def name(self) -> str:
        return "standard input" if self.input == "-" else self.input


class Job(ABC):
    """A command with its options. Jobs are pickled, so that other processes can run them."""

    @property
    def takes(self) -> tuple[str, ...]:
        """The formats of the files that are taken from a folder."""
        return TRACE_FORMATS

    @abstractmethod
    def run(self, task: Task, outputs: "Outputs") -> None:
        """Read the task's input, and write its outputs."""

    def gives(self, format: str) -> str:
        """Return the format of the result for an input's format, unless the user chooses."""
        return format if format in TRACE_FORMATS else "csv"

    def other_inputs(self, task: Task) -> list[str]:
        """Return the further files that are read, which no output may replace."""
        return []
