"""Excel workbooks: results, and a template to fill in. Text is always written as text, never as a formula."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from planner.importers.rule_sheets import rule_tables
from planner.importers.tables.columns import AREAS, FLIGHTS, PASSENGERS, PLACES, SHIFTS, TASKS, TRAVEL_TIMES
from planner.model.names import next_name
from planner.model.rules import Rules
from planner.model.tables import ReportTable, Value

_WIDEST_COLUMN = 70
_DAY = "2026-06-15"
_EXAMPLES = {
    FLIGHTS: [{"flight": "XA117", "direction": "arrival", "scheduled": f"{_DAY} 08:00", "gate": "A1"}],
    PASSENGERS: [{"id": "P1", "name": "Example passenger", "codes": "WCHR", "inbound": "XA117"}],
    SHIFTS: [
        {
            "worker": "Escort 1",
            "start": f"{_DAY} 06:00",
            "end": f"{_DAY} 14:00",
            "skills": "spanish:3",
            "break_minutes": "30",
        }
    ],
    TASKS: [{"id": "T1", "name": "Wheelchair round", "place": "A1", "start": f"{_DAY} 11:00", "minutes": "20"}],
    PLACES: [{"place": "A1", "kind": "gate"}, {"place": "Baggage", "kind": "exit"}],
    TRAVEL_TIMES: [{"area": "Terminal", "from": "A1", "to": "Baggage", "minutes": "6"}],
    AREAS: [{"area": "Terminal", "mode": "walk"}],
}


def workbook_bytes(
    tables: Sequence[ReportTable],
    pictures: Mapping[str, Sequence[bytes]] | None = None,
    caution: str = "",
    *,
    for_typing: bool = False,
) -> bytes:
    """A sheet for each table. `pictures` are PNG charts to stand beside the table of that title.

    A `caution` stands on every sheet: above the header, and at the head of each printed page.
    """
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#DCEBFA", "bottom": 1})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        # Cells typed as text keep 6E123 and 0805 as they are.
        typed = book.add_format({"num_format": "@"}) if for_typing else None
        alarm = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#C62828"})
        for table in tables:
            taken = [one.name for one in book.worksheets()]
            sheet = book.add_worksheet(next_name(re.sub(r"[\[\]:*?/\\]", " ", table.title)[:28].strip("' "), taken))
            # A sentence beside its topic is to be read whole.
            look = wrapped if len(table.header) == 2 and not for_typing else typed
            for column in range(len(table.header)):
                sheet.set_column(column, column, _width(table, column, for_typing=for_typing), look)
            if caution:
                sheet.set_row(0, None, alarm)
                sheet.write_string(0, 0, caution, alarm)
                sheet.set_header(f"&C&B{caution}")
            _fill(sheet, table, 1 if caution else 0, heading, moment)
            for number, picture in enumerate((pictures or {}).get(table.title, ())):
                options = {"image_data": io.BytesIO(picture), "x_scale": 1 / 3, "y_scale": 1 / 3}
                sheet.insert_image(1 + 15 * number, len(table.header) + 1, "chart.png", options)
    return content.getvalue()


def _fill(sheet: Any, table: ReportTable, top: int, heading: Any, moment: Any) -> None:
    for column, title in enumerate(table.header):
        sheet.write_string(top, column, title, heading)
    for number, row in enumerate(table.rows, top + 1):
        for column, value in enumerate(row):
            _write(sheet, number, column, value, moment)
    sheet.freeze_panes(top + 1, 0)
    if len(table.header) > 2:
        sheet.autofilter(top, 0, top + len(table.rows), len(table.header) - 1)


def _width(table: ReportTable, column: int, *, for_typing: bool) -> int:
    width = max(len(str(row[column])) for row in (table.header, *table.rows[:500])) + 3
    if for_typing:
        width = max(width, 12)
    return min(width, _WIDEST_COLUMN)


def _write(sheet: Any, row: int, column: int, value: Value, moment: Any) -> None:
    if isinstance(value, datetime):
        sheet.write_datetime(row, column, value, moment)
    elif not isinstance(value, str):
        sheet.write_number(row, column, value)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # The library would take this for its own rich-text markup.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
    elif value:
        sheet.write_string(row, column, value)


def template_bytes() -> bytes:
    """It opens and plans as a day just as it is."""
    tables = [
        ReportTable(table.name, names, [[row.get(name, "") for name in names] for row in rows])
        for table, rows in _EXAMPLES.items()
        for names in [[column.name for column in table.written]]
    ]
    return workbook_bytes([*tables, *rule_tables(Rules())], for_typing=True)
