"""A plan as the tables that are handed to the team, for the workbook and the PDFs alike."""

from collections.abc import Mapping

from planner.model.airport import Drawing
from planner.model.clock import Clock
from planner.model.lists import Passenger, flights_text, skills_words
from planner.model.log import Log
from planner.model.plan import Leg
from planner.model.tables import ReportTable, Value
from planner.playback.flight_board import flight_board
from planner.playback.stories import KIND_TITLES
from planner.verdict.attention import concerns, targets_sentence
from planner.verdict.check import Verdict
from planner.verdict.figures import figures, headline, ranking, service_achieved
from planner.verdict.hours import hours_of
from planner.verdict.rebooking import to_rebook
from planner.work.jobs import Reason
from planner.work.work import Work


def day_title(work: Work, name: str = "") -> str:
    """The airport and the date. `name` stands in for an airport that has neither a name nor a code."""
    airport, date = work.day.airport.name or work.rules.airport_code or name, work.day.date
    return " · ".join(filter(None, [airport, f"{date:%A %d %B %Y}" if date else ""])) or "Gateside plan"


def job_details(work: Work, job: str) -> tuple[str, str, str]:
    """Name, assistance asked for, and flights."""
    row = work.rows.get(job)
    if not isinstance(row, Passenger):
        return (row.name, skills_words(row.needs), "") if row else ("", "", "")
    return (
        row.name,
        " ".join((*row.codes, skills_words(row.needs))).strip(),
        flights_text(row),
    )


def summary_table(verdict: Verdict, name: str = "") -> ReportTable:
    """The outcome, what needs attention, and the plan's figures."""
    rows = [("Outcome", headline(verdict)), ("Targets", targets_sentence(verdict))]
    rows += [("Needs attention", one.title) for one in concerns(verdict)]
    rows += [("Rule broken", violation.sentence) for violation in verdict.violations]
    rows += [(one.title, one.value) for one in figures(verdict)]
    rows += [(one.title, f"{one.value}. {one.meaning}") for one in ranking(verdict)]
    rows.append(("Map", map_credit(verdict.work)))
    return ReportTable("Summary", (day_title(verdict.work, name), ""), [row for row in rows if row[1]])


def map_credit(work: Work) -> str:
    return work.day.airport.credit if isinstance(work.day.airport, Drawing) else ""


def attention_tables(verdict: Verdict) -> list[ReportTable]:
    """Each thing that needs attention, with its passengers."""
    return [
        ReportTable(
            f"{one.value} {one.title}",
            ("Who", "Assistance", "Flights", "What happens"),
            [(verdict.work.label(job), *job_details(verdict.work, job)[1:], one.about(job)) for job in one.jobs],
        )
        for one in concerns(verdict)
    ]


def flights_table(verdict: Verdict) -> ReportTable:
    """The flight board, in order of time."""
    rows: list[tuple[Value, ...]] = []
    for line in flight_board(verdict):
        flight, time = line.flight, verdict.work.clock.local(line.flight.time).replace(tzinfo=None)
        escorts = ", ".join(line.escorts)
        rows.append(
            (flight.flight, flight.direction.capitalize(), time, line.gate, line.codes, escorts, line.state(None))
        )
    return ReportTable("Flights", ("Flight", "Direction", "Time", "Gate", "Passengers", "Escorts", "State"), rows)


def service_table(verdict: Verdict) -> ReportTable:
    """The share picked up in time, for each group and threshold."""
    rows = [
        (level.title, level.passengers, one.minutes, one.percent, one.achieved, "met" if one.met else "missed")
        for level in service_achieved(verdict)
        for one in level.thresholds
        if level.passengers
    ]
    counted = "Passengers" if verdict.plan.past is None else "Pickups recorded"
    return ReportTable("Service levels", ("Group", counted, "Within minutes", "Aim %", "Achieved %", "Result"), rows)


def assignments_table(verdict: Verdict) -> ReportTable:
    work, is_under_way = verdict.work, verdict.plan.past is not None

    def row(leg: Leg) -> tuple[Value, ...]:
        times = (work.clock.local(minute).replace(tzinfo=None) for minute in (leg.start, leg.end))
        return (
            leg.worker,
            *times,
            KIND_TITLES[leg.kind],
            leg.job,
            *job_details(work, leg.job),
            leg.origin,
            leg.destination,
            "yes" if leg.pinned else "",
            *([_standing(verdict, leg)] if is_under_way else []),
        )

    header = ("Worker", "Start", "End", "What", "Job", "Name", "Assistance", "Flights", "From", "To", "Pinned")
    duties = [*verdict.duties, *(judged for _, judged in verdict.former_duties)]
    rows = [row(leg) for duty in duties for leg in duty.legs]
    return ReportTable("Assignments", (*header, "Record") if is_under_way else header, rows)


def _standing(verdict: Verdict, leg: Leg) -> str:
    if not verdict.plan.has_begun(leg):
        return "to come"
    return "assumed" if verdict.is_assumed(leg) or not leg.job else "recorded"


def unserved_tables(verdict: Verdict) -> list[ReportTable]:
    """Each job that is not done, with its reason; then any passengers who are not travelling."""

    def table(title: str, reasons: Mapping[str, Reason]) -> ReportTable:
        rows = [(job, *job_details(verdict.work, job), reason.sentence) for job, reason in reasons.items()]
        return ReportTable(title, ("Job", "Name", "Assistance", "Flights", "Reason"), rows)

    apart = [table("Not travelling", verdict.not_travelling)] if verdict.not_travelling else []
    return [table("Unserved", verdict.undone), *apart]


def rebooking_tables(verdict: Verdict) -> list[ReportTable]:
    """Who needs another flight and where they are, for their airlines; no table if nobody does."""
    work = verdict.work
    rows = [
        (job, *job_details(work, job), one.place, work.clock.local(one.since).replace(tzinfo=None), one.sentence)
        for job, one in to_rebook(verdict).items()
    ]
    header = ("Job", "Name", "Assistance", "Flights", "Is at", "From", "Why")
    return [ReportTable("To be rebooked", header, rows)] if rows else []


def hours_table(verdict: Verdict) -> ReportTable:
    rows: list[tuple[Value, ...]] = []
    for duty in verdict.work.duties:
        hours, span = (
            hours_of(duty, verdict.trips[duty.index]),
            verdict.work.clock.span(duty.shift.start, duty.shift.end),
        )
        minutes = (hours.shift, hours.escorting, hours.tasks, hours.walking, hours.resting, hours.idle)
        rows.append(
            (
                duty.worker,
                duty.area,
                span,
                hours.jobs,
                *(round(one / 60, 2) for one in minutes),
                round(100 * hours.load),
            )
        )
    header = ("Worker", "Area", "Shift", "Jobs", "Hours", "Escorting", "Tasks", "Walking", "Break", "Idle", "Busy %")
    return ReportTable("Workers' hours", header, rows)


def log_table(log: Log, clock: Clock) -> ReportTable:
    """Each event, and under it each passenger who fared worse and each message."""
    rows: list[tuple[Value, ...]] = []
    for entry in log:
        time = clock.local(entry.time).replace(tzinfo=None)
        rows += [(time, entry.cause, "", "", harm, "") for harm in entry.harms]
        for one in entry.messages:
            state = "told" if one.told else "overtaken" if one.overtaken else "to tell"
            rows.append((time, entry.cause, one.worker, clock.local(one.due).replace(tzinfo=None), one.text, state))
        if not entry.harms and not entry.messages:
            rows.append((time, entry.cause, "", "", "", ""))
    return ReportTable("Log", ("Time", "Event", "Worker", "By", "What", "Told"), rows)


def plan_tables(verdict: Verdict, name: str = "") -> list[ReportTable]:
    """Every table of the workbook, in order."""
    first = [summary_table(verdict, name), service_table(verdict), assignments_table(verdict)]
    return [*first, *unserved_tables(verdict), *rebooking_tables(verdict), hours_table(verdict), flights_table(verdict)]
