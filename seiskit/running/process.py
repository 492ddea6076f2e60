"""Settings for a process that is seiskit's alone: a command, or one of its workers."""

import ctypes
import gc
import logging
import os
import signal
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def set_up() -> None:
    """Suit the interpreter and its libraries to a short run over large blocks."""
    # The kernels have their own threads, with which BLAS's would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing numba makes a million objects and no garbage. Searching them for some, as they
    # are made and again at exit, would be a third of every command's start-up.
    gc.set_threshold(500_000)
    # Its notes on fonts and cache folders are not about the data.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # glibc would return each block's arrays to the system, only to fault them in again.
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        library.mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def set_up_worker() -> None:
    """Do the same in a worker, whose parent hears Ctrl-C for it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    set_up()
