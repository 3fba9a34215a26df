"""The verbs beside Excel, on a share, in a pipe, and among other people's packages."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import gateside as public
import planner
from planner.cli import plan_verbs
from planner.storage import atomic
from planner.storage.shipped import SAMPLE_DAY
from tests.days import day_folder
from tests.office import everything_in, open_in_excel, share_refuses
from ui import command

ROOT = Path(__file__).parents[2]


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_PAUSES", ())
    return day_folder(tmp_path / "day")


def gateside(*words):
    return command.run([str(word) for word in words])


@pytest.mark.parametrize(
    ("words", "held"),
    [
        (("plan", "--method", "nearest"), "plan.csv"),
        (("export", "--seconds", 0.05, "--only", "workbook", "--only", "plan", "--only", "day"), "day/shifts.csv"),
        (("simulate", "--method", "nearest", "--runs", 1, "--workers", 1), "plan.csv"),
        (("staff", "--method", "nearest", "--calm", "--workers", 1), "summary.json"),
    ],
)
def test_a_verb_writes_all_or_nothing_and_names_the_file_to_close(day, tmp_path, monkeypatch, capsys, words, held):
    (out := tmp_path / "out").mkdir()
    (out / held).parent.mkdir(exist_ok=True)
    for name in ("plan.csv", "summary.json", "results.xlsx", "staffing.xlsx", held):
        (out / name).write_text("old")
    before = everything_in(out)
    open_in_excel(monkeypatch, out / held, only_just=True)
    assert gateside(words[0], day, *words[1:], "--out", out, "--overwrite") == 2
    said = capsys.readouterr()
    assert f"{out / held} could not be written: it is open" in said.err and "Wrote" not in said.out
    assert everything_in(out) == before


def test_a_file_that_is_open_is_named_before_any_time_is_spent(day, tmp_path, monkeypatch, capsys):
    (tmp_path / "plan.csv").write_text("old")
    open_in_excel(monkeypatch, tmp_path / "plan.csv")
    monkeypatch.delattr(plan_verbs, "solve_with_bar")
    assert gateside("plan", day, "--out", tmp_path, "--overwrite") == 2
    assert "plan.csv could not be" in capsys.readouterr().err


@pytest.mark.parametrize("words", ["plan day", "plan a.gateside", "plan a.xlsx", "generate a.geojson", "map a.osm"])
def test_a_share_that_refuses_is_said_to_be_unreadable(tmp_path, monkeypatch, capsys, words):
    verb, name = words.split()
    share_refuses(monkeypatch, tmp_path / "share")
    assert gateside(verb, tmp_path / "share" / name, "--out", tmp_path / "out") == 2
    assert f"{name}: cannot be read: Permission denied" in capsys.readouterr().err


def test_the_files_are_written_though_nobody_reads_the_output_and_other_packages_have_our_folders_names(day, tmp_path):
    for name in ("airports", "resources"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    path = os.pathsep.join(map(str, (tmp_path, ROOT, ROOT / "packaging" / "public")))
    reader, writer = os.pipe()
    os.close(reader)
    for words in ("generate line --passengers 5 --out made", "plan made --method nearest --out planned"):
        options = {"stdout": writer, "stderr": writer, "cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}}
        assert subprocess.call([sys.executable, "-m", "gateside", *words.split()], **options) == 0
    os.close(writer)
    assert {one.name for one in (tmp_path / "planned").glob("[!.]*")} == {"plan.csv", "summary.json"}


def test_a_closed_pipe_as_windows_tells_of_it_loses_no_files(day, tmp_path, monkeypatch):
    def write(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "pipe").open("w") as pipe, monkeypatch.context() as windows:
        windows.setattr(pipe, "write", write)
        windows.setattr(sys, "stdout", pipe)
        assert gateside("plan", day, "--method", "nearest", "--out", tmp_path) == 0
    assert (tmp_path / "plan.csv").exists()


def test_the_program_without_a_console_runs_a_verb(day, tmp_path, monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(sys, "argv", ["gateside-window", "plan", str(day), "--method=nearest", f"--out={tmp_path}"])
        for name in ("stdout", "stderr"):
            windows.setattr(sys, name, None)
        assert command.windowed() == 0
        sys.stdout.close()
        sys.stderr.close()
    assert (tmp_path / "plan.csv").exists()


def test_the_public_api_has_the_products_name_and_the_released_names_still_work():
    assert public.__all__ == planner.__all__ and public.__version__ == planner.__version__
    assert all(getattr(public, name) is getattr(planner, name) and name in dir(public) for name in planner.__all__)
    assert public.SAMPLE_DAY == SAMPLE_DAY
