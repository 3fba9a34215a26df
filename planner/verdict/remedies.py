"""Changes to the rules that might serve those whom a rule leaves unserved."""

from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.model.rules import LIFT, Rules
from planner.model.wording import listing
from planner.verdict.check import Verdict


class Remedy(NamedTuple):
    """How many passengers a rule stands in the way of, a change in words, and the rules with that change."""

    passengers: int
    words: str
    rules: Rules


def remedies(verdict: Verdict) -> list[Remedy]:
    """A remedy for each rule that a reason names, for the most passengers first."""
    unserved: dict[str, list[Passenger]] = defaultdict(list)
    for job, reason in verdict.undone.items():
        if reason.rule and isinstance(row := verdict.work.rows[job], Passenger):
            unserved[reason.rule].append(row)
    found = [Remedy(len(rows), *_change(verdict.work.rules, rule, rows)) for rule, rows in unserved.items()]
    return sorted(found, key=lambda remedy: -remedy.passengers)


def _change(rules: Rules, rule: str, passengers: list[Passenger]) -> tuple[str, Rules]:
    if rule in ("boards_at_once", "gate_wait_minutes"):
        usual = Rules()
        boards = max(rules.boards_at_once + (rule == "boards_at_once"), usual.boards_at_once)
        minutes = max(rules.gate_wait_minutes, usual.gate_wait_minutes)
        words = f"Let an escort board {boards} at once"
        if minutes != rules.gate_wait_minutes:
            words += f", and passengers sit at the gate for {minutes} min"
        return words, replace(rules, boards_at_once=boards, gate_wait_minutes=minutes)
    if rule in (LIFT, "never_alone"):
        codes = sorted(
            {code for one in passengers for code in one.codes if getattr(rules.codes.get(code), rule, False)}
        )
        changed = {code: replace(rules.codes[code], **{rule: False}) for code in codes}
        words = "ride in a bus with no lift" if rule == LIFT else "wait alone, as others do"
        return f"Let {listing(codes)} passengers {words}", replace(rules, codes=rules.codes | changed)
    if rule == "min_boarding_minutes":
        return "Let passengers board in as little as a minute", replace(rules, min_boarding_minutes=1)
    return f"Set no longest wait for {rule.rpartition('_')[2]} passengers", replace(rules, **{rule: None})
