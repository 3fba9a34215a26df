"""Many runs at once: on this machine's cores, or on a Dask cluster. Results come in the order asked."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, Self, TypeVar

from msgspec.structs import replace

from planner.model.airport import Drawing, Level
from planner.model.day import Day
from planner.studies.cluster import Cluster
from planner.studies.processes import Processes

Result = TypeVar("Result")
_POLL_SECONDS = 0.004


class Stopped(Exception):
    """The user asked to stop."""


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
        self._cluster, self._apart = cluster, apart
        self._stack = ExitStack()
        self._pool: Any = None

    def __enter__(self) -> Self:
        if self._cluster:
            self._pool = Cluster(self._cluster)
            self._stack.callback(self._pool.close)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def map(self, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> Iterator[Result]:
        """The function's result for each tuple of arguments. Raises `Stopped` soon after the stop flag is set."""
        for is_ready, fetch in self._submit(function, calls):
            while not is_ready() and not self.stop.wait(_POLL_SECONDS):
                continue
            if self.stop.is_set():
                raise Stopped
            yield fetch()

    def _submit(
        self, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]
    ) -> list[tuple[Callable[[], bool], Callable[[], Result]]]:
        """For each call: how to ask whether it is done, and how to fetch its result."""
        if self._cluster:
            return [self._pool.submit(function, arguments) for arguments in calls]
        if pool := self._pool_for(len(calls)):
            futures = [pool.submit(function, *arguments) for arguments in calls]
            return [(future.done, future.result) for future in futures]
        return [(lambda: True, partial(function, *arguments)) for arguments in calls]

    def _pool_for(self, calls: int) -> Any:
        """The pool of processes, which starts when it is first of use; until then, None."""
        if self._pool is None and (self._apart or (self.workers > 1 and calls > 1)):
            self._pool = Processes(self.workers)
            self._stack.callback(self._pool.close)
        return self._pool
