"""A study's findings, printed as they come and written as a workbook."""

import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress

from planner.cli import terminal
from planner.model.tables import ReportTable
from planner.reports.workbook_writer import workbook_bytes
from planner.studies.findings import Finding
from planner.studies.runners import Stopped

# Of the tables after the first. The workbook has them whole.
_MOST_ROWS, _MOST_COLUMNS = 24, 10


def show_table(table: ReportTable, most: int | None = None) -> None:
    """Print a table, or its first rows. An empty one prints nothing."""
    if table.rows:
        terminal.table(table.header, table.texts()[:most])
        if most and len(table.rows) > most:
            terminal.say(f"… and {len(table.rows) - most} more")


def follow(title: str, findings: Iterable[Finding], stop: threading.Event) -> Finding | None:
    """Show a study's progress and its first answer, then what it found. Stopping it keeps what it had."""
    last, has_answered, has_confirmed = None, False, False
    with terminal.progress_bar(title, stop) as show, suppress(Stopped):
        for last in findings:
            show(last.fraction, last.doing or last.sentence[:90])
            if last.fraction < 1 and last.is_confirmed and not has_confirmed:
                has_answered = has_confirmed = True
                terminal.say(f"{last.sentence} Comparing it with today…")
            elif last.fraction < 1 and last.has_answer and not has_answered:
                has_answered = True
                terminal.say(f"A first answer, to be refined: {last.sentence}")
    if last:
        _show_finding(last, "Stopped. " if stop.is_set() else "")
    return last


def _show_finding(finding: Finding, before: str) -> None:
    terminal.say(before + finding.sentence, "bold")
    for note in finding.notes:
        terminal.say(note)
    for number, table in enumerate(finding.tables):
        if number == 0:
            show_table(table)
        elif len(table.header) <= _MOST_COLUMNS:
            show_table(table, _MOST_ROWS)
    terminal.say()


def findings_bytes(findings: Sequence[Finding]) -> bytes:
    """A workbook that opens with each answer and its assumptions."""
    tables = [finding.in_short() for finding in findings] + [
        table for one in findings for table in (*one.tables, *one.sheets)
    ]
    return workbook_bytes(tables)
