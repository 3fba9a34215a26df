"""How kernels are compiled and where the compiled code is kept."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from planner.solvers.compiling.cache import cache_folder
from planner.work.blocks import NO_BOUND

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counts, which would cost most of their time.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _MendingCache(FunctionCache):  # type: ignore[misc]
    """What `cache=True` gives, but a file that is empty, cut short or out of reach only means compiling again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # The folder's name stands for the sources. Numba would go by the running program, of which a bundle has two.
        self._cache_file._source_stamp = None

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # damaged pickles raise all kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def _cache_folder(function: Callable[..., Any]) -> Path:
    """Named for every source beside the function's: numba itself notices edits to one file only."""
    # The options, and the one constant from outside those sources, are compiled in too.
    digest = hashlib.sha256(Path(__file__).read_bytes() + str(NO_BOUND).encode())
    for source in sorted(Path(function.__code__.co_filename).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return cache_folder() / "kernels" / digest.hexdigest()[:16]


def entry(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder(function))
    with suppress(RuntimeError, OSError):  # no folder can be written to
        compiled._cache = _MendingCache(function)
    numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    # Without `forceinline=False`, numba takes the setting of an inlined caller, and compiling takes minutes.
    return cast(Function, register_jitable(forceinline=False, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A kernel small or hot enough to be copied into its callers."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


@inline
def as_int64(number: int) -> int:
    """As 64 bits. A kernel is compiled again for each width of integer that it is called with."""
    return np.int64(number)  # type: ignore[return-value]
