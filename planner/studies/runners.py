"""Many runs at once: on this machine's cores, or on a Dask cluster. Results come in the order asked."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, Self, TypeVar

Result = TypeVar("Result")
_SECONDS_BETWEEN_LOOKS = 0.004


class Stopped(Exception):
    """The user asked to stop."""


class NoCluster(ValueError):
    """Dask is not installed, or its scheduler does not answer."""


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Runner:
    """With one worker everything runs here, unless it is to be kept `apart` from a window.

    Leaving the `with` block ends every process."""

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
            try:
                from distributed import Client

                self._pool = self._stack.enter_context(Client(self._cluster, set_as_default=False, timeout=10))
            except ImportError as error:
                raise NoCluster("A cluster needs Dask: install Gateside with the extra [dask]") from error
            except (OSError, ValueError) as error:
                raise NoCluster(f"No Dask scheduler answers at {self._cluster}") from error
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def map(self, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> Iterator[Result]:
        """Raises `Stopped` soon after the stop flag is set."""
        if self._cluster:
            futures = [self._pool.submit(function, *arguments, pure=False) for arguments in calls]
            waiting = [(future.done, future.result) for future in futures]
        elif self._apart or self._pool or (self.workers > 1 and len(calls) > 1):
            if self._pool is None:
                pool = multiprocessing.get_context("spawn").Pool(self.workers, _leave_interrupts_to_the_parent)
                self._stack.callback(pool.join)
                self._pool = self._stack.enter_context(pool)
            results = [self._pool.apply_async(function, arguments) for arguments in calls]
            waiting = [(result.ready, result.get) for result in results]
        else:
            waiting = [(lambda: True, partial(function, *arguments)) for arguments in calls]
        for is_ready, fetch in waiting:
            while not is_ready() and not self.stop.wait(_SECONDS_BETWEEN_LOOKS):
                continue
            if self.stop.is_set():
                raise Stopped
            yield fetch()
