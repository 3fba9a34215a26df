"""Messages that disagree with each other or with the planner, or that bend the grammar."""

import pytest
from msgspec.structs import replace

from planner.importers.messages.mail import texts_in
from planner.model.lists import Passenger
from tests.days import at
from tests.messages import DATE, EMPTY, message, people, read, stamp

TO_22, TO_33 = (f".O/{flight}Y{DATE.day:02}GSXBRN" for flight in ("QZ22", "QZ33"))
FROM_11 = f".I/QZ11Y{DATE.day:02}AYRGSX"


def with_row(row):
    return replace(EMPTY, day=replace(EMPTY.day, passengers=(row,)))


@pytest.mark.parametrize("new_flight_lists_them", [False, True])
def test_a_rebooked_passenger_goes_to_the_new_flight_and_only_that(new_flight_lists_them):
    texts = [
        message("PAL", f"1VOSS/IDAMS .R/WCHR {TO_22}", sent=stamp(3)),
        message("PAL", f"1VOSS/IDAMS .R/WCHR {FROM_11}", flight="QZ22", sent=stamp(2)),
        message("CAL", "CHG", f"1VOSS/IDAMS .R/WCHR {TO_33}", sent=stamp(1)),
        *[message("PAL", f"1VOSS/IDAMS .R/WCHR {FROM_11}", flight="QZ33", sent=stamp(1))] * new_flight_lists_them,
    ]
    for reading in (read(*texts), read(*texts[2:], onto=read(*texts[:2]).project)):
        assert [(one.inbound, one.outbound) for one in reading.project.day.passengers] == [("QZ11", "QZ33")]


def test_a_psm_changes_the_wheelchair_keeps_the_rest_and_adds_its_free_text():
    pal = message("PAL", "1VOSS/IDAMS .R/WCHS .R/BLND GUIDE DOG")
    voss = people(read(pal, message("PSM", "1VOSS/IDAMS 2A", " WCHC", "SI VOSS NEEDS 2 LIFTERS")))["Ida Voss"]
    assert (voss.codes, voss.notes) == (("WCHC", "BLND"), "GUIDE DOG; VOSS NEEDS 2 LIFTERS")


def test_an_inbound_flight_is_not_slipped_into_a_row_that_starts_at_check_in():
    typed = with_row(Passenger("T", "Ida Voss", ("WCHR",), outbound="QZ22", origin="Door", ready=at("07:30")))
    pal = message("PAL", f"1VOSS/IDAMS .R/WCHR {TO_22}")
    kept = read(pal, onto=typed)
    assert kept.project.day.passengers == typed.day.passengers and len(kept.merged.clashes) == 1
    # Left unticked once, it is offered again.
    taken = people(read(pal, onto=kept.project, allowed=[kept.merged.clashes[0].key]))["Ida Voss"]
    assert (taken.inbound, taken.origin, taken.ready) == ("QZ11", "", None)


@pytest.mark.parametrize(
    ("line", "added", "note"),
    [
        ("1VOSS/IDAMS WCHC", {"Ida Voss": ("WCHC",)}, ""),
        ("1VOSS/IDAMS .R/WCHR XX1", {}, "WCHR cancelled"),
        ("2VOSS/OLEMR/IDAMS .R/WCHC HK1-1VOSS/IDAMS", {"Ida Voss": ("WCHC",)}, "Ole Voss needs no escort"),
        ("1VOSS/IDAMS", {"Ida Voss": ()}, "has no assistance code"),
        (f"1VOSS/IDAMS .R/WCHR .O/QZ22Y{DATE.day + 2:02}GSXBRN", {"Ida Voss": ("WCHR",)}, "not a transfer here"),
        (f"1VOSS/IDAMS .R/WCHR .O/QZ99Y{DATE.day:02}GSXBRN", {"Ida Voss": ("WCHR",)}, "QZ99, which is not in"),
        ("DEL\n1VOSS/IDAMS", {}, "is not on the list"),
    ],
)
def test_an_odd_line_is_read_as_meant_or_remarked_on(line, added, note):
    reading = read(message("PAL", line))
    assert {name: one.codes for name, one in people(reading).items()} == added and not reading.unread
    assert [note in one.message for one in reading.notes] == [True] * bool(note)


def test_a_missing_part_is_remarked_on():
    first = message("PAL", "1VOSS/IDAMS .R/WCHR", end="ENDPART1")
    assert "part 2" in read(first).notes[0].message and not read(first, message("PAL", "NIL", part=2)).notes


def test_a_teletype_s_padding_is_no_bar_to_reading(tmp_path):
    (tmp_path / "a.txt").write_text(message("PAL", "1VOSS/IDAMS .R/WCHR\0\0"))
    (text,), problems = texts_in([tmp_path])
    assert not problems and list(people(read(text.text))) == ["Ida Voss"]
