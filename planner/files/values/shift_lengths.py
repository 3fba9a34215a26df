"""Shift lengths as a planner types them."""

from planner.files.values.parsers import number
from planner.studies.staffing.patterns import LONGEST_HOURS, SHORTEST_HOURS


def shift_lengths(text: str) -> tuple[float, ...]:
    """Hours such as "8, 7.5, 4". Raises `ValueError` with words for the user."""
    lengths = []
    for entry in map(str.strip, text.replace(";", ",").split(",")):
        try:
            lengths.append(number(SHORTEST_HOURS, LONGEST_HOURS)(entry))
        except ValueError as error:
            raise ValueError(f"“{entry}” {error}. Give hours with commas between them: 8, 7.5, 4") from None
    return tuple(dict.fromkeys(lengths))
