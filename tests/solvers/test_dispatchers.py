"""A worked case for each tier of `dispatch` and each rule of `nearest`. G1 to G2 takes 3 min with a passenger."""

import pytest

from planner.solvers.methods import METHODS
from planner.work.work import Work
from tests.days import at, day_of, random_day, shift, solved, transfer

RULES = {"care": "drop", "deplaning_minutes": 0, "boarding_minutes": 0, "gate_closes_minutes": 0}


def pickups(rows, method, **rules):
    verdict = solved(day_of(*rows, **RULES | rules), method)
    return {
        job: (judged.legs[0].worker, verdict.work.clock.hhmm(judged.legs[0].start))
        for job, judged in verdict.jobs.items()
    }


def known(job, ready, deadline, notified, origin="G1", destination="G2"):
    return transfer(job, ready, deadline, origin, destination, notified=at(notified))


def test_tier_4_takes_the_worker_whose_previous_job_ends_nearest():
    rows = known("A", "08:00", "09:00", "06:00"), shift("Far", base="G3"), shift("Near", base="G2")
    assert pickups(rows, "dispatch") == {"A": ("Near", "08:00")}


def test_tier_3_shifts_a_later_job_that_has_time():
    rows = known("Easy", "08:02", "09:00", "06:00"), known("Tight", "08:00", "08:03", "07:00"), shift("Ana")
    assert pickups(rows, "dispatch") == {"Tight": ("Ana", "08:00"), "Easy": ("Ana", "08:05")}
    assert pickups(rows, "dispatch:4") == {"Easy": ("Ana", "08:02")}


def test_tier_2_bumps_a_job_which_is_placed_again():
    staff = shift("Ana", base="G1", skills=(("hoist", 1),)), shift("Ben", base="G3")
    rows = (
        known("Any", "08:02", "08:06", "06:00"),
        transfer("Hoist", "08:00", "08:03", notified=at("07:00"), needs=(("hoist", 1),)),
    )
    assert pickups((*rows, *staff), "dispatch") == {"Hoist": ("Ana", "08:00"), "Any": ("Ben", "08:02")}
    assert pickups((*rows, *staff), "dispatch:43") == {"Any": ("Ana", "08:02")}


def test_a_job_never_bumps_one_with_an_earlier_latest_start():
    rows = known("First", "08:00", "08:03", "06:00"), known("Second", "08:00", "08:04", "07:00"), shift("Ana")
    assert set(pickups(rows, "dispatch")) == {"First"}


def test_tier_1_holds_the_flight():
    rows = known("A", "08:00", "08:03", "06:00"), known("B", "08:00", "08:04", "07:00"), shift("Ana")
    assert pickups(rows, "dispatch", max_hold=10) == {"A": ("Ana", "08:00"), "B": ("Ana", "08:05")}
    assert set(pickups(rows, "dispatch:432", max_hold=10)) == {"A"}


def test_nearest_sends_the_closest_idle_worker():
    rows = transfer("A", "08:00", "09:00"), shift("Far", base="G3"), shift("Near", base="G2")
    assert pickups(rows, "nearest") == {"A": ("Near", "08:00")}


def test_a_job_is_released_only_one_longest_walk_before_it_is_ready():
    # The longest walk is 10 min. Ben, at the gate, comes on just before or just after the release.
    rows = transfer("A", "08:00", "09:00"), shift("Ana", base="G3")
    assert [pickups((*rows, shift("Ben", start, base="G1")), "nearest")["A"][0] for start in ("07:50", "07:51")] == [
        "Ben",
        "Ana",
    ]


def test_a_worker_who_comes_free_takes_the_nearest_job_not_the_oldest():
    rows = (
        transfer("A", "08:00", "09:00"),
        transfer("Old", "08:01", "09:00", "G3"),
        transfer("Close", "08:02", "09:00", "G2", "G1"),
    )
    found = pickups((*rows, shift("Ana")), "nearest")
    assert found["Close"][1] < found["Old"][1]


def test_nothing_is_taken_back():
    rows = transfer("Far", "08:00", "09:00", "G3", "G3"), transfer("Urgent", "08:01", "08:04"), shift("Ana", base="G1")
    assert set(pickups(rows, "nearest")) == {"Far"}
    assert set(pickups(rows, "search")) == {"Far", "Urgent"}


@pytest.mark.parametrize(
    ("method", "care"), [("nearest", "lounge"), ("nearest", "stay"), ("nearest", "drop"), ("dispatch", "drop")]
)
def test_plans_of_random_days_pass_the_checker(method, care):
    days = (random_day(seed, care, passengers=20) for seed in range(30))
    assert sum(len(solved(day, method).jobs) for day in days if not METHODS[method].why_not(Work(day))) > 150
