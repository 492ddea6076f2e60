"""Files that stand for another: some of its traces, or its headers alone."""

import numpy as np

from seiskit.arrays import Array
from seiskit.io.traces.file import TraceFile, Traces


class _StandIn(TraceFile):
    def __init__(self, file: TraceFile) -> None:
        for name in TraceFile.__annotations__:
            setattr(self, name, getattr(file, name))


class Part(_StandIn):
    """Some traces of a file, which are read from it when they are asked for."""

    def __init__(self, file: TraceFile, indices: Array) -> None:
        super().__init__(file)
        self._file, self.indices, self.count = file, indices, len(indices)
        self.shape = None if file.shape is None else (self.count,)

    def read(self, indices: Array) -> Traces:
        return self._file.read(self.indices[indices])

    def read_headers(self, indices: Array) -> Array:
        return self._file.read_headers(self.indices[indices])


class Headers(_StandIn):
    """A file's headers in memory, which outlast it. Its samples read as zeros."""

    def __init__(self, file: TraceFile) -> None:
        super().__init__(file)
        self._block = file.read_headers(np.arange(file.count))

    def read(self, indices: Array) -> Traces:
        return Traces(self._block[indices], np.zeros((len(indices), self.samples), self.dtype))

    def read_headers(self, indices: Array) -> Array:
        return self._block[indices]
