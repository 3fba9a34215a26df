"""The service-level table: how many passengers of each group are picked up in time."""

from collections.abc import Iterable, Mapping

from msgspec import Struct

from planner.model.lists import Passenger
from planner.verdict.score import Outcome
from planner.work.jobs import is_prebooked, journey_type
from planner.work.work import Work

GROUPS = {
    "arriving": "Arriving, prebooked",
    "departing": "Departing, prebooked",
    "not_prebooked": "Not prebooked",
}


class Threshold(Struct, frozen=True, gc=False):
    """The aim is `percent` of the group's `passengers` within `minutes`; `within` of them were."""

    minutes: int
    percent: int
    within: int
    passengers: int

    @property
    def met(self) -> bool:
        """Whether enough passengers were picked up in time."""
        return self.within * 100 >= self.percent * self.passengers

    @property
    def achieved(self) -> float:
        """In percent, rounded down so that a miss never reads as the aim."""
        return self.within * 1000 // self.passengers / 10 if self.passengers else 100.0


class ServiceLevel(Struct, frozen=True, gc=False):
    """How one group of passengers fares against each of its thresholds."""

    group: str
    passengers: int
    thresholds: tuple[Threshold, ...]

    @property
    def title(self) -> str:
        return GROUPS[self.group]


def service_group(passenger: Passenger) -> str:
    """The key in `GROUPS` under which a passenger counts. A transfer counts as arriving."""
    if not is_prebooked(passenger):
        return "not_prebooked"
    return "departing" if journey_type(passenger) == "departure" else "arriving"


def targets_of(work: Work, passenger: Passenger) -> tuple[int, ...]:
    """The minutes of each threshold that a passenger's wait counts towards, shortest first."""
    return tuple(sorted(getattr(work.rules.service, service_group(passenger))))


def recorded_waits(work: Work, now: int) -> dict[str, int]:
    """The minutes waited by each passenger whose row says that they were picked up before now, by id."""
    waits = {}
    for passenger in work.passengers:
        if passenger.picked_up is not None and passenger.picked_up < now:
            ready, _ = work.journey_maker().times(passenger) or (passenger.picked_up, 0)
            waits[passenger.id] = max(passenger.picked_up - ready, 0)
    return waits


def service_levels(
    work: Work, outcomes: Mapping[str, Outcome], among: Iterable[Passenger] | None = None
) -> tuple[ServiceLevel, ...]:
    """A level for each group, of all passengers or only `among` some. Those with no outcome miss every threshold."""
    groups: dict[str, list[Outcome | None]] = {group: [] for group in GROUPS}
    for passenger in work.passengers if among is None else among:
        groups[service_group(passenger)].append(outcomes.get(passenger.id))
    standard = work.rules.service
    levels = []
    for group, members in groups.items():
        waits = [outcome.wait for outcome in members if outcome]
        thresholds = tuple(
            Threshold(minutes, percent, sum(wait <= minutes for wait in waits), len(members))
            for minutes, percent in zip(getattr(standard, group), standard.percent, strict=True)
        )
        levels.append(ServiceLevel(group, len(members), thresholds))
    return tuple(levels)
