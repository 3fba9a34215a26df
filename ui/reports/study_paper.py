"""A study on paper: a first page for a board, then the detail, and the method last."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer

from planner.airport.drawing.geometry import LevelGeometry
from planner.model.tables import ReportTable
from planner.studies.findings import Finding, Layout
from ui.common.theme import LIGHT
from ui.map.corridor_picker import paint_closures
from ui.reports.material import Study
from ui.reports.pages import Pages, pdf_pages

_MOST_COLUMNS, _METHOD_HEIGHT = 10, 520
# The notes that a first page has room for. The chart and a map share what is left, within these heights.
_FIRST_NOTES, _LEAST_MAP, _MOST_MAP = 2, 170, 330


def study_report(subject: str, study: Study) -> bytes:
    """`subject` names the airport and the date."""
    content = QBuffer()
    with pdf_pages(content, f"{study.finding.title} · {subject}") as pages:
        pages.words(f"{study.finding.title} · {subject}", 10, ink=LIGHT.muted)
        add_study(pages, study)
    return bytes(content.data().data())


def add_study(pages: Pages, study: Study) -> None:
    """From where the page has got to."""
    finding, charts = study
    notes_left = _answer(pages, finding)
    pages.take(6)
    for table in finding.tables[:1]:
        _table(pages, table._replace(title=""), 8.5)
    pages.pictures(charts[:1], across=1)
    for layout in finding.layouts:
        _layout(pages, layout)
    if finding.question:
        pages.new_page()
    for note in notes_left:
        pages.words(note)
    pages.pictures(charts[1:])
    for table in filter(lambda one: one.rows, finding.tables[1:]):
        _table(pages, table, 8)
    if finding.assumptions:
        pages.take(0, then=_METHOD_HEIGHT)
        pages.table(ReportTable("Method", ("Topic", "Taken as"), finding.assumptions))


def _answer(pages: Pages, finding: Finding) -> Sequence[str]:
    """Add the question and the answer. Gives the notes that are left for the next page."""
    question, mark, terms = finding.question.partition("?")
    pages.words(question + mark or finding.title, 15, bold=True)
    if terms:
        pages.words(terms.strip(), 9, ink=LIGHT.muted)
    lines = finding.sentence.splitlines()
    for line in lines:
        pages.words(line, 11 if len(lines) <= _FIRST_NOTES else 9.5)
    # The money comes first among the notes. With many cases, the table says it more shortly.
    first_notes = _FIRST_NOTES - bool(finding.layouts) if len(lines) <= _FIRST_NOTES else 0
    for note in finding.notes[:first_notes]:
        pages.words(note, 11)
    return finding.notes[first_notes:]


def _table(pages: Pages, table: ReportTable, points: float) -> None:
    """A table with many columns comes in parts, each with the first column."""
    for first in range(1, max(len(table.header), 2), _MOST_COLUMNS):
        header, *rows = ([row[0], *row[first : first + _MOST_COLUMNS]] for row in (table.header, *table.rows))
        pages.table(ReportTable(table.title, list(map(str, header)), rows), points)


def _layout(pages: Pages, layout: Layout) -> None:
    drawing = layout.drawing
    frame = pages.take(min(max(pages.height - pages.top - 56, _LEAST_MAP), _MOST_MAP), then=20)
    levels = [LevelGeometry(drawing, level.name) for level in drawing.levels]
    with pages.map(frame, drawing, levels) as camera:
        paint_closures(pages.painter, camera, drawing, {one.id for one in drawing.corridors if one.closed}, LIGHT)
    pages.words(layout.caption + f" Map: {drawing.credit}" * bool(drawing.credit), 8, ink=LIGHT.muted)
