"""Opening the day that a verb is given."""

from pathlib import Path
from typing import Any

from planner.cli import terminal
from planner.cli.reading_options import DayArgument
from planner.importers.day_files import ColumnChoice, parse_column_choice
from planner.importers.day_folder import PLAN_FILE, ReadOptions, day_files_in, open_day
from planner.importers.delay_file import read_delays
from planner.importers.plan_file import read_plan
from planner.importers.tables.layout import ANY_WORD_COLUMN, meaning_key
from planner.model.day import Day
from planner.model.plan import Plan
from planner.model.sources import Answers
from planner.simulation.delays import MeasuredDelays
from planner.storage.output import Output
from planner.storage.problems import describe, refuse
from planner.work.work import Work


def _column_choice(text: str) -> ColumnChoice:
    try:
        return parse_column_choice(text)
    except ValueError as error:
        raise refuse(f"--column {text}", str(error)) from None


def _meaning(text: str) -> tuple[str, str]:
    word, equals, meaning = text.partition("=")
    if not equals or not word.strip():
        raise refuse(f"--means {text}", "must be TEXT=MEANING, like E=07:00-15:00")
    return meaning_key(ANY_WORD_COLUMN, word), meaning.strip()


def _read_options(given: DayArgument) -> ReadOptions:
    columns, meanings = list(map(_column_choice, given.column or ())), dict(map(_meaning, given.means or ()))
    choices: dict[str, Any] = {name: getattr(given, name) for name in ("date_order", "direction", "hours")}
    answers = Answers(
        timezone=given.timezone,
        encoding=given.encoding,
        join_codeshares=given.join_codeshares,
        local_times=given.local_times,
        leave_out_hidden=given.leave_out_hidden,
        meanings=meanings,
        **{name: choice and choice.value for name, choice in choices.items()},
    )
    return ReadOptions(answers, given.date.date() if given.date else None, columns)


class OpenDay:
    """Prints the warnings as it reads."""

    def __init__(self, given: DayArgument) -> None:
        path, options = given.day, _read_options(given)
        self._answers = options.answers
        opened = open_day(path, options)
        terminal.warn(describe(opened.warnings))
        self.path, self.name = path, path.resolve().stem
        beside = path if path.is_dir() else path.parent
        self._inputs = [path, *(beside / name for name in day_files_in(beside) if name != PLAN_FILE)]
        self.saved_plan, self.assumptions = opened.project.plan, opened.project.assumptions
        self.is_out_of_date = opened.project.out_of_date and self.saved_plan is not None
        self.work = Work(opened.project.day, opened.network)
        terminal.warn("\n".join(self.work.day.overwork()))
        # A folder's shifts were judged as they were read.
        for shift, fault in () if opened.network else self.work.unusable_shifts:
            terminal.warn(f"The shift of {shift.worker} is not used: {fault}")

    def read_plan(self, path: Path) -> Plan:
        self._inputs.append(path)
        plan, warnings = read_plan(path, self.work.day, self._answers.date_order)
        terminal.warn(describe(warnings))
        return plan

    def read_delays(self, path: Path) -> tuple[MeasuredDelays, Day]:
        self._inputs.append(path)
        return read_delays(path, self.work.rules.timezone, self._answers)

    def output(self, folder: Path, verb: str, overwrite: bool) -> Output:
        """Where a verb's results go. It also guards any plan that is read after this."""
        return Output(folder, verb, overwrite, self._inputs)
