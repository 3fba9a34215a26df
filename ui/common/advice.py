"""Problems with input in the window's words, which name its controls and not the command line's options."""

from collections.abc import Iterable, Mapping

from planner.storage.problems import InputError, Problem, Question, describe

_TYPE_IT_IN = "if it is a request or a change, type it into the list"
IN_LOAD_DIALOG: Mapping[Question, str] = {
    "date": "choose the date above",
    "day": "choose the date above",
    "date_order": "choose the order under Dates",
    "direction": "say which under Flights",
    "hours": "to change that, choose under 7.25 means",
    "local_times": "if it is local already, tick Times are local",
    "timezone": "choose the airport's time zone above",
    "encoding": "if names look wrong, choose another encoding",
    "hidden": "tick Leave out hidden and struck-out rows to drop it",
    "columns": "choose it in the box above that column",
    "shift_code": "type its hours below, like 07:00-15:00, or choose off",
    "phrase": "choose its code below",
    "default_gate": "choose a Default gate above",
    "flight_time": "give its time under Flight time",
    "note": _TYPE_IT_IN,
    "sheet": "to read it too, choose it under Sheet and tick Read this sheet",
}
_AGAIN = "to change that, drop the file on the window"
ELSEWHERE: Mapping[Question, str] = {
    **dict.fromkeys(("direction", "hours", "local_times", "encoding", "hidden", "phrase", "shift_code"), _AGAIN),
    "sheet": _AGAIN,
    "map": "mend it under Airport",
    "note": _TYPE_IT_IN,
    "date_order": "write it like 2026-03-14",
    "one_day": "to plan one of them, drop the files on the window and pick its date",
    "timezone": "choose the time zone under Rules",
    "default_gate": "set a default gate under Rules",
    "flight_time": "give its time under Flight time",
}


def told(problems: Iterable[Problem]) -> str:
    """Problems as lines for a message outside the load dialog."""
    return describe(problems, ELSEWHERE)


def failure(error: Exception) -> str:
    """An expected error as a message."""
    return told(error.problems) if isinstance(error, InputError) else str(error)
