"""`staff`."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from msgspec import structs

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.cli.findings import findings_bytes, follow
from planner.importers.day_folder import day_contents
from planner.importers.values.shift_lengths import shift_lengths
from planner.model.day import Day
from planner.reports.summary import summary, write_results
from planner.simulation.run import policy_name
from planner.storage.output import RESULT_FILES, Output
from planner.storage.problems import refuse
from planner.studies.faults import FaultyLists, fault_words, faults_of
from planner.studies.findings import Finding
from planner.studies.generated_day import days_like
from planner.studies.pricing import priced
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.levels import Level
from planner.studies.staffing.patterns import AS_LISTED, Patterns
from planner.studies.staffing.roster import propose
from planner.studies.staffing.spare_shifts import spare_shifts
from planner.studies.trials import quick_plan
from planner.verdict.check import Verdict
from planner.work.work import Work

_PROPOSING = "Proposing a roster"
_CURE = (
    "A roster without them would be too small. Mend the lists; flights with no gate can have default_gates in the "
    "rules. Or give --skip-faults to go on without them"
)
_WORKBOOK, _PROPOSED_DAY = "staffing.xlsx", "proposed-day"


@dataclass(frozen=True)
class Questions:
    """What `staff` is asked besides the head count, which is on so many `generated` days if any."""

    generated: int
    spare_for: Level | None
    propose_for: Level | None
    shift_hours: str | None
    start_every: int | None

    def patterns(self, day: Day) -> Patterns:
        """The shifts that may be proposed: as asked, or else like the listed ones."""
        patterns = Patterns.like(day)
        if self.shift_hours is not None:
            try:
                patterns = replace(patterns, hours=shift_lengths(self.shift_hours))
                patterns.check(day.rules)
            except ValueError as error:
                raise refuse("--shift-hours", str(error)) from None
        if self.start_every is None:
            return patterns
        if self.start_every % 30 and self.start_every != AS_LISTED:
            raise refuse(f"--start-every {self.start_every}", "must be whole half hours, such as 30, 60 or 120")
        return replace(patterns, start_every_minutes=self.start_every)


def run_staff(day: OpenDay, setting: Setting, asked: Questions, runner: Runner, out: Output | None) -> None:
    """Follow the studies in turn, the roster first, until one is stopped. `out` gets each one's results as it ends."""
    began, method = time.perf_counter(), policy_name(day.work, setting.method)
    _refuse_faults(day.work, setting)
    studies = _studies(day.work.day, setting, asked, runner)
    if out:
        out.check((*RESULT_FILES, _WORKBOOK))
        if asked.propose_for:
            out.check_files(day_contents(out.folder / _PROPOSED_DAY, day.work.day))
    findings: dict[str, Finding] = {}
    verdict = None
    with runner:
        for title, study in studies.items():
            so_far = map(partial(priced, prices=day.work.rules.prices), study)
            if runner.stop.is_set() or not (found := follow(title, so_far, runner.stop)):
                break
            findings[title] = found
            if out:
                verdict = verdict or quick_plan(Work(day.work.day, day.work.network), setting.method)
                timing = {"seconds": round(time.perf_counter() - began, 3), "runs": max(setting.runs, asked.generated)}
                _write(out, verdict, {"method": method, **timing}, findings)
    if out and findings:
        terminal.say(f"Wrote summary.json, staffing.xlsx and a plan of the listed roster to {out.folder}")


def _refuse_faults(work: Work, setting: Setting) -> None:
    if (faults := faults_of(work)) and not setting.skips_faults:
        raise FaultyLists(f"{fault_words(work, faults)}\n{_CURE}")


def _write(out: Output, verdict: Verdict, figures: dict[str, object], findings: dict[str, Finding]) -> None:
    """Write all that has been found. The proposed day is written once, when its study has just ended."""
    for finding in findings.values():
        figures |= finding.summary
    more = {out.folder / _WORKBOOK: findings_bytes(list(findings.values()))}
    roster = findings[_PROPOSING].roster if list(findings) == [_PROPOSING] else None
    proposal = None if roster is None else structs.replace(verdict.work.day, shifts=roster)
    if proposal:
        more |= day_contents(out.folder / _PROPOSED_DAY, proposal)
    write_results(out, summary(verdict) | figures, verdict, more)
    if proposal:
        terminal.say(f"Wrote the day with the proposed roster to {out.folder / _PROPOSED_DAY}\n")


def _studies(day: Day, setting: Setting, asked: Questions, runner: Runner) -> dict[str, Iterator[Finding]]:
    studies, patterns = {}, asked.patterns(day)
    if asked.propose_for:
        studies[_PROPOSING] = propose(day, asked.propose_for, patterns, setting, runner)
    if asked.spare_for or (day.tasks and not day.passengers):
        studies["Finding spare shifts"] = spare_shifts(day, asked.spare_for or "adequate", setting, runner)
    days = days_like(day, asked.generated) if asked.generated else [day]
    # Beside a roster, the head count is only the comparison.
    is_rough = bool(asked.propose_for or asked.spare_for)
    return studies | {"Counting heads": HeadCount(days, setting, runner).study(is_rough)}
