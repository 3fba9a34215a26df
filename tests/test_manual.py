"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import planner
from planner.model.rules import Rules
from planner.verdict.duty_rules import DUTY_RULES
from planner.verdict.job_rules import JOURNEY_RULES
from planner.verdict.row_rules import ROW_RULES
from tests.days import ONE_AT_A_TIME, day_folder
from ui.command import run

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text("utf-8")
    for path in (ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*/*.md")))
}


def blocks(page, language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGES[ROOT / page], re.DOTALL))


@pytest.mark.parametrize("page", ["README.md", "docs/reference/command-line.md"])
def test_the_commands_run(page, tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^gateside (.*)", blocks(page, "sh"), re.MULTILINE)
    assert commands and [run(shlex.split(words)) for words in commands] == [0] * len(commands)


def test_the_api_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/reference/api.md", "python"), {})
    assert "unserved" in capsys.readouterr().out


def test_the_changelogs_rules_plan_a_day_as_before(tmp_path):
    assert planner.load_day(day_folder(tmp_path, blocks("CHANGELOG.md", "toml"))).rules == Rules(**ONE_AT_A_TIME)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", PAGES.get(page, ""), re.MULTILINE)
    return {"", *(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)}


def test_every_link_leads_to_a_file_and_its_heading_and_the_readme_lists_every_page():
    links = [
        (path, (path.parent / file).resolve() if file else path, anchor)
        for path, text in PAGES.items()
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text)
    ]
    assert [link for link in links if not link[1].exists() or link[2] not in anchors(link[1])] == []
    assert PAGES.keys() - {target for path, target, _ in links if path.name == "README.md"} == {ROOT / "README.md"}


def test_every_public_name_rule_and_setting_is_in_the_manual():
    rules = [rule.__name__ for rule in (*DUTY_RULES, *JOURNEY_RULES, *ROW_RULES)]
    text = "".join(PAGES.values())
    assert [
        one for one in (*planner.__all__, *rules, *Rules.__struct_fields__) if not re.search(rf"`\[?{one}", text)
    ] == []
