import json
import random
from datetime import UTC, datetime, timedelta, timezone
from email.message import EmailMessage
from email.utils import format_datetime

import pytest

from planner.cli.app import run
from planner.importers.day_folder import write_day
from planner.importers.messages.mail import holds_messages, texts_in
from planner.importers.messages.message_reader import read_messages
from tests.days import at, day_of, shift, two_floors
from tests.depth import cases
from tests.messages import DATE, EMPTY, FLIGHTS, message, outlook_file, people, stamp

BODY = message("PAL", "1MÖLLER/IDAMRS .R/WCHS")
SENT = datetime(DATE.year, DATE.month, DATE.day, 5, 30, tzinfo=UTC)


def mail(body=BODY, sent=SENT, **how):
    made = EmailMessage()
    made["From"], made["Subject"] = "ops@airline.example", "PAL"
    made["Date"] = format_datetime(sent.astimezone(timezone(timedelta(hours=2))))
    made.set_content(body, **how)
    return made


def with_attachment(content, **how):
    made = mail("", SENT + timedelta(hours=isinstance(content, EmailMessage)))
    made.add_attachment(content, **how)
    return made


def both_forms():
    made = mail()
    made.add_alternative("<p>The same</p>", subtype="html")
    return made


FILES = {
    "plain.eml": mail().as_bytes(),
    "latin.eml": mail(charset="iso-8859-1", cte="base64").as_bytes(),
    "no-ending": mail(cte="quoted-printable").as_bytes(),
    "page.eml": mail("<style>p {}</style><p>" + BODY.replace("\n", "<br>\n") + "</p>", subtype="html").as_bytes(),
    "both.eml": both_forms().as_bytes(),
    "attached.eml": with_attachment(BODY.encode(), maintype="application", subtype="x", filename="a.txt").as_bytes(),
    "forwarded.eml": with_attachment(mail()).as_bytes(),
    "outlook.msg": outlook_file(BODY, SENT),
    "as-text.txt": f"From:\tOps\nSent:\t{SENT:%A, %B %d, %Y %I:%M %p}\nSubject:\tPAL\n\n{BODY}".encode("utf-16"),
    "telex.txt": message("PAL", "1MÖLLER/IDAMRS .R/WCHS", sent=stamp(0, "0530")).encode("windows-1252"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_saved_message_of_any_kind_gives_its_passenger_and_its_time(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name])
    texts, problems = texts_in([tmp_path])
    reading = read_messages(EMPTY, texts)
    assert people(reading)["Ida Möller"].notified == at("05:30") and problems == reading.unread == []
    assert holds_messages(tmp_path / name) and holds_messages(tmp_path)


def test_what_cannot_be_read_is_named_and_the_rest_is_read(tmp_path):
    scan = mail("See the scan")
    scan.add_attachment(b"%PDF\0", maintype="application", subtype="pdf", filename="scan.pdf")
    files = {"a.eml": scan.as_bytes(), "b.msg": FILES["outlook.msg"][:600], "c.xlsx": b"PK\0\0", "d.txt": BODY.encode()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    texts, problems = texts_in([tmp_path])
    assert [one.source for one in problems] == ["a.eml, attachment scan.pdf", "b.msg", "c.xlsx"]
    assert list(people(read_messages(EMPTY, texts))) == ["Ida Möller"]


def test_a_damaged_file_never_crashes(tmp_path):
    for seed in range(cases(100, 5000)):
        rng = random.Random(seed)
        name, content = rng.choice(list(FILES.items()))
        for _ in range(rng.randint(1, 4)):
            cut = rng.randrange(min(len(content), 1600))
            content = content[:cut] + rng.randbytes(1) + content[cut + 1 :]
        (tmp_path / name).write_bytes(content)
        texts, problems = texts_in([tmp_path / name])
        reading = read_messages(EMPTY, texts)
        assert reading.messages or reading.unread or problems, seed


def day_with_messages(folder, code):
    write_day(folder, day_of(*FLIGHTS, shift("Ana"), airport=two_floors(), airport_code=code))
    (folder / "passengers.csv").write_text("name,codes,inbound\nIda Möller,WCHR,QZ11\n", "utf-8")
    (folder / "Messages").mkdir()
    (folder / "Messages" / "a.eml").write_bytes(
        mail(BODY + message("PAL", "1LUND/OLE .R/WCHR", "?!", flight="QZ22")).as_bytes()
    )
    return folder


def test_a_day_folders_messages_are_planned_and_its_own_list_wins(tmp_path, capsys):
    day = day_with_messages(tmp_path / "day", "GSX")
    assert run(["plan", str(day), "--method", "nearest", "--out", str(tmp_path)]) == 0
    warnings = capsys.readouterr().err
    assert "a.eml, line 10: “?!”: is not understood" in warnings and "WCHR → WCHS" in warnings
    assert json.loads((tmp_path / "summary.json").read_text())["passengers"] == 2


def test_a_day_folders_messages_need_the_airports_code(tmp_path, capsys):
    assert run(["plan", str(day_with_messages(tmp_path / "day", None))]) == 2
    assert 'airport_code = "GSX"' in capsys.readouterr().err
