"""A day and a plan with everything worked out that the views draw."""

from dataclasses import dataclass
from functools import cached_property

from planner.airport.drawing.checks import Flaw, flaws
from planner.airport.travel.network import Network
from planner.model.day import Day
from planner.model.plan import Plan
from planner.playback.aircraft import Aircraft, aircraft_of
from planner.playback.flight_board import BoardLine, flight_board
from planner.playback.timeline import Timeline
from planner.verdict.attention import concerns
from planner.verdict.check import Verdict, check
from planner.verdict.figures import figures
from planner.verdict.topics import Topic
from planner.work.work import Work


@dataclass(frozen=True, eq=False)
class Scene:
    """A checked plan with its timeline and the drawing's flaws. Unless `planned`, the plan is an empty one."""

    verdict: Verdict
    timeline: Timeline
    flaws: list[Flaw]
    planned: bool
    board: list[BoardLine]

    @property
    def work(self) -> Work:
        return self.verdict.work

    @cached_property
    def concerns(self) -> list[Topic]:
        return concerns(self.verdict) if self.planned else []

    @cached_property
    def aircraft(self) -> list[Aircraft]:
        return aircraft_of(self.work, {line.flight for line in self.board})

    @cached_property
    def figures(self) -> list[Topic]:
        return figures(self.verdict) if self.planned else []


def scene_of(day: Day, plan: Plan | None, earlier: Scene | None = None, network: Network | None = None) -> Scene:
    """Slow for a new day, so call it off the window's thread; quick for a small change to `earlier`'s plan."""
    work = _work_of(day, earlier, network)
    return scene_from(
        check(work, plan or Plan(), earlier.verdict if earlier else None), earlier, planned=plan is not None
    )


def scene_from(verdict: Verdict, earlier: Scene | None, *, planned: bool = True) -> Scene:
    """The scene of a plan that has been judged already."""
    work = verdict.work
    # These are worked out on first use, which should be here and not while painting.
    _ = work.network.joints, work.network.drawn_places
    _ = verdict.totals, verdict.service, verdict.violations, planned and verdict.undone
    found = earlier.flaws if earlier and earlier.work.network is work.network else flaws(work.network)
    known = (earlier.verdict, earlier.board) if earlier and earlier.planned == planned else None
    board = flight_board(verdict, planned=planned, earlier=known)
    scene = Scene(verdict, Timeline(verdict, earlier.timeline if earlier else None), found, planned, board)
    _ = scene.concerns, scene.figures, scene.aircraft
    return scene


def _work_of(day: Day, earlier: Scene | None, network: Network | None) -> Work:
    """The day's work, with as much as can be kept from the earlier scene."""
    if earlier is None:
        return Work(day, network)
    return earlier.work.updated(day) if network in (None, earlier.work.network) else Work(day, network)
