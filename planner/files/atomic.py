"""Writing a file so that it is either whole or as it was."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a file to fill beside `path`, which takes its place only if the block ends well."""
    path = path.resolve()
    draft = path.with_name(f".{path.stem[:40]}.{secrets.token_hex(4)}.part")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        if error.filename not in (None, str(draft)):
            raise
        # The draft's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    """Write one file whole, or leave the old one as it is."""
    write_all({path: content})


def write_all(contents: dict[Path, bytes]) -> None:
    """No file is replaced until all are written."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            drafts.enter_context(replacing(path)).write_bytes(content)


def failure_text(error: OSError) -> str:
    """Why a file could not be written, for the user."""
    return f"{error.filename or 'The file'} could not be written: {error.strerror or error}"
