"""Work that is killed halfway. Workers import it, so it is no test module."""

import os
import signal
import sys
from dataclasses import dataclass
from pathlib import Path

from seiskit.running import attempts
from seiskit.running.job import Job
from seiskit.running.task import Task


@dataclass(frozen=True)
class Troubled(Job):
    fatal: str
    once: str | None = None  # A file that is made at the first death, and prevents a second.
    number: int = signal.SIGKILL

    def run(self, task, outputs):
        outputs.text("half")
        if task.input == self.fatal and not (self.once and Path(self.once).exists()):
            if self.once:
                Path(self.once).touch()
            os.kill(os.getpid(), self.number)
        outputs.text(" and whole")


@dataclass(frozen=True)
class Fragile:
    """A volume method that kills the first worker to get a late brick."""

    marker: str
    halo = (2, 2)
    step = bulk = 1

    def apply(self, brick):
        if min(brick.corner) > 20 and not Path(self.marker).exists():
            Path(self.marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return brick.traces[brick.own], brick.live[brick.own] * os.getpid()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    attempts.exit_on_signals()
    if "--named" in sys.argv:
        del os.O_TMPFILE
    try:
        attempts.run(Troubled("in", number=getattr(signal, sys.argv[1])), Task("in", sys.argv[2]))
    except KeyboardInterrupt:
        sys.exit(130)
