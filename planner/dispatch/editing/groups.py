"""Several jobs that are moved at once, under one verdict: all of them or none."""

from collections.abc import Iterator, Sequence
from itertools import islice

from planner.dispatch.editing.draft import Draft
from planner.dispatch.editing.grabs import Grab
from planner.dispatch.editing.moves import Mover
from planner.dispatch.editing.proposal import Proposal
from planner.verdict.check import Verdict

# So many places are tried for each job, and so many of those are followed up with the other jobs, in all.
_PLACES_EACH, _MOST_TRIES = 3, 40


def mover_of(verdict: Verdict, grabs: Sequence[Grab]) -> Mover:
    """For one grab or several. The first is the one in the planner's hand."""
    return GroupMover(verdict, grabs) if len(grabs) > 1 else Mover(verdict, grabs[0])


class GroupMover(Mover):
    """To a worker, every job goes to that worker. In time, each stays with its own and moves by as many minutes."""

    def __init__(self, verdict: Verdict, grabs: Sequence[Grab]) -> None:
        super().__init__(verdict, grabs[0])
        self._members = [Mover(verdict, grab) for grab in sorted(grabs, key=lambda grab: grab.start)]
        self.grabs = [self.grab, *(one.grab for one in self._members if one.grab != self.grab)]
        self._jobs = tuple(dict.fromkeys(grab.job for grab in self.grabs))

    def _drafts_for(self, draft: Draft, worker: str) -> Iterator[Draft]:
        others = [one for one in self._members if one.grab.worker != worker]
        tries = iter(range(_MOST_TRIES + len(others)))

        def placed(so_far: Draft, left: Sequence[Mover]) -> Iterator[Draft]:
            if not left:
                yield so_far
            elif next(tries, None) is not None and {*left[0].grab.legs} <= {*so_far.legs_of(left[0].grab.job)}:
                valid = (one for one in left[0]._drafts_for(so_far, worker) if not one.violations)
                for one in islice(valid, _PLACES_EACH):
                    yield from placed(one, left[1:])

        return placed(draft, others) if others else iter(())

    def _refusal(self, worker: str) -> Proposal:
        """That of the first job which the worker cannot take even alone, or else of all as they were asked for."""
        others, draft = [one for one in self._members if one.grab.worker != worker], self._draft
        if refused := next((one for one in others if not one.first_fit(worker)), None):
            return refused.to_worker(worker)
        for one in others:
            draft = draft.with_job(one.grab.job, one._given_to(draft, worker))
        return Proposal(draft, self._jobs, worker)

    def to_time(self, start: int) -> Proposal:
        """The job in hand begins then, and the others move along."""
        delay, draft = start - self.grab.start, self._draft
        for one in self._members:
            if (alone := one.refusal_of_time(one.grab.start + delay)) is not None:
                return alone
            if {*one.grab.legs} <= {*draft.legs_of(one.grab.job)}:  # or it has moved with another part of its block
                draft = one.shifted(draft, delay)
        return Proposal(draft, self._jobs, self.grab.worker)

    def to_tray(self) -> Proposal:
        """Take every job out of the plan."""
        draft = self._draft
        for one in self._members:
            if (alone := one.to_tray()).refused_as:
                return alone
            draft = draft.with_job(one.grab.job, [])
        return Proposal(draft, self._jobs)

    def _is_with(self, worker: str) -> bool:
        return all(grab.worker == worker for grab in self.grabs)
