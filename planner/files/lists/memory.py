"""Remembers how a planner corrected the reading of a list, by the list's header."""

import hashlib
from contextlib import suppress

import msgspec

from planner.files import atomic, limits
from planner.files.folders import settings_folder
from planner.files.lists.dating import DateOrder
from planner.files.lists.layout import Layout, guess_layout, header_key, headers
from planner.files.lists.tables import LISTS, Table
from planner.files.sheets import Sheet


class Correction(msgspec.Struct, frozen=True):
    table: str
    columns: tuple[str, ...]
    date_order: DateOrder | None = None
    timezone: str | None = None
    join_codeshares: bool = False


def _signature(sheet: Sheet, header: int) -> str:
    # A digest, so that a row of names mistaken for a header is never stored.
    keys = "|".join(header_key(text) for text in headers(sheet, header)).rstrip("|")
    return hashlib.sha256(keys.encode()).hexdigest()[:24]


def _load() -> dict[str, Correction]:
    try:
        return msgspec.json.decode((settings_folder() / "lists.json").read_bytes(), type=dict[str, Correction])
    except (OSError, msgspec.DecodeError):
        return {}


def remember(sheet: Sheet, header: int, correction: Correction) -> None:
    corrections = _load() | {_signature(sheet, header): correction}
    with suppress(OSError):  # forgetting costs a correction, not data
        settings_folder().mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(settings_folder() / "lists.json", msgspec.json.encode(corrections))


def recall(sheet: Sheet) -> tuple[Layout, Correction] | None:
    corrections = _load()
    for header in range(min(len(sheet.rows), limits.SPARE_ROWS) if corrections else 0):
        found = corrections.get(_signature(sheet, header))
        if found and found.table in LISTS and set(found.columns) <= {"", *LISTS[found.table].by_name}:
            return Layout(header, found.columns), found
    return None


def layout_for(sheet: Sheet, table: Table) -> tuple[Layout, Correction | None]:
    recalled = recall(sheet)
    return recalled if recalled and recalled[1].table == table.name else (guess_layout(sheet, table), None)
