"""Other processes to call functions in. Each has a pipe of its own, so that one that dies takes nothing with it.

The standard pools share one queue: `multiprocessing.Pool` then waits for ever, and `ProcessPoolExecutor` gives up every
call, and cannot be stopped in the middle of one.
"""

import gc
import multiprocessing
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any

_TRIES = 2
# A run makes millions of objects and hardly any cycles, so Python's usual 700 only has it look through them in vain.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


class ProcessDied(RuntimeError):
    """A call has ended the process that it ran in, and then a second one."""


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to answer
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            function, arguments = pipe.recv()
            pipe.send(_result_and_error(function, arguments))


def _result_and_error(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


class Processes:
    """Up to `count` processes, each started when it is first needed, and looked after by a thread."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="process")
        self._own = threading.local()
        self._started: list[tuple[BaseProcess, Any]] = []
        self._starting = threading.Lock()
        self._is_closed = False

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Call a function in one of the processes. If that dies, the call is made again in a new one."""
        return self._threads.submit(self._call, function, arguments)

    def close(self) -> None:
        """End every process at once, whatever it is doing."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._starting:
            self._is_closed = True
        for process, _ in self._started:
            process.kill()
        self._threads.shutdown()
        for process, pipe in self._started:
            process.join()
            pipe.close()

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        for _ in range(_TRIES):
            try:
                pipe = self._own.pipe = getattr(self._own, "pipe", None) or self._start()
                pipe.send((function, arguments))
                result, error = pipe.recv()
            except (EOFError, OSError):
                self._own.pipe = None
                continue
            if error:
                raise error
            return result
        raise ProcessDied(
            "One of the study's processes was ended, twice. The computer may be short of memory, or a virus scanner "
            "may be stopping it. Close other programs and try again"
        )

    def _start(self) -> Any:
        context = multiprocessing.get_context("spawn")
        with self._starting:
            if self._is_closed:
                raise EOFError
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            # With their end closed here, ours reads as ended as soon as the process has gone.
            with theirs:
                process.start()
            self._started.append((process, ours))
        return ours
