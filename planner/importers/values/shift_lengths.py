"""Shift lengths as a planner types them."""

import re

from planner.importers.values.parsers import duration, number
from planner.studies.staffing.patterns import LONGEST_HOURS, SHORTEST_HOURS


def shift_lengths(text: str) -> tuple[float, ...]:
    """Hours such as "8, 7.5, 4" or "7:30". Raises `ValueError` with words for the user."""
    lengths = []
    for entry in map(str.strip, text.replace(";", ",").split(",")):
        try:
            hours = str(duration(float)(entry) / 60) if re.fullmatch(r"\d+:\d\d", entry) else entry
            lengths.append(number(SHORTEST_HOURS, LONGEST_HOURS)(hours))
        except ValueError as error:
            raise ValueError(f"“{entry}” {error}. Give hours with commas between them: 8, 7.5, 4") from None
    return tuple(dict.fromkeys(lengths))
