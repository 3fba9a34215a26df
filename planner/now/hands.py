"""Finds workers for a passenger who is on the way, among those who have no other passenger in hand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, takewhile

from msgspec.structs import replace

from planner.model.plan import AT_GATE, Leg, Plan, in_order
from planner.now.jobs import MINUTES_WORTH_A_LOUNGE, rest_of_journey
from planner.travel.routes import route_minutes
from planner.verdict.duty_rules import duty_violations
from planner.verdict.trips import legs_by_duty, trips_of
from planner.verdict.under_way import judge_begun_job
from planner.work.gaps import fits, gap_at, walk_minutes
from planner.work.itineraries import (
    Itineraries,
    Itinerary,
    RelativeTime,
    Step,
    departure_steps,
    is_too_late,
    time_window,
)
from planner.work.jobs import Duty, Journey, Reason, lands
from planner.work.obstacles import Obstacles
from planner.work.record import Progress, ends_meeting, onward_journey, onward_meeting
from planner.work.remaining import with_overtime
from planner.work.work import Work

# How long an escort stands with a passenger for someone to take over, and how long they stay on if nobody can.
_MOST_MINUTES_WAITED = 30
MOST_OVERTIME_MINUTES = 60
# With a child, an escort stays on for longer if that sees the next one arrive.
_MOST_MINUTES_FOR_RELIEF = 180
# The steps of a way on and, for a passenger at the gate, when it was reached.
_Way = tuple[tuple[Step, ...], int | None]


def joined_up(begun: list[Leg], onward: list[Leg]) -> tuple[list[Leg], list[Leg]]:
    """Where the same crew only carries on with a stay at the gate, the leg under way ends later instead."""
    last = [leg for leg in begun if (leg.start, leg.end) == (begun[-1].start, begun[-1].end)]
    first = [leg for leg in onward if leg.start == onward[0].start]

    def crew(legs: list[Leg]) -> set[tuple[str, str, str]]:
        return {(leg.kind, leg.origin, leg.worker) for leg in legs}

    if last[0].kind not in AT_GATE or crew(last) != crew(first):
        return begun, onward
    return [replace(leg, end=first[0].end) if leg in last else leg for leg in begun], onward[len(first) :]


class Hands:
    """The legs in hand on each duty. `duties` are from now on, by their index in the whole day."""

    def __init__(self, work: Work, duties: Mapping[int, Duty], plan: Plan, now: int) -> None:
        self._work, self._now, self._locked = work, now, plan.locked
        self._duties = {index: replace(duty, break_minutes=0) for index, duty in duties.items()}
        self._planned = legs_by_duty(work, (leg for leg in plan.legs if leg.job and leg.start >= now))
        self._escorts = {leg.worker for leg in plan.legs if leg.job and leg.start < now <= leg.end}
        self.routes: dict[int, list[Leg]] = defaultdict(list)

    def commit(self, legs: list[Leg]) -> None:
        """Give legs to their workers for good."""
        for index, own in legs_by_duty(self._work, legs).items():
            self.routes[index] = list(in_order(self.routes[index] + own))

    def have_room(self, legs: list[Leg], overtime: int = 0) -> bool:
        """Whether legs fit beside those committed. An escort who goes straight on may do so many minutes' overtime."""
        by_duty = legs_by_duty(self._work, legs)
        if sum(map(len, by_duty.values())) < len(legs):
            return False
        for index, own in by_duty.items():
            route, duty = in_order(self.routes[index] + own), self._duties[index]
            may_stay_on = duty.worker in self._escorts or self._work.is_never_alone(own[0].job)
            longer = with_overtime(duty, route) if may_stay_on else duty
            if max(leg.end for leg in own) > duty.shift.end + overtime:
                return False
            if duty_violations(self._work, longer, trips_of(self._work, longer, route)):
                return False
        return True

    def onward_legs(self, progress: Progress) -> list[Leg]:
        """New legs from the last that has begun to a lounge or the end, by the same workers where they can. Or none."""
        work, last = self._work, progress.begun[-1]
        journey = onward_journey(work, last.job, progress.begun, work.network.at(last.end))
        if isinstance(journey, Reason):
            # The way is closed for a while, but that to a lounge may be open.
            journey = rest_of_journey(work.as_of(self._now, (), []), progress.begun, self._now)
        if journey is None or work.may_leave_alone(journey, last.destination):
            return []
        if journey.stranded and journey.origin == journey.destination and not journey.stay_minutes:
            return []
        if journey.never_alone and journey.boards:
            return self._for_a_child(journey, progress)
        if journey.stay_minutes:
            return self._with_stay(journey, progress)
        return self._legs_for(journey, progress) or self._meeting_legs(journey, progress)

    def _with_stay(self, meeting: Journey, progress: Progress) -> list[Leg]:
        """A child's meeting. If nobody can take over, the stay ends with the escort's shift, or else their overtime."""
        last, whole = progress.begun[-1], meeting.stay_minutes
        duty = self._work.duty_at(last.worker, last.start, last.end)
        left = (duty.shift.end if duty else last.end) - last.end - route_minutes(meeting.stages)
        for most, overtime in ((whole, 0), (left, 0), (left + MOST_OVERTIME_MINUTES, MOST_OVERTIME_MINUTES)):
            stay = min(whole, most)
            if stay > 0 and (legs := self._legs_for(replace(meeting, stay_minutes=stay), progress, (overtime,))):
                return legs
        return []

    def _for_a_child(self, journey: Journey, progress: Progress) -> list[Leg]:
        """Turns at the gate come before overtime. Only a child whom nobody can board is left to the airline."""
        if is_too_late(self._work, journey, self._now):
            legs = self._legs_for(journey, progress) or self._meeting_legs(journey, progress)
            return legs or (self._relay(journey, progress) if journey.origin == journey.gate else [])
        legs = self._alongside(journey, progress) or self._legs_for(journey, progress, (0,))
        return legs or self._in_turns(journey, progress)

    def _alongside(self, journey: Journey, progress: Progress) -> list[Leg]:
        """The very legs of another child who goes on from the same place and time to the same flight. Or none."""
        last, committed = progress.begun[-1], in_order(leg for route in self.routes.values() for leg in route)
        for job, legs in Plan(committed).by_job().items():
            other, first = self._work.jobs.get(job), legs[0]
            is_together = (first.origin, first.start) == (last.destination, last.end)
            if (
                is_together
                and isinstance(other, Journey)
                and other.never_alone
                and other.flight_key == journey.flight_key
            ):
                own = [replace(leg, job=journey.id, pinned=False) for leg in legs]
                if self.have_room(own, _MOST_MINUTES_FOR_RELIEF) and self._keep_the_rules(progress, own):
                    return own
        return []

    def _in_turns(self, journey: Journey, progress: Progress) -> list[Leg]:
        turns = self._relay(journey, progress)
        are_enough = bool(turns) and turns[-1].end >= time_window(self._work, journey).latest_on_time
        if not are_enough and (legs := self._legs_for(journey, progress, (MOST_OVERTIME_MINUTES,))):
            return legs
        if not turns:
            return self._meeting_legs(journey, progress)
        if boarded := self._with_boarding(journey, progress, turns):
            return boarded
        if are_enough or not Obstacles(self._work).obstacle_to(journey):
            return turns
        return self._meeting_legs(journey, progress) or turns

    def _with_boarding(self, journey: Journey, progress: Progress, turns: list[Leg]) -> list[Leg]:
        """Turns at the gate, and a boarding that follows at once: one that is left for later may not. Or none."""
        steps = tuple(departure_steps(self._work, journey, journey.waiting_area, 0))
        timed = _timed(journey, steps, turns[-1].end, None)
        tries = (self._staffed(journey, progress, timed, turns, most) for most in (0, MOST_OVERTIME_MINUTES))
        return next((legs for legs in tries if legs and self._keep_the_rules(progress, legs)), [])

    def _keep_the_rules(self, progress: Progress, legs: list[Leg]) -> bool:
        begun, onward = joined_up(progress.begun, legs)
        return not judge_begun_job(self._work, legs[0].job, Progress(begun, onward, []), self._now)[0]

    def _meeting_legs(self, journey: Journey, progress: Progress) -> list[Leg]:
        """Someone who has landed, and flies no further, is taken to a lounge."""
        work, last = self._work, progress.begun[-1]
        is_met = any(ends_meeting(work, leg) for leg in (last, *progress.in_hand[-1:]))
        if (is_met or is_too_late(work, journey, self._now)) and lands(work.jobs.get(last.job)):
            meeting = onward_meeting(work, last, work.network.at(last.end))
            if isinstance(meeting, Journey) and meeting.stay_minutes:
                return self._with_stay(meeting, progress)
            if isinstance(meeting, Journey) and meeting.origin != meeting.destination:
                return self._legs_for(meeting, progress)
        return []

    def _legs_for(
        self, journey: Journey, progress: Progress, overtimes: tuple[int, ...] = (0, MOST_OVERTIME_MINUTES)
    ) -> list[Leg]:
        work = self._work
        # The shortest boarding gives way before a passenger does.
        lenient = work.narrowed(
            (), [], replace(work.rules, min_boarding_minutes=min(work.rules.min_boarding_minutes, 1))
        )
        lenient.now = self._now
        for overtime in overtimes:
            for rules_of in (work, lenient):
                for legs in self._tries(journey, progress, _ways_on(rules_of, journey, progress), overtime):
                    if self._keep_the_rules(progress, legs):
                        return legs
        return []

    def _relay(self, journey: Journey, progress: Progress) -> list[Leg]:
        """The way to the gate, where each worker in turn stays until boarding or the end of their shift."""
        steps, _ = _ways_on(self._work, journey, progress)[-1]
        travel = tuple(takewhile(lambda step: step.kind not in AT_GATE, steps))
        tries = (self._tries(journey, progress, [(travel, None)], most) for most in (0, MOST_OVERTIME_MINUTES))
        legs = next(chain.from_iterable(tries), []) if travel else []
        last, until = (progress.begun + legs)[-1], time_window(self._work, journey).latest_on_time
        if journey.ride_minutes and self._has_no_ride(journey):
            until = max((duty.shift.end for duty in self._duties.values()), default=until)
        while last.destination == journey.gate and last.end < until:
            if not (longer := self._with_next_turn(journey, progress, legs, until)):
                break
            legs, last = longer, longer[-1]
        return legs if last.kind == "wait" else []

    def _with_next_turn(self, journey: Journey, progress: Progress, legs: list[Leg], until: int) -> list[Leg]:
        """These legs and one more wait at the gate, for which their escort stays on as briefly as will do. Or none."""
        last = (progress.begun + legs)[-1]
        for start in range(last.end, min(last.end + _MOST_MINUTES_FOR_RELIEF + 1, until)):
            is_waiting = bool(legs) and last.kind == "wait"
            so_far = [*legs[:-1], replace(last, end=start)] if is_waiting else legs + _standing_by(last, start)
            own = [leg for leg in so_far if leg.worker == last.worker]
            if start > last.end and not self.have_room(own, _MOST_MINUTES_FOR_RELIEF):
                break
            if stay := next(self._stays_after(journey, progress, so_far, until), None):
                return [*so_far, stay]
        return []

    def _has_no_ride(self, journey: Journey) -> bool:
        """Whether no vehicle can take a passenger to their remote stand, so that boarding will not end their wait."""
        obstacles = Obstacles(self._work)
        *_, ride = obstacles.demands(journey)
        return obstacles.unmet(journey, ride) is not None

    def _stays_after(self, journey: Journey, progress: Progress, legs: list[Leg], until: int) -> Iterator[Leg]:
        """The longest wait at the gate that each worker can begin as these new legs end, the best worker first."""
        last = (progress.begun + legs)[-1]
        teams = (area for area in self._work.network.areas_of(journey.gate) if area.mode == "walk")
        (vacant,) = _standing_by(last, last.end + 1)
        for team in teams:
            step = Step("wait", team.name, journey.gate, journey.gate, RelativeTime(0), RelativeTime(1))
            for name in self._workers(journey, progress, legs, step, vacant):
                if (duty := self._work.duty_at(name, vacant.start, vacant.end)) and duty.shift.end > vacant.start:
                    stay = replace(vacant, worker=name, end=min(duty.shift.end, until))
                    if self._may_do(journey, step, stay, legs, 0):
                        yield stay

    def _tries(self, journey: Journey, progress: Progress, ways: list[_Way], overtime: int) -> Iterator[list[Leg]]:
        """Staffed legs for each way on, with the escort standing by for as few minutes as it takes."""
        last = progress.begun[-1]
        closed_for = max(journey.not_before - last.end, 0)
        longest = _MOST_MINUTES_WAITED + (closed_for if journey.never_alone else 0)
        for steps, reach in ways:
            for start in range(last.end + closed_for, last.end + longest + 1):
                standing = _standing_by(last, start)
                if standing and not self.have_room(standing, overtime):
                    break
                legs = self._staffed(journey, progress, _timed(journey, steps, start, reach), standing, overtime)
                if legs:
                    yield legs
                    break

    def _staffed(
        self, journey: Journey, progress: Progress, steps: list[tuple[Step, int, int]], legs: list[Leg], overtime: int
    ) -> list[Leg]:
        """`legs`, followed by a crew's for each step with its start and end; none if a crew cannot be found."""
        for step, start, end in steps:
            for _ in range(step.crew):
                vacant = Leg(journey.id, step.kind, step.origin, step.destination, start, end, "")
                taken = {leg.worker for leg in legs if leg.start == start}
                offers = (replace(vacant, worker=name) for name in self._workers(journey, progress, legs, step, vacant))
                found = next(
                    (
                        leg
                        for leg in offers
                        if leg.worker not in taken and self._may_do(journey, step, leg, legs, overtime)
                    ),
                    None,
                )
                if found is None:
                    return []
                legs = [*legs, found]
        return legs if steps else []

    def _may_do(self, journey: Journey, step: Step, leg: Leg, legs: list[Leg], overtime: int) -> bool:
        duty = self._work.duty_at(leg.worker, leg.start, leg.end)
        if duty is None or duty.area != step.area or not duty.can_take(journey):
            return False
        return self.have_room([*(one for one in legs if one.worker == leg.worker), leg], overtime)

    def _workers(self, journey: Journey, progress: Progress, legs: list[Leg], step: Step, vacant: Leg) -> Iterator[str]:
        """Who had this kind of leg, who has the passenger just before it, anyone else on the job; then the others."""
        so_far = progress.begun + legs
        yield from (leg.worker for leg in progress.in_hand if leg.kind == step.kind)
        yield from (leg.worker for leg in so_far if leg.end == so_far[-1].end)
        yield from (leg.worker for leg in progress.in_hand + progress.later)
        team = [duty for duty in self._duties.values() if duty.area == step.area and duty.worker not in self._locked]
        on_shift = [duty for duty in team if duty.shift.start <= vacant.start and vacant.end <= duty.shift.end]
        yield from (duty.worker for duty in sorted(on_shift, key=lambda duty: self._upset(duty, vacant)))

    def _upset(self, duty: Duty, leg: Leg) -> tuple[bool, int]:
        """Sorts first for a worker whose plan has room for a leg, and then for the nearest."""
        area, gap = self._work.network.areas[duty.area], gap_at(duty, self._planned.get(duty.index, ()), leg.start)
        return not fits(area, gap, leg, leg), walk_minutes(area, gap.place, leg.origin)


def _standing_by(last: Leg, until: int) -> list[Leg]:
    """The wait of an escort who stays with their passenger after a leg, if it takes any time."""
    wait = replace(last, kind="wait", origin=last.destination, start=last.end, end=until, pinned=False)
    return [wait] if until > last.end else []


def _ways_on(work: Work, journey: Journey, progress: Progress) -> list[_Way]:
    """Each way to a lounge or the end, the best first and the straight one last."""
    *others, direct = Itineraries(work).of(journey)
    last = progress.begun[-1]
    straight: _Way = (direct.blocks[0].steps, None)
    if journey.boards and last.destination == journey.gate:
        moves = [leg.end for leg in progress.begun if leg.kind not in AT_GATE]
        steps = departure_steps(work, journey, journey.stages[0].area, 0)
        straight = (tuple(steps), max(moves, default=progress.begun[0].start))
    ways = [*_to_a_lounge(work, journey, progress, others, direct), *_to_sit_at_gate(work, journey, last, others)]
    return [*((steps, None) for steps in ways), straight]


def _to_a_lounge(
    work: Work, journey: Journey, progress: Progress, others: list[Itinerary], direct: Itinerary
) -> list[tuple[Step, ...]]:
    by_lounge = [one for one in others if len(one.blocks) > 1 and not one.boards_apart]
    last, times = progress.begun[-1], time_window(work, journey)
    if journey.is_leaving:
        # A lounge on the way out is worth it only if it frees the escort sooner.
        by_lounge = [one for one in by_lounge if one.blocks[0].minutes < direct.minutes]
    old_end = progress.in_hand[-1].destination if progress.in_hand else ""
    spare = 0 if progress.later else MINUTES_WORTH_A_LOUNGE
    blocks = dict.fromkeys(
        one.blocks[0].steps for one in by_lounge if last.end + one.minutes + spare <= times.latest_on_time
    )
    return sorted(blocks, key=lambda steps: steps[-1].destination != old_end)


def _to_sit_at_gate(work: Work, journey: Journey, last: Leg, others: list[Itinerary]) -> list[tuple[Step, ...]]:
    if not work.gate_wait(journey):
        return []
    on_time = time_window(work, journey).latest_on_time
    apart = (one for one in others if one.boards_apart and len(one.blocks) == 2)
    return [one.blocks[0].steps for one in apart if last.end + one.minutes < on_time]


def _timed(journey: Journey, steps: tuple[Step, ...], start: int, reach: int | None) -> list[tuple[Step, int, int]]:
    """Each step that takes time from `start` on, with its start and end. At the gate they count from `reach`."""
    block_start, close = start if reach is None else reach, journey.gate_closes
    spans = ((step, max(step.start.at(block_start, close), start), step.end.at(block_start, close)) for step in steps)
    return [(step, begins, ends) for step, begins, ends in spans if begins < ends]
