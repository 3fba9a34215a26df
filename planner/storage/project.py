"""The `.gateside` file: one JSON document that holds a whole project. Opening one only ever parses it."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from planner.dispatch.fold import Lists, keeping_facts, listed_facts, with_record
from planner.dispatch.state import DayState
from planner.model.day import Day
from planner.model.facts import Fact
from planner.model.log import Log, LogEntry, with_entry
from planner.model.plan import Plan
from planner.model.sources import Sources
from planner.storage import atomic, limits
from planner.storage.migrations import FORMAT_VERSION, migrate
from planner.storage.problems import InputError, Problem, refuse
from planner.storage.soundness import check_project
from planner.studies.findings import SavedAnswer
from planner.studies.setting import Setting
from planner.work.work import Work

SUFFIX = ".gateside"
_FORMAT = "gateside project"


class Project(msgspec.Struct, frozen=True):
    day: Day = msgspec.field(default_factory=Day)
    plan: Plan | None = None
    # Whether the day has been edited since the plan was made.
    out_of_date: bool = False
    sources: Sources = Sources()
    log: Log = ()
    # They are written into the day and the plan as they come, and again whenever an edit or an undo would lose one.
    facts: tuple[Fact, ...] = ()
    # What every study and rehearsal assumes, and the last answer of each study by its name.
    assumptions: Setting = Setting()
    answers: dict[str, SavedAnswer] = {}

    @property
    def now(self) -> int | None:
        """The minute that the day has got to; None until it is under way."""
        return self.plan.past if self.plan else None

    @property
    def date(self) -> datetime.date | None:
        """The date that the lists were loaded for, unless they have since been moved to another."""
        # While a day's lists are replaced one by one, the flights lead.
        picked, own = self.sources.date, self.day.date
        if picked and self.day.flights:
            own = Day(flights=self.day.flights, rules=self.day.rules).date
        return picked if picked and (own is None or abs((own - picked).days) <= 1) else own

    def with_day(self, day: Day, plan: Plan | None = None, *, out_of_date: bool = False) -> "Project":
        """Another day and plan, from the same files."""
        return replace(self, day=day, plan=plan, out_of_date=out_of_date)

    def with_entry(self, entry: LogEntry) -> "Project":
        """The project with an event in its log, which is kept only on a day under way."""
        return self if self.now is None else replace(self, log=with_entry(self.log, entry))

    def with_now(self, now: int | None) -> "Project":
        """The same plan at another now. Going back forgets any word of where workers were."""
        if self.plan is None:
            return self
        goes_back = now is None or (self.now is not None and now < self.now)
        return replace(self, plan=replace(self.plan, past=now, whereabouts=() if goes_back else self.plan.whereabouts))

    def with_facts(self, facts: Sequence[Fact], like: Work) -> tuple["Project", Work]:
        """The project with these facts recorded, and its day's work, made quickly from one that is `like` it."""
        state = DayState(like.updated(self.day), self.plan or Plan())
        known = self._all_facts()
        state.take(facts)
        return replace(
            self, day=state.work.day, plan=state.plan(), out_of_date=True, facts=(*known, *facts)
        ), state.work

    def _all_facts(self) -> tuple[Fact, ...]:
        """With those that only the request list holds so far."""
        return self.facts if self.now is None else (*self.facts, *listed_facts(self.day, self.facts, self.now))

    def with_answers_of(self, present: "Project") -> "Project":
        """Answers lie outside undo, and stay with their date."""
        if self.answers is present.answers or self.answers == present.answers or self.date != present.date:
            return self
        return replace(self, answers=present.answers)

    def after(self, before: "Project") -> "Project":
        """This edit of the project `before`, with every fact of that one kept, unless it is of another day."""
        is_same_day = self.facts == before.facts and (self.facts or self.now is not None)
        if self.day is before.day or not is_same_day or self.day.rules.timezone != before.day.rules.timezone:
            return self
        facts = before._all_facts()
        kept = replace(self, day=keeping_facts(before.day, self.day, facts), facts=facts)
        return replace(kept, facts=kept._all_facts())

    def as_of(self, present: "Project") -> "Project":
        """This earlier project at the `present` one's now, with all that has happened: its facts and its record."""
        if present.plan is None or present.date != self.date or (self.plan is None and present.now is None):
            return self
        day = Lists(self.day).take(present.facts[len(self.facts) :])
        plan = with_record(self.plan or Plan(), present.plan)
        is_stale = self.out_of_date or day != self.day or plan.legs != (self.plan or Plan()).legs
        facts = self.facts + present.facts[len(self.facts) :]
        return replace(self, day=day, plan=plan, out_of_date=is_stale, log=present.log, facts=facts)


class _Stamp(msgspec.Struct):
    format: str
    version: int


class _File(_Stamp):
    project: Project


def project_bytes(project: Project) -> bytes:
    """The file's content. Equal projects give equal bytes."""
    return msgspec.json.encode(_File(_FORMAT, FORMAT_VERSION, project), order="deterministic") + b"\n"


def save_project(path: Path, project: Project) -> None:
    """Writes the whole file or, if that fails, leaves the old one."""
    atomic.write_bytes(path, project_bytes(project))


def load_project(path: Path) -> Project:
    """As `open_project`, without the notices."""
    return open_project(path)[0]


def open_project(path: Path) -> tuple[Project, list[Problem]]:
    """A project of any format so far, and a notice of whatever opening it has changed.

    Raises `InputError` if the file is damaged, no project, or from a newer Gateside.
    """
    content = limits.read_bytes(path, limits.MOST_PROJECT_BYTES)
    try:
        limits.check_nesting(path.name, content)
        stamp = msgspec.json.decode(content, type=_Stamp)
        if stamp.format != _FORMAT or stamp.version < 1:
            raise refuse(path.name, "is not a Gateside project")
        if stamp.version > FORMAT_VERSION:
            raise refuse(path.name, f"was saved by a newer Gateside (format {stamp.version}); update to open it")
        content, notices = migrate(content, stamp.version)
        project = msgspec.json.decode(content, type=_File).project
        check_project(path.name, project.day, project.plan, project.sources, project.log, project.facts)
    except InputError:
        raise
    except ValueError as error:
        cause = "is damaged" if _FORMAT.encode() in content[:100] else "is not a Gateside project, or is damaged"
        raise refuse(path.name, f"{cause} ({error}). The file has been left as it is") from error
    return replace(project, facts=project._all_facts()), [Problem(path.name, notice, fatal=False) for notice in notices]
