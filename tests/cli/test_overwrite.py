"""No verb replaces what it did not write, or its own input, without `--overwrite`."""

import pytest

from planner.importers.maps.writer import geojson_bytes
from planner.storage.output import RECORD
from tests.days import day_folder, two_floors
from tests.office import everything_in
from ui import command

QUICK = "--method nearest"
# Each verb's words, and a file that it writes.
VERBS = [
    (f"plan day {QUICK} --out out", "out/plan.csv"),
    (f"plan day {QUICK} --out out", "out/summary.json"),
    ("check day given/plan.csv --out out", "out/plan.csv"),
    (f"simulate day {QUICK} --runs 1 --workers 1 --out out", "out/plan.csv"),
    (f"staff day {QUICK} --calm --workers 1 --out out", "out/staffing.xlsx"),
    ("export day --plan given/plan.csv --only day --out out", "out/day/passengers.csv"),
    ("export day --plan given/plan.csv --only workbook --out out", "out/results.xlsx"),
    ("export day --plan given/plan.csv --only plan --out out", "out/plan.csv"),
    ("generate line --passengers 5 --out out", "out/shifts.csv"),
    ("generate line --passengers 5 --out out/a.gateside", "out/a.gateside"),
    ("template out/lists.xlsx", "out/lists.xlsx"),
    ("map terminal.geojson --out out/airport.geojson", "out/airport.geojson"),
]


def gateside(words):
    return command.run(words.split())


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    day_folder(tmp_path / "day")
    (tmp_path / "terminal.geojson").write_bytes(geojson_bytes(two_floors()))
    assert gateside(f"plan day {QUICK} --out given") == 0


@pytest.mark.parametrize(("words", "name"), VERBS)
def test_a_verb_writes_again_over_its_own_files_but_not_over_one_that_is_the_users(tmp_path, capsys, words, name):
    assert gateside(words) == gateside(words) == 0
    (tmp_path / name).write_text("mine")
    for _ in ("changed since", "never ours"):
        before = everything_in(tmp_path)
        assert gateside(words) == 2 and everything_in(tmp_path) == before
        assert name.partition("/")[2] in (said := capsys.readouterr().err).replace("\\", "/") and "--overwrite" in said
        (tmp_path / "out" / RECORD).write_text("damaged")
    assert gateside(f"{words} --overwrite") == gateside(words) == 0 and (tmp_path / name).read_bytes() != b"mine"


@pytest.mark.parametrize(
    "words",
    [
        f"plan day {QUICK} --from given/plan.csv --out given",
        f"simulate day {QUICK} --runs 1 --workers 1 --from given/plan.csv --out given",
        "export made/day --no-names --seconds 0.1 --only day --out made",
        "generate made/day --passengers 5 --out made/day",
        "map terminal.geojson --out terminal.geojson",
    ],
)
def test_a_verb_keeps_its_own_input_even_if_gateside_wrote_it(tmp_path, capsys, words):
    assert gateside("export day --plan given/plan.csv --only day --out made") == 0
    before = everything_in(tmp_path)
    assert gateside(words) == 2 and "that this command reads" in capsys.readouterr().err
    assert everything_in(tmp_path) == before and gateside(f"{words} --overwrite") == 0


def test_one_verb_does_not_take_anothers_day_for_its_own(tmp_path):
    assert gateside("export day --plan given/plan.csv --only day --out out") == 0
    lists = everything_in(tmp_path / "out" / "day")
    assert gateside("generate line --passengers 5 --out out/day") == 2
    assert gateside(f"simulate day {QUICK} --runs 1 --workers 1 --out out") == 0
    assert everything_in(tmp_path / "out" / "day") == lists


def test_results_share_a_folder_and_a_plan_is_exported_beside_itself():
    for words in ("check day given/plan.csv", "export day --plan given/plan.csv --only plan", f"plan day {QUICK}"):
        assert gateside(f"{words} --out given") == 0
