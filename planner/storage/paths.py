"""Asking about a path that may lie on a share. `Path`'s own questions raise where a share refuses access."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.storage.problems import refuse


def is_file(path: Path) -> bool:
    """False too if that cannot be found out."""
    try:
        return path.is_file()
    except OSError:
        return False


def is_folder(path: Path) -> bool:
    """False too if that cannot be found out."""
    try:
        return path.is_dir()
    except OSError:
        return False


def is_gone(path: Path) -> bool:
    """Whether there is certainly nothing at the path."""
    try:
        path.stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def in_full(path: Path) -> Path:
    """From the root. Unlike `resolve`, this does not wait for a share that may never answer."""
    return Path(os.path.abspath(path))  # noqa: PTH100


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns the system's refusal into an `InputError` that names the file."""
    try:
        yield
    except OSError as error:
        raise refuse(error.filename or path, f"cannot be read: {error.strerror or error}") from error
