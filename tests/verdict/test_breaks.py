import pytest

from planner.model.plan import Plan
from planner.verdict.breaks import with_breaks
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import at, day_of, plan_of, shift, task


def placed_break(*tasks, first="08:00", last="12:00"):
    """The place and start of Ana's break of 30 minutes among tasks of (place, start, end), if it fits."""
    rows = [task(f"T{n}", start, at(end) - at(start), place) for n, (place, start, end) in enumerate(tasks)]
    work = Work(day_of(*rows, shift("Ana", base="Door", break_minutes=30, break_from=at(first), break_to=at(last))))
    plan = plan_of(
        "\n".join(f"T{n} task {place} {place} {start} {end} Ana" for n, (place, start, end) in enumerate(tasks))
    )
    legs = with_breaks(work, list(plan.legs), {})
    if legs[-1].kind != "break":
        return None
    assert check(work, Plan(tuple(legs))).valid
    return legs[-1].origin, work.clock.hhmm(legs[-1].start)


def test_an_idle_worker_rests_at_the_base_as_soon_as_allowed():
    assert placed_break() == ("Door", "08:00")


@pytest.mark.parametrize(("next_start", "found"), [("08:36", ("Rest", "08:00")), ("08:35", None)])
def test_a_gap_must_hold_the_break_and_the_walk(next_start, found):
    assert placed_break(("Rest", "07:00", "08:00"), ("G3", next_start, "13:00")) == found


@pytest.mark.parametrize(("next_start", "found"), [("08:30", ("G3", "08:00")), ("08:29", None)])
def test_the_walk_comes_first_if_the_break_may_not_start_yet(next_start, found):
    assert placed_break(("Rest", "07:00", "07:54"), ("G3", next_start, "13:00")) == found


@pytest.mark.parametrize(("free", "found"), [("12:00", ("Rest", "12:00")), ("12:01", None)])
def test_a_break_may_start_on_the_last_minute_of_its_window(free, found):
    assert placed_break(("Rest", "07:00", free)) == found


def test_the_gap_that_keeps_most_slack_is_chosen_and_the_first_among_equals():
    times = ("07:00", "08:00"), ("08:35", "09:00"), ("09:45", "10:00"), ("10:45", "13:00")
    assert placed_break(*(("Rest", *span) for span in times)) == ("Rest", "09:00")


def test_a_break_at_the_days_end_is_better_than_one_that_costs_a_minute_of_slack():
    assert placed_break(("Rest", "07:00", "08:00"), ("Rest", "08:49", "10:00")) == ("Rest", "10:00")


def test_a_break_with_one_possible_start_is_taken_then():
    assert placed_break(("Rest", "07:00", "07:54"), ("G3", "08:30", "13:00"), last="08:00") == ("G3", "08:00")
