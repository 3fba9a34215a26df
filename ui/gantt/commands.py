"""Changing the plan from the menu and the keyboard, and what follows a refused drop."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import filterfalse
from operator import attrgetter

from msgspec.structs import replace
from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtGui import QAction, QCursor
from PySide6.QtWidgets import QWidget

from planner.dispatch.editing import pins
from planner.dispatch.editing.grabs import Grab, grab_at, grabs_at, why_fixed
from planner.dispatch.editing.groups import mover_of
from planner.dispatch.editing.moves import Mover
from planner.dispatch.editing.proposal import Proposal
from planner.model.plan import Leg
from planner.model.wording import some_of
from ui.common.widgets import Notice, action, menu_of, menu_text
from ui.gantt.chart import GanttChart

_MOST_OFFERS = 3


class PlanCommands(QObject):
    """The actions on the selected jobs or worker, each enabled only when it applies."""

    # The planner wants to move these grabs with the keys.
    moving = Signal(object)

    def __init__(self, scope: QWidget, chart: GanttChart, notice: Notice) -> None:
        super().__init__(scope)
        self._chart, self._notice, self._drag = chart, notice, chart.drag
        self._session, self._document = chart.session, chart.session.document
        self._swapping: Grab | None = None
        how = "Up and Down choose the worker, Left and Right the time; Enter drops it"
        self.move = action(scope, "Move", partial(self._move, False), "M", tip=f"Move the selected job. {how}")
        self.move_leg = action(scope, "Move one leg", partial(self._move, True), "Shift+M", tip="Hand over one leg")
        self.who = action(scope, "Who can take this?", self._who_can, "W", "who")
        self.swap = action(scope, "Swap with…", self._swap, "X", "swap", "Swap this job with another")
        self.leave_out = action(scope, "Leave undone", self._leave_out, "Del", tip="Move the job to the tray")
        self.pin = action(scope, "Pin or unpin job", self._pin, "P", "pin", "Plan again keeps a pinned job as it is")
        self.lock = action(scope, "Pin or unpin worker's day", self._lock, "Shift+P")
        self.unpin_all = action(scope, "Unpin everything", self._unpin_all)
        self._drag.refused.connect(self._refused)
        self._drag.done.connect(self._done)
        self._drag.held_fast.connect(lambda why: self._notice.say(f"{why}."))
        self._document.changed.connect(self._forget)
        for signal in (self._session.selection.changed, self._document.shown):
            signal.connect(self._enable)
        self._enable()

    def actions(self) -> list[QAction | None]:
        """The actions in a menu's order, with None for a separator."""
        return [
            self.move,
            self.move_leg,
            self.who,
            self.swap,
            self.leave_out,
            None,
            self.pin,
            self.lock,
            self.unpin_all,
        ]

    def show_menu(self) -> None:
        """Pop up the actions and events that apply, at the selected bar or else at the pointer."""
        self._popup([one for one in self.actions() if one is None or one.isEnabled()], with_events=True)

    def _popup(self, items: list[QAction | None], *, with_events: bool = False) -> None:
        menu = menu_of(self._chart, "", items)
        if with_events:
            self._session.menu_opening.emit(menu, self._session.selection.subject)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for item in items:
            if item and item.parent() is None:
                item.setParent(menu)
        leg, viewport = self._session.selection.leg, self._chart.viewport()
        box = self._chart.box_of(leg) if leg else None
        in_view = box and viewport.isVisible() and viewport.rect().contains(box.bottomLeft().toPoint())
        menu.popup(viewport.mapToGlobal(box.bottomLeft().toPoint()) if box and in_view else QCursor.pos())

    def _grab(self, alone: bool = False) -> Grab | None:
        selection, verdict = self._session.selection, self._chart.scene.verdict
        if not self._drag.possible:
            return None
        legs = verdict.legs_of(selection.job)
        if selection.leg and selection.leg in (legs or verdict.plan.legs):
            return grab_at(verdict, selection.leg, alone=alone)
        coming = list(filterfalse(verdict.plan.has_begun, legs))
        if legs and (coming or selection.job not in verdict.undone):
            # The part that is next by the clock, as the map shows it.
            ahead = (leg for leg in coming if leg.end > self._session.playback.time)
            return grab_at(verdict, next(ahead, (coming or legs)[0]), alone=alone)
        return Grab(selection.job) if selection.job in verdict.work.rows else None

    def _grabs(self, alone: bool = False) -> list[Grab]:
        legs = self._session.selection.legs
        if len(legs) > 1 and self._drag.possible:
            return grabs_at(self._chart.scene.verdict, legs)
        return [grab] if (grab := self._grab(alone)) else []

    def _worker(self) -> str:
        grab = self._grab()
        return grab.worker if grab else self._session.selection.worker

    @Slot()
    def _enable(self) -> None:
        planned, grabs = self._chart.scene.planned and self._drag.possible, self._grabs()
        plan = self._chart.scene.verdict.plan
        free = [grab for grab in grabs if planned and not any(map(plan.has_begun, grab.legs[:1]))]
        jobs = [grab for grab in free if not grab.is_break]
        for one, is_on in (
            (self.move, free),
            (self.pin, free),
            (self.move_leg, len(free) == 1),
            (self.who, jobs),
            (self.swap, len(jobs) == 1),
            (self.leave_out, any(map(attrgetter("legs"), jobs))),
            (self.lock, planned and self._worker()),
            (self.unpin_all, planned),
        ):
            one.setEnabled(bool(is_on))

    @Slot()
    def _forget(self) -> None:
        self._swapping = None
        self._notice.hide()

    def _mover(self) -> Mover | None:
        grabs = self._grabs()
        return mover_of(self._chart.scene.verdict, grabs) if grabs else None

    def _move(self, alone: bool) -> None:
        if grabs := self._grabs(alone):
            self.moving.emit(grabs)
        if self._drag.mover:
            time = ", Left and Right the time" * self._chart.hasFocus()
            self._session.said.emit(f"Up and Down choose the worker{time}. Enter drops; Escape cancels.")
            self._drag.ended.connect(lambda: self._session.said.emit(""), Qt.ConnectionType.SingleShotConnection)

    def _words(self, proposal: Proposal) -> str:
        starts = [
            leg.start for leg in proposal.new_legs if leg.worker == proposal.worker and leg.job in (*proposal.jobs, "")
        ]
        return f"{proposal.worker} at {proposal.draft.work.clock.hhmm(starts[0])}" if starts else proposal.worker

    def _who_can(self) -> None:
        mover = self._mover()
        takers = mover.takers() if mover else []
        if mover is None:
            return
        if why := why_fixed(mover.verdict, mover.grab):
            self._notice.say(f"{why}.")
            return
        if not takers:
            undone = mover.verdict.undone.get(mover.grab.job)
            self._notice.say(
                f"Nobody else can take {self._jobs_text(mover.grabs)}." + (f" {undone.sentence}." if undone else "")
            )
            return
        items: list[QAction | None] = []
        for proposal in takers:
            item = QAction(menu_text(f"{self._words(proposal)}: {_verdict_on(proposal)}"))
            item.triggered.connect(lambda _=False, chosen=proposal: self._drag.commit(chosen, mover))
            items.append(item)
        self._popup(items)

    def _swap(self) -> None:
        mover, first = self._mover(), self._swapping
        if mover and first and first != mover.grab and first.job in mover.verdict.work.rows:
            self._swapping = None
            proposal = mover.swap(first)
            if proposal.accepted:
                self._drag.commit(proposal, mover)
            else:
                self._notice.say(f"Not swapped. {proposal.sentence}.")
        elif mover:
            self._swapping = mover.grab
            self._notice.say(
                f"Select the job to swap {self._jobs_text(mover.grabs)} with, then press X.",
                [("Swap", "", self._swap), ("Cancel", "", self._forget)],
            )

    def _leave_out(self) -> None:
        if (mover := self._mover()) is not None:
            proposal = mover.to_tray()
            if proposal.accepted:
                self._drag.commit(proposal, mover)
            else:
                self._refused(mover, proposal, None)

    def _pin(self) -> None:
        if not (grabs := self._grabs()):
            return
        plan = self._chart.scene.verdict.plan
        pinned = not pins.is_pinned(plan, grabs[0])
        for grab in grabs:
            plan = pins.set_pinned(plan, grab, pinned)
        self._document.edit_plan(f"{'Pin' if pinned else 'Unpin'} {self._jobs_text(grabs)}", plan)
        self._select([replace(grab.legs[0], pinned=pinned) for grab in grabs if grab.legs])

    def _jobs_text(self, grabs: list[Grab]) -> str:
        return some_of(list(dict.fromkeys(self._chart.scene.work.label(grab.job) or "the break" for grab in grabs)))

    def _select(self, legs: list[Leg]) -> None:
        if len(legs) > 1:
            self._session.selection.select_legs(legs)
        elif legs:
            self._session.selection.select(leg=legs[0])

    def _lock(self) -> None:
        plan, worker = self._chart.scene.verdict.plan, self._worker()
        locked = worker not in plan.locked
        self._document.edit_plan(f"{'Pin' if locked else 'Unpin'} {worker}", pins.set_locked(plan, worker, locked))

    def _unpin_all(self) -> None:
        self._document.edit_plan("Unpin everything", pins.without_pins(self._chart.scene.verdict.plan))

    @Slot(object, object, object)
    def _refused(self, mover: Mover, proposal: Proposal, asked: int | None) -> None:
        nearest = mover.nearest_time(asked) if asked is not None else None
        working = mover.takers(_MOST_OFFERS)
        if nearest:
            working = [nearest, *working]
        offers: list[tuple[str, str, Callable[[], object]]] = [
            (self._words(one), _verdict_on(one), partial(self._drag.commit, one, mover))
            for one in working[:_MOST_OFFERS]
        ]
        self._session.said.emit("")
        self._notice.say(
            f"{proposal.sentence}. Nothing was changed. " + ("These would work:" if offers else ""), offers
        )

    @Slot(object)
    def _done(self, proposal: Proposal) -> None:
        jobs = proposal.jobs if len(self._session.selection.legs) > 1 else proposal.jobs[:1] or ("",)
        self._session.selection.select(job=jobs[0])
        self._select(_moved_legs(proposal, jobs))
        self._session.said.emit(_verdict_on(proposal))
        if proposal.harms:
            self._notice.say(f"⚠ {'. '.join(proposal.harms)}.", [("Undo", "", self._document.undo)])


def _moved_legs(proposal: Proposal, jobs: Sequence[str]) -> list[Leg]:
    """For each job, the first of its new legs as the plan has it: that of the worker aimed at, if there is one."""
    new = sorted(proposal.new_legs, key=lambda leg: (leg.worker != proposal.worker, leg.start))
    firsts = (next((leg for leg in new if leg.job == job), None) for job in jobs)
    return [replace(leg, pinned=True) for leg in firsts if leg]


def _verdict_on(proposal: Proposal) -> str:
    harms = (f"⚠ {harm}" for harm in proposal.harms)
    # Of a job that is only taken off, the harm says it all.
    gain = proposal.sentence if proposal.new_legs or not proposal.harms else ""
    return ". ".join(filter(None, [*harms, gain, proposal.side_effects]))
