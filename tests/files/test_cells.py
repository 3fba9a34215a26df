"""Cells are read as Excel shows them, and a column of times is read one way throughout."""

import re
import shutil
import zipfile
from datetime import date, datetime, time
from pathlib import Path

import pytest

from planner.importers.sheets.formats import formatted
from planner.importers.sheets.sheet_file import read_sheets
from planner.storage.problems import InputError
from tests.files.sheets import FLIGHTS, PASSENGERS, SHIFTS, Styled, ods, struck, workbook, xlsx

FIXTURES = Path(__file__).parents[1] / "fixtures"
ROSTER = [["Agent", "Start", "End"], ["Kit", "08:00", "16:00"], ["Max", "08:00", "16:00"], ["Lou", "08:00", "16:00"]]


def merging(*blocks):
    return lambda book: [book.worksheets()[0].merge_range(cells, text) for cells, text in blocks]


def test_a_merged_flight_holds_for_every_passenger_that_it_covers(read):
    rows = [["Name", "SSR", "Inbound", "Outbound"], *([name, "WCHR", "", "NV22"] for name in ("Ada", "Bo", "Cy"))]
    found = read(passengers=xlsx(rows, merging(("C2:C3", "NV21"))))
    assert found.passengers == ["Ada WCHR NV21>NV22", "Bo WCHR NV21>NV22", "Cy WCHR >NV22"]


def test_a_merged_date_holds_for_its_shifts_and_a_tall_row_is_one_row(read):
    rows = [["Date", "Agent", "Start", "End"], ["", "Max", "8:00", "9:00"], ["", "Ned", "8:00", "9:00"]]
    rows += [["", "Kit", "8:00", "16:00"], ["", "Lou", "8:00", "16:00"], []]
    blocks = merging(("A2:A3", "2028-09-13"), ("A4:A6", "2028-09-14"), ("B5:B6", "Lou"))
    assert read(shifts=xlsx(rows, blocks)).shifts == SHIFTS


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!"])
def test_an_error_in_a_workbook_is_named_and_its_passenger_is_unserved(read, error):
    rows = [
        ["Name", "Inbound Flight", "Outbound Flight"],
        ["Ada", Styled(error, formula="=Z9"), "NV22"],
        ["Bo", "", "NV22"],
    ]
    found = read(passengers=xlsx(rows))
    assert f"row 2, column Inbound Flight: “{error}”: is a spreadsheet's error" in found.said
    assert list(found.verdict.undone) == ["P1"]


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if "worksheets/" in name else content)
    return path


def test_a_formula_with_no_result_is_not_a_blank(read):
    def write(path):
        rows = [
            ["Name", "Inbound", "Outbound"],
            ["Ada", Styled(7777, formula="=Z9"), "NV22"],
            ["Bo", Styled("", formula='=""'), "NV22"],
        ]
        rewritten(
            xlsx(rows)(path),
            lambda xml: (
                xml.replace(b"<v></v>", b"<v/>")
                .replace(b'<c r="B3">', b'<c r="B3" t="str">')
                .replace(b"<v>7777</v>", b"")
            ),
        )

    found = read(passengers=write)
    assert "row 2, column Inbound" in found.said and "formula with no result" in found.said
    assert list(found.verdict.undone) == ["P1"]


@pytest.mark.parametrize("style", ["no addresses", "prefixed tags"])
def test_marks_are_found_however_the_xml_is_written(tmp_path, style):
    def change(xml):
        if style == "no addresses":
            return re.sub(rb' r="\w+"', b"", xml)
        return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b'xmlns="', b'xmlns:x="')

    rows = [["a", "b"], [struck("c"), Styled("#REF!", formula="=Z9")], ["e", "f"]]
    path = workbook(
        tmp_path / "a.xlsx", lambda book: book.worksheets()[0].set_row(2, None, None, {"hidden": True}), S=rows
    )
    (sheet,) = read_sheets(rewritten(path, change))
    assert (sheet.text(1, 1), sheet.marks.struck, sheet.marks.hidden_rows) == ("#REF!", {(1, 0)}, {2})


def test_a_visible_sheet_wins(read):
    def hide_first(book):
        book.worksheets()[1].activate()
        book.worksheets()[0].hide()

    found = read(shifts=xlsx(finish=hide_first, Shifts=ROSTER, Now=[*ROSTER[:2], ROSTER[3]]))
    assert found.shifts == SHIFTS and "sheet Shifts: is not read, as it is hidden" in found.said


def hidden_row_in_ods(path):
    cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>' for text in ROSTER[2]
    )
    ods(
        path.with_suffix(".ods"),
        [*ROSTER[:2], f'<table:table-row table:visibility="filter">{cells}</table:table-row>', ROSTER[3]],
    )


@pytest.mark.parametrize(
    ("shifts", "state"),
    [
        (xlsx(ROSTER, lambda book: book.worksheets()[0].set_row(2, None, None, {"hidden": True})), "hidden"),
        (xlsx([*ROSTER[:2], list(map(struck, ROSTER[2])), ROSTER[3]]), "struck out"),
        (xlsx([*ROSTER[:2], [struck("Max"), "08:00", "16:00"], ROSTER[3]]), "struck out"),
        (hidden_row_in_ods, "hidden"),
    ],
)
def test_hidden_and_struck_out_rows_are_named_and_can_be_left_out(read, shifts, state):
    found = read(shifts=shifts)
    assert len(found.shifts) == 3 and f"row 3: “Max”: is {state}, but is read" in found.said
    found = read(shifts=shifts, answers={"leave_out_hidden": True})
    assert found.shifts == SHIFTS and f"“Max”: is {state}, and is left out" in found.said


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_kinds_of_workbook_show_the_same_marks(read, suffix):
    """The fixtures were saved by LibreOffice."""
    found = read(passengers=lambda path: shutil.copy(FIXTURES / f"marked.{suffix}", path.with_suffix(f".{suffix}")))
    assert found.passengers[:2] == ["Ada WCHR NV21>NV22", "Bo WCHR NV21>NV22"]
    assert all(words in found.said for words in ("“Cy”: is hidden", "“Di”: is struck out", "“#DIV/0!”"))


def test_words_struck_out_inside_a_cell_are_not_read(read):
    def correct(book):
        book.worksheets()[0].write_rich_string("D2", book.add_format({"font_strikeout": True}), "K2", " K1")

    rows = [["Flight", "A/D", "Time", "Gate"], ["NV21", "A", "10:00", ""], ["NV22", "D", "12:30", "K2"]]
    found = read(flights=xlsx(rows, correct))
    assert found.flights == FLIGHTS and "struck out" in found.said


def test_a_visible_column_wins_over_a_hidden_one(read):
    rows = [
        ["Flight", "A/D", "Time", "Gate", "Gate"],
        ["NV21", "A", "10:00", "K2", "K1"],
        ["NV22", "D", "12:30", "K1", "K2"],
    ]
    hide = lambda book: book.worksheets()[0].set_column(3, 3, None, None, {"hidden": True})  # noqa: E731
    assert read(flights=xlsx(rows, hide)).flights == FLIGHTS


def shown(value, code):
    return Styled(value, {"num_format": code})


@pytest.mark.parametrize(
    ("start", "end", "meant"),
    [
        (datetime(2028, 9, 14, 16), datetime(2028, 9, 15), "16:00-00:00+1"),
        (datetime(2028, 9, 14), datetime(2028, 9, 14, 8), "00:00-08:00"),
        (time(22), Styled(1.25, {"num_format": "hh:mm"}, "=B2+8/24"), "22:00-06:00+1"),
        (time(16), Styled(1, {"num_format": "hh:mm"}, "=B2+8/24"), "16:00-00:00+1"),
        (time(22), shown(1.25, "[h]:mm"), "22:00-06:00+1"),
        (time(0), time(8), "00:00-08:00"),
        (shown(35, "0000"), shown(15, "0000"), None),
        (shown(5, "0000"), shown(20, "0000"), "00:05-00:20"),
        (shown(730, "00\\:00"), shown(1500, '00":"00'), "07:30-15:00"),
        (shown(7.3, "0.00"), shown(15, "0.00"), "07:30-15:00"),
        (shown(7.5, "00.00"), shown(15.5, "00.00"), "07:50-15:50"),
        (0.3125, 0.625, "07:30-15:00"),
        (0.25, 0.583333333333333, "06:00-14:00"),
    ],
)
def test_excels_own_times(read, start, end, meant):
    shifts = xlsx([["Agent", "Start", "End"], ["Kit", start, end]])
    if meant is None:
        with pytest.raises(InputError, match="is not after the start"):
            read(shifts=shifts)
    else:
        assert read(shifts=shifts).shifts == [f"Kit {meant}"]


def test_a_date_cell_and_a_time_cell_make_one_time(read):
    rows = [["Date", "Flight", "STA", "STD", "Gate"], [date(2028, 9, 14), "NV21", time(10), "", "K1"]]
    rows.append([shown(date(2028, 9, 14), "yyyy-mm-dd hh:mm:ss"), "NV22", "", time(12, 30), shown(2, '"K"0')])
    assert read(flights=xlsx(rows), on=None).flights == FLIGHTS


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (35, "0000", "0035"),
        (12345, "000", "12345"),
        (730, "#0\\:00", "7:30"),
        (7.5, "0000", None),
        (0.333, "00.00", None),
    ],
)
def test_a_number_format_pads_but_never_rounds(value, code, text):
    assert formatted(value, code) == text


@pytest.mark.parametrize(
    ("times", "meant"),
    [
        (("00.45", "12.30"), ("00:45", "12:30")),
        (("0.45", "12.3"), ("00:45", "12:30")),
        (("1.05", "0.50"), ("01:05", "00:50")),
        (("45", "1230.0"), ("00:45", "12:30")),
        (("5", "900"), ("00:05", "09:00")),
        (("0", "2359"), ("00:00", "23:59")),
        (("0.03125", "0.5"), ("00:45", "12:00")),
        (("10", "12"), ("10:00", "12:00")),
        (("14SEP 2030", "14SEP 2130"), ("20:30", "21:30")),
        (("14/09 10:00", "Thu 14 Sept 12:30"), ("10:00", "12:30")),
        (("1899-12-30 10:00", "12:30 14/09/2028"), ("10:00", "12:30")),
    ],
)
def test_a_column_of_times_is_read_one_way_throughout(read, times, meant):
    found = read(flights=f"Flight,A/D,Time\nNV21,A,{times[0]}\nNV22,D,{times[1]}\n")
    assert tuple(found.at(flight.scheduled) for flight in found.day.flights) == meant


@pytest.mark.parametrize(
    ("cells", "style", "meant", "said"),
    [
        ("7.75,16.25", None, "07:45-16:15", "decimal hours"),
        ("7.5,16", None, "07:30-16:00", "decimal hours, so 7.5 is 07:30"),
        ("7.5,16", "clock", "07:50-16:00", ""),
        ("7.45,16.15", None, "07:45-16:15", "hours and minutes, so 16.15 is 16:15"),
        ("7.20,16.10", "decimal", "07:12-16:06", ""),
        ("07.25,15.50", None, "07:25-15:50", ""),
    ],
)
def test_where_hours_could_be_decimal_one_warning_says_which(read, cells, style, meant, said):
    found = read(shifts=f"Name,Start,End\nKit,{cells}\n", answers={"hours": style})
    assert found.shifts == [f"Kit {meant}"]
    assert said in found.said and len(found.said.splitlines()) == bool(said)


def test_text_that_exports_guard_from_excel_is_plain_text(read):
    found = read(
        flights='Flight,A/D,Time,Gate\n="NV21",A,="1000",K1\n\'NV22,D,\'1230,"=""K2"""\n',
        passengers="name,inbound\n't Hart,NV21\n",
    )
    assert found.flights == FLIGHTS and found.passengers == ["'t Hart NV21>"]


PAGE = """<!DOCTYPE html><html><head><style>td {color: red}</style></head><body>
<table><tr><td>Requests</td></tr></table>
<table><tr><th>Name<th>SSR<th>Inbound<th>Outbound
<tr><td>Ada&nbsp;Quill<td rowspan=2>WCHR<td><b>NV21</b><td>
<tr><td>Bo
   Marr<td><td>NV22</table></body></html>"""
XML_2003 = """<?xml version="1.0"?><Workbook xmlns:ss="urn:x"><Worksheet ss:Name="PRM"><Table>
<Row><Cell><Data>Name</Data></Cell><Cell><Data>SSR</Data></Cell>
<Cell><Data>Inbound</Data></Cell><Cell><Data>Outbound</Data></Cell></Row>
<Row><Cell><Data>Ada Quill</Data></Cell><Cell ss:MergeDown="1"><Data>WCHR</Data></Cell>
<Cell><Data>NV21</Data></Cell></Row>
<Row><Cell><Data>Bo Marr</Data></Cell><Cell ss:Index="4"><Data>NV22</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


@pytest.mark.parametrize("content", [PAGE, XML_2003], ids=["web page", "XML"])
def test_markup_named_as_a_workbook_is_read(read, content):
    found = read(passengers=None, files={"passengers.xls": content})
    assert found.passengers == [PASSENGERS[0], "Bo Marr WCHR >NV22"]


def test_times_marked_z_are_moved_with_a_warning_or_taken_as_local(read):
    flights = "flight,direction,scheduled,gate\nNV21,A,2028-09-14T10:00:00Z,K1\nNV22,D,2028-09-14T12:30Z,K2\n"
    zone = 'timezone = "Europe/Helsinki"'
    found = read(flights=flights, rules=zone)
    assert found.flights[0] == "NV21 A 13:00 K1" and found.said.count("--local-times") == 1
    assert read(flights=flights, rules=zone, answers={"local_times": True}).flights == FLIGHTS


def test_a_local_column_wins_over_one_in_utc_which_alone_is_moved(read):
    zone = 'timezone = "Europe/Helsinki"'
    both = "Flight,A/D,Time (UTC),Time (local),Gate\nNV21,A,07:00,10:00,K1\nNV22,D,09:30,12:30,K2\n"
    assert read(flights=both, rules=zone).flights == FLIGHTS
    assert read(flights="Flight,A/D,Time UTC,Gate\nNV21,A,07:00,K1\nNV22,D,09:30,K2\n", rules=zone).flights == FLIGHTS
