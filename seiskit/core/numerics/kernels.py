"""The one way in which loops are compiled."""

import hashlib
import logging
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys
from numba.extending import register_jitable

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise.
_FINITE = {"reassoc", "contract", "nsz", "arcp", "nnan", "ninf"}
_ALWAYS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function with exact arithmetic. It releases the GIL, so threads run it at once."""
    return _compiled(function, fastmath=False)


def fast_kernel(function: Function) -> Function:
    """Compile a function whose inputs are all finite, and whose rounding may differ by CPU."""
    return _compiled(function, fastmath=_FINITE)


def bare_kernel(function: Function) -> Function:
    """Compile a function that makes no array. With no references to count, that is far quicker."""
    return _compiled(function, fastmath=False, _nrt=False)


def fast_bare_kernel(function: Function) -> Function:
    """Compile a function that is both fast and bare."""
    return _compiled(function, fastmath=_FINITE, _nrt=False)


def helper(function: Function, **options: Any) -> Function:
    """Mark a function that makes no array and that only kernels call. To Python it stays Python."""
    return cast(Function, register_jitable(_nrt=False, **_ALWAYS, **options)(function))


def fast_helper(function: Function) -> Function:
    """Mark a helper whose inputs are all finite, and whose rounding may differ by CPU."""
    return helper(function, fastmath=_FINITE)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, **_ALWAYS, **options)(function)
    # If neither the install nor the user's cache folder can be written, every run compiles.
    with suppress(RuntimeError):
        dispatcher._cache = _QuickCache(function)
    return cast(Function, dispatcher)


@cache
def source_stamp() -> str:
    """Return a digest of numba's version and of all the source that a kernel can draw on.

    A kernel holds copies of the kernels and constants that it uses. numba looks only at the date
    of the kernel's own file, so by itself it would run old code after an upgrade.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for folder, _, names in sorted(os.walk(os.path.dirname(os.path.dirname(__file__)))):
        for name in sorted(name for name in names if name.endswith(".py")):
            with open(os.path.join(folder, name), "rb") as file:
                digest.update(file.read())
    return digest.hexdigest()


class _KernelFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """A stamped file for each signature. numba's index of them is unsafe with two writers."""

    def save(self, key: Any, data: Any) -> None:
        self._save_data(self._name(key), (self._source_stamp, self._dump(data)))

    def load(self, key: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            stamp, content = self._load_data(self._name(key))
            if stamp == self._source_stamp:
                return pickle.loads(content)
        return None

    def _name(self, key: Any) -> str:
        signature_and_processor = repr(key[:2]).encode()
        return self._data_name(int.from_bytes(hashlib.sha256(signature_and_processor).digest()[:8]))


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """What `cache=True` installs, except that loading a kernel does not set up the compiler.

    That set-up imports all of numba's NumPy support and scipy.linalg, and takes longer than
    many a command's own work. Compiled code needs only numba's small runtime.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _KernelFiles(self._cache_path, self._impl.filename_base, source_stamp())

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # These are numba's internals. If they change, take its own way.
            return super().load_overload(signature, context)


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    has_spoken = False

    def on_start(self, started: Any) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            later = "later runs start at once"
            if isinstance(started.data["dispatcher"]._cache, caching.NullCache):
                later = "to keep them, set NUMBA_CACHE_DIR to a folder that you can write to"
            log.info(f"compiling kernels for this machine; {later}", extra={"file": None})

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _CompilingNotice())
