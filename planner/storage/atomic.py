"""Writing files so that either all of them are new and whole, or all are as they were."""

import ctypes
import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

_PARTS = f".*.{'[0-9a-f]' * 8}.part"
# No write takes this long, so an older part-file was left by a crash.
_STALE_SECONDS = 60
# A virus scanner or an indexer holds a new file for a moment.
_PAUSES = (0.05, 0.1, 0.25)
_HELD = (errno.EACCES, errno.EPERM, errno.EBUSY)
_IN_USE = "it is open in another program, such as Excel, or is not yours to change. Close it and try again"
_READ_ONLY = "it is read-only. Choose another name, or allow changes to it"


class PartlyWritten(OSError):
    """A write failed, and some of the files before it could not be put back."""


def write_bytes(path: Path, content: bytes) -> None:
    """Write one file whole, or leave the old one as it is."""
    write_all({path: content})


def write_all(contents: Mapping[Path, bytes], *, make_folders: bool = False) -> None:
    """Write every file or none. The `OSError` names the file that stood in the way."""
    with ExitStack() as tidying:
        # A link stays a link.
        contents = {path.resolve(): content for path, content in contents.items()}
        check_writable(contents)
        for folder in dict.fromkeys(path.parent for path in contents):
            if make_folders:
                _make_folder(folder, tidying)
            sweep(folder)
        drafts = {path: _draft(path, content, tidying) for path, content in contents.items()}
        # If the last fails it is unchanged, so only the others may have to be put back.
        copies = {path: _copy(path, tidying) for path in list(contents)[:-1]}
        _swap(drafts, copies)


def check_writable(paths: Iterable[Path]) -> None:
    """Raises `OSError` for a file that is read-only, or that a program keeps others from changing."""
    for path in paths:
        if not path.exists():
            continue
        # Replacing a file asks only the folder's leave, and nobody's of an administrator.
        if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, _READ_ONLY, str(path))
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder", str(path))
        with _blaming(path, may_be_held=True):
            _patiently(partial(_open_to_change, path))


def check_folder(folder: Path, paths: Iterable[Path]) -> None:
    """Raises `OSError` if these files could not be written in the folder, so that long work need not begin."""
    check_writable(paths)
    with ExitStack() as tidying, _blaming(folder):
        _make_folder(folder, tidying)
        _new_part(folder / "trial", tidying)


def failure_text(error: OSError) -> str:
    """Why a file could not be written, for the user."""
    return f"{error.filename or 'The file'} could not be written: {error.strerror or error}"


@contextmanager
def _blaming(path: Path, *, may_be_held: bool = False) -> Iterator[None]:
    """Errors name the file itself, as a part-file's name would mean nothing to the user."""
    try:
        yield
    except OSError as error:
        why = _IN_USE if may_be_held and error.errno in _HELD else error.strerror or str(error)
        raise OSError(error.errno, why, str(path)) from error


def _open_to_change(path: Path) -> None:
    path.open("rb+").close()


def _patiently(step: Callable[[], object]) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            step()
            return
        time.sleep(pause)
    step()


def _make_folder(folder: Path, tidying: ExitStack) -> None:
    if not folder.is_dir():
        if folder.parent != folder:
            _make_folder(folder.parent, tidying)
        folder.mkdir(exist_ok=True)
        tidying.callback(_remove_if_empty, folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def sweep(folder: Path) -> None:
    """Delete the part-files that a crash has left in a folder."""
    with suppress(OSError):
        for part in folder.glob(_PARTS):
            if time.time() - part.stat().st_mtime > _STALE_SECONDS:
                _remove(part)


def _new_part(path: Path, tidying: ExitStack) -> Path:
    """An empty file beside `path`, which nobody can read who cannot read that."""
    part = path.with_name(f".{path.stem[:40]}.{secrets.token_hex(4)}.part")
    part.touch(exist_ok=False)
    tidying.callback(_remove, part)
    with suppress(OSError):  # the file may be new, and some shares keep no owners or modes
        _copy_access(path, part)
    return part


def _copy_access(path: Path, part: Path) -> None:
    """Give a part-file the group, the mode and any access list of its file; and its owner, where that is allowed."""
    old = path.stat()
    part.chmod(0o600)
    for owner in (old.st_uid, -1) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(part, owner, old.st_gid)
    if part.stat().st_gid == old.st_gid:
        # The folder may have handed down an access list that the file does not have.
        with suppress(OSError, AttributeError):
            os.removexattr(part, "system.posix_acl_access")
        shutil.copystat(path, part)
        part.touch()


def _take_place(part: Path, path: Path) -> None:
    """Put a part-file's content at a path, which keeps its group and its access."""
    if not path.exists():
        part.replace(path)
    elif part.stat().st_gid != path.stat().st_gid:
        # Only a member can give a file its group, so it is written in place.
        shutil.copyfile(part, path)
    # A plain rename would give the file the access of its folder.
    elif sys.platform != "win32" or not ctypes.windll.kernel32.ReplaceFileW(str(path), str(part), None, 0, None, None):
        part.replace(path)


def _draft(path: Path, content: bytes, tidying: ExitStack) -> Path:
    with _blaming(path):
        draft = _new_part(path, tidying)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    return draft


def _copy(path: Path, tidying: ExitStack) -> tuple[Path, os.stat_result] | None:
    """What it takes to put a file back; None if there is no such file yet."""
    with _blaming(path, may_be_held=True):
        return (_draft(path, path.read_bytes(), tidying), path.stat()) if path.exists() else None


def _swap(drafts: Mapping[Path, Path], copies: Mapping[Path, tuple[Path, os.stat_result] | None]) -> None:
    replaced: list[Path] = []
    try:
        for path, draft in drafts.items():
            with _blaming(path, may_be_held=True):
                _patiently(partial(_take_place, draft, path))
            replaced.append(path)
    except BaseException as error:
        still_new = [path.name for path in replaced if path in copies and not _put_back(path, copies[path])]
        if still_new and isinstance(error, OSError):
            why = f"{error.strerror}. These are new already, and the others are old: {', '.join(still_new)}"
            raise PartlyWritten(error.errno, why, error.filename) from error
        raise


def _put_back(path: Path, kept: tuple[Path, os.stat_result] | None) -> bool:
    try:
        if kept is None:
            _patiently(path.unlink)
        else:
            copy, before = kept
            with suppress(OSError):
                os.utime(copy, ns=(before.st_atime_ns, before.st_mtime_ns))
            _patiently(partial(_take_place, copy, path))
    except OSError:
        return False
    return True


def _remove(part: Path) -> None:
    """A part-file may hold passengers' names, so one that cannot be deleted is at least emptied."""
    with suppress(OSError):
        part.chmod(0o600)  # Windows deletes no read-only file
    try:
        _patiently(partial(part.unlink, missing_ok=True))
    except OSError:
        with suppress(OSError):
            os.truncate(part, 0)
