"""`plan` and `check`."""

from pathlib import Path

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.files.summary import summary, write_results
from planner.model.plan import Plan
from planner.model.wording import amount, count
from planner.solvers.methods import solve
from planner.solvers.solver import Progress, Solution, Stop
from planner.verdict.check import Verdict, check
from planner.verdict.figures import achieved_text, aim_text, figures, headline
from planner.work.jobs import Reason
from planner.work.work import Work

_MOST_LISTED = 25


def solve_with_bar(work: Work, method: str, stop: Stop, seed: int, start: Plan) -> Solution:
    """Solve behind a progress bar, and print the solver's notes as warnings."""
    with terminal.progress_bar("Planning", stop.requested) as show:

        def watch(progress: Progress) -> None:
            show(progress.fraction, f"cost {amount(progress.score.cost)}, tightness {progress.score.tightness:,}")

        solution = solve(method, work, stop, seed, start, watch)
    for note in solution.notes:
        terminal.warn(note)
    return solution


def run_plan(day: OpenDay, method: str, stop: Stop, seed: int, start_file: Path | None, out: Path | None) -> None:
    """Plan the day from a file's plan or the saved one, and describe it. `out` gets the plan and summary."""
    start = day.read_plan(start_file) if start_file else day.saved_plan or Plan()
    if out:
        out.mkdir(parents=True, exist_ok=True)  # fail before solving, not after
    solution = solve_with_bar(day.work, method, stop, seed, start)
    verdict = check(day.work, solution.plan)
    _describe(verdict)
    terminal.say()
    why = f", chosen because {solution.why}" if solution.why else ""
    terminal.say(f"Planned in {solution.seconds:.1f} s by {solution.method}{why}. {solution.standing}.")
    if out:
        write_results(out, summary(verdict, solution), verdict)
        terminal.say(f"Wrote plan.csv and summary.json to {out}")


def run_check(day: OpenDay, plan_file: Path, out: Path | None) -> bool:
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
        write_results(out, summary(verdict), None if out.resolve() == plan_file.resolve().parent else verdict)
    return verdict.valid


def _describe(verdict: Verdict) -> None:
    terminal.say(headline(verdict), "bold")
    terminal.table((), figures(verdict))
    if verdict.totals.passengers:
        rows = [
            (level.title if one is level.thresholds[0] else "", aim_text(one), achieved_text(one), _met(one.met))
            for level in verdict.service
            for one in level.thresholds
            if level.passengers
        ]
        terminal.table(("Service level", "Aim", "Achieved", ""), rows)
    _list_reasons("Left undone", verdict.undone)
    _list_reasons("Not travelling", verdict.work.not_travelling)


def _list_reasons(title: str, reasons: dict[str, Reason]) -> None:
    if reasons:
        terminal.say()
        terminal.say(title, "bold")
    for job, reason in list(reasons.items())[:_MOST_LISTED]:
        terminal.say(f"  {job}: {reason.sentence}")
    if len(reasons) > _MOST_LISTED:
        terminal.say(f"  and {len(reasons) - _MOST_LISTED:,} more; summary.json lists them all")


def _met(met: bool) -> str:
    return "met" if met else "MISSED"
