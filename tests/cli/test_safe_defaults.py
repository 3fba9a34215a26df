"""The verbs with no rules and no options: nobody is left behind, and nothing is guessed."""

import csv
import shutil

import pytest
import tzlocal

from planner import InputError, load_day
from planner.storage.project import Project, save_project
from tests.cli.test_verbs import gateside, summary
from tests.days import FILES, day_folder, shared

NIGHT = {
    "flights": "flight,direction,scheduled,gate\n"
    "XA117,arrival,2026-03-29 01:55,A1\nXA204,departure,2026-03-29 03:10,A1B\n",
    "passengers": "id,inbound,outbound\nP1,XA117,XA204\n",
    "shifts": "worker,start,end\nAna,2026-03-28 22:00,2026-03-29 06:00\n",
}


@pytest.fixture
def computer_in(monkeypatch):
    return lambda zone: monkeypatch.setattr(tzlocal, "get_localzone_name", lambda: zone)


def planned(day, out, *words):
    assert gateside("plan", day, "--seconds", 1, "--out", out, *words) == 0
    return summary(out), list(csv.DictReader((out / "plan.csv").read_text("utf-8-sig").splitlines()))


def test_a_child_is_never_alone(tmp_path):
    figures, rows = planned(shared("cases", "no-rules-child"), tmp_path)
    legs = [row for row in rows if row["job"] == "P1"]
    assert figures["unserved"] == figures["left_alone"] == 0
    assert [row["end"] for row in legs[:-1]] == [row["start"] for row in legs[1:]]


def test_a_plain_bus_takes_nobody_who_needs_a_lift(tmp_path):
    figures, rows = planned(shared("cases", "no-rules-bus"), tmp_path)
    assert rows == [] and [one["rule"] for one in figures["undone"]] == ["lift"]


@pytest.mark.parametrize("method", ["auto", "insertion", "nearest"])
@pytest.mark.parametrize(("case", "unserved"), [("onward-cancelled", 0), ("short-connection", 1)])
def test_whoever_lands_is_met_by_two_and_taken_to_the_lounge(tmp_path, capsys, case, unserved, method):
    day = shared("cases", case)
    figures, rows = planned(day, tmp_path, "--method", method)
    assert [(row["kind"], row["to"]) for row in rows] == [("deplane", "A1"), ("deplane", "A1"), ("move", "Lounge")]
    assert (figures["unserved"], figures["not_travelling"]) == (unserved, 0)
    assert "To be rebooked\n  P1: " in capsys.readouterr().out and gateside("check", day, tmp_path / "plan.csv") == 0


def test_notice_counts_up_to_the_scheduled_time_of_the_first_flight(tmp_path):
    service = planned(shared("cases", "prebooked-36h"), tmp_path)[0]["service"]
    assert {group: steps[0]["passengers"] for group, steps in service.items()} == {
        "arriving": 1, "departing": 2, "arriving_not_prebooked": 0, "departing_not_prebooked": 0,
    }  # fmt: skip


def test_a_delay_does_not_make_a_late_request_prebooked(tmp_path):
    passengers = "id,inbound,notified\nP1,6E123,2026-03-12 20:21\nP2,6E123,2026-03-12 20:20\n"
    service = planned(day_folder(tmp_path / "day", passengers=passengers), tmp_path)[0]["service"]
    assert service["arriving"][0]["passengers"] == service["arriving_not_prebooked"][0]["passengers"] == 1


@pytest.mark.parametrize("name", ["heavy-flight", "sfo-2024-12-22"])
def test_a_real_day_is_served_whole(tmp_path, name):
    assert not (shared("days", name) / "rules.toml").exists()
    figures, _ = planned(shared("days", name), tmp_path, "--iterations", 300)
    assert figures["valid"] and figures["unserved"] == figures["left_alone"] == 0


@pytest.mark.parametrize("form", ["folder", "project", "case"])
@pytest.mark.parametrize(("zone", "unserved"), [("Europe/Berlin", 1), ("Asia/Tokyo", 0), (None, 0)])
def test_the_computers_zone_is_taken_and_named_where_it_changes_a_duration(
    tmp_path, capsys, computer_in, form, zone, unserved
):
    day = shared("cases", "dst-no-zone") if form == "case" else day_folder(tmp_path / "day", **NIGHT)
    if form == "project":
        computer_in(None)
        save_project(tmp_path / "a.gateside", Project(load_day(day)))
        day = tmp_path / "a.gateside"
    computer_in(zone)
    assert planned(day, tmp_path)[0]["unserved"] == unserved
    assert ("this computer's is taken: Europe/Berlin" in capsys.readouterr().err) == bool(unserved)
    assert planned(day, tmp_path, "--timezone", "UTC")[0]["unserved"] == 0 and "zone" not in capsys.readouterr().err


def test_on_an_ordinary_day_nothing_is_said_of_the_zone(tmp_path, capsys, computer_in):
    computer_in("Europe/Berlin")
    planned(day_folder(tmp_path / "day"), tmp_path)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("is_shared", [False, True])
def test_lists_with_no_date_need_one(tmp_path, capsys, is_shared):
    undated = {name: text.replace("2026-03-14 ", "") for name, text in FILES.items()}
    day = tmp_path / "lists"
    shutil.copytree(shared("cases", "no-dates"), day) if is_shared else day_folder(day, **undated)
    assert gateside("plan", day, "--out", tmp_path / "out") == 2 and not (tmp_path / "out").exists()
    assert "has no date, nor has anything else; give --date" in capsys.readouterr().err
    with pytest.raises(InputError, match="has no date"):
        load_day(day)
    assert planned(day, tmp_path, "--date", "2027-02-03")[1][0]["start"].startswith("2027-02-03")


@pytest.mark.parametrize("words", ["plan", "check", "simulate --runs 1 --workers 1", "staff --calm --workers 1"])
def test_every_summary_has_left_alone_and_only_the_four_groups(tmp_path, words):
    day, (verb, *more) = day_folder(tmp_path / "day"), words.split()
    planned(day, tmp_path, "--method", "nearest")
    more += [tmp_path / "plan.csv"] if verb == "check" else ["--method", "nearest"]
    assert gateside(verb, day, *more, "--out", tmp_path / "out") == 0
    figures = summary(tmp_path / "out")
    assert (
        figures["left_alone"] >= 0 and "intervals" not in figures and "'not_prebooked'" not in str(figures["service"])
    )
