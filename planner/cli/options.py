"""The arguments and options that several verbs share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option


class LevelOfService(StrEnum):
    contract = "contract"
    adequate = "adequate"
    good = "good"
    standard = "standard"


def with_tiers(method: str, tiers: str | None) -> str:
    return f"{method}:{tiers}" if tiers else method


class Change(StrEnum):
    """How much a re-plan may change: as little as it can, more for better service, or all of the rest."""

    least = "least"
    more = "more"
    all = "all"


def _finite(seconds: float) -> float:
    if not 0 <= seconds <= 1e6:
        raise BadParameter("must be a number from 0 to 1,000,000")
    return seconds


Out = Annotated[Path | None, Option(metavar="DIR", help="Write plan.csv and summary.json to this folder.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace files even if this command did not write them.")]
MethodName = Annotated[
    str, Option("--method", metavar="M", help="auto, search, flow, exact, insertion, dispatch or nearest.")
]
Seconds = Annotated[float, Option(metavar="S", callback=_finite, help="The most time to spend solving.")]
Seed = Annotated[int, Option(metavar="N", help="Another seed gives other random choices.")]
Runs = Annotated[int, Option(metavar="N", min=1, max=100_000, help="How many seeded runs to make.")]
Calm = Annotated[bool, Option("--calm", help="No random disturbance. Requests still come when notified.")]
Delays = Annotated[
    str | None,
    Option(metavar="real|thesis|FILE", help="Measured ones, the thesis's, or a flight list with actual times."),
]
Changes = Annotated[
    list[str] | None, Option("--set", metavar="NAME=N", help="Adjust a disturbance, such as walk_ups=100.")
]
Workers = Annotated[int | None, Option(metavar="N", min=1, max=256, help="How many cores to use; else all.")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")]
Tiers = Annotated[str | None, Option(metavar="4321", help="The tiers that dispatch may use.")]
