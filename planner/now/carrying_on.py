"""Takes on the passengers who are with a worker now. They come before all else, and are never put down on the way."""

from msgspec.structs import replace

from planner.model.plan import AT_GATE, Leg, Plan, Whereabouts
from planner.now.duties import FreeWorkers
from planner.now.hands import Hands, joined_up
from planner.verdict.under_way import judge_begun_job
from planner.work.itineraries import is_too_late, time_window
from planner.work.jobs import Journey
from planner.work.obstacles import Obstacles
from planner.work.record import Progress, ends_meeting, is_complete, onward_journey
from planner.work.work import Work


def carry_on(
    work: Work, plan: Plan, jobs: dict[str, Progress], standing: list[Whereabouts], now: int
) -> dict[str, Progress]:
    """Each job's progress, with new legs in hand where the old ones no longer hold. The others keep their workers."""
    in_hand = {job: progress for job, progress in jobs.items() if _is_in_hand(work, progress, now)}
    broken = {
        job: progress._replace(begun=_cut_short(progress.begun, now))
        for job, progress in in_hand.items()
        if not _holds(work, progress, now)
    }
    hands = Hands(work, FreeWorkers(work, _with_jobs(plan, jobs | broken), now, standing).duties, plan, now)
    for job, progress in in_hand.items():
        if job not in broken and hands.have_room(progress.in_hand):
            hands.commit(progress.in_hand)
        else:
            broken.setdefault(job, progress)
    onward = {}
    # An escort who has several passengers stays with the one who must not be alone.
    for job in sorted(broken, key=lambda job: not work.is_never_alone(job)):
        onward[job] = hands.onward_legs(broken[job])
        hands.commit(onward[job])
    under_way = {job for job in broken if jobs[job].begun[-1].end > now}
    joined = _joined_stays({job: broken[job].begun for job in under_way if onward[job]}, onward)
    mended = {}
    for job, progress in broken.items():
        begun, legs = joined.get(job, (progress.begun, onward[job]))
        if job in under_way and not onward[job]:
            begun = _broken_off(work, _cut_short(begun, now), now)
        mended[job] = _going_on(work, progress, begun, legs)
    return jobs | mended


def _joined_stays(begun: dict[str, list[Leg]], onward: dict[str, list[Leg]]) -> dict[str, tuple[list[Leg], list[Leg]]]:
    """The legs of those whose stay at the gate only ends later. Not if someone joins it now: that is a new trip."""
    joined = {job: joined_up(legs, onward[job]) for job, legs in begun.items()}
    while True:
        left = (joined[job][1] if job in joined else legs for job, legs in onward.items())
        new_trips = {(leg.worker, leg.start) for legs in left for leg in legs}
        kept = {
            job: (so_far, rest)
            for job, (so_far, rest) in joined.items()
            if not any((leg.worker, leg.start) in new_trips for leg in onward[job] if leg not in rest)
        }
        if kept == joined:
            return joined
        joined = kept


def _with_jobs(plan: Plan, jobs: dict[str, Progress]) -> Plan:
    legs = [leg for progress in jobs.values() for part in progress for leg in part]
    return replace(plan, legs=(*legs, *(leg for leg in plan.legs if not leg.job)))


def _going_on(work: Work, progress: Progress, begun: list[Leg], onward: list[Leg]) -> Progress:
    """A job's progress with other legs in hand. Its later legs stay if these end in a lounge or at a gate."""
    last = (begun + onward)[-1]
    job = work.jobs.get(last.job)
    if job and last.kind != "board" and work.may_sit_at_gate(job, last.destination):
        return Progress(begun, onward, progress.later)
    if work.network.kind_of(last.destination) != "lounge":
        return Progress(begun, onward, [])
    return Progress(begun, onward, progress.later if onward else progress.later or progress.in_hand)


def _broken_off(work: Work, begun: list[Leg], now: int) -> list[Leg]:
    """A boarding that nobody takes up again did not board the passenger, unless the gate has closed on them."""
    job = begun[-1].job
    journey = work.jobs.get(job)
    if job not in work.rows or (isinstance(journey, Journey) and journey.gate_closes <= now):
        return begun
    return [replace(leg, kind="wait") if leg.kind == "board" and leg.end == now else leg for leg in begun]


def _is_in_hand(work: Work, progress: Progress, now: int) -> bool:
    """Whether a passenger is with a worker now, and has further to go with somebody."""
    if not progress.begun or progress.begun[-1].end < now:
        return False
    last = progress.begun[-1]
    if progress.in_hand or (last.kind in AT_GATE and last.end > now):
        return True
    return not is_complete(work, last, now)


def _holds(work: Work, progress: Progress, now: int) -> bool:
    """Whether a passenger's legs in hand still keep the job's rules, and take them to a lounge or the end."""
    job, last = progress.begun[0].job, (progress.begun + progress.in_hand)[-1]
    violations, whole = judge_begun_job(work, job, progress._replace(later=[]), now)
    if violations or _outlasts_shift(work, progress.begun[-1], now) or _has_lost_relief(work, progress):
        return False
    journey = onward_journey(work, job, progress.begun)
    if whole or not isinstance(journey, Journey):
        return whole
    if journey.is_leaving and any(_is_a_ride(work, leg) for leg in progress.in_hand):
        return False  # no bus takes them further from the exit
    if last.destination != journey.gate:
        return work.may_leave_alone(journey, last.destination) or _stays_met(work, journey, last, now)
    # Someone who is dropped at the gate waits there for the apron bus.
    alone = time_window(work, journey).latest_on_time - last.end
    return journey.is_dropped or (work.gate_wait(journey) > 0 and 0 <= alone <= work.gate_wait(journey))


def _stays_met(work: Work, journey: Journey, last: Leg, now: int) -> bool:
    """Whether a leg ends a meeting, and no plan could take its passenger on."""
    return ends_meeting(work, last) and (is_too_late(work, journey, now) or bool(Obstacles(work).obstacle_to(journey)))


def _has_lost_relief(work: Work, progress: Progress) -> bool:
    """Whether a child waits in a lounge for someone who is no longer on shift then."""
    if progress.begun[-1].kind != "wait" or work.network.kind_of(progress.begun[-1].origin) != "lounge":
        return False
    duties = ((leg, work.duty_at(leg.worker, leg.start, leg.end)) for leg in progress.in_hand)
    return any(duty is None or not duty.shift.start <= leg.start < duty.shift.end for leg, duty in duties)


def _is_a_ride(work: Work, leg: Leg) -> bool:
    duty = work.duty_at(leg.worker, leg.start, leg.end)
    return duty is not None and duty.drives


def _outlasts_shift(work: Work, leg: Leg, now: int) -> bool:
    """Whether a wait under way goes on after its worker's shift. Other legs are finished by whoever began them."""
    duty = work.duty_at(leg.worker, leg.start, leg.end)
    return leg.kind == "wait" and leg.end > now and (duty is None or leg.end > duty.shift.end)


def _cut_short(begun: list[Leg], now: int) -> list[Leg]:
    """Legs that have begun, with any stay at the gate ending now."""
    return [replace(leg, end=now) if leg.kind in AT_GATE and leg.end > now else leg for leg in begun]
