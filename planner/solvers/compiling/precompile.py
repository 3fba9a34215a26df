"""Compiles every kernel into the cache, in two processes, unless that is done already."""

import hashlib
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from planner.solvers.compiling.cache import cache_folder


def _stamp() -> Path:
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {Path(__file__).parent}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(f"{source.name} {source.stat().st_mtime_ns}".encode())
    return cache_folder() / f"compiled-{digest.hexdigest()[:16]}"


def _warm_up(name: str) -> None:
    from planner.solvers.methods import compile_kernels

    compile_kernels(name)


def precompile() -> None:
    """Fill the cache with every kernel, unless these very sources have been compiled before."""
    if _stamp().exists():
        return
    print("Preparing the planner for this computer. This takes about a minute, once.", file=sys.stderr)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_warm_up, ["search", "flow", "exact"]))
    with suppress(OSError):
        _stamp().touch()


if __name__ == "__main__":
    precompile()
