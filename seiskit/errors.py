"""The failures a user can mend. Each message gives the cause, then the remedy."""


class DataError(ValueError):
    """The data cannot be read or used. The command line exits with 1."""

    def __init__(self, message: str, file: str | None = None) -> None:
        """`file` names the culprit where it may not be the command's input."""
        super().__init__(message)
        self.file = file


class UsageError(ValueError):
    """The options make no sense, whatever the data. The command line exits with 2."""
