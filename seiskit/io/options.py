"""How the user asked for files to be read and written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """What an input cannot say of itself, or says wrongly."""

    samples_first: bool = False
    interval: float | None = None  # In milliseconds.
    salvage: bool = False
    key: str | None = None
    group_by: str | None = None
    inline_field: str | None = None
    crossline_field: str | None = None
    null: tuple[float, ...] = ()
    decimal: str | None = None
    floats: str | None = None  # ibm or ieee

    @property
    def fields(self) -> list[str]:
        """The trace header fields that are named."""
        chosen = self.key, self.group_by, self.inline_field, self.crossline_field
        return [name for name in chosen if name and name != "none"]


@dataclass(frozen=True)
class Writing:
    """The form of an output, where it should not follow from its name and the input."""

    to: str | None = None
    sample_format: str | None = None
    byte_order: str | None = None
