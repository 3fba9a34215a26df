"""The newer rules in `rules.toml`, workbooks, maps, generated days and the sample."""

import tomllib
from typing import get_args

import pytest
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.importers.day_folder import open_day, write_day
from planner.importers.maps.reader import read_map
from planner.importers.rule_sheets import rule_tables
from planner.model.rules import WHEELCHAIR, Group, Rules, Target
from planner.model.tables import ReportTable
from planner.reports.workbook_writer import template_bytes, workbook_bytes
from planner.storage.problems import InputError
from planner.storage.rules_file import rules_bytes
from planner.storage.shipped import SAMPLE_DAY
from tests.cli.test_verbs import gateside
from tests.days import day_folder, day_of, solved, two_floors
from tests.files.sheets import Styled, workbook


def rules_of(tmp_path, text):
    return open_day(day_folder(tmp_path / "day", text)).project.day.rules


def test_targets_and_codes_are_read(tmp_path):
    rules = rules_of(tmp_path, '[codes.XYZ]\nlift = true\n[[targets]]\ngroup = "Arriving"\nminutes = 20\ncost = 100')
    assert rules.targets == (Target("arriving", 20, 100, 100),)
    assert rules.codes["XYZ"] == replace(WHEELCHAIR, lift=True) and {"STCR", "POXY"} <= rules.codes.keys()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[targets]]\ngroup = "transfer"\nminutes = 5', "number 1: group “transfer” must be arriving, "),
        ('[[targets]]\ngroup = "arriving"', "minutes must be given"),
        (
            '[[targets]]\ngroup = "arriving"\nminutes = 5\npercent = 120',
            "percent “120” must be a number of at most 100",
        ),
        ('[[targets]]\ngroup = "arriving"\nminutes = 5\nprice = 1', "price is not part of a target"),
        ('[[targets]]\ngroup = "arriving"\nminutes = 5\n' * 2, "number 2: arriving has a target of 5 minutes already"),
        ("[targets]\nminutes = 5", "must be a list"),
        ("[service]\narriving = [5, 10]", "must have three steps"),
        ("boards_at_once = 0", "at least 1"),
        ('[codes.WCHS]\nlift = "perhaps"', "must be true or false"),
    ],
)
def test_a_rule_that_cannot_be_used_is_refused_with_its_line(tmp_path, text, words):
    with pytest.raises(InputError, match=r"rules\.toml, row 1") as refusal:
        rules_of(tmp_path, text)
    assert words in str(refusal.value)


def test_templates_generated_days_and_the_sample_have_the_defaults(tmp_path):
    (tmp_path / "lists.xlsx").write_bytes(template_bytes())
    assert gateside("generate", "hub", "--passengers", "80", "--out", tmp_path / "made") == 0
    for path in (tmp_path / "lists.xlsx", tmp_path / "made", SAMPLE_DAY):
        opened = open_day(path)
        assert opened.project.day.rules == Rules() and opened.warnings == ()
    assert solved(open_day(tmp_path / "made").project.day).undone == {}
    assert open_day(day_folder(tmp_path / "plain")).project.day.rules == Rules()


def test_the_sample_day_has_a_heavy_flight_and_an_ambulift_and_is_served_whole():
    day = open_day(SAMPLE_DAY).project.day
    verdict = solved(day, iterations=20_000)
    assert verdict.undone == {} and any(leg.worker.startswith("Ambulift") and leg.job for leg in verdict.plan.legs)
    assert max(sum(one.outbound == flight.flight for one in day.passengers) for flight in day.flights) >= 24


def test_a_bad_cell_of_a_workbooks_rules_is_named(tmp_path):
    folder = day_folder(tmp_path / "day")
    (folder / "rules.toml").unlink()
    rules, targets = rule_tables(Rules())
    for tables, words in (
        (
            [ReportTable("rules", rules.header, [*rules.rows[:3], ["max_hold", "long"]])],
            r"rules.*row 5.*max_hold = long",
        ),
        ([ReportTable("targets", targets.header, [["arriving", "soon", "80", ""]])], r"targets.*row 2.*minutes “soon”"),
        ([ReportTable("targets", targets.header, [["arriving", "5", "", ""]])], r"targets.*row 2.*percent must be"),
        ([ReportTable("rules", rules.header, [*rules.rows, ["boards_at_once", "5"]])], r"row \d+.*given as 3 above"),
    ):
        (folder / "ours.xlsx").write_bytes(workbook_bytes(tables))
        with pytest.raises(InputError, match=words):
            open_day(folder)


def test_a_workbooks_targets_are_read_as_excel_shows_them(tmp_path):
    folder = day_folder(tmp_path / "day")
    (folder / "rules.toml").unlink()
    header = ["group", "minutes", "percent"]
    shares = [Styled(0.8, format={"num_format": "0%"}), "97.5%", Styled(1, format={"num_format": "0%"})]
    workbook(folder / "ours.xlsx", targets=[header, *(["Arriving, prebooked", *step] for step in enumerate(shares))])
    assert [(one.group, one.percent) for one in open_day(folder).project.day.rules.targets] == [
        ("arriving", percent) for percent in (80, 97.5, 100)
    ]
    workbook(folder / "ours.xlsx", targets=[header])
    assert open_day(folder).project.day.rules == Rules()


@pytest.mark.parametrize(
    "rules", [Rules(), Rules(codes={"XYZ": WHEELCHAIR}, targets=(), max_wait_arriving=0, timezone="Asia/Tokyo")]
)
def test_a_rules_file_holds_every_value_so_that_no_default_can_change_it(tmp_path, rules):
    stored = tomllib.loads(rules_bytes(rules).decode())
    assert stored.keys() == set(Rules.__struct_fields__) and stored["codes"].keys() >= Rules().codes.keys()
    assert all(stored["codes"][code].keys() == set(WHEELCHAIR.__struct_fields__) for code in rules.codes)
    assert rules_of(tmp_path, rules_bytes(rules).decode()) == rules


def test_a_service_table_is_read_as_the_targets_that_it_stood_for(tmp_path):
    targets = rules_of(tmp_path, "[service]\npercent = [70, 90, 99]\nnot_prebooked = [20, 30, 30]").targets
    steps = {group: [(one.minutes, one.percent) for one in targets if one.group == group] for group in get_args(Group)}
    assert steps["arriving"] == [(5, 70), (10, 90), (20, 99)] and not any(one.cost for one in targets)
    assert steps["arriving_not_prebooked"] == steps["departing_not_prebooked"] == [(20, 70), (30, 99)]
    for text in ("targets = []\n[service]\npercent = [70, 90, 99]", "service = {}\ntargets = []"):
        assert rules_of(tmp_path, text).targets == ()


def test_passenger_minutes_are_added_once_and_only_with_a_passenger(tmp_path):
    drawing = two_floors()
    plain = Network(drawing, Rules()).areas["Terminal"]
    lift = {one.id for one in drawing.corridors if one.minutes == 1}
    checked = edits.change(drawing, lift, passenger_minutes=8.0)
    write_day(tmp_path, day_of(airport=checked))
    for airport in (checked, read_map(tmp_path / "airport.geojson")[0]):
        area = Network(airport, Rules()).areas["Terminal"]
        added = [
            area.minutes("Door", "G2", pace) - plain.minutes("Door", "G2", pace)
            for pace in (Pace.ALONE, Pace.STEP_FREE)
        ]
        assert added == [0, 8]
