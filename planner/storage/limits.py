"""How large an input may be. Ten times a 3,000-passenger day is far inside every limit."""

import re
import zipfile
from pathlib import Path

import numpy as np

from planner.storage.paths import is_gone, reading
from planner.storage.problems import refuse

MEGABYTE = 1_000_000
MOST_BYTES = 50 * MEGABYTE
MOST_PROJECT_BYTES = 400 * MEGABYTE
MOST_UNPACKED_BYTES = 300 * MEGABYTE
MOST_ROWS = 500_000
# A title or a few notes may stand above the header.
SPARE_ROWS = 50
MOST_COLUMNS = 500
MOST_CELLS = 12_000_000
MOST_PLACES = 3_000
MOST_CORRIDORS = 100_000
MOST_VERTICES = 2_000_000
MOST_LEVELS = 100
MOST_NESTING = 32
_JSON_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[]{}")


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """A file's content. Raises `InputError` if it is missing, unreadable or larger than `most`."""
    with reading(path):
        if is_gone(path):
            raise refuse(path, "does not exist")
        size = path.stat().st_size
        if not path.is_file():
            raise refuse(path, "is not a file")
        check_size(path.name, size, most)
        return path.read_bytes()


def check_size(source: str, size: int, most: int = MOST_BYTES) -> None:
    """Raises `InputError` if a file of `size` bytes is past the limit."""
    if size > most:
        raise refuse(source, f"is {size / MEGABYTE:,.0f} MB; the limit is {most // MEGABYTE} MB")


def check_unpacked(source: str, archive: zipfile.ZipFile) -> None:
    """Raises `InputError` if an archive says that it unpacks to more than the limit."""
    if (unpacked := sum(member.file_size for member in archive.infolist())) > MOST_UNPACKED_BYTES:
        most = MOST_UNPACKED_BYTES // MEGABYTE
        raise refuse(source, f"unpacks to {unpacked // MEGABYTE:,} MB; the limit is {most} MB")


def check_count(source: str, count: int, most: int, things: str) -> None:
    """Raises `InputError` if `count` is past the limit."""
    if count > most:
        raise refuse(source, f"has more than {most:,} {things}, which is the limit")


def check_extent(source: str, rows: int, columns: int) -> int:
    """The number of cells in a sheet of this size, if it is within the limits."""
    check_count(source, rows - SPARE_ROWS, MOST_ROWS, "rows")
    check_count(source, columns, MOST_COLUMNS, "columns")
    check_count(source, rows * columns, MOST_CELLS, "cells")
    return rows * columns


def check_nesting(source: str, json: bytes) -> None:
    """Raises `InputError` if JSON is nested deeply enough to exhaust the stack."""
    brackets = np.frombuffer(_JSON_STRING.sub(b"", json).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    check_count(source, int(steps.cumsum(dtype=np.int32).max(initial=0)), MOST_NESTING, "levels of nesting")
