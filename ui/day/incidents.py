"""Something has happened: say what, see the re-plan from now, and accept or discard it."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from planner.editing import incidents
from planner.files.lists.editing import new_row
from planner.files.tables.columns import PASSENGERS
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight
from planner.model.names import natural_order
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.dialogs import Form, tell
from ui.common.scene import Scene, scene_of
from ui.common.session import Session
from ui.day.replan_dialog import ReplanDialog
from ui.map.corridor_picker import CorridorPicker

_MINUTES_AFTER_LANDING = 30


class Incidents(QObject):
    """The "Something has happened" menu, with a form for each kind of incident."""

    def __init__(self, scope: QWidget, session: Session) -> None:
        super().__init__(scope)
        self._scope, self._session, self._document = scope, session, session.document
        self.runner = Background(self, (incidents.TooChanged,))
        self.runner.failed.connect(self._failed)
        self.delay = w.action(scope, "Delay a flight…", self._delay, "Ctrl+D")
        self.cancel = w.action(scope, "Cancel a flight…", self._cancel)
        self.gate = w.action(scope, "Change a gate…", self._change_gate)
        self.add = w.action(scope, "Add a passenger…", self._add_passenger)
        self.home = w.action(scope, "Send a worker home…", self._send_home)
        self.close = w.action(scope, "Close a corridor…", self._close_corridor)
        tip = "Keep the past and the pins, and fit the rest of the day to the lists as they are now"
        self.replan = w.action(
            scope, "Re-plan from now", lambda: self._replan("Re-plan from now", self._document.day), "Ctrl+R", tip=tip
        )
        self.menu = w.menu_of(
            scope,
            "Something has happened",
            [self.delay, self.cancel, self.gate, self.add, self.home, self.close, None, self.replan],
        )
        # The last state in which the plan and the day agreed: the past took place under it.
        self._agreed: Scene | None = None
        self.runner.finished.connect(self._show)
        self._document.changed.connect(self.runner.abandon)
        self._document.opened.connect(self._forget)
        self._document.shown.connect(self._follow)
        self._follow()

    @Slot()
    def _forget(self) -> None:
        self._agreed = None
        self._follow()

    @Slot()
    def _follow(self) -> None:
        document = self._document
        if document.settled and not document.project.out_of_date:
            self._agreed = document.own_scene
        usable = document.project.plan is not None and document.settled and not document.previewing
        for one in self.menu.actions():
            one.setEnabled(usable)
        for one in (self.delay, self.cancel, self.gate, self.add):
            one.setEnabled(usable and bool(document.day.flights))
        self.close.setEnabled(usable and isinstance(document.day.airport, Drawing))

    @property
    def _now(self) -> int:
        return int(self._session.playback.time)

    def _ask(self, title: str, fields: list[QWidget], change: Callable[[Day], Day]) -> None:
        self._session.playback.set_playing(False)
        advice = f"The clock says {self._document.day.clock.hhmm(self._now)}. What has begun by then stays as it is."
        Form(self._scope, title, fields, lambda: self._replan(title, change(self._document.day)), "Re-plan", advice)

    def _coming(self, direction: str) -> list[tuple[int, Flight]]:
        """The flights still to come or only just in, by time, each with its position in the list."""
        coming = [
            (at, one)
            for at, one in enumerate(self._document.day.flights)
            if one.time > self._now - _MINUTES_AFTER_LANDING and direction in ("", one.direction)
        ]
        return sorted(coming, key=lambda pair: pair[1].time)

    def _flight_box(self, name: str = "Flight", direction: str = "", *, optional: bool = False) -> QComboBox:
        day, coming = self._document.day, self._coming(direction)
        choices: list[tuple[str, int | None]] = [
            (f"{one.flight} · {one.direction} {day.clock.hhmm(one.time)} · {one.gate or 'no gate'}", at)
            for at, one in coming
        ]
        if optional:
            choices.insert(0, ("None", None))
        box = _searchable(w.combo(name, choices))
        if (selected := self._session.selection.flight) in day.flights:
            box.setCurrentIndex(max(box.findData(day.flights.index(selected)), 0))
        elif not optional:
            box.setCurrentIndex(next((row for row, (_, one) in enumerate(coming) if one.time > self._now), 0))
        return box

    def _flight(self, box: QComboBox) -> Flight | None:
        at = _chosen(box)
        return None if at is None else self._document.day.flights[at]

    def _required_flight(self, box: QComboBox) -> Flight:
        if (flight := self._flight(box)) is None:
            raise ValueError("No flight is still to come at this time")
        return flight

    def _delay(self) -> None:
        flight, minutes = self._flight_box(), w.spin("Later by", -120, 1440, 30, " min")
        self._ask(
            "Delay a flight",
            [flight, minutes],
            lambda day: incidents.delay_flight(day, self._required_flight(flight), minutes.value()),
        )

    def _cancel(self) -> None:
        flight = self._flight_box()
        self._ask("Cancel a flight", [flight], lambda day: incidents.cancel_flight(day, self._required_flight(flight)))

    def _change_gate(self) -> None:
        gates = sorted(self._document.network.named("gate"), key=natural_order)
        flight, gate = self._flight_box(), _searchable(w.combo("New gate", [(name, name) for name in gates]))
        self._ask(
            "Change a gate",
            [flight, gate],
            lambda day: incidents.change_gate(day, self._required_flight(flight), _chosen(gate)),
        )

    def _add_passenger(self) -> None:
        name, code = (
            w.line_edit("Name"),
            w.combo("Assistance", [(code, code) for code in self._document.day.rules.codes]),
        )
        boxes = (
            self._flight_box("Arrives on", "arrival", optional=True),
            self._flight_box("Departs on", "departure", optional=True),
        )

        def add(day: Day) -> Day:
            inbound, outbound = map(self._flight, boxes)
            first = inbound or outbound
            if first is None:
                raise ValueError("Choose the flight that the passenger arrives on, departs on, or both")
            repeated = len(FlightIndex(day.flights).numbered(first.flight, first.direction)) > 1
            row = replace(
                new_row(day, PASSENGERS),
                name=name.text().strip(),
                codes=(code.currentText(),),
                inbound=inbound.flight if inbound else "",
                outbound=outbound.flight if outbound else "",
                flight_time=first.scheduled if repeated else None,
            )
            return incidents.add_passenger(day, row, self._now)

        self._ask("Add a passenger", [name, code, *boxes], add)

    def _send_home(self) -> None:
        selection, shifts = self._session.selection, self._document.day.shifts
        working = sorted({shift.worker for shift in shifts if shift.end > self._now}, key=natural_order)
        worker = _searchable(w.combo("Worker", [(name, name) for name in working]))
        worker.setCurrentIndex(max(worker.findData(selection.leg.worker if selection.leg else selection.worker), 0))
        plan = self._document.own_scene.verdict.plan
        self._ask(
            "Send a worker home", [worker], lambda day: incidents.send_home(day, plan, _chosen(worker) or "", self._now)
        )

    def _close_corridor(self) -> None:
        picker = CorridorPicker(self._document.network.drawing)
        self._ask(
            "Close a corridor", [picker, picker.list], lambda day: incidents.close_corridors(day, picker.required())
        )

    def _replan(self, title: str, day: Day) -> None:
        own, agreed, now = self._document.own_scene, self._agreed, self._now
        before = agreed if agreed and agreed.verdict.plan == own.verdict.plan else own

        def work(_: object) -> tuple[str, Scene, dict[str, list[str]]]:
            from planner.replanning import replan_from  # it loads the kernels

            found = replan_from(before.verdict, day, now)
            return title, scene_of(day, found.verdict.plan, before), found.messages

        self._session.planning.runner.abandon()
        self._session.said.emit("Re-planning from now…")
        self.runner.start(work)

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self._session.said.emit("")
        tell(self._scope, "Not re-planned", str(error))

    @Slot(object)
    def _show(self, result: tuple[str, Scene, dict[str, list[str]]]) -> None:
        title, scene, messages = result
        dialog = ReplanDialog(self._scope, title, self._document.own_scene.verdict, scene.verdict, messages)
        project = self._document.project.with_day(scene.work.day, scene.verdict.plan)
        dialog.accepted.connect(lambda: self._document.edit(title, project, scene))
        dialog.finished.connect(lambda _: self._document.preview(None))
        self._document.preview(scene)
        self._session.said.emit("")
        dialog.open()


def _searchable(box: QComboBox) -> QComboBox:
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
    return box


def _chosen(box: QComboBox) -> Any:
    """What was picked, or the one choice that begins with the word typed."""
    typed = box.currentText().strip().casefold()
    texts = [box.itemText(index).casefold() for index in range(box.count())]
    matches = [index for index, text in enumerate(texts) if text == typed] or [
        index for index, text in enumerate(texts) if text.split(" · ")[0] == typed
    ]
    if len(matches) != 1 and texts:
        raise ValueError(f"{box.accessibleName()}: choose one from the list")
    return box.itemData(matches[0]) if matches else None
