"""What a plan is worth."""

from collections.abc import Collection, Mapping

from msgspec import Struct

from planner.model.lists import Passenger
from planner.verdict.planned_journey import PlannedJourney
from planner.work.jobs import Journey, benefit, is_meeting, journey_type, lands, limits_cost
from planner.work.work import Work

COST_DECIMALS = 3


class Score(Struct, frozen=True, order=True, gc=False):
    """Lower is better, field by field. A prebooked passenger adds 3 to `unserved`, another 1.

    `unmet` counts those who land for a connection and are left on the aircraft. One whose onward flight is cancelled
    counts only there, so that meeting them never costs another passenger a flight.
    """

    unserved: int = 0
    unmet: int = 0
    cost: float = 0.0
    tightness: int = 0

    @property
    def left_out(self) -> tuple[int, int]:
        """The terms that come before cost."""
        return self.unserved, self.unmet


class Outcome(Struct, frozen=True, gc=False):
    """How a passenger who is picked up fares, in minutes waited for pickup and minutes the flight is held."""

    wait: int
    late: bool
    hold: int
    # False for someone who is met, but whose connection is lost.
    is_served: bool = True

    @staticmethod
    def of(planned: PlannedJourney) -> "Outcome":
        """Read the outcome off a journey's legs."""
        return Outcome(planned.wait, planned.late, planned.hold, not planned.journey.is_lost)


def is_served(outcome: Outcome | None) -> bool:
    """Whether an outcome is that of a passenger who gets to their end. One who is not picked up has none."""
    return outcome is not None and outcome.is_served


class Totals(Struct, frozen=True, gc=False):
    """A plan's score, and the counts and sums behind it. Here `unserved` is a head count."""

    passengers: int
    unserved: int
    tasks: int
    tasks_done: int
    benefit: float
    wait_minutes: int
    late: int
    held_minutes: int
    score: Score


def passengers_cost(work: Work, outcomes: Mapping[str, Outcome]) -> tuple[float, int]:
    """What the passengers who are picked up cost, and the minutes for which their flights are held."""
    holds: dict[tuple[str, int], int] = {}
    cost = 0.0
    for job_id, outcome in outcomes.items():
        journey = work.jobs.get(job_id)
        if outcome.wait:
            cost += _wait_cost(work, job_id, outcome.wait)
        cost += work.rules.late_cost if outcome.late else 0.0
        if outcome.hold and isinstance(journey, Journey):
            holds[journey.flight_key] = max(holds.get(journey.flight_key, 0), outcome.hold)
    return cost + sum(holds.values()) * work.rules.hold_cost, sum(holds.values())


def _wait_cost(work: Work, job: str, wait: int) -> float:
    """Each minute, and each target missed. The passenger's journey may have become impossible since."""
    journey, row = work.jobs.get(job), work.rows[job]
    if isinstance(journey, Journey):
        return wait * journey.wait_cost + limits_cost(journey.limits, wait)
    assert isinstance(row, Passenger)
    each = work.rules.wait_cost_departing if journey_type(row) == "departure" else work.rules.wait_cost_arriving
    return wait * each + limits_cost(work.journey_maker().limits[work.group_of(row)], wait)


def totals(work: Work, outcomes: Mapping[str, Outcome], tasks_done: Collection[str], tightness: int) -> Totals:
    """Score a plan from the outcomes of those picked up, the ids of its tasks, and its duties' tightness."""
    day = work.day
    cost, held_minutes = passengers_cost(work, outcomes)
    cost += sum(benefit(task) for task in day.tasks if task.id not in tasks_done)
    missed = [passenger for passenger in work.passengers if not is_served(outcomes.get(passenger.id))]
    return Totals(
        passengers=len(work.passengers),
        unserved=len(missed),
        tasks=len(day.tasks),
        tasks_done=len(tasks_done),
        benefit=round(sum(benefit(task) for task in day.tasks if task.id in tasks_done), COST_DECIMALS),
        wait_minutes=sum(outcome.wait for outcome in outcomes.values()),
        late=sum(outcome.late for outcome in outcomes.values()),
        held_minutes=held_minutes,
        score=Score(*_left_out(work, missed, outcomes), round(cost, COST_DECIMALS), tightness),
    )


def _left_out(work: Work, missed: list[Passenger], picked_up: Collection[str]) -> tuple[int, int]:
    """A score's `unserved` and `unmet`."""
    jobs = [(one, work.jobs.get(one.id)) for one in missed]
    unserved = sum(work.weight_of(one) for one, job in jobs if not is_meeting(job) or job.is_lost)
    return unserved, sum(lands(job) and one.id not in picked_up for one, job in jobs)
