"""A verb's files. It replaces only those that it wrote itself, unless it is told to overwrite."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec

from planner.storage import atomic
from planner.storage.problems import InputError, Problem

# In each output folder: a digest of each file that a verb has written there.
RECORD = ".gateside-written"
# Any verb may replace these, whichever wrote them.
RESULT_FILES = ("summary.json", "plan.csv")
_ADVICE = "Nothing was written; choose another place, or give --overwrite to replace it"


@dataclass(frozen=True)
class Output:
    """The folder that a verb writes to. It may replace its own earlier files there, unless they are its `inputs`."""

    folder: Path
    verb: str
    overwrite: bool = False
    inputs: Collection[Path] = ()

    def check(self, names: Collection[str]) -> None:
        """Raises `InputError` or `OSError` if these files could not be written, so that long work need not begin."""
        self.check_files([self.folder / name for name in names])

    def check_files(self, paths: Collection[Path]) -> None:
        """As `check`, for paths in or under the folder."""
        self._refuse_to_replace(paths)
        atomic.check_folder(self.folder, paths)

    def write(self, contents: Mapping[Path, bytes]) -> None:
        """Write files in or under the folder: all of them, or none."""
        changed = (path for path, content in contents.items() if not path.is_file() or path.read_bytes() != content)
        self._refuse_to_replace(changed)
        record = self._record()
        # A file of the user's that only happens to be the same stays theirs.
        new = {
            path: content for path, content in contents.items() if self.overwrite or not self._objection(path, record)
        }
        atomic.write_all(new, make_folders=True)
        record |= {self._key(path): self._digest(path, content) for path, content in new.items()}
        with suppress(OSError):  # without it, writing here again only takes the flag
            atomic.write_bytes(self.folder / RECORD, json.dumps(record, indent=1, sort_keys=True).encode())

    def owns(self, paths: Iterable[Path]) -> bool:
        """Whether all these files may be replaced without the flag."""
        record = self._record()
        return not any(self._objection(path, record) for path in paths)

    def _refuse_to_replace(self, paths: Iterable[Path]) -> None:
        record = self._record()
        objections = () if self.overwrite else ((path, self._objection(path, record)) for path in paths)
        if problems := [Problem(str(path), f"{words}. {_ADVICE}") for path, words in objections if words]:
            raise InputError(*problems)

    def _objection(self, path: Path, record: Mapping[str, str]) -> str:
        if not path.is_file():
            return ""
        if any(one.exists() and path.samefile(one) for one in self.inputs):
            return "is one of the files that this command reads"
        if record.get(self._key(path)) != self._digest(path, path.read_bytes()):
            return "was not written by this command, or has been changed since"
        return ""

    def _record(self) -> dict[str, str]:
        with suppress(OSError, ValueError):
            return msgspec.json.decode((self.folder / RECORD).read_bytes(), type=dict[str, str])
        return {}

    def _key(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _digest(self, path: Path, content: bytes) -> str:
        return f"{'any' if self._key(path) in RESULT_FILES else self.verb} {hashlib.sha256(content).hexdigest()}"
