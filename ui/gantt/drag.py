"""Work on the move, on the chart or the map: who could take it, and the verdict on where it is now."""

import time
from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, QTimer, Signal, Slot

from planner.dispatch.editing.grabs import Grab, same_grab, why_fixed
from planner.dispatch.editing.groups import mover_of
from planner.dispatch.editing.moves import Mover
from planner.dispatch.editing.proposal import Proposal
from planner.model.plan import Leg
from planner.model.wording import some_of
from planner.verdict.check import Verdict
from ui.common.document import Document
from ui.common.theme import Theme

# Rows light up in slices, so that even a very large roster never holds up the pointer.
_SECONDS_PER_SLICE = 0.012
_MOST_HARMS = 4
# How far the mouse goes before a press is a drag, and the keys that choose among workers.
DRAG_PIXELS = 5
UP_DOWN = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Drag(QObject):
    """`lit` holds a proposal for each worker who could take the bar, and `proposal` is for where it is."""

    begun = Signal()
    changed = Signal()
    ended = Signal()
    # The mover and its refused proposal, and the time that was asked for, if one was.
    refused = Signal(object, object, object)
    done = Signal(object)
    # Why a bar of the past cannot be taken hold of.
    held_fast = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.mover: Mover | None = None
        self.proposal: Proposal | None = None
        self.lit: dict[str, Proposal] = {}
        self.worker, self.start = "", 0
        self.unlit: list[str] = []
        self._workers: list[str] = []
        self._lighting = QTimer(self, interval=0)
        self._lighting.timeout.connect(self._light_some)
        document.changed.connect(self._outdated)
        document.opened.connect(self.cancel)
        document.shown.connect(self._follow_plan)

    @property
    def possible(self) -> bool:
        """Whether bars may move: not while the chart shows the day before an edit, or another than the planner's."""
        return self._document.is_editable

    @property
    def lighting(self) -> bool:
        """Whether some workers are still to be tried."""
        return bool(self.unlit)

    @property
    def landing(self) -> Leg | None:
        """The first of the new legs that the worker aimed at would get."""
        jobs = {grab.job for grab in self.mover.grabs} if self.mover else set()
        legs = self.proposal.new_legs if self.proposal else []
        own = (leg for leg in legs if leg.worker == self.worker and leg.job in jobs)
        return min(own, key=lambda leg: leg.start, default=None)

    def leaving(self) -> set[Leg]:
        """The legs that are held, and any others that the proposal would change."""
        legs = {leg for grab in self.mover.grabs for leg in grab.legs} if self.mover else set()
        if proposal := self.proposal:
            for job, new_legs in proposal.draft.jobs.items():
                legs.update(leg for leg in proposal.draft.old_legs(job) if leg not in new_legs)
        return legs

    def verdict(self, colours: Theme) -> tuple[str, str]:
        """What there is to say of the proposal, and its colour."""
        proposal, landing = self.proposal, self.landing
        assert proposal is not None
        if not proposal.accepted:
            return f"✗ {proposal.sentence}", colours.bad
        where = f"{landing.worker} at {proposal.draft.work.clock.hhmm(landing.start)}: " if landing else ""
        several = f"{len(proposal.jobs)} jobs. " * (len(proposal.jobs) > 1)
        first = f"{'⚠' if proposal.harms else '✓'} {several}{where}{proposal.sentence}"
        words = "\n".join(filter(None, [first, *proposal.harms[:_MOST_HARMS], proposal.side_effects]))
        return words, colours.warn if proposal.harms else colours.good

    def begin(self, verdict: Verdict, grabs: Sequence[Grab], workers: list[str]) -> None:
        """Take hold of one grab or several, and start trying them on `workers`, in that order."""
        if not self.possible or not grabs:
            return
        grab = grabs[0]
        if why := why_fixed(verdict, grab):
            self.held_fast.emit(why)
            return
        self.mover, self.proposal, self.lit, self._workers = mover_of(verdict, grabs), None, {}, workers
        self.worker, self.start = grab.worker, grab.start
        self.unlit = [worker for worker in reversed(workers) if worker != grab.worker]
        self._lighting.start()
        self.begun.emit()
        self.changed.emit()

    def aim(self, worker: str, start: int) -> None:
        """On its own row a bar goes to that time; on another, the engine picks the time."""
        if self.mover and (self.proposal is None or (worker, start) != (self.worker, self.start)):
            grab, self.worker, self.start = self.mover.grab, worker, start
            if worker != grab.worker:
                self.proposal = self.mover.to_worker(worker) if worker else None
            else:
                self.proposal = self.mover.to_time(start) if grab.legs and start != grab.start else None
            self.changed.emit()

    def aim_at_tray(self) -> None:
        """Propose to leave the job undone."""
        if self.mover and (self.worker or self.proposal is None):
            self.worker, self.proposal = "", self.mover.to_tray() if self.mover.grab.legs else None
            self.changed.emit()

    def aim_nowhere(self) -> None:
        """Propose nothing, so that a drop changes nothing."""
        self.worker, self.proposal = "", None
        self.changed.emit()

    def drop(self) -> None:
        """End the drag: commit its proposal, or signal that it is refused."""
        mover, proposal = self.mover, self.proposal
        asked = self.start if mover and self.worker and self.worker == mover.grab.worker else None
        self.cancel()
        if mover and proposal and proposal.accepted:
            self.commit(proposal, mover)
        elif mover and proposal:
            self.refused.emit(mover, proposal, asked)

    def commit(self, proposal: Proposal, mover: Mover) -> None:
        """Make a mover's proposal the project's plan, as one undo step. If the plan has changed, it is judged again."""
        verdict = self._document.scene.verdict
        if not self.possible:
            return
        if mover.verdict is not verdict:
            if not (grabs := _same_grabs(verdict, mover.grabs)):
                return
            mover = mover_of(verdict, grabs)
            proposal = mover.to_worker(proposal.worker)
        if proposal.accepted:
            self._document.edit_plan(_deed(mover, proposal), proposal.plan)
            self.done.emit(proposal)
        else:
            self.refused.emit(mover, proposal, None)

    def cancel(self) -> None:
        """End the drag, and change nothing."""
        self.mover, self.proposal, self.lit, self.unlit = None, None, {}, []
        self._lighting.stop()
        self.changed.emit()
        self.ended.emit()

    @Slot()
    def _outdated(self) -> None:
        # A solver that ends in mid-drag does not take the bar out of the planner's hand.
        if self.mover and self._document.scene.work.day is not self._document.day:
            self.cancel()

    @Slot()
    def _follow_plan(self) -> None:
        """The bar in hand is judged against each new plan, so that a drop never brings back an older one."""
        verdict, mover = self._document.scene.verdict, self.mover
        if mover is None or mover.verdict is verdict:
            return
        worker, start, is_on_tray = self.worker, self.start, not self.worker and self.proposal is not None
        self.mover = None
        if self._document.scene.planned:
            self.begin(verdict, _same_grabs(verdict, mover.grabs), self._workers)
        if self.mover is None:
            self.cancel()
        elif is_on_tray:
            self.aim_at_tray()
        else:
            self.aim(worker, start)

    @Slot()
    def _light_some(self) -> None:
        until, none_lit = time.perf_counter() + _SECONDS_PER_SLICE, not self.lit
        while self.mover and self.unlit and time.perf_counter() < until:
            worker = self.unlit.pop()
            if fit := self.mover.first_fit(worker):
                self.lit[worker] = fit
        if not self.unlit:
            self._lighting.stop()
        # Painting costs as much as a slice, so only the first rows, which are those in view, show early.
        if not self.unlit or (none_lit and self.lit):
            self.changed.emit()


def _deed(mover: Mover, proposal: Proposal) -> str:
    """What a move is called in the undo menu and the log."""
    what = some_of([mover.verdict.work.label(job) for job in proposal.jobs if job]) or "a break"
    if not proposal.worker:
        return f"Leave {what} undone"
    if len(proposal.jobs) > len(mover.grabs):
        return f"Swap {what}"
    return f"Move {what}" if proposal.worker == mover.grab.worker else f"Move {what} to {proposal.worker}"


def _same_grabs(verdict: Verdict, grabs: Sequence[Grab]) -> list[Grab]:
    """What stands for them in another plan. Of several, one that is no longer planned is left behind."""
    same = [one for grab in grabs if (one := same_grab(verdict, grab))]
    return [one for one in same if one.legs or len(grabs) == 1]
