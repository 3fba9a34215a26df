"""The reason given for a job that a plan leaves out."""

import pytest

from planner.verdict.check import check
from planner.work.jobs import Reason
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, plan_of, shift, task

SOMEONE_IS_FREE = Reason("left_out", "Not in the plan yet, but someone is free: plan again, or drag it onto the chart")
T = task("T", "08:00", 10)


def reason(job, *rows, text="", **rules):
    return check(Work(day_of(job, *rows, **rules)), plan_of(text)).undone[job.id]


@pytest.mark.parametrize(
    ("worker", "why"),
    [
        (shift("Ana", "08:00", "08:10"), SOMEONE_IS_FREE),
        (shift("Ana", "08:01"), Reason("no_shift", "Nobody is on shift for 08:00–08:10")),
        (shift("Ana", end="08:09"), Reason("no_shift", "Nobody is on shift for 08:00–08:10")),
        (shift("Ana", "07:54", base="G3"), SOMEONE_IS_FREE),
        (
            shift("Ana", "07:55", base="G3"),
            Reason("no_shift", "Nobody on shift can get there in time: needed at Rest, 08:00–08:10"),
        ),
    ],
)
def test_a_shift_must_cover_a_task_and_the_walk_to_it(worker, why):
    assert reason(T, worker) == why


@pytest.mark.parametrize(
    ("workers", "crew", "sentence"),
    [
        (1, 1, "W0 is busy when needed"),
        (2, 2, "W0 and W1 are busy when a crew of 2 is needed"),
        (3, 1, "W0, W1 and W2 are busy when needed"),
        (4, 1, "4 workers on shift with hoist are busy when needed"),
    ],
)
def test_a_few_busy_workers_are_named_and_more_are_counted(workers, crew, sentence):
    hoist, names = (("hoist", 1),), [f"W{number}" for number in range(workers)]
    rows = task("U", "08:09", 5), *(shift(name, skills=hoist) for name in names)
    text = "\n".join(f"U task Rest Rest 08:09 08:14 {name}" for name in names)
    why = reason(task("T", "08:00", 10, crew=crew, needs=hoist), *rows, text=text)
    assert why == Reason("busy", f"{sentence} at Rest, 08:00–08:10")


def test_a_gap_after_other_work_counts():
    assert reason(T, task("U", "07:00", 5), shift("Ana"), text="U task Rest Rest 07:00 07:05 Ana") == SOMEONE_IS_FREE


def test_nobody_is_said_to_be_free_where_a_break_or_a_second_leg_may_be_in_the_way():
    assert reason(T, shift("Ana", break_minutes=30)).sentence.startswith(
        "Not in this plan. Staff have gaps in 08:00–08:10"
    )
    assert reason(arrival("A", "08:00"), shift("Ana")).sentence.startswith(
        "Not in this plan. Staff have gaps in 08:00–11:00"
    )


@pytest.mark.parametrize(
    ("deadline", "rules", "cause"),
    [("08:14", {}, "left_out"), ("08:13", {}, "no_time"), ("08:13", {"max_hold": 1}, "left_out")],
)
def test_a_journey_needs_the_time_to_travel_and_to_board(deadline, rules, cause):
    assert reason(departure("D", "08:00", deadline), shift("Ana"), **rules).cause == cause


@pytest.mark.parametrize(("start", "cause"), [("08:46", "left_out"), ("08:51", "no_shift")])
def test_a_shift_that_starts_after_the_last_possible_deplaning_is_of_no_use(start, cause):
    assert reason(arrival("A", "08:00", deadline=at("09:00")), shift("Ana", start)).cause == cause


@pytest.mark.parametrize(("start", "cause"), [("08:10", "left_out"), ("08:11", "no_shift")])
def test_the_longest_wait_limits_which_shifts_can_meet_a_transfer(start, cause):
    job = departure("D", "08:00", "11:00", "G3", type="transfer")
    assert reason(job, shift("Ana", start), max_wait_arriving=10).cause == cause


@pytest.mark.parametrize(("size", "cause"), [(2, "left_out"), (2.5, "capacity")])
def test_a_passenger_may_fill_a_workers_capacity(size, cause):
    assert reason(arrival("A", "08:00", size=size), shift("Ana")).cause == cause


def test_the_area_that_lacks_staff_is_named_where_there_are_several():
    why = reason(task("T", "08:00", 10, "S1"), shift("Ana", area="North"), airport=CAMPUS)
    assert why.sentence == "Nobody is on shift in South for 08:00–08:10"


@pytest.mark.parametrize(
    ("end", "sentence"), [("08:01", "Nobody on shift can get there"), ("08:00", "Nobody is on shift for")]
)
def test_a_move_is_proved_impossible_only_if_no_shift_has_a_minute_of_it(end, sentence):
    assert reason(arrival("A", "08:00"), shift("Ana", end=end), deplaning_minutes=0).sentence.startswith(sentence)
