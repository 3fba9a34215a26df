"""Records an unexpected error without anything that a user typed."""

import platform
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from planner import __version__
from planner.storage.folders import settings_folder

_MOST_BYTES = 1_000_000


def log_error(error: BaseException) -> Path:
    """Only kinds of error and lines of code are written: a message may quote a name or a code."""
    path = settings_folder() / "errors.log"
    lines = [f"{datetime.now():%Y-%m-%d %H:%M:%S} Gateside {__version__} on {platform.platform()}\n"]
    cause: BaseException | None = error
    while cause is not None and len(lines) < 200:
        lines.append(f"{type(cause).__module__}.{type(cause).__qualname__}\n")
        for frame in traceback.extract_tb(cause.__traceback__):
            lines.append(f"  {'/'.join(Path(frame.filename).parts[-3:])}:{frame.lineno} in {frame.name}\n")
        cause = cause.__cause__ or cause.__context__
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > _MOST_BYTES
        with path.open("w" if full else "a", encoding="utf-8") as log:
            log.writelines(lines)
    return path
