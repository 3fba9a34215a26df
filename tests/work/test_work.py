import pytest
from msgspec.structs import replace

from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, shift


@pytest.mark.parametrize(("base", "area"), [("S1", "South"), ("StopN", "North"), ("R9", "Apron")])
def test_the_base_settles_a_blank_area_and_a_walking_one_wins(base, area):
    assert [duty.area for duty in Work(day_of(shift("Ana", base=base), airport=CAMPUS)).duties] == [area]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({}, "area"),
        ({"area": "West"}, "area"),
        ({"area": "North", "base": "S1"}, "base"),
        ({"area": "North", "base": "Moon"}, "base"),
        ({"area": "North", "end": "06:00"}, "end"),
        ({"area": "North", "break_minutes": 30, "break_from": at("13:31")}, "break_minutes"),
    ],
)
def test_a_shift_that_cannot_be_worked_is_set_aside_with_the_column_at_fault(cells, column):
    work = Work(day_of(shift("Ana", **cells), airport=CAMPUS))
    assert (work.duties, [fault.column for _, fault in work.unusable_shifts]) == ([], [column])


def test_narrowed_work_has_only_its_own_duties_and_rules():
    work = Work(day_of(arrival("A", "08:00"), shift("Ana"), shift("Ben")))
    assert list(work.duties_by_worker) == ["Ana", "Ben"]
    narrowed = work.narrowed([], work.duties[:1], replace(work.rules, max_hold=5))
    assert (narrowed.jobs, list(narrowed.duties_by_worker), narrowed.rules.max_hold) == ({}, ["Ana"], 5)
    assert (list(work.jobs), work.rules.max_hold) == (["A"], 0)
