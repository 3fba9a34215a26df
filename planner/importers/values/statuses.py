"""What a status or a remark says of a flight or a passenger. Only a cell that is a cancellation cancels."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from planner.importers.values.words import Choice, plain

_CANCELLED = (
    r"cancell?ed|cancell?ation|cancel|canc|cancl|canx|canxd|cnl|cnld|cncl|cncld|cnx|cxl|cxld|cxx|cxd|gestrichen|"
    r"annulliert|storniert|ausgefallen|entfallt|fallt aus|annulee?s?|cancelad[oa]|anulad[oa]|cancellat[oa]|"
    r"annullat[oa]|geannuleerd|installd|innstilt|kansellert|aflyst|peruttu|odwolany|iptal|取消|已取消|欠航"
)
_DIVERTED = r"diverted|diversion|div|divt|dvt|umgeleitet|deroute|detourne|desviad[oa]|dirottato|uitgeweken"
# A cause may follow, but no number and nobody: "Cancelled - 1 WCHS" is about a passenger.
_CAUSE = (
    r"(?:\s*(?:[-–:,/(]|due\b|by\b|because\b)(?!.*\b(?:pax|passengers?|prm|wc\w\w|ssr|gate|not|request)\b)[^\d?]*)?"
)
_FLIGHT = r"\W*(?:(?:flight|flt|flug|vol|vuelo|volo|vlucht)\s(?:is\s)?)?"
_IS_CANCELLED = re.compile(rf"{_FLIGHT}(?:(?:{_CANCELLED})(?:\sflight)?{_CAUSE}|cx|x)[\s.!*]*")
_IS_DIVERTED = re.compile(
    rf"{_FLIGHT}(?:{_DIVERTED})(?:\s(?:to|nach|vers|a|naar)\s[^\d]+|\s[a-z]{{3}}|{_CAUSE})[\s.!*]*"
)
_ACTUAL = (
    r"at gate|at stand|landed|arrived|arr|departed|dep|left gate|on[- ]?blocks?|off[- ]?blocks?|in[- ]blocks?|"
    r"airborne|took off|actual|act|ata|atd|gelandet|gestartet|abgeflogen|atterri|decolle|aterrizado|geland|vertrokken"
)
_ESTIMATED = (
    r"est|estimated?|expected|exp|delayed|delay|dly|late|early|now|new time|retimed|revised|rescheduled|due|eta|etd|"
    r"arriving|departing|ca|approx|erwartet|verspatet|retarde|prevu|estime|retrasado|vertraagd|verwacht"
)
_LINK = r"(?:\W+(?:at|to|until|till|for|um|auf|bis|a|om))?\W*"
_TIMED = re.compile(
    rf"(?P<words>(?:(?:(?P<actual>{_ACTUAL})|{_ESTIMATED})\b\.?[\s,:-]*)*?){_LINK}"
    r"(?P<time>(?:\d{4}-\d\d-\d\d[ t])?(?:\d{1,2}[:.h]\d\d|\d{4})(?:\s?[ap]m?)?(?:\s?\(?[+-]1\)?)?)"
    r"(?:\s*\(?(?P<date>\d{1,4}[-/. ]\w{1,9}(?:[-/. ]\d{1,4})?)\)?)?"
)
_DELAYED_BY = re.compile(r"(?P<words>delayed|delay|dly|late)(?: by)?\W*(?P<minutes>\d{1,3})\s?(?:m|mins?|minutes)")
_HARMLESS = re.compile(
    rf"(?:{_ACTUAL}|{_ESTIMATED}|on[- ]?time|scheduled|sched|sch|planned|confirmed|ok|active|operating|en[- ]?route|"
    r"in (?:air|flight)|approach(?:ing)?|taxiing|boarding(?: soon)?|(?:final|last) call|go to gate|closed|"
    r"(?:gate|check[- ]?in) (?:open|opens|closed|closes|closing)|(?:first |last )?bag(?:s|gage)?(?: \w+)*|"
    r"punktlich|planmassig|a l'heure|en hora|op tijd|in orario)(?:\W+(?:at )?\d{1,2}[:.]\d\d)?\.?"
)


class FlightStatus(NamedTuple):
    """`words` is the status to keep. A time in it comes apart, with the column that it belongs in."""

    words: str
    understood: bool = True
    column: Literal["", "estimated", "actual"] = ""
    time: str = ""
    delay: int | None = None


def flight_status(text: str) -> FlightStatus:
    """Reads `CANX`, `Diverted to MAN`, `Est at 12:40`, `At gate 23:21 (16/10/2025)` or `Delayed 45 min`."""
    words = plain(text)
    if _IS_CANCELLED.fullmatch(words):
        return FlightStatus("cancelled")
    if _IS_DIVERTED.fullmatch(words):
        return FlightStatus("diverted")
    if len(words) < 80 and (timed := _TIMED.fullmatch(words)) and (timed["words"] or ":" in words):
        return _with_time(timed)
    if delayed := _DELAYED_BY.fullmatch(words):
        return FlightStatus(delayed["words"], delay=int(delayed["minutes"]))
    return FlightStatus(text, understood=not words or _HARMLESS.fullmatch(words) is not None)


def _with_time(timed: re.Match[str]) -> FlightStatus:
    # "Estimated dep 12:40" is an estimate, whatever its last word.
    has_happened = timed["actual"] and not re.search(rf"\b(?:{_ESTIMATED})\b", timed["words"])
    time = " ".join(filter(None, (timed["date"], timed["time"])))
    return FlightStatus(timed["words"].strip(" ,:-"), True, "actual" if has_happened else "estimated", time)


_PASSENGER_CANCELLED = re.compile(
    rf"(?:(?:pax|passenger|request|booking)\s)?(?:{_CANCELLED})(?:\s*(?:[-–:,(]|by\b|due\b|on\b)[^?]*)?[\s.!]*"
)
TRAVELLING = "travelling"
_PASSENGER_STATUS = Choice(
    {
        "cancelled": "xx hx x cx del deleted withdrawn nottravelling nottraveling offloaded",
        "no-show": "noshow noshowed ns n/s nosh dns didnotshow nichterschienen nonpresente nopresentado",
        TRAVELLING: "traveling confirmed conf cnf ok hk kk hk1 booked active open new pending requested accepted "
        "planned scheduled assigned checkedin waiting inprogress done complete completed finished prebooked yes "
        "bestatigt confirme confirmado",
    }
)


def passenger_status(text: str) -> str | None:
    """`cancelled`, `no-show` or `travelling`. None if the text says none of them."""
    return "cancelled" if _PASSENGER_CANCELLED.fullmatch(plain(text)) else _PASSENGER_STATUS.find(text)


_HEADING = re.compile(rf"\W*(?:(?P<off>{_CANCELLED})|no[- ]?show)s?(?: (?:flights|passengers|pax|requests))?\W*")


def status_of_heading(text: str) -> str:
    """`cancelled` or `no-show` for a heading over such rows. Else blank."""
    found = _HEADING.fullmatch(plain(text))
    if found is None:
        return ""
    return "cancelled" if found["off"] else "no-show"


_ONLY_OF = {
    "departure": re.compile(
        r"\b(?:dep|departed|departing|left|off|airborne|took|atd|etd|gestartet|abgeflogen|decolle)\b"
    ),
    "arrival": re.compile(
        r"\b(?:arr|arrived|arriving|landed|at (?:gate|stand)|on[- ]?blocks?|ata|eta|gelandet|atterri)\b"
    ),
}


def is_about_other_end(words: str, direction: str) -> bool:
    """Whether a status is of the flight's other airport, as `Departed` is for an arrival."""
    return any(side != direction and signs.search(words) for side, signs in _ONLY_OF.items())


_HINT = re.compile(rf"\b(?:{_CANCELLED}|no[- ]?show|re-?booked|not travel+ing|offloaded)\b")


@lru_cache(maxsize=2000)
def hints_at_not_travelling(text: str) -> bool:
    """Whether a name or a note has such a word among others."""
    return _HINT.search(plain(text)) is not None
