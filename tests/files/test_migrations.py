"""Projects of every format open whole, under the rules that they were saved with."""

import json
from pathlib import Path

import pytest

from planner.importers.day_folder import open_day
from planner.model.rules import Rules
from planner.storage.migrations import FORMAT_VERSION
from planner.storage.problems import InputError
from planner.storage.project import load_project, open_project, project_bytes, save_project

FIXTURES = Path(__file__).parents[1] / "fixtures"
OLDER = range(1, FORMAT_VERSION)
SAFETY = {"UMNR": "never_alone", "WCHS": "lift", "WCHC": "lift", "STCR": "lift"}


def saved(version):
    return json.loads((FIXTURES / f"format-{version}.gateside").read_bytes())


def reopened(tmp_path, document):
    (tmp_path / "a.gateside").write_text(json.dumps(document))
    return open_project(tmp_path / "a.gateside")


def holds(new, old):
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    return all(holds(*pair) for pair in zip(new, old, strict=True)) if isinstance(old, list) else new == old


@pytest.mark.parametrize("version", [*OLDER, FORMAT_VERSION])
def test_a_project_of_each_format_opens_whole(version):
    project, old = load_project(FIXTURES / f"format-{version}.gateside"), saved(version)["project"]
    assert project.day.airport.levels[0].backdrop.content.startswith(b"<svg") and project.plan.locked
    old["day"]["rules"].pop("service", None)
    for code, rule in SAFETY.items() if version in OLDER else ():
        old["day"]["rules"]["codes"].setdefault(code, {})[rule] = True
    assert holds(json.loads(project_bytes(project))["project"], old)


@pytest.mark.parametrize("version", [1, 2])
def test_rules_that_an_old_format_lacked_are_what_it_was_planned_under_and_not_the_defaults(version):
    rules = load_project(FIXTURES / f"format-{version}.gateside").day.rules
    assert (rules.boards_at_once, rules.gate_wait_minutes, rules.walk_up_share) == (1, 0, 0)
    steps = [(one.group, one.minutes, one.percent, one.cost) for one in rules.targets]
    assert steps == [(one.group, one.minutes, one.percent, 0) for one in Rules().targets]


def test_a_stored_service_table_becomes_targets_unless_there_were_some(tmp_path):
    document = saved(4)
    rules = document["project"]["day"]["rules"]
    rules["service"]["departing"] = [11, 22, 33]
    for stored, minutes in ((None, [11, 22, 33]), ([], [])):
        rules["targets"] = stored
        targets = reopened(tmp_path, document)[0].day.rules.targets
        assert [one.minutes for one in targets if one.group == "departing"] == minutes


def test_the_safety_rules_are_switched_on_once_with_a_notice_and_may_then_be_switched_off(tmp_path):
    opened = open_day(FIXTURES / "format-1.gateside")
    assert all(getattr(opened.project.day.rules.codes[code], rule) for code, rule in SAFETY.items())
    assert ["UMNR" in str(one) for one in opened.warnings] == [True, False] and "lift" in str(opened.warnings[1])
    save_project(tmp_path / "b.gateside", opened.project)
    assert open_project(tmp_path / "b.gateside") == (opened.project, [])
    assert open_project(FIXTURES / "format-4.gateside")[1] == []
    newest, notices = open_project(FIXTURES / f"format-{FORMAT_VERSION}.gateside")
    assert not newest.day.rules.codes["WCHS"].lift and notices == []


def test_a_project_holds_every_rule():
    assert saved(FORMAT_VERSION)["project"]["day"]["rules"].keys() == set(Rules.__struct_fields__)


@pytest.mark.parametrize(("key", "value"), [("codes", 7), ("codes", {"UMNR": []}), ("service", {"arriving": "soon"})])
def test_old_rules_that_are_damaged_get_a_message(tmp_path, key, value):
    document = saved(2)
    document["project"]["day"]["rules"][key] = value
    with pytest.raises(InputError, match="is damaged"):
        reopened(tmp_path, document)
