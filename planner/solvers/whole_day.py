"""A method's results for the rest of a day, as results for the whole of it."""

from dataclasses import replace

from planner.now.as_of_now import DayAsOfNow
from planner.solvers.solver import Progress, Solution, Watcher
from planner.verdict.check import check
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.work import Work


def as_whole_day(work: Work, day: DayAsOfNow, rest: Solution) -> Solution:
    """The record joined to a solution, with the checker's score. The bound lies as far below that as it did."""
    plan = day.final_plan(rest.plan)
    score = check(work, plan).score
    if rest.optimal:
        bound = score
    elif rest.score.left_out > rest.bound.left_out:
        bound = Score(max(score.unserved - (rest.score.unserved - rest.bound.unserved), 0))
    else:
        bound = Score(
            *score.left_out, round(max(score.cost - max(rest.score.cost - rest.bound.cost, 0), 0), COST_DECIMALS)
        )
    return replace(rest, plan=plan, score=score, bound=bound)


def whole_day_watcher(day: DayAsOfNow, watcher: Watcher) -> Watcher:
    """A watcher of the rest of the day that shows `watcher` whole plans."""

    def watch(progress: Progress) -> None:
        watcher(replace(progress, plan=lambda: day.whole_plan(progress.plan())))

    return watch
