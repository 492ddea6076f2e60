"""Where a batch's tasks run: in processes on this machine, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection, wait

from seiskit.core.numerics.threads import available_cores
from seiskit.errors import DataError, UsageError
from seiskit.running.attempts import Outcome, attempt, exit_on_signals
from seiskit.running.job import Job
from seiskit.running.task import Task

Outcomes = Generator[tuple[int, Outcome], None, None]  # With each task's index, as they finish.

_DIED = "its worker died, perhaps for lack of memory; try it alone, or lower --jobs"


def run_locally(job: Job, tasks: list[Task], jobs: int | None) -> Outcomes:
    """Share the cores between processes, and replace any that dies.

    The standard library's pools fail every waiting task when one process is killed.
    """
    cores = available_cores()
    count = max(min(jobs or cores, cores, len(tasks)), 1)
    context = multiprocessing.get_context("spawn")
    waiting, processes = deque(enumerate(tasks)), []
    busy: dict[Connection, int] = {}

    def hand_out(connection: Connection) -> None:
        busy[connection], task = waiting.popleft()
        with suppress(OSError):  # A dead worker is found when its answer is read.
            connection.send(task)

    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                ours, theirs = context.Pipe()
                processes.append(context.Process(target=_serve, args=(theirs, job, cores // count)))
                processes[-1].start()
                theirs.close()
                hand_out(ours)
            for connection in wait(list(busy)):
                assert isinstance(connection, Connection)
                index = busy.pop(connection)
                try:
                    outcome = connection.recv()
                    hand_out(connection) if waiting else connection.close()
                except (EOFError, OSError):
                    outcome = Outcome(f"{tasks[index].name}: {_DIED}")
                yield index, outcome
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join()


def _serve(connection: Connection, job: Job, threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The batch hears Ctrl-C, and ends its workers.
    exit_on_signals()
    try:
        with suppress(EOFError, OSError):
            while True:
                connection.send(attempt(job, connection.recv(), threads))
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def run_on_cluster(job: Job, tasks: list[Task], address: str) -> Outcomes:
    """Give each task one of a cluster's threads. Dask moves a dead worker's tasks to others."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise UsageError("--scheduler needs Dask; install seiskit[cluster]") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise DataError("no scheduler answers; start `dask scheduler` there", address) from error
    with client:
        if not client.scheduler_info()["workers"]:
            logging.getLogger(__name__).info("waiting for a `dask worker` to join the scheduler")
        futures = {
            client.submit(attempt, job, replace(task, folder=os.getcwd()), 1, pure=False): index
            for index, task in enumerate(tasks)
        }
        for future in as_completed(futures):
            index = futures[future]
            try:
                outcome = future.result()
            except Exception as error:  # Dask raises whatever the far side ran into.
                lost = f"the cluster failed to run it ({error}); check its workers' logs"
                cause = _DIED if isinstance(error, KilledWorker) else lost
                outcome = Outcome(f"{tasks[index].name}: {cause}")
            yield index, outcome
