"""What each worker has been told: the job in hand and the next, once it is near. Anything later tells nobody."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from planner.dispatch.state import DayState, Legs
from planner.model.lists import Shift
from planner.model.plan import Leg, count_begun
from planner.model.wording import listing
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty

# A worker is told of their next job this long before they must set off for it.
NOTICE_MINUTES = 10
NEVER = 10**9


class Ahead(NamedTuple):
    """A worker's legs in hand, and those of the next job or break: when they set off for it, and are told of it."""

    in_hand: list[Leg]
    next: list[Leg]
    sets_off: int
    told_from: int

    def told(self, now: int) -> list[Leg]:
        """The next legs, if they are near enough to be an order."""
        return self.next if self.told_from <= now else []


class Orders(NamedTuple):
    """One worker's orders. With no legs, `post` may name a place to go to and wait at."""

    in_hand: list[Leg]
    next: list[Leg]
    post: str = ""


def ahead_of(state: DayState, duty: Duty, free: Shift) -> Ahead:
    """What lies ahead on a duty, whose worker comes `free` when and where that shift starts."""
    now = state.now
    in_hand, following = _in_hand_and_next(state.route(duty), now)
    if not following:
        return Ahead(in_hand, [], NEVER, NEVER)
    first, area = following[0], state.work.network.areas[duty.area]
    sets_off = first.start - walk_minutes(area, in_hand[-1].destination if in_hand else free.base, first.origin)
    is_on_the_way = not in_hand and duty.shift.start < free.start == first.start
    return Ahead(in_hand, following, sets_off, min(sets_off - NOTICE_MINUTES, now if is_on_the_way else NEVER))


def _in_hand_and_next(route: Legs, now: int) -> tuple[list[Leg], list[Leg]]:
    """The first run of legs under way may have only just ended."""
    begun = count_begun(route, now)
    left = [leg for leg in route[:begun] if leg.end >= now]
    left += route[begun:]
    in_hand: list[Leg] = []
    for _ in range(2):
        if left and left[0].start < now:
            in_hand = _run_of(left)
            del left[: len(in_hand)]
    return in_hand and [leg for leg in in_hand if leg.end > now], _run_of(left)


def _run_of(legs: list[Leg]) -> list[Leg]:
    """The first trip of a route, and those that go straight on with any of its passengers."""
    for count in range(1, len(legs)):
        before, after = legs[count - 1], legs[count]
        if after.start == before.start:
            continue
        if after.start > before.end or (
            after.job != before.job and _riders(legs, before).isdisjoint(_riders(legs, after))
        ):
            return legs[:count]
    return legs[:]


def _riders(legs: list[Leg], trip: Leg) -> set[str]:
    return {leg.job for leg in legs if leg.start == trip.start}


def orders(state: DayState) -> dict[str, Orders]:
    """The orders of each worker who has any, by name."""
    found: dict[str, Orders] = {}
    for duty in state.work.duties:
        free = state.free(duty).shift
        ahead, word = ahead_of(state, duty, free), state.whereabouts.get(duty.worker)
        told, is_walking = ahead.told(state.now), word is not None and state.now < word.start == free.start
        post = free.base if is_walking and not ahead.in_hand and not told else ""
        if ahead.in_hand or told or post:
            found.setdefault(duty.worker, Orders(ahead.in_hand, told, post))
    return found


class ChangedOrder(NamedTuple):
    """A job is taken from workers who had been told of it, or is given to some who had been told of another."""

    job: str
    given: list[str]
    taken: list[str]

    @property
    def sentence(self) -> str:
        if not self.given:
            return f"{self.job} is taken from {listing(self.taken)}"
        return f"{self.job} goes to {listing(self.given)}" + (f", from {listing(self.taken)}" if self.taken else "")


class Answer(NamedTuple):
    """The orders that an answer has changed, the pins that it could not keep, and whether there was news to answer."""

    changes: list[ChangedOrder]
    notes: tuple[str, ...]
    had_news: bool


def changed_orders(
    state: DayState, told: Mapping[int, list[Leg]], ahead: Sequence[Ahead], new_requests: set[str]
) -> list[ChangedOrder]:
    """How what lies `ahead` departs from the next legs that were `told`, both by duty. A job counts once."""
    given, taken = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for index, old in told.items():
        if ahead[index].next != old:
            for job in _lost(state, old):
                taken[job].append(old[0].worker)
            for job in {leg.job for leg in ahead[index].told(state.now)} - {
                "",
                *new_requests,
                *(one.job for one in old),
            }:
                given[job].append(old[0].worker)
    jobs = sorted(given.keys() | taken.keys())
    return [ChangedOrder(job, given[job] or _new_worker(state, job, taken[job]), taken[job]) for job in jobs]


def _lost(state: DayState, told: list[Leg]) -> set[str]:
    """The jobs of the legs that one worker was `told` of, in which they no longer have their part."""
    jobs = {leg.job for leg in told}
    coming = [leg for leg in state.routes[told[0].worker] if leg.end > state.now and leg.job in jobs]
    return jobs - {leg.job for leg in coming if any(is_same_part(one, leg) for one in told)}


def _new_worker(state: DayState, job: str, old: list[str]) -> list[str]:
    coming = [leg for leg in state.legs.get(job, ()) if leg.start >= state.now]
    return [leg.worker for leg in coming[:1] if leg.worker not in old]


def is_same_part(old: Leg, new: Leg) -> bool:
    """Whether a job's new leg is its old worker's own part of it, if at another time or gate."""
    shares_a_place = old.origin == new.origin or old.destination == new.destination
    is_alike = shares_a_place or old.start == new.start or old.kind == new.kind != "move"
    return is_alike and (old.worker, old.job) == (new.worker, new.job)
