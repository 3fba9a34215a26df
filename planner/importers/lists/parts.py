"""The sheets that make up one list, each with the guesses about it and the planner's corrections."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from msgspec import structs

from planner.importers.lists import memory
from planner.importers.sheets.sheet import Address, Cell, Sheet, put_cells
from planner.importers.tables.columns import LISTS, SHIFTS, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import is_named, side_of, without_period
from planner.importers.tables.layout import Layout, headers, meaning_key
from planner.importers.tables.layout_guess import guess_layout, guess_list, missing_columns, recognised
from planner.importers.tables.roster_key import key_of
from planner.model.sources import Answers, Source


@dataclass(frozen=True)
class Part:
    sheet: Sheet
    table: Table
    layout: Layout
    answers: Answers = field(default_factory=Answers)
    # Text typed over cells, and the indexes of rows left out.
    mends: dict[Address, str] = field(default_factory=dict)
    left_out: frozenset[int] = frozenset()
    used: bool = True
    # A sheet of a later revision is merged into the earlier ones, and not read as more of their rows.
    revision: int = 0

    @staticmethod
    def guessed(sheet: Sheet, known: Known, table: Table | None = None, sources: Sequence[Source] = ()) -> "Part":
        """As it was read before, if the project's `sources` or the settings know its header; else by guessing."""
        recalled = (
            None if known.chosen else memory.recall(sheet, known, {one.signature: one.correction for one in sources})
        )
        if recalled and table in (None, LISTS[recalled[1].table]):
            part = Part(sheet, LISTS[recalled[1].table], recalled[0], memory.answers_in(recalled[1]))
        elif table:
            part = Part(sheet, table, guess_layout(sheet, table, known))
        else:
            part = Part(sheet, *guess_list(sheet, known))
        return part._with_earlier_answers([one for one in sources if one.correction.table == part.table.name])

    def _with_earlier_answers(self, sources: list[Source]) -> "Part":
        same = [one for one in sources if (one.path, one.sheet) == (str(self.sheet.file), self.sheet.name)]
        meanings = memory.recall_words(self.table)
        for source in sources:
            meanings |= source.answers.meanings
        if meanings and self.table is SHIFTS:
            # A roster's own key wins over what its codes meant in another.
            explained = {meaning_key("hours", code) for code in key_of(self.sheet, self.layout).codes}
            meanings = {key: text for key, text in meanings.items() if key not in explained}
        answers = same[0].answers if same and same[0].signature == self.signature else self.answers
        return replace(self, answers=structs.replace(answers, meanings=meanings))

    def answered(self, **answers: object) -> "Part":
        """With some answers changed."""
        return replace(self, answers=structs.replace(self.answers, **answers))

    @property
    def signature(self) -> str:
        """The digest of its header."""
        return memory.signature(self.sheet, self.layout)

    @property
    def fits(self) -> bool:
        """Whether it has the columns of its list."""
        return not missing_columns(self.layout, self.table) and recognised(self.layout) > 1

    def source(self) -> Source | None:
        """What a project keeps of it. Pasted cells leave nothing."""
        if self.sheet.file is None or self.table.name not in LISTS:
            return None
        correction = memory.correction_of(self.sheet, self.table, self.layout, self.answers)
        return Source(
            str(self.sheet.file),
            self.sheet.name,
            self.signature,
            correction,
            self.answers,
            self.revision,
            saved_at(self.sheet.file),
        )

    def remember(self) -> None:
        """Read other files with this header the same way from now on."""
        if self.layout.header >= 0 and self.layout.shape != "dates_down":
            memory.remember(self.signature, memory.correction_of(self.sheet, self.table, self.layout, self.answers))

    def text(self, row: int, column: int) -> str:
        """A cell as it will be read."""
        return self.mends.get((row, column), self.sheet.text(row, column))

    @cached_property
    def mended_sheet(self) -> Sheet:
        """The sheet with the mends made and the rows left out."""
        if not self.mends and not self.left_out:
            return self.sheet
        changed = {row for row, _ in self.mends}
        rows: list[list[Cell]] = [list(row) if at in changed else row for at, row in enumerate(self.sheet.rows)]  # type: ignore[misc]
        put_cells(rows, self.mends)
        for row in self.left_out:
            rows[row] = []
        return replace(self.sheet, rows=rows)


def saved_at(file: Path) -> int:
    """When a file was last saved, in seconds; 0 if that cannot be found out."""
    try:
        return int(file.stat().st_mtime)
    except OSError:
        return 0


def with_sheets_chosen(parts: Sequence[Part]) -> list[Part]:
    """Of one file's sheets for one list, marks those to read.

    A visible sheet wins. Further ones are read only where their names tell them apart, as Arrivals and Departures
    or May and June do, since others may be copies.
    """
    first, *others = _best_sheets([part for part in parts if not part.sheet.hidden] or parts)
    chosen = {_distinction(first): first.sheet}
    if "" not in chosen:
        for part in filter(_distinction, others):
            chosen.setdefault(_distinction(part), part.sheet)
    return [replace(part, used=part.sheet in chosen.values()) for part in parts]


def _best_sheets(parts: Sequence[Part]) -> Sequence[Part]:
    """The one named for the list; else all that have its columns; else the first."""
    named = [part for part in parts if is_named(part.sheet.name, part.table)]
    # A web page's table with no heading has only the file's name.
    named = [part for part in named if part.fits or not part.sheet.is_text]
    if named:
        return [max(named, key=lambda part: part.fits)]
    return [part for part in parts if part.fits] or parts[:1]


def _distinction(part: Part) -> str:
    name = part.sheet.name
    if is_period_name(name, part.table) or side_of(name):
        return name
    texts = headers(part.sheet, part.layout)
    sides = {side_of(texts[at]) for at in part.layout.positions().get("scheduled", ())}
    return (sides.pop() or "") if len(sides) == 1 else ""


def is_period_name(name: str, table: Table) -> bool:
    """Whether a name is a date or a period, perhaps with the list's: `May`, `Week 20` or `Roster 18 May`."""
    rest = without_period(name)
    return not rest or (is_named(rest, table) and not is_named(name, table))


def with_siblings(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Each sheet, knowing the short ones beside it, where a roster's key may be."""
    short = [sheet for sheet in sheets if len(sheet.rows) < 100 and not sheet.hidden and not _is_wide(sheet)]
    return [replace(sheet, siblings=tuple(other for other in short if other is not sheet)) for sheet in sheets]


def _is_wide(sheet: Sheet) -> bool:
    return any(sum(cell != "" for cell in row) > 8 for row in sheet.rows)
