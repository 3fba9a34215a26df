"""Many runs at once: on this machine's cores, or on a Dask cluster. Results come in the order asked."""

import gc
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any, Self, TypeVar

from msgspec.structs import replace
from pebble import ProcessExpired, ProcessPool

from planner.model.airport import Drawing, Level
from planner.model.day import Day
from planner.simulation import OBJECTS_BETWEEN_COLLECTIONS
from planner.studies.cluster import Cluster

Result = TypeVar("Result")
_POLL_SECONDS = 0.004
_DIED = (
    "One of the study's processes was ended, twice. The computer may be short of memory, or a virus scanner may be "
    "stopping it. Close other programs and try again"
)


class Stopped(Exception):
    """The user asked to stop."""


class ProcessDied(RuntimeError):
    """A call has ended the process that it ran in, and then a second one."""


def without_pictures(day: Day) -> Day:
    """The day with no floor plans or outlines, which is lighter to send to another process."""
    if not isinstance(day.airport, Drawing):
        return day
    levels = tuple(Level(level.name) for level in day.airport.levels)
    return replace(day, airport=replace(day.airport, levels=levels, outlines=()))


class Runner:
    """Maps a function over many calls, in other processes. Leaving the `with` block ends them all.

    With one worker everything runs in this process, unless it is to be kept `apart` from a window.
    """

    def __init__(
        self,
        workers: int | None = None,
        cluster: str | None = None,
        stop: threading.Event | None = None,
        apart: bool = False,
    ) -> None:
        self.workers = workers or os.cpu_count() or 1
        self.stop = stop or threading.Event()
        self._address, self._apart = cluster, apart
        self._cluster: Cluster | None = None
        self._pool: ProcessPool | None = None

    def __enter__(self) -> Self:
        self._cluster = Cluster(self._address) if self._address else None
        return self

    def __exit__(self, *_: object) -> None:
        if self._cluster:
            self._cluster.close()
        self._end_pool()

    def _end_pool(self) -> None:
        if self._pool:
            self._pool.stop()
            self._pool.join()
        self._pool = None

    def map(self, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> Iterator[Result]:
        """The function's result for each tuple of arguments. Raises `Stopped` soon after the stop flag is set.

        If a process dies, the calls that are left are made again in new ones.
        """
        done, failed_at = 0, None
        while done < len(calls):
            try:
                for is_ready, fetch in self._submit(function, calls[done:], is_again=failed_at is not None):
                    while not is_ready() and not self.stop.wait(_POLL_SECONDS):
                        continue
                    if self.stop.is_set():
                        raise Stopped
                    yield fetch()
                    done += 1
            except (ProcessExpired, BrokenProcessPool) as error:
                self._end_pool()
                if failed_at == done:
                    raise ProcessDied(_DIED) from error
                failed_at = done

    def _submit(
        self, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]], *, is_again: bool
    ) -> list[tuple[Callable[[], bool], Callable[[], Result]]]:
        """For each call: how to ask whether it is done, and how to fetch its result."""
        if self._cluster:
            return [self._cluster.submit(function, arguments) for arguments in calls]
        if not (self._pool or self._apart or (self.workers > 1 and len(calls) > 1) or is_again):
            return [(lambda: True, partial(function, *arguments)) for arguments in calls]
        pool = self._living_pool()
        futures = [pool.schedule(function, arguments) for arguments in calls]
        return [(future.done, future.result) for future in futures]

    def _living_pool(self) -> ProcessPool:
        """It starts when it is first of use, and again if it has lost a process while it stood idle."""
        if self._pool is None or not self._pool.active:
            self._end_pool()
            spawn: Any = multiprocessing.get_context("spawn")
            self._pool = ProcessPool(self.workers, 0, gc.set_threshold, [OBJECTS_BETWEEN_COLLECTIONS], spawn)
        return self._pool
