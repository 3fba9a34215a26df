"""Runs on the user's Dask cluster. They go there without names, and come back with them."""

import io
import pickle
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from msgspec.structs import replace

from planner.model import nameless
from planner.model.day import Day
from planner.model.plan import Plan

# A cluster that starts its workers on demand needs a moment.
_SECONDS_FOR_WORKERS, _SECONDS_BETWEEN_LOOKS = 15.0, 1.0


class NoCluster(ValueError):
    """Dask is not installed, its scheduler does not answer, or it has no workers."""


class Cluster:
    """A connection to a scheduler. Raises `NoCluster`."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client

            self._client = Client(address, set_as_default=False, timeout=10)
        except ImportError as error:
            raise NoCluster("A cluster needs Dask: install Gateside with the extra [dask]") from error
        except (OSError, ValueError) as error:
            raise NoCluster(f"No Dask scheduler answers at {address}") from error
        self._address = address
        self._last_look = self._last_worker = time.monotonic()

    def close(self) -> None:
        self._client.close()

    def submit(
        self, function: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> tuple[Callable[[], bool], Callable[[], Any]]:
        """Begin a call, and give how to ask whether it is done and how to fetch its result."""
        hidden, real = _without_names(arguments)
        future = self._client.submit(function, *hidden, pure=False)
        return partial(self._is_done, future), lambda: _with_names(future.result(), real)

    def _is_done(self, future: Any) -> bool:
        """Dask would wait for ever for a worker to come."""
        now = time.monotonic()
        if now - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self._last_look = now
            if self._client.nthreads():
                self._last_worker = now
            elif now - self._last_worker > _SECONDS_FOR_WORKERS:
                raise NoCluster(
                    f"The Dask scheduler at {self._address} has no workers. Start some, or leave out --cluster"
                )
        return future.done()


def _without_names(arguments: tuple[Any, ...]) -> tuple[list[Any], dict[str, str]]:
    """A call's day and plans with nobody's name in them, and what each number that they have instead stands for."""
    (day,), plans = (
        (one for one in arguments if isinstance(one, Day)),
        [one for one in arguments if isinstance(one, Plan)],
    )
    ids = nameless.aliases(day, (job for plan in plans for job in nameless.job_ids(plan)))
    workers = nameless.numbered("Worker", _workers(day, plans))

    def hidden(argument: Any) -> Any:
        if isinstance(argument, Day):
            shifts = tuple(replace(one, worker=workers.get(one.worker, "")) for one in day.shifts)
            return replace(nameless.without_names(day, ids), shifts=shifts)
        return nameless.renamed(argument, ids, workers) if isinstance(argument, Plan) else argument

    return list(map(hidden, arguments)), {alias: text for text, alias in (*ids.items(), *workers.items())}


def _workers(day: Day, plans: list[Plan]) -> set[str]:
    names = {shift.worker for shift in day.shifts}
    for plan in plans:
        names |= {leg.worker for leg in plan.legs} | {one.worker for one in plan.whereabouts} | plan.locked
    return names - {""}


def _with_names(result: Any, real: Mapping[str, str]) -> Any:
    """A copy in which each text that has a `real` one is replaced, however deep it lies."""

    class Writer(pickle.Pickler):
        def persistent_id(self, one: Any) -> str | None:
            return real.get(one) if type(one) is str else None

    class Reader(pickle.Unpickler):
        def persistent_load(self, text: str) -> str:
            return text

    Writer(stream := io.BytesIO()).dump(result)
    return Reader(io.BytesIO(stream.getvalue())).load()
