"""Prints the tables of `docs/reference/benchmarks.md`: python -m tests.benchmarks DAYS [GROUP ...]"""

import argparse
import os
import tempfile
from importlib import import_module
from pathlib import Path

from tests.benchmarks.bench import Bench

GROUPS = ("search", "release", "moves", "exact", "simulation", "events", "staffing", "reading", "tracing", "window")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, help="the folder of benchmark days")
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}, or one table, as search.scaling")
    parser.add_argument("--seeds", type=int, default=3)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["GATESIDE_HOME"] = home
        for name in asked.groups or GROUPS:
            group, _, only = name.partition(".")
            for table in import_module(f"tests.benchmarks.{group}").TABLES:
                if only in ("", table.__name__):
                    table(Bench(asked.days, range(asked.seeds)))


if __name__ == "__main__":
    main()
