import json
import os
import subprocess
import sys

import openpyxl
import pytest
from msgspec.structs import replace

from planner import load_day
from planner.cli import plan_verbs
from planner.cli.app import run
from planner.importers.day_folder import write_day
from planner.model.lists import Flight, Passenger
from planner.storage.folders import settings_folder
from planner.storage.shipped import SAMPLE_DAY
from tests.days import FILES, arrival, at, day_folder, day_of, shift
from tests.files.sheets import BASE, write_files

KEYS = {
    "method",
    "passengers",
    "unserved",
    "tasks_done",
    "benefit",
    "wait_minutes",
    "late",
    "cost",
    "tightness",
    "optimal",
    "seconds",
}


@pytest.fixture
def day(tmp_path):
    return day_folder(tmp_path / "day")


def gateside(*words):
    return run([str(word) for word in words])


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_plan_then_check(day, tmp_path, capsys):
    assert gateside("plan", day, "--out", tmp_path / "out") == 0
    assert "All 3 passengers served" in capsys.readouterr().out
    assert summary(tmp_path / "out").keys() >= KEYS
    plan = tmp_path / "out" / "plan.csv"
    assert gateside("check", day, plan, "--out", tmp_path / "checked") == 0
    assert summary(tmp_path / "checked")["tightness"] == summary(tmp_path / "out")["tightness"]
    plan.write_text(plan.read_text("utf-8-sig").replace("Ana", "Björn"))
    assert gateside("check", day, plan) == 1
    assert "[skills]" in capsys.readouterr().out


def test_plan_from_a_file_of_pins_alone(day, tmp_path):
    rows = (
        "job,kind,from,to,start,end,worker,pinned\n"
        "P1,deplane,A1,A1,09:00,09:05,Björn,yes\n"
        "P1,move,A1,Baggage,09:05,09:15,Björn,yes\n"
        "P3,skip\n"
    )
    (tmp_path / "pins.csv").write_text(rows)
    assert gateside("plan", day, "--from", tmp_path / "pins.csv", "--out", tmp_path) == 0
    assert (summary(tmp_path)["wait_minutes"], summary(tmp_path)["unserved"]) == (55, 1)


@pytest.mark.parametrize(
    ("files", "words", "message"),
    [
        (
            {"shifts": FILES["shifts"].replace("07:00", "early")},
            [],
            "shifts.csv, row 2, column start: “2026-03-14 early”",
        ),
        ({"places": None}, [], "has no airport"),
        ({}, ["--method", "flow"], "the care rule is “lounge”, not “stay”. Use search"),
        ({}, ["--method", "magic"], "“magic” is not a method"),
        ({}, ["--seconds", "nan"], "must be a number"),
        ({}, ["--from", "nowhere.csv"], "does not exist"),
    ],
)
def test_unusable_input_exits_with_2(tmp_path, capsys, files, words, message):
    assert gateside("plan", day_folder(tmp_path, **files), *words) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("missing", "message"), [("passengers", "no passengers"), ("shifts", "no shifts")])
def test_a_day_with_nothing_to_plan_gets_a_plain_message(tmp_path, capsys, missing, message):
    assert gateside("plan", day_folder(tmp_path, **{missing: None})) == 0
    assert message in capsys.readouterr().out


def test_generate_simulate_and_staff(tmp_path):
    assert gateside("generate", "line", "--passengers", 20, "--seed", 3, "--out", tmp_path / "day") == 0
    common = ["--runs", 2, "--workers", 1, "--out", tmp_path / "out"]
    assert gateside("simulate", tmp_path / "day", "--calm", *common) == 0
    assert gateside("check", tmp_path / "day", tmp_path / "out" / "plan.csv") == 0
    assert gateside("simulate", tmp_path / "day", "--against", "nearest", "--set", "walk-ups=5", *common) == 0
    assert summary(tmp_path / "out").keys() >= KEYS and summary(tmp_path / "out")["against"]["passengers"] == 25
    assert gateside("staff", tmp_path / "day", "--calm", "--method", "insertion", *common) == 0
    counts = summary(tmp_path / "out")
    assert 0 < counts["adequate"] <= counts["good"] and counts["cheapest"] and "standard" in counts


def test_staff_proposes_a_day_that_can_be_planned_and_its_workbook_opens_with_the_answer(tmp_path, capsys):
    day, out = tmp_path / "day", tmp_path / "out"
    assert gateside("generate", "line", "--passengers", 8, "--out", day) == 0
    common = ["--calm", "--method", "insertion", "--workers", 1, "--out", out]
    assert gateside("staff", day, "--propose", "good", "--shift-hours", "7:30", "--spare", *common) == 0
    found = summary(out)
    assert found["proved"] and found["fewest"] <= found["listed"] and found["adequate"]
    sheet = openpyxl.load_workbook(out / "staffing.xlsx").worksheets[0]
    assert sheet["A3"].value == "Answer" and sheet["B3"].value in capsys.readouterr().out
    assert gateside("plan", out / "proposed-day", "--method", "insertion", "--out", tmp_path / "planned") == 0
    assert summary(tmp_path / "planned")["unserved"] == 0
    for flag, value in (("--shift-hours", "long"), ("--start-every", 45), ("--share", 100)):
        assert gateside("staff", day, "--propose", "good", flag, value) == 2


def test_a_simulation_writes_the_lists_as_they_turned_out_and_never_over_the_users_own(tmp_path):
    day, out, common = tmp_path / "day", tmp_path / "out", ["--runs", 1, "--workers", 1, "--quick"]
    assert gateside("generate", "line", "--passengers", 20, "--out", day) == 0
    assert gateside("simulate", day, *common, "--set", "no_shows=0.3", "--out", out) == 0
    ran = summary(out)
    assert ran.keys() >= {"missed_avoidable", "overtime_minutes", "breaks_missed", "changes_told", "ranges"}
    gateside("check", out / "day", out / "plan.csv", "--out", tmp_path / "checked")
    for key in ("unserved", "late", "wait_minutes", "not_travelling"):
        assert summary(tmp_path / "checked")[key] == ran[key]
    assert ran["not_travelling"] > 0
    lists = (day / "flights.csv").read_bytes()
    for source, target in ((day, tmp_path), (out / "day", out)):
        assert gateside("simulate", source, *common, "--out", target) == 0
        assert summary(target)["day_folder"] == "day-2" and (target / "day-2" / "flights.csv").exists()
    assert (day / "flights.csv").read_bytes() == lists
    for edits, folder in ((False, "day"), (True, "day-2")):
        if edits:
            (out / "day" / "flights.csv").write_bytes(lists + b"\n")
        assert gateside("simulate", day, *common, "--out", out) == 0 and summary(out)["day_folder"] == folder


def test_a_fault_of_our_own_gives_no_traceback_and_logs_no_names(day, capsys, monkeypatch):
    monkeypatch.setattr(plan_verbs, "check", lambda work, plan: {}[work.day.passengers[0].name])
    assert gateside("plan", day) == 3
    log = (settings_folder() / "errors.log").read_text()
    assert "Traceback" not in capsys.readouterr().err and "KeyError" in log and "Zoë" not in log


def in_a_process(*words, code="import sys; from ui.command import main; status = main()"):
    screenless = {
        name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"
    }
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, words)], capture_output=True, text=True, env=screenless
    )


def test_verbs_load_no_qt_and_help_loads_no_numpy():
    code = (
        "import sys; from ui.command import main; main(); print([name in sys.modules for name in ('PySide6', 'numpy')])"
    )
    assert in_a_process("plan", SAMPLE_DAY, "--method", "nearest", code=code).stdout.endswith("[False, True]\n")
    assert in_a_process("--help", code=code).stdout.endswith("[False, False]\n")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_it_says_so_and_shows_the_plan_command():
    assert "no screen" in (said := in_a_process().stdout) and "gateside plan" in said


def test_export_writes_everything_with_no_screen(day, tmp_path):
    assert in_a_process("export", day, "--out", tmp_path / "out").stderr == ""
    names = {path.name for path in (tmp_path / "out").glob("[!.]*")}
    assert names == {
        "results.xlsx",
        "duty-sheets.pdf",
        "flight-sheets.pdf",
        "gantt.pdf",
        "day-report.pdf",
        "plan.csv",
        "day",
    }


def test_options_answer_what_the_lists_leave_open(tmp_path, capsys):
    files = {
        "flights": "Svc,Block,Gate\nNV21,2028-09-13 10:00,K1\nNV21,2028-09-14 10:00,\n",
        "passengers": "Name,Help,Flight,Status\nAda,Ramp,NV21,\nBo,Ramp,NV21,No show\n",
        "shifts": "Name,13/09/2028,14/09/2028\nKit,RD,D\n",
        "rules.toml": '[default_gates]\n"*" = "K2"',
    }
    folder = write_files(tmp_path / "day", BASE | files)
    assert gateside("plan", folder) == 2 and "--column flights.scheduled=HEADER" in capsys.readouterr().err
    answers = ["--date", "2028-09-14", "--column", "flights.scheduled=Block", "--column", "passengers.codes=Help"]
    answers += ["--direction", "arrival", "--means", "D=08:00-16:00", "--means", "ramp=WCHR"]
    assert gateside("plan", folder, *answers, "--out", tmp_path) == 0
    assert [summary(tmp_path)[key] for key in ("passengers", "unserved", "not_travelling")] == [1, 0, 1]
    assert gateside("check", folder, tmp_path / "plan.csv", *answers) == 0
    assert gateside("simulate", folder, *answers, "--runs", 1, "--workers", 1, "--out", tmp_path) == 0
    assert summary(tmp_path)["not_travelling"] == 1


@pytest.mark.parametrize(
    "option", ["--column=flights", "--column=planes.gate=A", "--column=flights.wing=A", "--means=E"]
)
def test_a_malformed_answer_is_refused_by_name(day, capsys, option):
    assert gateside("plan", day, option) == 2 and option.replace("=", " ", 1) in capsys.readouterr().err


def test_staff_stops_at_a_fault_in_the_lists_and_names_it_unless_told_to_go_on(tmp_path, capsys):
    day, out = tmp_path / "day", tmp_path / "out"
    write_day(
        day,
        day_of(
            Flight("QA1", "arrival", at("08:00")), Passenger("A", inbound="QA1"), arrival("B", "09:00"), shift("Ana")
        ),
    )
    common = ["--calm", "--workers", 1, "--out", out]
    assert gateside("staff", day, *common) == 2 and not out.exists()
    assert "No gate yet for 1 flight: QA1" in capsys.readouterr().err
    assert gateside("staff", day, "--skip-faults", *common) == 0 and summary(out)["unservable"] == ["A"]
    assert "1.0 passengers a day are not served, all left out for a fault" in capsys.readouterr().out


def test_delays_are_real_unless_the_thesis_or_a_file_is_asked_for(tmp_path, capsys):
    flights = [Flight(f"QA{n}", "arrival", at("08:00") + 5 * n, gate="G1") for n in range(100)]
    day = day_of(*flights, *(Passenger(one.flight, inbound=one.flight) for one in flights), walk_up_share=0.2)
    write_day(tmp_path / "day", replace(day, shifts=(shift("Ana", "05:00", "23:00"),)))
    write_day(tmp_path / "past", replace(day, flights=tuple(replace(one, actual=one.time + 40) for one in flights)))

    def delays(*options):
        common = "--method", "nearest", "--runs", 1, "--workers", 1, "--out", tmp_path / "out"
        assert gateside("simulate", tmp_path / "day", *common, *options) == 0
        return [one.time - one.scheduled for one in load_day(tmp_path / "out" / "day").flights]

    real = delays()
    assert min(real) < -20 and max(real) > 60 and summary(tmp_path / "out")["passengers"] == 125
    said = capsys.readouterr()
    assert "25 walk-ups a day are added" in said.out and "1 listed shift is longer than 12 hours: Ana" in said.err
    assert -15 < min(small := delays("--delays", "thesis")) < max(small) < 30
    assert set(delays("--set", "arrival_delay=9", "--set", "arrival_spread=0")) == {9}
    assert set(delays("--delays", tmp_path / "past" / "flights.csv")) == {40}
    assert "Arrivals, yours" in capsys.readouterr().out
    for options in (
        ["--delays", "rael"],
        ["--delays", "real", "--calm"],
        ["--delays", "real", "--set", "arrival_delay=1"],
    ):
        assert gateside("simulate", tmp_path / "day", *options) == 2
