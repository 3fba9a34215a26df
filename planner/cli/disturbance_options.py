"""`--calm`, `--replay`, `--delays` and `--set`. They change what a project assumes, or else the defaults."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.cli.findings import show_table
from planner.importers.values import parsers
from planner.model.wording import listing
from planner.simulation.delays import Delays, MeasuredDelays, ThesisDelays
from planner.simulation.disturbances import ADJUSTABLE, CALM, OF_THE_THESIS, Disturbances
from planner.storage.paths import is_gone
from planner.storage.problems import refuse
from planner.studies.basis import fit_table, pattern_words

_NAMED: dict[str, Delays] = {"real": MeasuredDelays(), "thesis": ThesisDelays()}


def disturbances_from(
    day: OpenDay,
    calm: bool,
    replay: bool,
    delays: str | None,
    changes: Sequence[str],
) -> Disturbances:
    values = dict(map(_change, changes))
    of_thesis = {name: values.pop(name) for name in OF_THE_THESIS if name in values}
    _refuse_clashes(delays, "--calm" if calm else "--replay" * replay, list(of_thesis))
    settings = CALM if calm else day.assumptions.disturbances
    if delays:
        settings = settings.with_delays(_delays(day, delays))
    elif replay:
        settings = replace(CALM, replay=True) if calm else settings.with_delays(None)
    return replace(_with_thesis(settings, of_thesis), **values)


def _refuse_clashes(delays: str | None, other: str, of_thesis: list[str]) -> None:
    if delays and other:
        raise refuse(f"--delays {delays}", f"cannot go with {other}, which has its own")
    if of_thesis and delays not in (None, "thesis"):
        raise refuse(f"--set {of_thesis[0]}", f"is one of the thesis's delays, and not of --delays {delays}")


def _with_thesis(settings: Disturbances, values: dict[str, float]) -> Disturbances:
    thesis = settings.delays if isinstance(settings.delays, ThesisDelays) else ThesisDelays()
    return replace(settings, delays=replace(thesis, **values)) if values else settings


def _change(change: str) -> tuple[str, Any]:
    name, _, text = change.partition("=")
    name, known = name.replace("-", "_"), OF_THE_THESIS | ADJUSTABLE
    if name not in known:
        raise refuse(f"--set {change}", f"is not a disturbance; use {listing(list(known), 'or')}")
    number = parsers.whole if name == "walk_ups" else parsers.number
    try:
        return name, parsers.flag(text) if name == "late_requests" else number(0, known[name][1])(text)
    except ValueError as error:
        raise refuse(f"--set {change}", str(error)) from None


def _delays(day: OpenDay, name: str) -> Delays:
    """Those of a file are fitted, and the fit is printed."""
    if name in _NAMED:
        return _NAMED[name]
    if is_gone(Path(name)):
        raise refuse(f"--delays {name}", "must be real, thesis, or a flight list that exists")
    delays, history = day.read_delays(Path(name))
    terminal.say(f"Delays fitted to {delays.source}", "bold")
    show_table(fit_table(delays, history))
    terminal.say(f"{pattern_words(delays)}\n")
    return delays
