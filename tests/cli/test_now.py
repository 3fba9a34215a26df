import csv
from datetime import datetime, time

import pytest

from planner import load_day, plan_day, read_plan
from tests.cli.test_verbs import gateside, summary
from tests.days import FILES, day_folder


@pytest.fixture
def planned(tmp_path):
    day = day_folder(tmp_path / "day")
    assert gateside("plan", day, "--out", tmp_path / "first") == 0
    return day, tmp_path / "first" / "plan.csv"


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def delay(day):
    (day / "flights.csv").write_text(FILES["flights"].replace("2026-03-14 08:35", "2026-03-14 09:10"))


@pytest.mark.parametrize("more", [(), ("--change", "more"), ("--change", "all"), ("--method", "nearest")])
def test_now_keeps_the_past_and_plans_the_rest(planned, tmp_path, capsys, more):
    (day, first), out = planned, tmp_path / "second"
    delay(day)
    assert gateside("plan", day, "--from", first, "--now", "08:30", "--seconds", "1", "--out", out, *more) == 0
    old, new, now = rows(first), rows(out / "plan.csv"), "2026-03-14 08:30"
    assert new[-1]["kind"] == "past" and new[-1]["start"] == summary(out)["now"] == now
    assert [row for row in new[:-1] if row["start"] < now] == [row for row in old if row["start"] < now]
    assert next(row["start"] for row in new if row["job"] == "P2") == "2026-03-14 09:10"
    assert "P2" in {message["job"] for message in summary(out)["messages"]} and "To be told" in capsys.readouterr().out
    assert summary(out)["valid"] and gateside("check", day, out / "plan.csv") == 0


@pytest.mark.parametrize("row", [",past,,,2026-03-14 08:30,,,", ",past,,,,2026-03-14 08:30,,"])
def test_a_past_row_does_the_same_under_start_or_end(planned, tmp_path, row):
    day, first = planned
    first.write_text(first.read_text("utf-8-sig") + row + "\n")
    assert gateside("plan", day, "--from", first, "--out", tmp_path / "out") == 0
    assert summary(tmp_path / "out")["now"] == "2026-03-14 08:30" and summary(tmp_path / "out")["messages"] == []


def test_with_no_plan_nothing_starts_before_now(planned, tmp_path):
    assert gateside("plan", planned[0], "--now", "2026-03-14 08:30", "--out", tmp_path / "out") == 0
    assert min(row["start"] for row in rows(tmp_path / "out" / "plan.csv")) == "2026-03-14 08:30"
    assert summary(tmp_path / "out")["unserved"] == 0 and summary(tmp_path / "out")["wait_minutes"] >= 25 + 45


@pytest.mark.parametrize(
    ("now", "words"),
    [
        ("soon", "“soon” is not a time"),
        ("2026-04-14 08:00", "is not on this day"),
        ("08:00", "before the plan's own now"),
    ],
)
def test_a_now_that_cannot_be_is_refused(planned, capsys, now, words):
    day, first = planned
    first.write_text(first.read_text("utf-8-sig") + ",past,,,2026-03-14 08:30,,,\n")
    assert gateside("plan", day, "--from", first, "--now", now) == 2
    assert words in capsys.readouterr().err


def test_a_picked_up_column_corrects_the_record_and_gives_the_service_so_far(planned, tmp_path):
    (day, first), out = planned, tmp_path / "out"
    lines = FILES["passengers"].splitlines()
    cells = ["Picked up", "08:12", "", "yes"]
    (day / "passengers.csv").write_text("\n".join(map(",".join, zip(lines, cells, strict=True))))
    assert gateside("plan", day, "--from", first, "--now", "08:30", "--out", out) == 0
    assert next(row["start"] for row in rows(out / "plan.csv") if row["job"] == "P1") == "2026-03-14 08:12"
    assert [(one["within"], one["passengers"]) for one in summary(out)["service_so_far"]["arriving"]] == [
        (0, 1),
        (1, 1),
        (1, 1),
    ]


def test_a_finish_before_the_pickup_is_named_and_not_recorded(planned):
    cells = ["Picked up,Finished", "08:12,08:05", ",", ","]
    lines = map(",".join, zip(FILES["passengers"].splitlines(), cells, strict=True))
    (planned[0] / "passengers.csv").write_text("\n".join(lines))
    with pytest.warns(UserWarning, match="row 2.*08:05.*is not after the pickup"):
        assert load_day(planned[0]).passengers[0].finished is None


def test_so_is_a_childs_finish_long_before_boarding(planned):
    day = planned[0]
    flight = next(one for one in load_day(day).flights if one.direction == "departure")
    rows = (f"{job},{code},{flight.flight},00:20\n" for job, code in (("K", "UMNR"), ("A", "WCHR")))
    (day / "passengers.csv").write_text("id,codes,outbound,finished\n" + "".join(rows))
    with pytest.warns(UserWarning, match="row 2.*00:20.*long before boarding"):
        assert [bool(one.finished) for one in load_day(day).passengers] == [False, True]


@pytest.mark.parametrize("now", ["08:30", "2026-03-14 08:30", datetime(2026, 3, 14, 8, 30), time(8, 30), 29_557_950])
def test_plan_day_takes_now_in_any_form(planned, now):
    folder, first = planned
    delay(folder)
    day = load_day(folder)
    start = read_plan(first, day)
    result = plan_day(day, start=start, now=now)
    assert result.valid and day.clock.stamp(result.plan.past) == "2026-03-14 08:30"
    assert {leg for leg in start.legs if leg.end <= result.plan.past} <= set(result.plan.legs)
