"""The day that a verb is given, with the options that answer what its files leave open."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import datetime
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

DateOrder = StrEnum("DateOrder", ["dmy", "mdy"])
Direction = StrEnum("Direction", ["arrival", "departure"])
HourStyle = StrEnum("HourStyle", ["clock", "decimal"])


@dataclass(frozen=True)
class DayArgument:
    """Each field is one of the command line's parameters."""

    day: Annotated[Path, Argument(metavar="DAY", help="A day folder, a workbook or a saved project.")]
    date: Annotated[
        datetime | None, Option(formats=["%Y-%m-%d"], help="The day to pick from lists of many, or with no dates.")
    ] = None
    column: Annotated[
        list[str] | None, Option(metavar="LIST.FIELD=HEADER", help="Settle a column, like flights.scheduled=Sched dep.")
    ] = None
    means: Annotated[
        list[str] | None, Option(metavar="TEXT=MEANING", help="A shift code, phrase or status, like E=07:00-15:00.")
    ] = None
    date_order: Annotated[DateOrder | None, Option(help="How to read a date such as 03/04/2026.")] = None
    direction: Annotated[Direction | None, Option(help="For a flight list that does not say.")] = None
    hours: Annotated[HourStyle | None, Option(help="Whether 7.25 is 07:25 or 07:15.")] = None
    timezone: Annotated[str | None, Option(metavar="ZONE", help="The airport's zone, like Europe/London.")] = None
    local_times: Annotated[bool, Option("--local-times", help="Take times marked Z or +01:00 as local.")] = False
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of text files that are not UTF-8.")] = None
    join_codeshares: Annotated[
        bool, Option("--join-codeshares", help="Join flights listed once for each of their numbers.")
    ] = False
    leave_out_hidden: Annotated[bool, Option("--leave-out-hidden", help="Leave out hidden and struck-out rows.")] = (
        False
    )


def takes_day(verb: Callable[..., None]) -> Callable[..., None]:
    """Spells out a verb's first parameter, a `DayArgument`, as the separate ones that typer needs."""
    day, *options = inspect.signature(DayArgument).parameters.values()
    own = list(inspect.signature(verb).parameters.values())[1:]

    @wraps(verb)
    def spelled_out(**given: Any) -> None:
        verb(DayArgument(**{one.name: given.pop(one.name) for one in fields(DayArgument)}), **given)

    parameters = [day, *own, *options]
    spelled_out.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spelled_out.__annotations__ = {one.name: one.annotation for one in parameters}
    return spelled_out
