"""Writes lists as spreadsheets do, and says in a line what was read from them."""

import zipfile
from dataclasses import dataclass, replace
from datetime import date, datetime, time

import xlsxwriter

from planner.airport.travel.network import Network
from planner.importers.day_files import parse_column_choice
from planner.importers.day_folder import ReadOptions, open_day
from planner.importers.lists.list_load import guessed_part, loading_of
from planner.importers.tables.fit import Known
from planner.model.day import Day
from planner.model.sources import Answers
from planner.storage.problems import describe
from planner.storage.project import Project
from tests.days import solved

DAY = date(2028, 9, 14)
BASE = {
    "places": "place,kind\nDoor,entrance\nKerb,exit\nSeats,lounge\nK1,gate\nK2,gate\n",
    "travel_times": "from,to,minutes\nDoor,Seats,3\nKerb,Seats,3\nSeats,K1,2\nK1,K2,2\n",
    "flights": "flight,direction,scheduled,gate\nNV21,arrival,2028-09-14 10:00,K1\n"
    "NV22,departure,2028-09-14 12:30,K2\n",
    "passengers": "name,codes,inbound,outbound\nAda Quill,WCHR,NV21,\nBo Marr,WCHS,,NV22\n",
    "shifts": "worker,start,end\nKit,2028-09-14 08:00,2028-09-14 16:00\nLou,2028-09-14 08:00,2028-09-14 16:00\n",
}
FLIGHTS = ["NV21 A 10:00 K1", "NV22 D 12:30 K2"]
PASSENGERS = ["Ada Quill WCHR NV21>", "Bo Marr WCHS >NV22"]
SHIFTS = ["Kit 08:00-16:00", "Lou 08:00-16:00"]
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", time: "hh:mm", date: "dd/mm/yyyy"}


@dataclass(frozen=True)
class Styled:
    """A cell with a format, or a formula with its result."""

    value: object
    format: dict | None = None
    formula: str = ""


def struck(value):
    return Styled(value, {"font_strikeout": True})


def workbook(path, finish=None, **sheets):
    """`finish` gets the book, to merge and hide things in it."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    _write(book, sheet, row, column, cell if isinstance(cell, Styled) else Styled(cell))
        if finish:
            finish(book)
    return path


def _write(book, sheet, row, column, cell):
    style = cell.format or ({"num_format": _FORMATS[type(cell.value)]} if type(cell.value) in _FORMATS else None)
    style = style and book.add_format(style)
    if cell.formula:
        sheet.write_formula(row, column, cell.formula, style, cell.value)
    elif isinstance(cell.value, str):
        sheet.write_string(row, column, cell.value, style)
    else:
        sheet.write(row, column, cell.value, style)


def xlsx(rows=None, finish=None, **sheets):
    """A workbook for `read_day`."""
    return lambda path: workbook(path.with_suffix(".xlsx"), finish, **(sheets or {"List": rows}))


def ods(path, rows, repeats=1):
    """Each row is a list of texts, or its own XML."""

    def row_xml(row):
        cells = "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>' for cell in row
        )
        return (
            row
            if isinstance(row, str)
            else f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'
        )

    names = ("office", "table", "text", "style", "calcext")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    style = '<style:style style:name="out"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    table = f'<table:table table:name="S">{"".join(map(row_xml, rows))}</table:table>'
    body = f"<office:automatic-styles>{style}</office:automatic-styles><office:body><office:spreadsheet>{table}"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}>{body}</office:spreadsheet></office:body></office:document-content>",
        )
    return path


@dataclass(frozen=True)
class Read:
    day: Day
    said: str

    def at(self, minute):
        """`10:00`, and `10:00+1` on the day after."""
        days = (self.day.clock.date_of(minute) - DAY).days
        return self.day.clock.hhmm(minute) + (f"{days:+}" if days else "")

    @property
    def flights(self):
        def words(one):
            times = [f"{name[:3]} {self.at(at)}" for name in ("estimated", "actual") if (at := getattr(one, name))]
            state = "" if one.operates else one.status
            return [
                one.flight,
                one.direction[0].upper(),
                self.at(one.scheduled),
                one.gate,
                *times,
                *one.codeshares,
                state,
            ]

        return [" ".join(filter(None, words(one))) for one in self.day.flights]

    @property
    def passengers(self):
        rows = ([one.name, *one.codes, f"{one.inbound}>{one.outbound}", one.status] for one in self.day.passengers)
        return [" ".join(filter(None, words)) for words in rows]

    @property
    def shifts(self):
        return [f"{one.worker} {self.at(one.start)}-{self.at(one.end)}" for one in self.day.shifts]

    @property
    def verdict(self):
        return solved(self.day, "insertion")


def write_files(folder, files):
    """Each is text, a function that writes it, or None. A name with an ending is used as it is."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = folder / (name if "." in name else f"{name}.csv")
        if callable(content):
            content(path)
        elif content is not None:
            path.write_text(content, "utf-8")
    return folder


def read_day(folder, on=DAY, rules="", columns=(), answers=None, files=None, **lists):
    write_files(folder, BASE | lists | (files or {}) | {"rules.toml": rules})
    opened = open_day(folder, ReadOptions(Answers(**answers or {}), on, [parse_column_choice(one) for one in columns]))
    return Read(opened.project.day, describe(opened.warnings))


def outcome(sheet, project, when=None, **answers):
    """What the load dialog would make of a sheet."""
    project = Project(project) if isinstance(project, Day) else project
    network = Network(project.day.airport, project.day.rules)
    part = guessed_part(sheet, project, Known.of(network, project.day.rules)).answered(**answers)
    return replace(loading_of([part], project), when=when).outcome(project, network)
