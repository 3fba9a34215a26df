"""Names stay out of exports that leave them out, and out of all that is sent to a cluster."""

import pickle
import re
import zipfile

import pytest
from PySide6.QtPdf import QPdfDocument

from planner.model.lists import Passenger
from planner.model.nameless import aliases
from planner.studies import cluster
from tests.cli.test_verbs import summary
from tests.days import day_folder, day_of, shared
from ui import command

NAMES = re.compile(rb"(?i)quarrington|zelda|wexlerby|yusuf|xavier")
LISTS = {
    "passengers": "id,name,codes,inbound,outbound,to,notes,seat,needs\n"
    "QUARRINGTON/ZELDA,Zelda Quarrington,WCHR,XA117,,,call Xavier,4A next to Xavier,\n"
    "wexlerby-1,,WCHS,6E123,XA204,,,,\n"
    "P3,Yusuf Wexlerby,DEAF,XA117,,Yusuf's car,,,\n"
    "P4,,WCHR,XA117,,,,Yusuf,ask for Zelda\n",
    "tasks": "id,name,place,start,minutes\nZelda's chair,Fetch chair for Mrs Quarrington,A1,2026-03-14 10:00,10\n",
}


def gateside(*words):
    return command.run([str(word) for word in words])


def contents(path):
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return b"".join(map(book.read, book.namelist()))
    if path.suffix == ".pdf":
        (document := QPdfDocument()).load(str(path))
        return "".join(document.getAllText(page).text() for page in range(document.pageCount())).encode()
    return path.read_bytes()


def naming(folder):
    return {path.name for path in folder.rglob("*") if path.is_file() and NAMES.search(contents(path))}


@pytest.mark.parametrize("case", ["", "names-leak", "names-leak-id"])
def test_an_export_without_names_has_none_in_any_file_and_is_still_a_day(qapp, tmp_path, case):
    day = shared("cases", case) if case else day_folder(tmp_path / "day", **LISTS)
    assert gateside("export", day, "--seconds", 0.1, "--out", tmp_path / "named") == 0
    assert naming(tmp_path / "named") >= {"results.xlsx", "duty-sheets.pdf", "passengers.csv"}
    out = tmp_path / "nameless"
    assert gateside("export", day, "--plan", tmp_path / "named" / "plan.csv", "--no-names", "--out", out) == 0
    assert naming(out) == set() and gateside("check", out / "day", out / "plan.csv") == 0


@pytest.mark.parametrize(
    ("ids", "hidden"),
    [
        (["P1", "17", "Walk-up 2", "A-0042"], []),
        (["PRM1", "PRM2", "LEE1"], ["LEE1"]),
        (["LEE1", "LEE2"], ["LEE1", "LEE2"]),
        (["X7K2LM", "Ida", "王1伟", "Passenger 1"], ["Ida", "X7K2LM", "王1伟"]),
    ],
)
def test_only_a_plain_id_is_kept_and_no_number_is_given_twice(ids, hidden):
    found = aliases(day_of(*(Passenger(one, "Ann Lee") for one in ids)))
    assert list(found) == hidden and len({*found.values(), *ids}) == len(hidden) + len(ids)


@pytest.fixture
def scheduler():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "processes": False, "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=0, **options) as made:
        yield made


def test_runs_go_to_a_cluster_without_names_and_come_back_as_they_would_be_here(
    tmp_path, monkeypatch, scheduler, capsys
):
    from distributed import Client

    sent, submit = [], Client.submit
    monkeypatch.setattr(
        Client, "submit", lambda *call, **more: sent.append(pickle.dumps(call[1:])) or submit(*call, **more)
    )
    scheduler.scale(1)
    day, results = day_folder(tmp_path / "day", **LISTS), []
    for where in (["--workers", 1], ["--cluster", scheduler.scheduler_address]):
        assert gateside("simulate", day, "--runs", 2, "--set", "pace_spread=4", *where, "--out", tmp_path / "out") == 0
        results.append((summary(tmp_path / "out") | {"seconds": 0}, capsys.readouterr().out))
    assert results[0] == results[1] and "Yusuf Wexlerby" in results[0][1]
    assert len(sent) == 2 and not any(NAMES.search(call) or "Björn".encode() in call for call in sent)


def test_a_cluster_with_no_workers_says_so(tmp_path, monkeypatch, scheduler, capsys):
    monkeypatch.setattr(cluster, "_SECONDS_FOR_WORKERS", 0)
    assert gateside("simulate", day_folder(tmp_path), "--runs", 1, "--cluster", scheduler.scheduler_address) == 2
    assert "has no workers" in capsys.readouterr().err
