"""The folder that relative paths start from.

A cluster's worker runs several users' tasks on its threads, so no task may change the process's
own folder. Whatever touches the disk takes its path through `located`.
"""

import contextvars
import os
from collections.abc import Iterator
from contextlib import contextmanager

_folder: contextvars.ContextVar[str] = contextvars.ContextVar("folder", default="")


def located(path: str) -> str:
    """Return the path to open for one that the user gave. Messages keep the user's own."""
    return path if path == "-" else os.path.join(_folder.get(), path)


@contextmanager
def working_in(folder: str | None) -> Iterator[None]:
    """Take relative paths from a folder, in this thread and in those that work for it."""
    token = _folder.set(folder or "")
    try:
        yield
    finally:
        _folder.reset(token)
