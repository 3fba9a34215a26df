"""Public days on which a re-plan or a run once lost a passenger, or the time."""

import csv
import json

import pytest

from planner import load_day
from planner.simulation.disturbances import draw_scenario
from planner.work.work import Work
from tests.cli.test_verbs import gateside, summary
from tests.days import shared, thesis


def rows(out):
    return list(csv.DictReader((out / "plan.csv").read_text("utf-8-sig").splitlines()))


def replanned(case, now, out):
    case = shared("cases", case)
    assert gateside("plan", case / "day", "--from", case / "before.csv", "--now", now, "--out", out) == 0
    assert summary(out)["valid"]
    return summary(out)


def simulated(case, out, options):
    assert gateside("simulate", shared("cases", case), "--runs", 1, "--workers", 1, "--out", out, *options.split()) == 0
    return summary(out)


@pytest.mark.parametrize("case", ["two-children", "child-left-at-gate"])
def test_with_no_news_a_child_is_not_left(tmp_path, case):
    figures = replanned(case, "12:10", tmp_path)
    assert figures["left_alone"] == figures["unserved"] == 0
    for child in (one.id for one in load_day(shared("cases", case) / "day").passengers if "UMNR" in one.codes):
        spans = sorted({(row["start"], row["end"]) for row in rows(tmp_path) if row["job"] == child})
        assert [end for _, end in spans[:-1]] == [start for start, _ in spans[1:]]


def test_nobody_is_dropped_to_save_a_minute_of_overtime(tmp_path):
    figures = replanned("one-minute-over", "21:00", tmp_path)
    assert (figures["unserved"], figures["overtime_minutes"]) == (0, 1)
    assert "Please stay on" in json.dumps(figures["messages"])


@pytest.mark.parametrize("case", ["night-until-11", "night-until-6"])
def test_now_on_a_night_shift_is_that_evening(tmp_path, case):
    day = load_day(shared("cases", case) / "day")
    evening = day.clock.stamp(min(shift.start for shift in day.shifts))[:10]
    assert replanned(case, "22:30", tmp_path)["now"] == f"{evening} 22:30"


def test_now_moves_on_into_the_hour_that_comes_twice(tmp_path):
    assert "02:10" in replanned("autumn-hour", "02:10", tmp_path)["now"]


def test_two_escorts_never_wait_for_each_other(tmp_path):
    options = "--seed 102 --set pace_spread=0 --set departure_delay=40 --set arrival_spread=20 --set gate_changes=0.1"
    assert simulated("simulate-deadlock", tmp_path, options)["unserved"] <= 1


def test_whoever_is_served_ends_at_their_flights_last_gate(tmp_path):
    figures, day = simulated("drop-old-gate", tmp_path, "--set gate_changes=1"), load_day(tmp_path / "day")
    ends = {row["job"]: row["to"] for row in sorted(rows(tmp_path), key=lambda row: row["end"])}
    astray = [job for job, journey in Work(day).jobs.items() if ends.get(job) != journey.destination]
    assert len(astray) <= figures["unserved"] < figures["passengers"]


@pytest.mark.parametrize("seed", range(12))
def test_no_gate_changes_after_the_flight_has_landed(seed):
    work = Work(load_day(shared("cases", "gate-change-after-landing")))
    updates = draw_scenario(work, thesis(gate_changes=1, arrival_delay=60, arrival_spread=120), seed).updates
    arrivals = [one for one in updates if one.direction == "arrival" and one.flight]
    changes = [one for one in arrivals if one.gate]
    for change in changes:
        assert change.time <= change.flight.time + sum(one.minutes for one in arrivals if one.flight == change.flight)
    assert changes
