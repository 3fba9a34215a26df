from collections import Counter

import pytest
from msgspec.structs import replace

from planner.storage.ready_drawn import all_ready_drawn, ready_drawn
from planner.storage.shipped import AIRPORT_TITLES
from planner.studies import variations
from planner.studies.generated_day import generate_day
from planner.studies.papers import feng, gulotta
from planner.studies.runners import Runner
from planner.studies.scaled_roster import scaled
from planner.work.work import Work
from tests.days import shift, solved

HERE = Runner(1)


@pytest.mark.parametrize("name", AIRPORT_TITLES)
def test_a_generated_day_is_seeded_and_its_roster_serves_nearly_everyone(name):
    day = generate_day(ready_drawn(name), 150, 4)
    assert day == generate_day(ready_drawn(name), 150, 4) != generate_day(ready_drawn(name), 150, 5)
    assert len(day.passengers) == 150 and solved(day).totals.unserved <= 2


def test_generated_codes_follow_the_mix():
    codes = Counter(one.codes[0] for one in generate_day(ready_drawn("line"), 2000, 0).passengers)
    assert [codes[code] / 20 for code in ("WCHR", "WCHS", "WCHC")] == pytest.approx([50, 36, 7], abs=3)


def test_a_scaled_roster_keeps_the_pattern():
    listed = (*(shift(f"E{n}") for n in range(6)), *(shift(f"L{n}", "14:00", "22:00") for n in range(3)))
    assert scaled(listed, 9) == listed
    assert [sum(one.worker[0] == "E" for one in scaled(listed, number)) for number in (3, 6, 18)] == [2, 4, 12]
    assert all(set(scaled(listed, number)) < set(scaled(listed, number + 1)) for number in range(1, 25))


def test_variations_change_what_they_say():
    day = generate_day(ready_drawn("line"), 50, 1)
    more, fuller = variations.more_passengers(day, 0.2), variations.more_requests_per_flight(day, 0.2)
    assert len(Work(more).jobs) == len(Work(fuller).jobs) == 60 and len(more.flights) > len(fuller.flights) == len(
        day.flights
    )
    assert {
        new.end - old.end for old, new in zip(day.shifts, variations.with_overtime(day, 30).shifts, strict=True)
    } == {30}
    assert all(
        job.ready - job.passenger.notified <= 5
        for job in Work(variations.shorter_notice(day, 5)).jobs.values()
        if job.passenger.notified
    )
    assert len(variations.more_shifts(replace(day, shifts=day.shifts[:4]), 0.5).shifts) == 6


def test_the_smallest_cells_of_gulottas_table_are_at_or_under_the_printed_ones():
    for name, passengers, *printed in gulotta.PRINTED[:2]:
        assert all(
            0 < ours <= theirs
            for ours, theirs in zip(gulotta.escorts_needed(ready_drawn(name), passengers, HERE), printed, strict=True)
        )


def test_fengs_first_curve_has_a_lowest_point():
    (series,) = next(feng.tiers(all_ready_drawn(), HERE)).charts[0].series
    assert min(series.values) not in (series.values[0], series.values[-1])
