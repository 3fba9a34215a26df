"""The news of a rehearsal: what happened in each minute, and how the dispatcher answered it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.dispatch.orders import Answer
from planner.dispatch.state import DayState, Legs
from planner.model import facts as kinds
from planner.model.facts import Fact
from planner.model.lists import Passenger
from planner.model.wording import some_of
from planner.verdict.check import Verdict
from planner.verdict.harms import harms_between
from planner.work.record import is_complete
from planner.work.work import Work


class Line(NamedTuple):
    words: str
    job: str = ""
    is_warning: bool = False


class News(NamedTuple):
    """What became known together in a `minute`, or what the planner did then; and what followed from it."""

    minute: int
    headlines: tuple[Line, ...]
    answers: tuple[Line, ...] = ()
    is_planners: bool = False


class Bulletin:
    """Collects the `news` of a run, the earliest first."""

    def __init__(self) -> None:
        self.news: list[News] = []
        self._legs: dict[str, Legs] = {}
        self._short: set[str] = set()

    def note(self, state: DayState, facts: Sequence[Fact], answer: Answer) -> None:
        """Small news is told only if the dispatcher acts on it."""
        label, is_planners = state.work.label, any(fact.source != kinds.SIMULATION for fact in facts)
        answers = [Line(label(one.job) + one.sentence.removeprefix(one.job), one.job) for one in answer.changes]
        # What the planner throws in is judged in full afterwards.
        answers += [line for line in self._fates(state) if not is_planners]
        headlines = [_headline(state, fact) for fact in facts if fact.words and not isinstance(fact, kinds.Asked)]
        news = [
            News(state.now, (_headline(state, fact),), (_who_meets(state, fact.row.id),), is_planners)
            for fact in facts
            if isinstance(fact, kinds.Asked)
        ]
        if headlines or (answers and not news):
            news.append(News(state.now, tuple(headlines) or (_small_headline(facts),), (), is_planners))
        self.news += news
        if answers:
            self.news[-1] = news[-1]._replace(answers=(*news[-1].answers, *answers))

    def note_move(self, state: DayState, words: str) -> None:
        self.news.append(News(state.now, (Line(words),), is_planners=True))
        self._fates(state)

    def add_effects(self, before: Verdict, after: Verdict) -> None:
        """Put who is served again, and who fares worse, first among the answers to the last news."""
        saved = [after.work.label(job) for job in before.undone if job in after.outcomes]
        lines = [Line(f"Now served: {some_of(saved)}")] if saved else []
        lines += (Line(harm.sentence, harm.job, is_warning=True) for harm in harms_between(before, after))
        if self.news:
            self.news[-1] = self.news[-1]._replace(answers=(*lines, *self.news[-1].answers))

    def _fates(self, state: DayState) -> list[Line]:
        """Of the jobs that were to be done in full and no longer are, and of those that are again."""
        work, known, self._legs, lines = state.work, self._legs, dict(state.legs), []
        for job in [job for job, legs in state.legs.items() if legs is not known.get(job) and job in work.jobs]:
            legs = state.legs[job]
            if legs and is_complete(work, legs[-1], state.now):
                lines += [Line(f"{work.label(job)} is in the plan again", job)] * (job in self._short)
                self._short.discard(job)
            elif known.get(job) and job not in self._short:
                self._short.add(job)
                lines.append(_dropped(work, job, legs))
        return lines


def _dropped(work: Work, job: str, legs: Legs) -> Line:
    words = "unserved" if isinstance(work.rows[job], Passenger) else "left undone"
    where = f", and gets no further than {legs[-1].destination}" if legs else ""
    return Line(f"As things stand, {work.label(job)} is {words}{where}", job, is_warning=True)


def _headline(state: DayState, fact: Fact) -> Line:
    """The simulator knows passengers only by their ids."""
    job = getattr(getattr(fact, "row", None), "id", "")
    if fact.source == kinds.SIMULATION and isinstance(fact, kinds.Asked | kinds.NeverCame):
        words = "New request: {}" if isinstance(fact, kinds.Asked) else "{} does not turn up"
        return Line(words.format(state.work.label(job)), job)
    return Line(fact.words, job)


def _who_meets(state: DayState, job: str) -> Line:
    name = getattr(state.work.rows.get(job), "name", "") or job
    if not (legs := state.legs.get(job)):
        return Line(f"Nobody can meet {name} yet", job, is_warning=True)
    return Line(f"{legs[0].worker} meets {name} at {legs[0].origin}, {state.work.clock.hhmm(legs[0].start)}", job)


def _small_headline(facts: Sequence[Fact]) -> Line:
    return Line(some_of(list(_small_news(facts)), 2) or "The dispatcher looks ahead")


def _small_news(facts: Sequence[Fact]) -> Iterator[str]:
    for fact in facts:
        if isinstance(fact, kinds.FlightTime):
            minutes = fact.expected - fact.row.time
            yield f"{fact.row.flight} is {abs(minutes)} min {'later' if minutes > 0 else 'earlier'}"
        elif isinstance(fact, kinds.TripEnds):
            yield f"{fact.worker} is {abs(fact.minutes)} min {'slower' if fact.minutes > 0 else 'quicker'} than planned"
