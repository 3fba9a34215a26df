"""Settles which columns give a row's date and which its time, where their headers alone do not."""

from collections.abc import Sequence

from planner.importers.tables.fit import is_clock_time, is_date, is_time
from planner.importers.tables.headers import WORDED, Candidate, date_part, says_scheduled
from planner.importers.tables.sample import Sample
from planner.importers.values.times import read_time


def settle_dates(sample: Sample, candidates: Sequence[Sequence[Candidate]], names: list[str]) -> None:
    """Change the columns' `names` in place. `candidates` holds what each column's header may name."""
    _find_dates_of_times(sample, candidates, names)
    _find_time_in_date(sample, names)
    _find_date_in_parts(sample, names)
    _drop_time_of_request(sample, names)
    _drop_numbers_beside_times(sample, candidates, names)


def _find_dates_of_times(sample: Sample, candidates: Sequence[Sequence[Candidate]], names: list[str]) -> None:
    """A date may stand under the time's own header, such as STA beside STA time."""
    for position, named in enumerate(candidates):
        if names[position] or not named or not sample.values(position):
            continue
        time = named[0].name
        name = f"{time} date" if f"{time} date" in sample.table.by_name else "date"
        if time in names and name not in names and all(map(is_date, sample.values(position))):
            names[position] = name


def _find_time_in_date(sample: Sample, names: list[str]) -> None:
    """With no column for the time, Date may hold that too."""
    key = sample.table.dated_by[0]
    if key in names or "date" not in names or not sample.table.by_name[key].required:
        return
    values = sample.values(names.index("date"))
    if all(map(is_time, values)) and not all(text.endswith("00:00") for text in values):
        names[names.index("date")] = key


def _find_date_in_parts(sample: Sample, names: list[str]) -> None:
    """A year, a month and a day."""
    parts = {date_part(title): at for at, title in enumerate(sample.titles) if date_part(title)}
    if "date" not in names and len(parts) == 3:
        for position in parts.values():
            names[position] = "date"


def _drop_time_of_request(sample: Sample, names: list[str]) -> None:
    """A time that is days before the date of travel is when the request was made, and not the flight's."""
    if "flight_time" not in names or "date" not in names:
        return
    time, day = names.index("flight_time"), names.index("date")
    pairs = [(row[time], row[day]) for row in sample.rows if len(row) > max(time, day)]
    dated = [[read_time(text).dates for text in pair] for pair in pairs if all(map(is_date, pair))]
    earlier = sum(min(made) < max(travels) and set(made).isdisjoint(travels) for made, travels in dated)
    if 2 * earlier > len(dated) and not says_scheduled(sample.titles[time]):
        names[time] = ""


def _drop_numbers_beside_times(sample: Sample, candidates: Sequence[Sequence[Candidate]], names: list[str]) -> None:
    """Beside a schedule of 08:00, a 320 under a header such as Act is no time."""
    if "scheduled" not in names or not all(map(is_clock_time, sample.values(names.index("scheduled")))):
        return
    for position, name in enumerate(names):
        is_guess = name in ("estimated", "actual") and candidates[position][0].strength <= WORDED
        values = sample.values(position) if is_guess else []
        if values and all(text.isdecimal() and len(text) < 4 for text in values):
            names[position] = ""
