"""What a bar is labelled with: the most that fits of its flight, its name and its place."""

from planner.model.lists import Passenger
from planner.model.plan import AT_GATE
from planner.work.work import Work
from ui.gantt.rows import Bar


def captions(work: Work, bar: Bar) -> list[str]:
    """From the fullest to the shortest."""
    leg, row = bar.leg, work.rows.get(bar.leg.job)
    if not leg.job:
        return ["Break"]
    name = (row.name if row else "") or leg.job
    if not isinstance(row, Passenger):
        return [f"{name} · {leg.origin}", name, leg.job, leg.origin]
    # A transfer goes by the flight that they come on until they are off it.
    return _of_passenger(work, bar, name, row.inbound if leg.kind == "deplane" or not row.outbound else row.outbound)


def _of_passenger(work: Work, bar: Bar, name: str, flight: str) -> list[str]:
    origin = bar.leg.origin
    gate = origin if work.network.kind_of(origin) == "gate" else bar.goes_to
    if bar.lanes > 1 and bar.leg.kind in AT_GATE and flight:
        return [f"{bar.lanes} on {flight} · {gate}", f"{bar.lanes} on {flight}", flight, f"×{bar.lanes}"]
    place = origin if bar.goes_to == origin else f"{origin} → {bar.goes_to}"
    more = f" +{bar.lanes - 1}" if bar.lanes > 1 else ""
    surname = _surname(name) + more
    fuller = [(flight, name + more, place), (flight, surname, gate), (flight, surname)]
    return [*(" · ".join(filter(None, words)) for words in fuller), flight or surname, surname, gate]


def _surname(name: str) -> str:
    """Of `Berg, Anna`, `BERG/ANNA` or `Anna Berg`."""
    first = name.replace("/", ",").partition(",")[0].strip()
    return (first if first != name.strip() else name.strip().rpartition(" ")[2]) or name
