"""How long lists take to read, beside the libraries that only fetch their cells."""

import csv
import random
import tempfile
from datetime import date, datetime, timedelta
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from planner.importers.day_folder import ReadOptions, open_day
from tests.benchmarks.bench import heading, row, timed

FLIGHTS_A_DAY, PICKED = 822, date(2027, 5, 18)
HEADER = ["Flight", "A/D", "Scheduled", "Estimated", "Gate", "Airport", "Aircraft", "Status"]


def year_of_flights():
    rng = random.Random(0)
    for day in range(365):
        for number in range(FLIGHTS_A_DAY):
            scheduled = datetime(2027, 1, 1) + timedelta(day, minutes=rng.randrange(1440))
            estimated = scheduled + timedelta(minutes=rng.randrange(-10, 50))
            yield [
                f"XA{number + 1}",
                "AD"[number % 2],
                scheduled,
                estimated,
                f"G{rng.randrange(40)}",
                "OSL",
                "A320",
                "On time",
            ]


def write_csv(path):
    with path.open("w", newline="") as file:
        lines = (
            [f"{cell:%d/%m/%Y %H:%M}" if isinstance(cell, datetime) else cell for cell in line]
            for line in year_of_flights()
        )
        csv.writer(file).writerows([HEADER, *lines])


def write_xlsx(path, filtered=False):
    """A filter hides every row but the picked day's."""
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for number, line in enumerate(year_of_flights(), 1):
            sheet.write_row(number, 0, line)
            if filtered and line[2].date() != PICKED:
                sheet.set_row(number, None, None, {"hidden": True})


def cells_alone(path):
    if path.suffix == ".xlsx":
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    with path.open(newline="") as file:
        return list(csv.reader(file))


def one_day_of_a_year(bench):
    heading(
        f"One day from a year's {365 * FLIGHTS_A_DAY:,} flights",
        "File",
        "Gateside",
        "Fetching the cells alone",
        "Budget",
    )
    kinds = {
        "CSV": ("csv", write_csv),
        "xlsx": ("xlsx", write_xlsx),
        "xlsx, filtered": ("xlsx", lambda path: write_xlsx(path, True)),
    }
    for title, (suffix, write) in kinds.items():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "places.csv").write_text("place,kind\n" + "".join(f"G{gate},gate\n" for gate in range(40)))
            write(path := folder / f"flights.{suffix}")
            opened, seconds = timed(open_day, folder, ReadOptions(day=PICKED))
            assert FLIGHTS_A_DAY <= len(opened.project.day.flights) < FLIGHTS_A_DAY + 50
            row(title, f"{seconds:.1f} s", f"{timed(cells_alone, path)[1]:.1f} s", "10 s")


TABLES = (one_day_of_a_year,)
