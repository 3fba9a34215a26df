"""Days derived from the shared ones, for the benchmarks."""

from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_DAY


def short_staffed(day):
    """Every other shift under `drop`, with a 20-minute longest wait, and nothing that a vehicle router cannot model."""
    codes = {code: replace(asks, crew=1, never_alone=False) for code, asks in day.rules.codes.items()}
    rules = replace(day.rules, care="drop", codes=codes, max_wait_arriving=20, max_wait_departing=20, targets=())
    shifts = tuple(replace(shift, break_minutes=None) for shift in day.shifts[::2])
    return replace(day, rules=rules, shifts=shifts, tasks=())


def repeated(day, times):
    """The same flights, with every passenger, shift and task several times over."""
    copies = range(times)
    return replace(
        day,
        passengers=tuple(replace(one, id=f"{one.id}-{copy}") for one in day.passengers for copy in copies),
        shifts=tuple(replace(one, worker=f"{one.worker}-{copy}") for one in day.shifts for copy in copies),
        tasks=tuple(replace(one, id=f"{one.id}-{copy}") for one in day.tasks for copy in copies),
    )


def in_three_shifts(day):
    """Each worker becomes three, from 03:45, 11:45 and 19:45, for 8 hours and 30 minutes' overtime."""
    first = min(shift.start for shift in day.shifts) // MINUTES_PER_DAY * MINUTES_PER_DAY + 3 * 60 + 45
    shifts = tuple(
        replace(shift, worker=f"{shift.worker}{letter}", start=first + 480 * turn, end=first + 480 * turn + 510)
        for shift in day.shifts
        for turn, letter in enumerate("abc")
    )
    return replace(day, shifts=shifts)
