"""Seeded properties of the parsers, and of writing and reading back."""

import io
import os
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from planner.importers.day_folder import open_day, write_day
from planner.importers.plan_file import read_plan
from planner.importers.values import parsers
from planner.importers.values.times import read_time
from planner.model.lists import skills_text
from planner.model.rules import Assistance
from planner.reports.report_tables import plan_tables
from planner.reports.workbook_writer import template_bytes, workbook_bytes
from planner.storage import atomic
from planner.storage.problems import InputError
from planner.storage.project import Project, load_project, save_project
from planner.storage.ready_drawn import ready_drawn
from planner.studies.generated_day import generate_day
from tests.days import arrival, day_of, random_day, shift, solved

FIXTURES = Path(__file__).parents[1] / "fixtures"
FORMS = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %Hh%M",
    "%d%b%y %H%M",
    "%b %d, %Y %I:%M %p",
    "%Y/%m/%dT%H:%M:00",
    "%A %d %B %Y %H.%M",
]
NASTY = ['=HYPERLINK("x")', "<b>Ann", "+1", "'=2", "a,b;c", 'say "hi"', "<r>x</r>", "{=A1}", "http://x.example"]


@given(st.datetimes(datetime(2000, 1, 1), datetime(2068, 1, 1)), st.sampled_from(FORMS))
def test_any_time_reads_back_in_any_form(moment, form):
    written = read_time(moment.strftime(form))
    assert (written.dates, written.minutes) == ((moment.date(),), moment.hour * 60 + moment.minute)


@settings(max_examples=500)
@given(st.text("0123456789:/-+.,TZhampMAR ", max_size=22) | st.text(max_size=8))
def test_a_parser_gives_a_value_or_says_what_is_wrong(text):
    for parse in (read_time, parsers.skills, parsers.flights, parsers.duration(parsers.whole(0, 99)), parsers.flag):
        try:
            assert parse(text) is not None
        except ValueError as error:
            assert str(error).startswith(("is ", "must ", "may "))


@given(
    st.sampled_from(["XA", "6E", "B6", "DLH"]),
    st.integers(1, 9999),
    st.sampled_from(["{}{}", "{} {}", "{}{:04}", " {}-{:03}"]),
    st.booleans(),
)
def test_every_spelling_of_a_flight_number_is_one_flight(airline, number, form, lower):
    text = form.format(airline, number)
    assert parsers.flight(text.lower() if lower else text) == f"{airline}{number}"


@given(
    st.dictionaries(st.sampled_from(["spanish", "sign language", "hoist", "q7"]), st.integers(1, 5)),
    st.sampled_from([", ", ";", " , "]),
)
def test_skills_read_back(levels, between):
    skills = tuple(sorted(levels.items()))
    assert parsers.skills(skills_text(skills[::-1]).upper().replace(", ", between)) == skills


@pytest.mark.parametrize("seed", range(12))
def test_a_day_folder_and_its_plan_load_back_equal(tmp_path, seed):
    day = random_day(seed) if seed else generate_day(ready_drawn("hub"), 20, 1)
    named = tuple(replace(one, name=NASTY[n % len(NASTY)]) for n, one in enumerate(day.passengers))
    codes = {code: asks for code, asks in day.rules.codes.items() if code != "MAAS"} | {"STCR": Assistance(2, 3, True)}
    day = replace(
        day, passengers=named, rules=replace(day.rules, codes=codes, timezone="Asia/Kolkata" if seed % 2 else None)
    )
    plan = solved(day, "insertion").plan
    legs = tuple(replace(leg, pinned=n % 3 == 0) for n, leg in enumerate(plan.legs))
    plan = replace(plan, legs=legs, skipped=frozenset({"P1"}), locked=frozenset({"W1"}), past=legs[0].start)
    write_day(tmp_path, day, plan)
    assert open_day(tmp_path).project.day == day
    assert read_plan(tmp_path / "plan.csv", day)[0] == plan
    assert ",=" not in (tmp_path / "passengers.csv").read_text().replace('"', "")


def test_names_stay_text_in_a_workbook():
    rows = [arrival(f"P{n}", "08:00", name=name) for n, name in enumerate(NASTY)]
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook_bytes(plan_tables(solved(day_of(*rows, shift("=Ana")))))))
    assert book.sheet_names == ["Summary", "Service levels", "Assignments", "Unserved", "Workers' hours", "Flights"]
    cells = {cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row}
    assert {*NASTY, "=Ana"} <= cells


def test_the_template_plans_as_it_is(tmp_path):
    (tmp_path / "day.xlsx").write_bytes(template_bytes())
    opened = open_day(tmp_path / "day.xlsx")
    assert opened.warnings == () and solved(opened.project.day).undone == {}


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda saved: saved[: len(saved) // 2], "is damaged"),
        (lambda saved: b"", "not a Gateside project"),
        (lambda saved: saved.replace(b'"version":1', b'"version":99'), "newer Gateside"),
        (lambda saved: saved.replace(b'"start":', b'"start":9', 1), "is damaged"),
        (lambda saved: b"[" * 100_000, "nesting"),
    ],
)
def test_a_damaged_or_newer_project_gets_a_message_and_is_left_untouched(tmp_path, damage, words):
    path, content = tmp_path / "a.gateside", damage((FIXTURES / "format-1.gateside").read_bytes())
    path.write_bytes(content)
    with pytest.raises(InputError, match=words):
        load_project(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("code", [28, 30], ids=["full disk", "read-only folder"])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, code):
    path, project = tmp_path / "a.gateside", Project(random_day(1))
    save_project(path, project)

    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError) as caught:
        save_project(path, Project())
    assert "a.gateside could not be written" in atomic.failure_text(caught.value)
    assert load_project(path) == project and list(tmp_path.iterdir()) == [path]
