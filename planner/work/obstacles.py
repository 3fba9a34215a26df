"""What a job asks of the roster, and the proof that no plan can do it."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from planner.model.lists import skills_words
from planner.model.rules import LIFT
from planner.model.wording import amount, count
from planner.work.blocks import Itinerary, Step
from planner.work.itineraries import Itineraries, time_window
from planner.work.jobs import Duty, Job, Journey, Reason, TaskJob
from planner.work.work import Work


class Demand(Struct, frozen=True, gc=False):
    """A step that every way of doing a job needs: `minutes` of work somewhere from `first` to `last`."""

    step: Step
    areas: tuple[str, ...]
    first: int
    last: int
    minutes: int


class Obstacles:
    """Finds what stands in the way of a day's jobs, whatever the plan."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self.itineraries = Itineraries(work)
        self._able: dict[tuple[object, ...], tuple[list[Duty], Counter[tuple[int, int]]]] = {}

    def obstacle(self, job_id: str) -> Reason | None:
        """Why no plan at all can do this job, if that can be proved."""
        work = self._work
        if job_id in work.blocked:
            return work.blocked[job_id]
        return self.obstacle_to(work.jobs[job_id])

    def why_never_done(self, job_id: str) -> Reason | None:
        """As `obstacle`, but a passenger whose connection is lost has one even if they can be met."""
        job = self._work.jobs.get(job_id)
        return job.stranded if isinstance(job, Journey) and job.is_lost else self.obstacle(job_id)

    def obstacle_to(self, job: Job) -> Reason | None:
        """As `obstacle`, for a job that need not be among the day's."""
        if isinstance(job, Journey) and (reason := self._too_little_time(job)):
            return reason
        for demand in self.demands(job):
            if reason := self.unmet(job, demand):
                return reason
        return None

    def quickest(self, job: Job) -> Itinerary:
        """The job's itinerary of fewest minutes; among equals, that with fewest lounge stays."""
        return min(reversed(self.itineraries.of(job)), key=lambda itinerary: itinerary.minutes)

    def demands(self, job: Job) -> Iterator[Demand]:
        """The job's steps that take time, each with the widest span in which it could be done."""
        (block,) = self.itineraries.of(job)[-1].blocks
        times = time_window(self._work, job)
        latest = max(times.latest_reach - self.quickest(job).minutes, times.ready)
        has_lounge_stay = len(self.itineraries.of(job)[0].blocks) > 1
        for step in block.steps:
            if step.kind == "wait":
                continue
            tied_to_pickup = step.kind == "deplane" or not has_lounge_stay
            start = min(latest, times.last_pickup) if tied_to_pickup else latest
            first, last = step.start.at(times.ready, times.close), step.end.at(start, times.close)
            # For a boarding, this is the shortest allowed.
            minutes = step.end.after_start - step.start.after_start
            if minutes > 0:
                areas = job.areas if isinstance(job, TaskJob) else (step.area,)
                yield Demand(step, areas, first, last, minutes)

    def able(self, job: Job, demand: Demand) -> list[Duty]:
        """The duties in the demand's area with the skills and the room for the job, at any hour."""
        return self._able_for(job, demand)[0]

    def _able_for(self, job: Job, demand: Demand) -> tuple[list[Duty], Counter[tuple[int, int]]]:
        """Also how many of them work each span of hours: there are few spans, however large the roster."""
        key = (demand.areas, job.needs, *((job.size, job.lift_areas) if isinstance(job, Journey) else ()))
        if key not in self._able:
            duties = [duty for duty in self._in_area(demand) if duty.can_take(job)]
            self._able[key] = duties, Counter((duty.shift.start, duty.shift.end) for duty in duties)
        return self._able[key]

    def _in_area(self, demand: Demand) -> list[Duty]:
        return [duty for area in demand.areas for duty in self._work.duties_by_area[area]]

    def _too_little_time(self, journey: Journey) -> Reason | None:
        times = time_window(self._work, journey)
        short = times.ready + self.quickest(journey).minutes - times.latest_reach
        if short <= 0:
            return None
        hhmm, shortest = self._work.clock.hhmm, self._work.rules.min_boarding_minutes
        is_for_boarding = journey.boards and not journey.is_dropped and short < shortest
        because = f", with the shortest boarding set to {shortest} min" if is_for_boarding else ""
        if journey.lands and times.ready >= times.close:
            return Reason("no_time", f"Lands at {hhmm(times.ready)}, but the gate closes at {hhmm(times.close)}")
        return Reason(
            "no_time",
            f"Ready at {hhmm(times.ready)} and due by {hhmm(journey.deadline)}, "
            f"but the journey takes {count(short, 'minute')} longer than that{because}",
            "min_boarding_minutes" if because else "",
        )

    def unmet(self, job: Job, demand: Demand) -> Reason | None:
        """Why even an idle roster has no crew for a demand; None if it has one."""
        found = 0
        for (start, end), workers in self._able_for(job, demand)[1].items():
            if _covers(start, end, demand):
                found += workers
                if found >= demand.step.crew:
                    return None
        return self._shortage(job, demand, found)

    def _shortage(self, job: Job, demand: Demand, found: int) -> Reason:
        """What the roster lacks, given that only `found` able workers are on shift for a demand."""
        crew = demand.step.crew
        where = f" in {demand.areas[0]}" if len(self._work.network.areas) > 1 else ""
        when = self._work.clock.span(demand.first, demand.last)
        on_shift = [duty for duty in self._in_area(demand) if _covers(duty.shift.start, duty.shift.end, demand)]
        if not on_shift:
            return Reason("no_shift", f"Nobody is on shift{where} for {when}")
        if found:
            who = count(found, "worker")
            return Reason("crew", f"Needs a crew of {crew} at {when}, with only {who}{where} able to do it")
        if not any(duty.is_skilled(job) for duty in on_shift):
            if on_shift[0].drives:
                sentence = f"Needs a vehicle with the skill “{LIFT}”, and none is on shift{where} at {when}"
                return Reason("skill", sentence, LIFT)
            return Reason("skill", f"Nobody on shift{where} at {when} has {skills_words(job.needs)}")
        assert isinstance(job, Journey)
        return Reason(
            "capacity",
            f"Nobody on shift{where} at {when} has room for this passenger, whose size is {amount(job.size)}",
        )


def _covers(start: int, end: int, demand: Demand) -> bool:
    # A move may be shared out between shifts, so any minute of it counts.
    needed = 1 if demand.step.kind == "move" else demand.minutes
    return min(end, demand.last) - max(start, demand.first) >= needed
