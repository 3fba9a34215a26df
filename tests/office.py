"""What Windows, Excel and a share do to files, as Microsoft documents it, for tests on any system."""

import errno
import io
import os
from pathlib import Path


def _refuse(monkeypatch, module, name, applies, code=errno.EACCES):
    real = getattr(module, name)

    def refusing(*arguments, **options):
        if arguments and isinstance(arguments[0], str | os.PathLike) and applies(*arguments, **options):
            raise OSError(code, os.strerror(code), str(arguments[0]))
        return real(*arguments, **options)

    monkeypatch.setattr(module, name, refusing)


def open_in_excel(monkeypatch, path, *, only_just=False):
    """Others may read the file, but not write, replace or delete it. `only_just` is after they have made sure."""
    _refuse(monkeypatch, os, "replace", lambda *both: path in map(Path, both))
    _refuse(monkeypatch, os, "unlink", lambda one, **_: Path(one) == path)
    if not only_just:
        _refuse(monkeypatch, io, "open", lambda one, mode="r", *_, **__: Path(one) == path and set(mode) & set("wa+"))


def read_only_as_on_windows(monkeypatch):
    """There a read-only file cannot be deleted."""
    _refuse(monkeypatch, os, "unlink", lambda one, **_: Path(one).exists() and not Path(one).stat().st_mode & 0o200)


def share_refuses(monkeypatch, share):
    """Nothing on it can be looked at."""
    for module, name in ((os, "stat"), (os, "lstat"), (os, "scandir"), (os, "listdir"), (os, "open"), (io, "open")):
        _refuse(monkeypatch, module, name, lambda one, *_, **__: Path(one).is_relative_to(share))


def everything_in(folder):
    """Hidden files too, and the time that each was written."""
    return {one: one.is_file() and (one.read_bytes(), one.stat().st_mtime_ns) for one in folder.rglob("*")}
