"""The one way in which loops are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise, but infinities and NaN keep their meaning.
_REORDERING = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Compile a function with exact arithmetic. It releases the GIL, so threads run it at once."""
    return _compiled(function, fastmath=False)


def fast_kernel(function: Function) -> Function:
    """Compile a function whose inputs are all finite, and whose rounding may differ by CPU."""
    return _compiled(function, fastmath=_REORDERING | {"nnan", "ninf"})


def _compiled(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # Neither the install nor the user's cache folder can be written, so compile every run.
        return cast(Function, numba.njit(**options)(function))


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    has_spoken = False

    def on_start(self, _: Any) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            log.info(
                "compiling kernels for this machine; later runs start at once", extra={"file": None}
            )

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _CompilingNotice())
