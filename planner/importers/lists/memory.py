"""Remembers how a planner corrected the reading of a list, by the list's header, and what their words mean."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from typing import TypeVar

import msgspec

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.columns import LISTS, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import header_key
from planner.importers.tables.layout import WORD_COLUMNS, Layout
from planner.importers.tables.roster_dates import column_days
from planner.importers.tables.roster_grid import find_grid
from planner.model.sources import Answers, Correction
from planner.storage import atomic, limits
from planner.storage.folders import settings_folder

Value = TypeVar("Value")
_CORRECTIONS, _WORDS = "lists.json", "words.json"


def _own_columns(sheet: Sheet, layout: Layout) -> int | None:
    """A grid's dates change from one file to the next, so only the columns before them say what it is."""
    return min(column_days(sheet, layout), default=0) if layout.shape == "dates_across" else None


def signature(sheet: Sheet, layout: Layout) -> str:
    """A digest of the header, so that a row of names mistaken for one is never stored."""
    width = _own_columns(sheet, layout)
    keys = "|".join(header_key(text) for text in sheet.texts(layout.header)[:width]).rstrip("|")
    return hashlib.sha256((keys if width is None else f"{keys}|grid {width}").encode()).hexdigest()[:24]


def correction_of(sheet: Sheet, table: Table, layout: Layout, answers: Answers) -> Correction:
    """Direction, encoding and hidden rows are left out: two files with one header may differ in them."""
    columns = layout.columns[: _own_columns(sheet, layout)]
    shared = (answers.date_order, answers.timezone, answers.join_codeshares, answers.local_times, answers.hours)
    return Correction(table.name, columns, *shared, layout.shape, layout.depth)


def answers_in(correction: Correction) -> Answers:
    """The answers that a correction holds."""
    names = ("date_order", "timezone", "join_codeshares", "local_times", "hours")
    return Answers(**{name: getattr(correction, name) for name in names})


def _load(name: str, kind: type[Value]) -> dict[str, Value]:
    try:
        return msgspec.json.decode((settings_folder() / name).read_bytes(), type=dict[str, kind])  # type: ignore[valid-type]
    except (OSError, msgspec.DecodeError):
        return {}


def _store(name: str, entries: Mapping[str, object]) -> None:
    with suppress(OSError):  # forgetting costs a correction, not data
        settings_folder().mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(settings_folder() / name, msgspec.json.encode(entries))


def remember(digest: str, correction: Correction) -> None:
    """File a correction under a header's `signature`."""
    _store(_CORRECTIONS, _load(_CORRECTIONS, Correction) | {digest: correction})


def recall(sheet: Sheet, known: Known, own: Mapping[str, Correction]) -> tuple[Layout, Correction] | None:
    """The correction for this sheet's header, from a project's `own` or else from the settings."""
    corrections = {key: one for key, one in (_load(_CORRECTIONS, Correction) | dict(own)).items() if _is_sound(one)}
    if not corrections:
        return None
    for header in range(min(len(sheet.rows), limits.SPARE_ROWS)):
        if any(sheet.texts(header)) and (found := corrections.get(signature(sheet, Layout(header, ())))):
            return Layout(header, found.columns, found.shape, found.depth), found
    return _recall_grid(sheet, known, corrections)


def _is_sound(correction: Correction) -> bool:
    table = LISTS.get(correction.table)
    return table is not None and set(correction.columns) <= {"", *table.by_name} and 0 < correction.depth < 4


def _recall_grid(sheet: Sheet, known: Known, corrections: Mapping[str, Correction]) -> tuple[Layout, Correction] | None:
    grids = {digest: one for digest, one in corrections.items() if one.shape == "dates_across"}
    grid = find_grid(sheet, known) if grids else None
    if grid is None or (found := grids.get(signature(sheet, grid))) is None:
        return None
    return msgspec.structs.replace(grid, columns=(*found.columns, *grid.columns[len(found.columns) :])), found


def remember_words(table: Table, meanings: Mapping[str, str]) -> None:
    """Keeps what shift codes, phrases and statuses mean. Places and flights belong to one project, and are not kept."""
    words = {f"{table.name}.{key}": text for key, text in meanings.items() if key.partition(":")[0] in WORD_COLUMNS}
    if words:
        _store(_WORDS, _load(_WORDS, str) | words)


def recall_words(table: Table) -> dict[str, str]:
    """What `remember_words` has kept for a list."""
    prefix = f"{table.name}."
    return {key.removeprefix(prefix): text for key, text in _load(_WORDS, str).items() if key.startswith(prefix)}
