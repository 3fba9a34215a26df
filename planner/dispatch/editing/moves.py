"""What a planner can do with a bar: give it to a worker, move it in time, swap it, or take it out."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from msgspec.structs import replace

from planner.dispatch.editing.blocks import MovableBlock, unstaffed, vacant_area
from planner.dispatch.editing.draft import Draft, job_legs
from planner.dispatch.editing.grabs import Grab, rest_of, why_fixed
from planner.dispatch.editing.placement import placements, starts_for
from planner.dispatch.editing.proposal import Proposal
from planner.model.plan import Leg
from planner.verdict.check import Verdict
from planner.work.gaps import gap_at
from planner.work.itineraries import Itineraries, time_window
from planner.work.jobs import Duty, Job, Journey, is_under_way, lands
from planner.work.obstacles import Obstacles
from planner.work.remaining_jobs import meeting_from_now

BEST_FEW = 5
_DRAFTS_COMPARED = 4
_ITINERARIES_TRIED = 3
_MINUTES_SEARCHED = 180
# For each taker asked for, so many of the first fits are worked out in full.
_SHORTLIST_FACTOR = 3
_SPREAD_STARTS, _LEAST_MINUTES_APART = 8, 2


class Mover:
    """Proposes moves of one grab on one plan. Answers are cached, since a drag asks the same again and again.

    On a day under way it works on the rest of the day alone. With `only_sooner` it tries only the times at which the
    passenger waits less or is no longer late, which is far quicker.
    """

    def __init__(self, verdict: Verdict, grab: Grab, *, only_sooner: bool = False) -> None:
        self.verdict, self._fixed, self._only_sooner = verdict, why_fixed(verdict, grab), only_sooner
        day, rest = rest_of(verdict)
        self.grab = grab if self._fixed else Grab(grab.job, tuple(map(day.leg_of, grab.legs)))
        # All that is being moved, and its jobs.
        self.grabs: list[Grab] = [self.grab]
        self._jobs: tuple[str, ...] = (grab.job,)
        self._work = rest.work
        self._job = None if self._fixed else _job_to_move(rest, grab)
        self._draft = Draft(rest, day=day)
        self._best: dict[str, Proposal] = {}
        self._first: dict[str, Proposal | None] = {}

    def first_fit(self, worker: str) -> Proposal | None:
        """The first way found for a worker to take the grab: quicker than the best, for lighting up rows."""
        if worker not in self._first:
            self._first[worker] = next(self._valid(self._drafts_for(self._draft, worker), worker), None)
        return self._first[worker]

    def to_worker(self, worker: str) -> Proposal:
        """Give the grab to a worker at the best time, shifting their unpinned jobs if need be."""
        if worker not in self._best:
            valid = islice(self._valid(self._drafts_for(self._draft, worker), worker), _DRAFTS_COMPARED)
            best = min(valid, key=lambda proposal: (proposal.change, len(proposal.draft.jobs)), default=None)
            self._best[worker] = best or self._refusal(worker)
        return self._best[worker]

    def takers(self, most: int = BEST_FEW) -> list[Proposal]:
        """Proposals for the other workers who could best take the grab, the best first."""
        others = (name for name in self._work.duties_by_worker if not self._is_with(name))
        fits = list(filter(None, map(self.first_fit, others)))
        likely = sorted(fits, key=lambda proposal: proposal.change)[: _SHORTLIST_FACTOR * most]
        return sorted((self.to_worker(fit.worker) for fit in likely), key=lambda proposal: proposal.change)[:most]

    def _is_with(self, worker: str) -> bool:
        return worker == self.grab.worker

    def to_time(self, start: int) -> Proposal:
        """The grabbed legs begin then, with the same worker, and the rest of their block goes along."""
        grab = self.grab
        if grab.is_break and not self._fixed:
            return self._break_at(start)
        if refusal := self.refusal_of_time(start):
            return refusal
        assert self._job is not None
        block = self._block(self._draft, self._job, grab.worker)
        start += block.start - grab.legs[0].start
        valid = next(self._valid(placements(self._draft, block, [start]), grab.worker), None)
        return valid or self._as_asked(block, start, grab.worker)

    def refusal_of_time(self, start: int) -> Proposal | None:
        """Why a job cannot begin then, whatever else its worker has to do; None if it may be tried."""
        if self._job is None:
            return self._unplannable()
        if is_under_way(self._job):
            return self._refused(f"{self._work.label(self.grab.job)} is under way, and cannot be kept waiting")
        if self._work.now is not None and start < self._work.now:
            return self._refused(f"Nothing new can start before now, {self._work.clock.hhmm(self._work.now)}")
        return None

    def shifted(self, draft: Draft, delay: int) -> Draft:
        """A draft with the grab's block so many minutes later, and nothing else moved out of its way."""
        assert self._job is not None
        block = self._block(draft, self._job, self.grab.worker)
        return _with_block_at(draft, block, block.start + delay)

    def nearest_time(self, start: int) -> Proposal | None:
        """The closest start to a refused one that would work, other than the present one."""
        for distance in range(1, 0 if self._fixed else _MINUTES_SEARCHED):
            for other in (start + distance, start - distance):
                if other == self.grab.legs[0].start:
                    return None
                if (proposal := self.to_time(other)).accepted:
                    return proposal
        return None

    def to_tray(self) -> Proposal:
        """Take the grabbed job out of the plan."""
        if self.grab.is_break:
            return self._refused("A break cannot be left out")
        if self._fixed or is_under_way(self._job):
            return self._refused(self._fixed or f"{self._work.label(self.grab.job)} is under way, and cannot be left")
        return Proposal(self._draft.with_job(self.grab.job, []), (self.grab.job,))

    def swap(self, other: Grab) -> Proposal:
        """Each of two grabs goes to the other's worker. One from the tray takes the other's place."""
        mine, theirs = self.grab, Mover(self.verdict, other)
        if self._fixed or theirs._fixed:
            return self._refused(self._fixed or theirs._fixed)
        other = theirs.grab
        if self._is_another_team(other.worker) or theirs._is_another_team(mine.worker):
            return self._refused("A passenger who is under way stays with their team")
        if self._job is None or theirs._job is None or mine.job == other.job or mine.worker == other.worker:
            return self._refused("To swap, pick two jobs of different workers")
        if not mine.legs:
            return theirs._swap_with_tray(self)
        if not other.legs:
            return self._swap_with_tray(theirs)
        return self._swap_workers(theirs)

    def _swap_with_tray(self, theirs: "Mover") -> Proposal:
        worker = self.grab.worker
        if not (left_out := self.to_tray()).accepted and left_out.refused_as:
            return left_out
        drafts = theirs._drafts_for(self._draft.with_job(self.grab.job, []), worker)
        best = self._best_swap(drafts, theirs.grab)
        return best or self._refused(theirs.to_worker(worker).sentence)

    def _swap_workers(self, theirs: "Mover") -> Proposal:
        mine, other = self.grab, theirs.grab
        cleared = self._draft.with_job(other.job, [])
        drafts = (
            both
            for half in islice(self._drafts_for(cleared, other.worker), _DRAFTS_COMPARED)
            for both in theirs._drafts_for(half.with_job(other.job, self._draft.old_legs(other.job)), mine.worker)
        )
        if best := self._best_swap(drafts, other):
            return best
        asked = self._draft.with_job(mine.job, self._given_to(self._draft, other.worker))
        asked = asked.with_job(other.job, theirs._given_to(self._draft, mine.worker))
        return Proposal(asked, (mine.job, other.job), other.worker)

    def _best_swap(self, drafts: Iterable[Draft], other: Grab) -> Proposal | None:
        valid = (Proposal(draft, (self.grab.job, other.job), other.worker) for draft in drafts if not draft.violations)
        return min(islice(valid, _DRAFTS_COMPARED), key=lambda proposal: proposal.change, default=None)

    def _valid(self, drafts: Iterable[Draft], worker: str) -> Iterator[Proposal]:
        return (Proposal(draft, self._jobs, worker) for draft in drafts if not draft.violations)

    def _given_to(self, draft: Draft, worker: str) -> list[Leg]:
        return [replace(leg, worker=worker) if leg in self.grab.legs else leg for leg in draft.legs_of(self.grab.job)]

    def _block(self, draft: Draft, job: Job, worker: str) -> MovableBlock:
        first = replace(self.grab.legs[0], worker=worker)
        return MovableBlock.containing(self._work, job, self._given_to(draft, worker), first)

    def _is_another_team(self, worker: str) -> bool:
        """Legs in hand stay with the team that has them, as the rules of a whole journey cannot be asked."""
        teams = ({duty.area for duty in self._work.duties_by_worker.get(one, ())} for one in (worker, self.grab.worker))
        return is_under_way(self._job) and not set.intersection(*teams)

    def _drafts_for(self, draft: Draft, worker: str) -> Iterator[Draft]:
        """Ways to give the grab to a worker, which the checker has yet to judge."""
        job = self._job
        if job is None or worker in self.verdict.plan.locked or self._is_another_team(worker):
            return
        for duty in self._work.duties_by_worker.get(worker, ()):
            if duty.shift.end < self._span[0] or duty.shift.start > self._span[1] or not duty.can_take(job):
                continue
            if not self.grab.legs:
                yield from self._from_tray(draft, job, duty)
            elif self.grab.legs[0].origin in self._work.network.areas[duty.area]:
                block = self._block(draft, job, worker)
                starts = starts_for(draft, block, duty)
                if self._only_sooner:
                    starts = [start for start in starts if block.cost(start) < block.cost(block.start)]
                yield from placements(draft, block, starts)

    @cached_property
    def _itineraries(self) -> list[list[list[Leg]]]:
        assert self._job is not None
        every = Itineraries(self._work).of(self._job)
        return [
            unstaffed(self._work, self._job, one) for one in dict.fromkeys((*every[:_ITINERARIES_TRIED], every[-1]))
        ]

    @cached_property
    def _span(self) -> tuple[int, int]:
        """The times outside which a shift is of no use to the job."""
        assert self._job is not None
        times = time_window(self._work, self._job)
        if self._only_sooner and self.grab.legs:
            return times.ready, self.grab.legs[0].start
        return times.ready, times.close + self._work.rules.max_hold

    def _from_tray(self, draft: Draft, job: Job, duty: Duty) -> Iterator[Draft]:
        """The worker takes each block that they can, at least one; whoever is free does the rest."""
        for template in self._itineraries:
            blocks, placed, took_one = list(template), draft, False
            for position in range(len(blocks)):
                own = _staffed_by(blocks[position], duty)
                block = MovableBlock(self._work, job, [*blocks[:position], own, *blocks[position + 1 :]], position)
                found = _first_to_suit_workers(placements(placed, block, starts_for(placed, block, duty)))
                took_one |= found is not None
                if found is None and (took_one or position + 1 < len(blocks)):
                    block = MovableBlock(self._work, job, blocks, position)
                    found = _first_to_suit_workers(placements(placed, block, _spread_starts(block)))
                if found is None:
                    break
                placed, blocks[position] = found, [leg for leg in found.jobs[job.id] if leg not in block.others]
            else:
                yield placed

    def _as_asked(self, block: MovableBlock, start: int, worker: str) -> Proposal:
        return Proposal(_with_block_at(self._draft, block, start), (self.grab.job,), worker)

    def _refusal(self, worker: str) -> Proposal:
        """What was asked for, as a proposal that says why the worker cannot take the grab."""
        if self.grab.is_break and not self._fixed:
            return Proposal(self._draft, (), worker, "A break stays with its worker")
        if self._job is None:
            return self._unplannable()
        if worker in self.verdict.work.duties_by_worker and worker not in self._work.duties_by_worker:
            return Proposal(self._draft, (), worker, f"The shift of {worker} is over")
        if self._is_another_team(worker):
            return Proposal(
                self._draft, (), worker, f"{self._work.label(self.grab.job)} is under way with another team"
            )
        if not self.grab.legs:
            return self._tray_refusal(self._job, worker)
        asked = self._draft.with_job(self.grab.job, self._given_to(self._draft, worker))
        return Proposal(asked, (self.grab.job,), worker)

    def _tray_refusal(self, job: Job, worker: str) -> Proposal:
        """The worker's own fault if there is one, or else the reason why the job is undone."""
        first = self._itineraries[0][0][0]
        duty = self._work.duty_at(worker, first.start, first.end)
        if duty is None:
            return Proposal(self._draft, (), worker, f"{worker} has no shift that can be worked")
        blocks = [_staffed_by(block, duty, anywhere=True) for block in self._itineraries[0]]
        last = MovableBlock(self._work, job, blocks, len(blocks) - 1)
        is_for_boarding = last.position or (isinstance(job, Journey) and job.in_care and job.boards)
        asked = self._as_asked(last, max(last.on_time, last.earliest) if is_for_boarding else last.start, worker)
        if not _suits_workers(asked.draft) or asked.accepted or asked.rule in ("skills", "locked"):
            return asked
        return Proposal(asked.draft, (), worker, self.verdict.undone[self.grab.job].sentence)

    def _unplannable(self) -> Proposal:
        whole, job = self.verdict, self.grab.job
        reason = whole.work.blocked.get(job) or whole.undone.get(job)
        return self._refused(self._fixed or (reason.sentence if reason else "This job is no longer in the lists"))

    def _refused(self, sentence: str) -> Proposal:
        return Proposal(self._draft, (), refused_as=sentence)

    def _break_at(self, start: int) -> Proposal:
        """The grabbed break at another time, taken where the worker then is, or else where they go next."""
        (old,) = self.grab.legs
        duty = self._draft.duty_of(old)
        if duty is None:
            return self._refusal(old.worker)
        gap = gap_at(duty, job_legs(self._draft.duty_legs(duty)), start)
        here = gap.place or old.origin
        proposals = []
        for place in (here, gap.next_place or here):
            moved = Leg("", "break", place, place, start, start + old.end - old.start, old.worker, pinned=True)
            proposals.append(Proposal(self._draft.with_break(duty, moved), (), old.worker))
        return next((proposal for proposal in proposals if proposal.accepted), proposals[0])


def _job_to_move(verdict: Verdict, grab: Grab) -> Job | None:
    """The job as the plan has it. From the tray it is the whole job, or a meeting if the connection cannot be made."""
    work, job = verdict.work, verdict.job(grab.job) if grab.legs else verdict.work.jobs.get(grab.job)
    if lands(job) and (job.stranded or (not grab.legs and Obstacles(work).obstacle_to(job))):
        return meeting_from_now(work, job, work.now, job.destination if job.stranded else "") or job
    return job


def _with_block_at(draft: Draft, block: MovableBlock, start: int) -> Draft:
    legs = [leg for leg in block.others + block.at(start) if vacant_area(leg.worker) is None]
    return draft.with_job(block.job.id, legs)


def _suits_workers(draft: Draft) -> bool:
    """Whether the changed duties keep their rules. A job's own rules must wait until it is whole."""
    return not any(duty.violations for duty in draft.duty_verdicts.values())


def _first_to_suit_workers(drafts: Iterator[Draft]) -> Draft | None:
    return next(filter(_suits_workers, drafts), None)


def _staffed_by(legs: list[Leg], duty: Duty, *, anywhere: bool = False) -> list[Leg]:
    """Fill a block's first vacancy in the worker's area; with `anywhere`, its very first if there is none."""
    fallback = legs[0].worker if anywhere else ""
    name = next((leg.worker for leg in legs if vacant_area(leg.worker) == duty.area), fallback)
    return [replace(leg, worker=duty.worker) if leg.worker == name else leg for leg in legs]


def _spread_starts(block: MovableBlock) -> list[int]:
    """Starts spread over all that a block allows, the cheapest first, for when its workers are still to be found."""
    apart = max((block.latest - block.earliest) // _SPREAD_STARTS, _LEAST_MINUTES_APART)
    starts = {block.on_time, block.latest, *range(block.earliest, block.latest, apart)}
    inside = (start for start in starts if block.earliest <= start <= block.latest)
    return sorted(inside, key=lambda start: (block.cost(start), abs(start - block.on_time)))
