"""What a bar is labelled with. Every bar has the same kind of label, which the planner chooses."""

from collections.abc import Sequence

from planner.model.lists import Passenger
from planner.model.plan import Leg
from planner.work.work import Work
from ui.gantt.rows import Bar

FLIGHT, NAME, PLACE, CODE, ESCORT = LABELS = ("Flight", "Name", "Place", "Code", "Escort")


def usual_label(work: Work) -> str:
    return FLIGHT if work.day.flights else NAME


def labels(work: Work, bar: Bar, kind: str) -> tuple[str, ...]:
    """The label in full, and then any shorter forms of it."""
    legs = bar.legs
    if not legs[0].job:
        return ("Break",)
    if kind == ESCORT:
        forms = [_name_forms(worker) for worker in dict.fromkeys(leg.worker for leg in legs)]
    else:
        forms = [_forms(work, [leg for leg in legs if leg.job == job], kind) for job in bar.jobs]
    if len(forms) == 1:
        return forms[0]
    more = f"×{len(forms)}" if len(set(forms)) == 1 else f"+{len(forms) - 1}"
    return *(f"{words} {more}".lstrip() for words in forms[0]), forms[0][-1]


def _forms(work: Work, legs: Sequence[Leg], kind: str) -> tuple[str, ...]:
    job, first, last = legs[0].job, legs[0].origin, legs[-1].destination
    row = work.rows.get(job)
    if kind == PLACE:
        gate = first if work.network.kind_of(first) == "gate" else last
        return (first,) if first == last else (f"{first} → {last}", gate)
    if not isinstance(row, Passenger):
        return ((row.name if row else "") or job,)
    if kind == NAME:
        return _name_forms(row.name) if row.name else (job,)
    return (" ".join(row.codes), "".join(row.codes[:1])) if kind == CODE else (_flight(row, legs[0]),)


def _flight(row: Passenger, first: Leg) -> str:
    """A transfer goes by the flight that they come on until they are off it."""
    return row.inbound if row.inbound and (first.kind == "deplane" or not row.outbound) else row.outbound


def _name_forms(name: str) -> tuple[str, ...]:
    """A name, and the surname of `Berg, Anna`, `BERG/ANNA` or `Anna Berg`."""
    first = name.replace("/", ",").partition(",")[0].strip()
    return name, (first if first != name.strip() else name.strip().rpartition(" ")[2]) or name
