"""A form for each kind of event: its fields, and how they make the event."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from planner.airport.drawing.geometry import corridor_titles
from planner.dispatch import events, worker_events
from planner.importers.values import parsers
from planner.model.facts import Fact
from planner.model.lists import Passenger, Shift, skills_text
from planner.model.names import natural_order, next_name
from planner.model.wording import listing
from planner.verdict.check import Verdict
from planner.verdict.harms import with_flight
from planner.verdict.rebooking import to_rebook
from planner.work.record import last_begun_block
from ui.common import widgets as w
from ui.day.event_fields import Fields, chosen, searchable
from ui.map.corridor_picker import CorridorPicker

_RELIEF_MINUTES = 4 * 60
_USUAL_CODE = "WCHR"


class EventForm(NamedTuple):
    """`make` raises `ValueError`, with words for the user, if the fields give no fact."""

    fields: list[QWidget]
    make: Callable[[], Fact]


def delay_flight(of: Fields) -> EventForm:
    flight, minutes = of.flights(), w.spin("Later by", -1440, 1440, 30, " min")
    return EventForm(
        [flight, minutes], lambda: events.delay_flight(of.work, of.verdict.plan, of.flight(flight), minutes.value())
    )


def cancel_flight(of: Fields) -> EventForm:
    flight = of.flights()
    return EventForm([flight], lambda: events.cancel_flight(of.work, of.verdict.plan, of.flight(flight)))


def change_gate(of: Fields) -> EventForm:
    flight, gate = of.flights(), of.places("New gate", "", "gate", of.subject.flight.gate if of.subject.flight else "")
    return EventForm(
        [flight, gate], lambda: events.change_gate(of.work, of.verdict.plan, of.flight(flight), chosen(gate))
    )


def add_passenger(of: Fields) -> EventForm:
    day = of.work.day
    name, code = w.line_edit("Name"), w.combo("Assistance", [(code, code) for code in day.rules.codes])
    w.set_quietly(code, _USUAL_CODE)
    place = of.places("Is now at", "The aircraft, or the usual entrance", first=of.subject.place)
    boxes = of.flights("Arrives on", "arrival", optional=True), of.flights("Departs on", "departure", optional=True)
    goal, notes = of.places("Goes to", "The gate, or the nearest exit"), w.line_edit("Notes")
    since = of.time_field("Waiting since", None, "now, or when they land")

    def make() -> Fact:
        inbound, outbound = map(of.flight, boxes)
        first = inbound or outbound
        if first is None and not chosen(place):
            raise ValueError("Say where the passenger is, or choose their flight")
        is_repeated = first and len(of.work.journey_maker().flights.numbered(first.flight, first.direction)) > 1
        row = Passenger(
            next_name("Walk-up 1", of.work.rows),
            name=name.text().strip(),
            codes=(code.currentText(),),
            inbound=inbound.flight if inbound else "",
            outbound=outbound.flight if outbound else "",
            type=None if first else "arrival",
            origin=chosen(place),
            destination=chosen(goal),
            flight_time=first.scheduled if is_repeated else None,
            ready=of.time(since) if since.text().strip() else None,
            notes=notes.text().strip(),
        )
        return events.add_passenger(of.work, of.verdict.plan, row)

    return EventForm([name, code, place, since, *boxes, goal, notes], make)


def _still_to_come(of: Fields) -> QComboBox:
    return of.jobs("Passenger", (one.id for one in of.work.day.passengers if not one.inbound and one.picked_up is None))


def is_here(of: Fields) -> EventForm:
    passenger, time = _still_to_come(of), of.time_field("Here since", of.now)
    return EventForm(
        [passenger, time], lambda: events.is_here(of.work, of.verdict.plan, chosen(passenger), of.time(time))
    )


def not_here_yet(of: Fields) -> EventForm:
    passenger, minutes = _still_to_come(of), w.spin("Expected in", 1, 600, 15, " min")
    return EventForm(
        [passenger, minutes], lambda: events.not_here_yet(of.work, of.verdict.plan, chosen(passenger), minutes.value())
    )


def no_show(of: Fields) -> EventForm:
    passenger = of.passengers()
    return EventForm([passenger], lambda: events.no_show(of.work, of.verdict.plan, chosen(passenger)))


def rebook(of: Fields) -> EventForm:
    """Those who need a flight come first."""
    stranded, rows = to_rebook(of.verdict), of.work.day.passengers
    others = (one.id for one in rows if one.inbound and one.outbound and one.id not in stranded)
    choices = [(f"{with_flight(of.work, job)} · at {one.place}", job) for job, one in stranded.items()]
    passenger = searchable(
        "Passenger", [*choices, *((with_flight(of.work, job), job) for job in others)], of.subject.job
    )
    flight = of.departures("New flight")
    return EventForm(
        [passenger, flight], lambda: events.rebook(of.work, of.verdict.plan, chosen(passenger), of.flight(flight))
    )


def picked_up(of: Fields) -> EventForm:
    passenger, time, worker = of.passengers(), of.time_field("Picked up at", of.now), of.workers("By")

    def suggest() -> None:
        job = passenger.currentData()
        # As planned, unless that is still to come.
        time.setText(of.work.clock.hhmm(min(of.start_of(job) or of.now, of.now)))
        if job in of.verdict.jobs:
            planned = of.verdict.jobs[job].legs[0].worker
            if worker.findData(planned) < 0:
                worker.addItem(planned, planned)
            worker.setCurrentIndex(worker.findData(planned))

    suggest()
    _on_choice(passenger, suggest)
    return EventForm(
        [passenger, time, worker],
        lambda: events.picked_up(of.work, of.verdict.plan, chosen(passenger), of.time(time), chosen(worker)),
    )


def finished(of: Fields) -> EventForm:
    verdict = of.verdict
    job = of.jobs("Job", (job for job, judged in verdict.jobs.items() if verdict.plan.has_begun(judged.legs[0])))
    time = of.time_field("Finished at", of.now)

    def suggest() -> None:
        if job.currentData() and (block := last_begun_block(verdict.jobs[job.currentData()].legs, of.now)):
            time.setText(of.work.clock.hhmm(min(block[-1].end, of.now)))

    suggest()
    _on_choice(job, suggest)
    return EventForm([job, time], lambda: events.finished(of.work, verdict.plan, chosen(job), of.time(time)))


def running_late(of: Fields) -> EventForm:
    worker, minutes = of.workers(), w.spin("Late by", 1, 600, 10, " min")
    not_met = w.named(QCheckBox(), "Has not reached the passenger")

    def offer() -> None:
        firsts = worker_events.last_pickups(of.work, of.verdict.plan, worker.currentData() or "")
        whom = listing([of.work.label(leg.job) for leg in firsts]) or "the passenger"
        when = f", due at {of.work.clock.hhmm(firsts[0].start)}" if firsts else ""
        not_met.setText(w.menu_text(f"Has not yet reached {whom}{when}"))
        not_met.setEnabled(bool(firsts))
        not_met.setChecked(False)

    def make() -> Fact:
        name, has_not_met = chosen(worker), not_met.isChecked()
        return worker_events.running_late(of.work, of.verdict.plan, name, minutes.value(), has_not_met=has_not_met)

    offer()
    _on_choice(worker, offer)
    return EventForm([worker, minutes, not_met], make)


def send_home(of: Fields) -> EventForm:
    worker = of.workers()
    return EventForm([worker], lambda: worker_events.send_home(of.work, of.verdict.plan, chosen(worker)))


def add_worker(of: Fields) -> EventForm:
    known = {shift.worker: shift for shift in of.work.day.shifts}
    names = [("", ""), *((one, one) for one in sorted(known, key=natural_order))]
    worker = searchable("Worker, new or back", names, of.subject.worker)
    start, end = of.time_field("From", of.now), of.time_field("Until", of.now + _RELIEF_MINUTES)
    place, skills = (
        of.places("Starts at", "Wherever needed", first=of.subject.place),
        w.line_edit("Skills", hint="such as spanish:3"),
    )
    teams = sorted(of.work.network.areas, key=lambda name: -len(of.work.duties_by_area[name]))
    area = w.combo("Area", [(name, name) for name in teams])

    def suggest() -> None:
        if like := known.get(worker.currentData()):
            skills.setText(skills_text(like.skills))
            area.setCurrentIndex(max(area.findData(like.area), 0))

    def make() -> Fact:
        typed = worker.currentText().strip()
        if not typed:
            raise ValueError("Type the worker's name, or choose one who is back")
        name = next((one for one in known if one.casefold() == typed.casefold()), typed)
        like = known.get(name) or Shift(name, 0, 0)
        try:
            able = parsers.skills(skills.text()) if skills.text().strip() else ()
        except ValueError as error:
            raise ValueError(f"Skills: “{skills.text()}” {error}") from None
        begins = of.time(start)
        team = area.currentData() if area.count() > 1 else ""
        capacity = like.capacity if name in known else _usual_capacity(of.verdict, team)
        shift = Shift(name, begins, of.time(end, begins), team, chosen(place), capacity, able)
        return worker_events.add_shift(of.work, of.verdict.plan, shift)

    suggest()
    _on_choice(worker, suggest)
    return EventForm([worker, start, end, *([area] if area.count() > 1 else []), place, skills], make)


def lend_worker(of: Fields) -> EventForm:
    worker, area = of.workers(), w.combo("To", [(name, name) for name in of.work.network.areas])
    start, end = of.time_field("From", of.now), of.time_field("Until", None, "the end of the shift")
    place = of.places("Starts at", "Wherever needed")

    def make() -> Fact:
        begins = of.time(start)
        until = of.time(end, begins) if end.text().strip() else None
        loan = Shift(chosen(worker), begins, until or 0, area.currentData(), chosen(place))
        return worker_events.lend(of.work, of.verdict.plan, loan)

    return EventForm([worker, area, start, end, place], make)


def _usual_capacity(verdict: Verdict, area: str) -> float | None:
    """A relief bus is as large as the others on its line."""
    return next((duty.shift.capacity for duty in verdict.work.duties if duty.area == area and duty.drives), None)


def close_corridor(of: Fields) -> EventForm:
    picker, until = CorridorPicker(of.work.network.at(of.now).drawing), of.time_field("Until", None, "further notice")
    if of.subject.corridor is not None:
        picker.picked = {of.subject.corridor}
        picker.list.setCurrentIndex(picker.list.findData(of.subject.corridor))

    def make() -> Fact:
        time = of.time(until) if until.text().strip() else None
        return events.close_corridors(of.work, of.verdict.plan, picker.required(), time)

    return EventForm([picker, picker.list, until], make)


def reopen_corridor(of: Fields) -> EventForm:
    drawing = of.work.network.at(of.now).drawing
    closed = [one.id for one in drawing.corridors if one.closed]
    choices = [(title, key) for key, title in corridor_titles(drawing).items() if key in closed]
    box = searchable(
        "Corridor", [("All that are closed", -1), *choices] if len(choices) > 1 else choices, of.subject.corridor
    )
    return EventForm(
        [box], lambda: events.reopen_corridors(of.work, of.verdict.plan, closed if chosen(box) == -1 else [chosen(box)])
    )


def _on_choice(box: QComboBox, follow: Callable[[], None]) -> None:
    """Call `follow` when another choice is picked, or typed in part and left."""

    def take_typed() -> None:
        with suppress(ValueError):
            box.setCurrentIndex(box.findData(chosen(box)))

    box.currentIndexChanged.connect(lambda _: follow())
    if (line := box.lineEdit()) and box.itemText(0):
        line.editingFinished.connect(take_typed)
