"""One input's work: what is read, and where its results go."""

from dataclasses import dataclass, field

from seiskit.io.options import Reading, Writing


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
    scheduler: str | None = None  # Whose workers share this one input's bricks.

    @property
    def name(self) -> str:
        return "standard input" if self.input == "-" else self.input
