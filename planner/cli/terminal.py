"""What the verbs print. Users' text is always shown as text."""

import errno
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def _text(words: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("?", str(words)), style)


class _Console(Console):
    """Goes on in silence once its reader has gone, as `head` does: the files are still wanted."""

    def print(self, *objects: Any, **options: Any) -> None:
        try:
            super().print(*objects, **options)
        except OSError as error:
            if error.errno != errno.EINVAL:  # how Windows tells of a closed pipe
                raise
            self.on_broken_pipe()

    def on_broken_pipe(self) -> None:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self.file.fileno())


def say(words: object = "", style: str = "") -> None:
    """Print to standard output in a rich style, with control characters made harmless."""
    _Console().print(_text(words, style), soft_wrap=True)


def warn(words: object, prefix: str = "Warning") -> None:
    """Print each line to standard error after a prefix. Blank words print nothing."""
    for line in str(words).splitlines():
        _Console(stderr=True).print(_text(f"{prefix}: {line}", "yellow"), soft_wrap=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print rows with the first column to the left and the rest to the right. No header means two columns."""
    grid = Table(box=box.SIMPLE_HEAD if header else None, show_header=bool(header), show_edge=False, pad_edge=False)
    for position, title in enumerate(header or ("", "")):
        grid.add_column(_text(title), justify="right" if position else "left")
    for row in rows:
        grid.add_row(*map(_text, row))
    say()
    _Console(width=None if sys.stdout.isatty() else 160).print(grid)


@contextmanager
def progress_bar(title: str, stop: threading.Event) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that takes the fraction done and a status. Ctrl+C sets `stop`; a second one quits."""

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    columns = (TextColumn(title), BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    in_main = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, interrupt) if in_main else None
    try:
        with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
            task = bar.add_task("getting ready (the first run compiles for about a minute)", total=1.0)
            yield lambda fraction, status: bar.update(task, completed=fraction, description=status)
    finally:
        if usual is not None:
            signal.signal(signal.SIGINT, usual)
