"""Spares numba most of its work on the kernels that only other kernels call.

Numba optimises each function, with all that it calls, and makes machine code of it. Only an entry's is ever run, and
that is made again from the same parts. This leans on numba's private methods, so it is used only to fill the cache,
and only with the release of numba that it was tried on.
"""

from importlib.metadata import version
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.cpu import CPUContext

from planner.solvers.compiling.decorators import ENTRIES, INNER_KERNELS

_TRIED_ON = "0.68."


def only_link_inner_kernels() -> None:
    """For the rest of this process, neither optimise nor load a kernel that Python never calls."""
    if not version("numba").startswith(_TRIED_ON):
        return
    optimise, load = JITCodeLibrary._optimize_final_module, JITCodeLibrary._finalize_final_module
    executable = CPUContext.get_executable

    def optimise_entry(library: Any) -> None:
        if not _is_inner(library):
            optimise(library)

    def load_entry(library: Any) -> None:
        if _is_inner(library):
            library._finalized = True
        else:
            load(library)

    def executable_of_entry(context: Any, library: Any, *more: Any) -> Any:
        # Numba only uses an inner kernel's as a key, but wants a built-in method.
        return object().__sizeof__ if _is_inner(library) else executable(context, library, *more)

    JITCodeLibrary._optimize_final_module, JITCodeLibrary._finalize_final_module = optimise_entry, load_entry
    CPUContext.get_executable = executable_of_entry


def _is_inner(library: Any) -> bool:
    return library.name in INNER_KERNELS and library.name not in ENTRIES
