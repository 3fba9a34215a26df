"""The boxes of the event forms, with the thing that was clicked filled in."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit

from planner.importers.typed_times import typed_time
from planner.model.clock import MINUTES_PER_DAY
from planner.model.lists import Flight, Passenger
from planner.model.names import natural_order
from planner.verdict.check import Verdict
from planner.verdict.harms import with_flight
from ui.common import widgets as w
from ui.common.selection import Subject

# News of a flight may come this long after its time.
_MINUTES_AFTER_A_FLIGHT = 180


def searchable(name: str, choices: Iterable[tuple[str, Any]], first: Any = None) -> QComboBox:
    """A box whose choices can be found by typing any part of them."""
    box = w.narrow(w.combo(name, choices), 34)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setCurrentIndex(max(box.findData(first), 0))
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    return box


def chosen(box: QComboBox) -> Any:
    """What was picked, or the one choice that holds the word typed. Raises `ValueError` if there is none."""
    typed = box.currentText().strip().casefold()
    texts = [box.itemText(index).casefold() for index in range(box.count())]
    if texts and texts[box.currentIndex()] == typed:
        return box.currentData()
    by_name = [index for index, text in enumerate(texts) if typed in (text, text.split(" · ")[0])]
    by_word = [index for index, text in enumerate(texts) if typed in text.replace("(", " ").replace(")", " ").split()]
    matches = by_name or by_word or [index for index, text in enumerate(texts) if typed in text]
    if len(matches) == 1:
        return box.itemData(matches[0])
    raise ValueError(f"{box.accessibleName()}: " + ("choose one from the list" if texts else "there is none to choose"))


class Fields:
    """Makes boxes for a judged plan that has a now, about a subject."""

    def __init__(self, verdict: Verdict, subject: Subject) -> None:
        assert verdict.plan.past is not None
        self.verdict, self.subject, self.work, self.now = verdict, subject, verdict.work, verdict.plan.past

    def flights(self, name: str = "Flight", direction: str = "", *, optional: bool = False) -> QComboBox:
        """The flights still to come or lately gone, by time. Read it with `flight`."""
        listed, wanted = self.work.day.flights, self._subject_flight()
        near = [
            at
            for at, one in enumerate(listed)
            if direction in ("", one.direction) and (one.time > self.now - _MINUTES_AFTER_A_FLIGHT or one == wanted)
        ]
        near.sort(key=lambda at: listed[at].time)
        choices = [(self._flight_words(listed[at]), at) for at in near]
        first = next((at for at in near if listed[at] == wanted), None)
        if optional:
            return searchable(name, [("None", None), *choices], first if self.subject.flight else None)
        return searchable(
            name, choices, next((at for at in near if listed[at].time > self.now), None) if first is None else first
        )

    def departures(self, name: str) -> QComboBox:
        """The flights that are still to leave, by time, with none chosen. Read it with `flight`."""
        listed = self.work.day.flights
        coming = [at for at, one in enumerate(listed) if one.direction == "departure" and one.time > self.now]
        coming.sort(key=lambda at: listed[at].time)
        box = searchable(name, [(self._flight_words(listed[at]), at) for at in coming if listed[at].operates])
        box.setEditText("")
        return box

    def _flight_words(self, flight: Flight) -> str:
        when = f"{flight.direction} {self.work.clock.hhmm(flight.time)}"
        return " · ".join(filter(None, (flight.flight, when, flight.gate or "no gate", flight.status)))

    def flight(self, box: QComboBox) -> Any:
        """The flight chosen in a box; None only if it is optional."""
        at = chosen(box)
        return None if at is None else self.work.day.flights[at]

    def _subject_flight(self) -> Flight | None:
        """The flight itself, or that of a passenger which matters next."""
        row = self.work.rows.get(self.subject.job)
        if self.subject.flight or not isinstance(row, Passenger):
            return self.subject.flight
        inbound, outbound = self.work.journey_maker().flights.of(row)
        return outbound if outbound and (not inbound or inbound.time < self.now - 30) else inbound

    def start_of(self, job: str) -> int | None:
        """When a job's first leg starts, or else when its passenger is ready."""
        if job in self.verdict.jobs:
            return self.verdict.jobs[job].legs[0].start
        return getattr(self.work.jobs.get(job), "ready", None)

    def jobs(self, name: str, jobs: Iterable[str]) -> QComboBox:
        """Jobs by time, showing the subject's or else the one that starts nearest to now."""
        starts = {job: self.start_of(job) or self.now for job in jobs}
        choices = [
            (f"{with_flight(self.work, job)} · {self.work.clock.hhmm(starts[job])}", job)
            for job in sorted(starts, key=starts.__getitem__)
        ]
        nearest = min(starts, key=lambda job: abs(starts[job] - self.now), default=None)
        return searchable(name, choices, self.subject.job if self.subject.job in starts else nearest)

    def passengers(self) -> QComboBox:
        """Every passenger on the list."""
        return self.jobs("Passenger", (one.id for one in self.work.day.passengers))

    def workers(self, name: str = "Worker") -> QComboBox:
        """The workers whose shift is not over, and the subject's."""
        names = {
            shift.worker
            for shift in self.work.day.shifts
            if shift.end > self.now or shift.worker == self.subject.worker
        }
        return searchable(name, [(one, one) for one in sorted(names, key=natural_order)], self.subject.worker)

    def places(self, name: str, blank: str, kind: str = "", first: str = "") -> QComboBox:
        """The places, or those of a kind. With words for a `blank`, none need be chosen."""
        names = sorted(self.work.network.named(kind) if kind else self.work.network.places, key=natural_order)
        return searchable(name, [*([(blank, "")] if blank else []), *((one, one) for one in names)], first)

    def time_field(self, name: str, time: int | None, hint: str = "") -> QLineEdit:
        """A box for a time of day. Read it with `time`."""
        return w.line_edit(name, "" if time is None else self.work.clock.hhmm(time), hint)

    def time(self, field: QLineEdit, after: int | None = None) -> int:
        """The time typed: the first such from `after` on, or else the nearest to now."""
        try:
            return typed_time(
                field.text(), self.work.clock, self.now - MINUTES_PER_DAY // 2 if after is None else after
            )
        except ValueError as error:
            raise ValueError(f"{field.accessibleName()}: {error}") from None
