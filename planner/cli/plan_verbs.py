"""`plan` and `check`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.cli.options import Change
from planner.dispatch.messages import jobs_changing_hands, messages, to_be_handed_back
from planner.dispatch.replan import plan_afresh, replan
from planner.dispatch.settings import CHANGE_LEAST, CHANGE_MORE
from planner.importers.typed_times import at_now
from planner.model.plan import Plan
from planner.model.wording import amount, count
from planner.reports.summary import summary, write_results
from planner.solvers.solver import Progress, Solution, Stop
from planner.storage.output import RESULT_FILES, Output
from planner.storage.problems import refuse
from planner.verdict.alone import overlong_stays
from planner.verdict.check import Verdict, check
from planner.verdict.figures import (
    achieved_text,
    aim_text,
    figures,
    headline,
    ranking,
    record_sentence,
    service_achieved,
)
from planner.verdict.rebooking import Rebooking, to_rebook
from planner.work.jobs import Reason
from planner.work.work import Work

_MOST_LISTED = 25


class Outset(NamedTuple):
    """What planning sets out from: a plan's file, the time now as typed, and how much of that plan may change."""

    file: Path | None
    now: str | None
    change: Change


def solve_with_bar(
    work: Work, method: str, stop: Stop, seed: int, start: Plan, change: Change = Change.all
) -> Solution:
    """Solve behind a progress bar, and print the solver's notes as warnings. `change` holds on a day under way."""
    with terminal.progress_bar("Planning", stop.requested) as show:

        def watch(progress: Progress) -> None:
            show(progress.fraction, f"cost {amount(progress.score.cost)}, tightness {progress.score.tightness:,}")

        if start.past is None or change is Change.all:
            solution = plan_afresh(method, work, stop, seed, start, watch)
        else:
            params = CHANGE_LEAST if change is Change.least else CHANGE_MORE
            solution = replan(work, start, params, stop, seed, method).solution
    for note in solution.notes:
        terminal.warn(note)
    return solution


def run_plan(day: OpenDay, method: str, stop: Stop, seed: int, outset: Outset, out: Output | None) -> None:
    """Plan the day from a file's plan or the saved one, and describe it. `out` gets the plan and summary."""
    start = _plan_to_start_from(day, outset)
    if out:
        out.check(RESULT_FILES)
    solution = solve_with_bar(day.work, method, stop, seed, start, outset.change)
    verdict = check(day.work, solution.plan)
    _describe(verdict)
    results = summary(verdict, solution)
    if start.past is not None and start.legs:
        results |= _tell_changes(start, verdict)
    terminal.say()
    why = f", chosen because {solution.why}" if solution.why else ""
    # The score leaves out overtime and stays alone, so on the day no plan is called the best by it.
    standing = f" {solution.standing}." if start.past is None else ""
    terminal.say(f"Planned in {solution.seconds:.1f} s by {solution.method}{why}.{standing}")
    if out:
        write_results(out, results, verdict)
        terminal.say(f"Wrote plan.csv and summary.json to {out.folder}")


def _plan_to_start_from(day: OpenDay, outset: Outset) -> Plan:
    plan = day.read_plan(outset.file) if outset.file else day.saved_plan or Plan()
    try:
        return plan if outset.now is None else at_now(plan, day.work.day, outset.now)
    except ValueError as error:
        raise refuse("--now", str(error)) from None


def _tell_changes(before: Plan, after: Verdict) -> dict[str, Any]:
    """Print who must be told what, and return that as keys of the summary."""
    told, stamp = messages(before, after), after.work.clock.stamp
    for warning in to_be_handed_back(before, after):
        terminal.warn(warning)
    terminal.say()
    terminal.say("To be told, most urgent first" if told else "Nobody has to be told anything.", "bold")
    for message in told[:_MOST_LISTED]:
        terminal.say(f"  {message.worker}: {message.text}")
    if len(told) > _MOST_LISTED:
        terminal.say(f"  and {len(told) - _MOST_LISTED:,} more; summary.json lists them all")
    return {
        "jobs_changing_hands": len(jobs_changing_hands(before, after.plan)),
        "messages": [{"worker": one.worker, "job": one.job, "due": stamp(one.due), "text": one.text} for one in told],
    }


def run_check(day: OpenDay, plan_file: Path, out: Output | None) -> bool:
    """Print a plan's violations and figures, and say whether it is valid. `out` gets the summary."""
    verdict = check(day.work, day.read_plan(plan_file))
    found = count(len(verdict.violations), "violation")
    terminal.say("The plan is valid." if verdict.valid else f"The plan has {found}:", "bold")
    for violation in verdict.violations:
        terminal.say(f"  [{violation.rule}] {violation.sentence}")
    terminal.say()
    _describe(verdict)
    if out:
        # The file that was checked is never written over.
        write_results(out, summary(verdict), None if out.folder.resolve() == plan_file.resolve().parent else verdict)
    return verdict.valid


def _target_rows(verdict: Verdict) -> list[tuple[str, ...]]:
    return [
        (level.title if one is level.thresholds[0] else "", aim_text(one), achieved_text(one), _met(one.met))
        for level in service_achieved(verdict)
        for one in level.thresholds
        if level.passengers
    ]


def _describe(verdict: Verdict) -> None:
    terminal.say(headline(verdict), "bold")
    terminal.table((), [(one.title, one.value) for one in (*figures(verdict), *ranking(verdict))])
    if record := record_sentence(verdict):
        terminal.say(f"{record}.")
    if rows := _target_rows(verdict):
        terminal.table(("Picked up" if verdict.plan.past is None else "Recorded", "Target", "Achieved", ""), rows)
    for job, stay in overlong_stays(verdict).items():
        terminal.warn(f"{job} is alone at {stay.until.origin} for {stay.minutes} min, longer than the rules allow")
    stranded = to_rebook(verdict)
    _list_reasons("To be rebooked", stranded)
    _list_reasons("Left undone", {job: why for job, why in verdict.undone.items() if job not in stranded})
    _list_reasons("Not travelling", verdict.not_travelling)


def _list_reasons(title: str, reasons: Mapping[str, Reason | Rebooking]) -> None:
    if reasons:
        terminal.say()
        terminal.say(title, "bold")
    for job, reason in list(reasons.items())[:_MOST_LISTED]:
        terminal.say(f"  {job}: {reason.sentence}")
    if len(reasons) > _MOST_LISTED:
        terminal.say(f"  and {len(reasons) - _MOST_LISTED:,} more; summary.json lists them all")


def _met(met: bool) -> str:
    return "met" if met else "MISSED"
