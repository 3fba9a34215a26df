"""The service-level table: how many passengers of each group are picked up in time."""

from collections.abc import Iterable, Mapping

from msgspec import Struct

from planner.model.lists import Passenger
from planner.model.rules import Rules, Target
from planner.verdict.score import Outcome
from planner.work.work import Work

GROUPS: dict[str, str] = {
    "arriving": "Arriving, prebooked",
    "departing": "Departing, prebooked",
    "arriving_not_prebooked": "Arriving, not prebooked",
    "departing_not_prebooked": "Departing, not prebooked",
}


class Threshold(Struct, frozen=True, gc=False):
    """The aim is `percent` of the group's `passengers` within `minutes`; `within` of them were."""

    minutes: int
    percent: float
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


def targets_of(work: Work, passenger: Passenger) -> list[Target]:
    """The targets that a passenger's wait counts towards, the shortest first."""
    return targets_for(work.rules, work.group_of(passenger))


def targets_for(rules: Rules, group: str) -> list[Target]:
    """A group's targets, the shortest first."""
    return sorted((one for one in rules.targets if one.group == group), key=lambda one: one.minutes)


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
        groups[work.group_of(passenger)].append(outcomes.get(passenger.id))
    levels = []
    for group, members in groups.items():
        waits = [outcome.wait for outcome in members if outcome]
        thresholds = tuple(
            Threshold(target.minutes, target.percent, sum(wait <= target.minutes for wait in waits), len(members))
            for target in targets_for(work.rules, group)
        )
        levels.append(ServiceLevel(group, len(members), thresholds))
    return tuple(levels)
