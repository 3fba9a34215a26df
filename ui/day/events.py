"""Something has happened: the menu of events, and those that a right-click offers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from planner.model.airport import Drawing
from planner.model.facts import Fact
from planner.model.lists import Flight, Passenger
from planner.verdict.rebooking import to_rebook
from ui.common import widgets as w
from ui.common.dialogs import Form
from ui.common.scene import scene_of
from ui.common.selection import Subject
from ui.common.session import Session
from ui.day import event_forms as forms
from ui.day.event_fields import Fields


class Kind(NamedTuple):
    """A kind of event: its title, its words on the menu of the thing named, its form and its keys."""

    title: str
    about: str
    form: Callable[[Fields], forms.EventForm]
    keys: str = ""


DELAY = Kind("Delay a flight", "Delay {}", forms.delay_flight, "Ctrl+D")
GATE = Kind("Change a gate", "Change the gate of {}", forms.change_gate)
CANCEL = Kind("Cancel a flight", "Cancel {}", forms.cancel_flight)
WALK_UP = Kind("Add a passenger", "Add a passenger {}", forms.add_passenger)
REBOOK = Kind("Rebook a passenger", "Give {} a new flight", forms.rebook)
PICKED_UP = Kind("Record a pickup", "{} was picked up", forms.picked_up, "Ctrl+U")
FINISHED = Kind("Record a finish", "{} is finished", forms.finished)
HERE = Kind("A passenger is here", "{} is here", forms.is_here)
NOT_HERE = Kind("A passenger is not here yet", "{} is not here yet", forms.not_here_yet)
NO_SHOW = Kind("Record a no-show", "{} has not shown up", forms.no_show)
LATE = Kind("An escort is running late", "{} is running late", forms.running_late)
HOME = Kind("Send a worker home", "Send {} home", forms.send_home)
BACK = Kind("Add a worker, or one who is back", "{} is back, or stays on", forms.add_worker)
LEND = Kind("Lend a worker to another area", "Lend {} to another area", forms.lend_worker)
CLOSE = Kind("Close a corridor", "Close {}", forms.close_corridor)
REOPEN = Kind("Reopen a corridor", "Reopen {}", forms.reopen_corridor)
_OF_FLIGHTS = (DELAY, GATE, CANCEL)
_OF_PASSENGERS = (PICKED_UP, FINISHED, NO_SHOW)
_MENU = (
    *_OF_FLIGHTS, None, WALK_UP, REBOOK, HERE, NOT_HERE, *_OF_PASSENGERS, None, LATE, HOME, BACK, LEND, None,
    CLOSE, REOPEN, None,
)  # fmt: skip


class Events(QObject):
    """Opens an event's form when the day is ready for it, and has the fact that it makes recorded."""

    def __init__(
        self,
        scope: QWidget,
        session: Session,
        when_ready: Callable[[Callable[[], object]], None],
        record: Callable[[Sequence[Fact]], None],
        replan: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(scope)
        self._scope, self._session, self._document = scope, session, session.document
        self._when_ready, self._record = when_ready, record
        self.actions: dict[Kind, QAction] = {
            kind: w.action(scope, f"{kind.title}…", partial(self.ask, kind), kind.keys) for kind in _MENU if kind
        }
        tip = "Fit the rest of the day to the lists as they are now, changing as little as will do"
        self.replan = w.action(scope, "Re-plan from now", partial(when_ready, replan), "Ctrl+R", tip=tip)
        self.replan.setVisible(session.document.is_real)
        self.menu = w.menu_of(scope, "It happened", [*(kind and self.actions[kind] for kind in _MENU), self.replan])
        self.button = w.menu_button("It happened", "alert", self.menu, "A delay, a new passenger or the like")
        session.menu_opening.connect(self._add_to_menu)
        self._document.changed.connect(self._enable)
        self._document.shown.connect(self._enable)
        self._enable()

    @Slot()
    def _enable(self) -> None:
        self.replan.setEnabled(self._can_happen(None))
        for kind, action in self.actions.items():
            action.setEnabled(self._can_happen(kind))

    def _can_happen(self, kind: Kind | None) -> bool:
        document, day = self._document, self._document.day
        if not document.takes_events:
            return False
        if kind in (*_OF_FLIGHTS, REBOOK):
            return bool(day.flights)
        if kind is LEND:
            return len(document.own_scene.work.network.areas) > 1
        if kind is CLOSE:
            return isinstance(day.airport, Drawing)
        return kind is not REOPEN or bool(self._closed())

    def _closed(self) -> set[int]:
        airport, now = self._document.day.airport, self._document.project.now or 0
        corridors = airport.corridors if isinstance(airport, Drawing) else ()
        return {one.id for one in corridors if one.closed or (one.closed_until or 0) > now}

    def ask(self, kind: Kind, subject: Subject | None = None) -> None:
        """Open an event's form, about a subject or else the selection."""
        self._when_ready(partial(self._open_form, kind, subject or self._session.selection.subject))

    def _open_form(self, kind: Kind, subject: Subject) -> None:
        document = self._document
        self._session.playback.set_playing(False)
        self._session.planning.runner.abandon()
        document.preview(None)
        scene = (
            document.own_scene
            if document.settled
            else scene_of(document.day, document.project.plan, document.own_scene)
        )
        fields = Fields(scene.verdict, subject)
        form = kind.form(fields)
        advice = f"Now is {document.day.clock.hhmm(fields.now)}. What has begun by then stays as it is."
        # The flight or passenger that was clicked needs no typing.
        is_known = (subject.flight and kind in (DELAY, GATE)) or (subject.job and kind is REBOOK)
        first = form.fields[1 if is_known else 0]
        shown = Form(self._scope, kind.title, form.fields, lambda: self._record([form.make()]), "OK", advice)
        if kind is CANCEL:
            shown.name_buttons("Cancel the flight", "Keep it")
        shown.begin_at(first)

    @Slot(object, object)
    def _add_to_menu(self, menu: QMenu, subject: Subject) -> None:
        for group in self._offers(subject):
            menu.addSeparator()
            for kind, name, about in group:
                if self._can_happen(kind):
                    menu.addAction(w.menu_text(f"{kind.about.format(name)}…"), partial(self.ask, kind, about))

    def _offers(self, subject: Subject) -> list[list[tuple[Kind, str, Subject]]]:
        """In groups: each kind of event that concerns a subject, the name for it, and whom the form is to be about."""
        work = self._document.own_scene.work
        row, flights = work.rows.get(subject.job), [subject.flight]
        groups = []
        if isinstance(row, Passenger):
            groups.append(_passenger_offers(row, subject))
            flights += work.journey_maker().flights.of(row)
        elif row:
            groups.append([(FINISHED, row.name or row.id, subject)])
        for flight in filter(None, flights):
            groups.append(_flight_offers(flight, with_walk_up=row is None))
        if subject.flight and row is None:
            groups.append(self._rebooking_offers(subject.flight))
        if subject.worker:
            groups.append([(kind, subject.worker, subject) for kind in (LATE, HOME, BACK, LEND)])
        if subject.place:
            groups.append([(WALK_UP, f"at {subject.place}", subject)])
        if subject.corridor is not None:
            groups.append([(REOPEN if subject.corridor in self._closed() else CLOSE, "this corridor", subject)])
        return groups

    def _rebooking_offers(self, flight: Flight) -> list[tuple[Kind, str, Subject]]:
        verdict = self._document.own_scene.verdict
        rows, flights = verdict.work.day.passengers, verdict.work.journey_maker().flights
        stranded = (row for row in rows if row.id in to_rebook(verdict) and flight in flights.of(row))
        return [(REBOOK, row.name or row.id, Subject(job=row.id)) for row in stranded]


def _flight_offers(flight: Flight, *, with_walk_up: bool) -> list[tuple[Kind, str, Subject]]:
    if not flight.operates:
        return []
    about = Subject(flight=flight)
    offers = [(kind, flight.flight, about) for kind in _OF_FLIGHTS]
    return [*offers, (WALK_UP, f"on {flight.flight}", about)] if with_walk_up else offers


def _passenger_offers(row: Passenger, subject: Subject) -> list[tuple[Kind, str, Subject]]:
    kinds = (*_OF_PASSENGERS, REBOOK) if row.inbound and row.outbound else _OF_PASSENGERS
    comes = (HERE, NOT_HERE) if not row.inbound and row.picked_up is None else ()
    return [(kind, row.name or row.id, subject) for kind in (*comes, *kinds)]
