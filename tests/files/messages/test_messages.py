import random
from datetime import timedelta

import pytest
from msgspec.structs import replace

from planner.importers.messages.message_reader import NoAirportCode
from planner.importers.messages.requests import NOT_ON_PSM
from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan
from planner.storage.project import load_project, save_project
from tests.days import at
from tests.depth import cases
from tests.messages import DATE, EMPTY, FLIGHTS, ON, message, people, read, stamp

DAY, EVE = f"{DATE.day:02}", f"{DATE - timedelta(days=1):%d%b}".upper()
PAL = message(
    "PAL",
    "1VOSS/IDAMRS .L/K7Q2PX .R/WCHS",
    "1LUND/OLEMR .R/WCHC HK1 OWN POWER",
    ".RN/CHAIR",
    ".R/WCBD",
    f".O/QZ22Y{DAY}GSXBRN1100",
    sent=stamp(2),
)
CAL = message("CAL", "ADD", "1ROTH/EVAMS .R/BLND", "CHG", "1VOSS/IDAMRS .R/WCHC", sent=stamp(1))
PSM = message(
    "PSM",
    "WCHC 000C 002Y",
    "C CLASS NIL",
    "Y CLASS 2PAX/3SSR",
    "1VOSS/IDA 012C",
    " WCHC",
    "1LUND/OLEMR 14D",
    f" QZ22Y{DAY}BRN",
    " WCHC OWN POWER CHAIR",
    "      WITH DOG",
    " WCBD",
    sent=stamp(0, "0630"),
)


def with_passengers(project, *rows):
    return replace(project, day=replace(project.day, passengers=rows))


def test_a_pal_gives_its_passengers_with_their_notice():
    reading = read(PAL)
    sent = at("09:00") - 2 * 1440
    assert reading.project.day.passengers == (
        Passenger("P1", "Ida Voss", ("WCHS",), "QZ11", notified=sent, prebooked=True),
        Passenger(
            "P2", "Ole Lund", ("WCHC", "WCBD"), "QZ11", "QZ22", notified=sent, prebooked=True, notes="OWN POWER CHAIR"
        ),
    )
    assert reading.unread == reading.notes == [] and len(reading.merged.added) == 2


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("timed", [True, False])
def test_the_three_kinds_hold_in_order_of_time_however_they_come(order, together, timed):
    texts = [(PAL, CAL, PSM)[at] if timed else (PAL, CAL, PSM)[at].split("\n", 2)[2] for at in order]
    reading = read(*texts) if together else read(texts[2], onto=read(texts[1], onto=read(texts[0]).project).project)
    found = {name: (one.codes, one.seat, one.outbound, one.notes) for name, one in people(reading).items()}
    assert found == {
        "Ida Voss": (("WCHC",), "12C", "", ""),
        "Ole Lund": (("WCHC", "WCBD"), "14D", "QZ22", "OWN POWER CHAIR WITH DOG"),
        "Eva Roth": (("BLND",), "", "", NOT_ON_PSM),
    }
    assert people(reading)["Ida Voss"].notified == (at("09:00") - 2 * 1440 if timed else None)


def test_reading_again_changes_nothing_even_after_saving(tmp_path):
    save_project(tmp_path / "a.gateside", first := read(PAL, CAL, PSM).project)
    again = read(PAL, CAL.split("\n", 2)[2], onto=load_project(tmp_path / "a.gateside"))
    assert again.project == first and again.repeats == 2 and not again.merged.clashes


def test_a_cal_deletes_renames_and_can_delete_a_second_time():
    gone, back = ("DEL", "1VOSS/IDAMRS"), ("ADD", "1VOSS/IDAMRS .R/WCHR")
    first = read(PAL).project
    renamed = read(message("CAL", *gone, "ADD", "1VOSS/ADAMRS .R/WCHS"), onto=first)
    assert list(people(renamed)) == ["Ole Lund", "Ada Voss"] and renamed.merged.removed == ["Ida Voss (P1) on QZ11"]
    texts = [message("CAL", *lines, sent=stamp(1, f"1{hour}00")) for hour, lines in enumerate((gone, back, gone))]
    assert "Ida Voss" in people(read(*texts[:2], onto=first)) and "Ida Voss" not in people(read(*texts, onto=first))
    other_class = people(read(message("CAL", *back, "-GSX C", *gone, sent=stamp(0, "0100")), onto=first))["Ida Voss"]
    assert (other_class.id, other_class.codes, other_class.notified) == ("P1", ("WCHR",), at("09:00") - 2 * 1440)


def test_a_new_pal_replaces_the_old_only_once_it_is_whole():
    first = read(PAL).project
    start = message("PAL", "1NEW/ANN .R/WCHR", sent=stamp(1), end="ENDPART1")
    rest = message("PAL", "1LUND/OLEMR .R/WCHC", sent=stamp(1), part=2)
    assert list(people(read(start, onto=first))) == ["Ida Voss", "Ole Lund", "Ann New"]
    assert list(people(read(rest, start, onto=first))) == ["Ole Lund", "Ann New"]
    garbled = read(message("PAL", "1V0SS/ID?MRS .R/WCHS", "1LUND/OLEMR .R/WCHC", sent=stamp(1)), onto=first)
    assert "Ida Voss" in people(garbled) and "takes nobody off" in str(garbled.notes[0])


def test_a_codeshares_own_pal_takes_nobody_off_the_operators():
    assert len(people(read(PAL, message("PAL", "1NEW/ANN .R/WCHR", flight="QY711", sent=stamp(1))))) == 3


def test_a_transfer_in_two_pals_and_a_psm_is_one_passenger_with_the_earliest_notice():
    inbound = message("PAL", "1LUND/OLEMR .R/WCHR", flight="QY711", sent=stamp(1))
    onward = message("PAL", f"1LUND/OLEMR .R/WCHS .I/QZ11Y{DAY}AYR", flight="QZ22", sent=stamp(3))
    aboard = message("PSM", "1LUND/OLE 3A", " WCHR")
    for reading in (read(aboard, inbound, onward), read(onward, aboard, onto=read(inbound).project)):
        (lund,) = reading.project.day.passengers
        assert (lund.inbound, lund.outbound, lund.codes, lund.seat) == ("QZ11", "QZ22", ("WCHS",), "3A")
        assert lund.notified == at("09:00") - 3 * 1440


def test_two_rows_become_one_when_a_connection_is_named_and_a_day_trip_stays_two():
    apart = read(message("PAL", "1LUND/OLE .R/WCHR"), message("PAL", "1LUND/OLE .R/WCHR", flight="QZ22"))
    assert len(apart.project.day.passengers) == 2
    joined = read(message("CAL", "CHG", f"1LUND/OLE .O/QZ22Y{DAY}BRN"), onto=apart.project)
    assert [(one.inbound, one.outbound, one.codes) for one in joined.project.day.passengers] == [
        ("QZ11", "QZ22", ("WCHR",))
    ]


def test_a_connection_tomorrow_or_at_another_airport_is_no_transfer_here():
    lines = f"1A/B .R/WCHR .O/QZ22Y{DATE.day + 1:02}BRN", f"1C/D .R/WCHR .O/QZ22Y{DAY}LHRBRN"
    assert [one.outbound for one in people(read(message("PAL", *lines))).values()] == ["", ""]


def test_groups_namesakes_and_those_who_need_no_escort():
    lines = ["2KAY/ALMR/BOMRS .R/WCHR", "1KAY/ALMR .R/DEAF", "1BIG/BOSS .R/VIP", "1LI/ALEKSANDR .R/LANG THAI .R/MAAS"]
    reading = read(message("PAL", *lines, "1NO/CODE .R/DOCS HK1/P/NOR/123", "-LHR Y", "1FAR/AWAY .R/WCHR"))
    assert [(one.name, one.codes, one.notes) for one in reading.project.day.passengers] == [
        ("Al Kay", ("WCHR",), ""),
        ("Bo Kay", ("WCHR",), ""),
        ("Al Kay", ("DEAF",), ""),
        ("Aleksandr Li", ("MAAS",), "LANG THAI"),
        ("Code No", (), ""),
    ]
    assert "Boss Big needs no escort (VIP)" in str(reading.notes[0])


def test_other_days_and_airports_are_counted_and_an_overnight_flight_is_ours():
    ours, yesterday = message("PAL", "1A/B .R/WCHR"), message("PAL", "1C/D .R/WCHR", on=EVE)
    assert list(people(overnight := read(yesterday))) == ["D C"] and "overnight" in str(overnight.notes[0])
    both = read(ours, yesterday, ours.replace("-GSX", "-LHR").replace("QZ11", "QZ44"))
    assert (
        list(people(both)) == ["B A"]
        and len(both.notes) == 2
        and f"another day, and left out: QZ11/{EVE}" in str(both.notes[0])
    )
    in_the_air = message("PSM", "1C/D 2A", " WCHR", on=EVE, sent=stamp(1, "2200"))
    assert list(people(read(ours, yesterday, in_the_air))) == ["D C"]
    assert not people(read(message("PAL", "1C/D .R/WCHR", flight="QZ22", on=EVE)))


def test_a_number_that_flies_on_two_days_gets_its_flight_time():
    later = Flight("QZ22", "departure", at("11:00") + 1440, gate="G2")
    two_days = replace(EMPTY, day=replace(EMPTY.day, flights=(*FLIGHTS, later)))
    tomorrow = message("PAL", "1A/B .R/WCHR", flight="QZ22", on=f"{DATE + timedelta(days=1):%d%b}".upper())
    assert people(read(tomorrow, onto=two_days))["B A"].flight_time == later.scheduled


@pytest.mark.parametrize("typed", ["Mrs Ida Voss", "Voss, Ida", "VOSS/IDA MRS", "I. Voß", "Voss"])
def test_a_typed_row_is_filled_in_and_never_overwritten_unasked(typed):
    project = with_passengers(EMPTY, Passenger("X", typed, ("WCHR",), "QY711", notes="Deaf in one ear"))
    reading = read(PAL, PSM, onto=project)
    row = reading.project.day.passengers[0]
    assert row == replace(project.day.passengers[0], seat="12C") and len(reading.project.day.passengers) == 2
    (clash,) = reading.merged.clashes
    assert "WCHR → WCHC" in clash.words
    assert read(PAL, PSM, onto=project, allowed={clash.key}).project.day.passengers[0].codes == ("WCHC",)
    again = read(PAL, PSM, onto=reading.project)
    assert again.project == reading.project and again.merged.clashes == [clash]


def test_edits_and_deletions_of_the_planners_outlast_later_messages():
    first = read(PAL).project
    voss, lund = first.day.passengers
    edited = with_passengers(first, replace(voss, codes=("STCR",)), replace(lund, notes=f"Ring son; {lund.notes}"))
    after = read(CAL, PSM, onto=edited)
    assert people(after)["Ida Voss"].codes == ("STCR",) and people(after)["Ida Voss"].seat == "12C"
    assert people(after)["Ole Lund"].notes == "Ring son; OWN POWER CHAIR WITH DOG"
    deleted = read(message("CAL", "DEL", "1VOSS/IDAMRS"), onto=edited)
    assert people(deleted)["Ida Voss"].status == "" and "mark as cancelled" in deleted.merged.clashes[0].words
    assert list(people(read(PAL, onto=with_passengers(first, lund)))) == ["Ole Lund"]


def test_on_a_day_under_way_a_deleted_passenger_stays_as_cancelled_and_a_new_one_is_known_from_now():
    under_way = replace(read(PAL).project, plan=Plan(past=at("07:10")))
    reading = read(message("CAL", "DEL", "1VOSS/IDAMRS", "ADD", "1ROTH/EVA .R/WCHR"), onto=under_way)
    assert people(reading)["Ida Voss"].status == "cancelled" and people(reading)["Eva Roth"].notified == at("07:10")
    assert reading.project.out_of_date


def test_each_line_that_is_not_understood_is_listed_and_goes_to_nobody():
    text = "Dear all,\n" + message("PAL", "1VOSS/IDA .R/WCHS .Q/ODD", "??", ".R/WCHC") + "PAL\nQZ11/31FEB AYR\n1A/B\n"
    reading = read(text)
    assert [one.source for one in reading.unread] == [f"m1.txt, line {n}" for n in (1, 5, 6, 7, 9, 10, 11)]
    assert people(reading)["Ida Voss"].codes == ("WCHS",)


@pytest.mark.parametrize(
    "dress",
    [
        lambda text: "\x01" + text.replace("\n", "\r\r\n").replace("PSM\r", "\x02PSM\r", 1) + "\x03",
        lambda text: "".join(f"> {line}\n" for line in text.splitlines()),
        lambda text: "\n\n".join(line.strip() for line in text.splitlines()),
        lambda text: text.lower(),
        lambda text: text.replace(" ", "\xa0").replace("ENDPSM", "ENDPSM=\nNNNN"),
    ],
)
def test_a_message_reads_the_same_off_a_teletype_or_out_of_an_e_mail(dress):
    reading = read(dress(PSM))
    assert reading.project.day == read(PSM).project.day and reading.unread == []


def test_the_airports_code_is_needed_and_the_likely_one_is_offered():
    no_code = replace(EMPTY, day=replace(EMPTY.day, rules=replace(EMPTY.day.rules, airport_code=None)))
    with pytest.raises(NoAirportCode) as raised:
        read(PAL, message("PAL", "NIL", flight="QZ22"), onto=no_code)
    assert raised.value.likely == "GSX"


def random_traffic(rng):
    """Messages about a run of bookings, changes and deletions, and the passengers whom they should leave."""
    booked, texts, minute = {}, [], 0

    def lines_of(name, kind):
        codes, onward, seat = booked[name]
        title, connection = rng.choice(["", "MR", "MRS", " DR"]), f"{onward}Y{DAY}{rng.choice(['', 'GSX'])}BRN"
        if kind == "PSM":
            return [f"1{name}{title} {seat}", *[f" {connection}"] * bool(onward), *(f" {code}" for code in codes)]
        elements = [*(f".R/{code}{rng.choice(['', ' HK1'])}" for code in codes), *[f".O/{connection}"] * bool(onward)]
        return [rng.choice([" ", "\n"]).join([f"1{name}{title}", *elements])]

    def book():
        name = "/".join("".join(rng.choices("ABEIKLNOTU", k=rng.randint(3, 9))) for _ in range(2))
        codes = (rng.choice(["WCHR", "WCHS", "WCHC"]), *rng.sample(["BLND", "DEAF", "WCBD"], rng.randint(0, 2)))
        booked[name] = (codes, rng.choice(["", "", "QZ22", "QZ33"]), f"{rng.randint(1, 40)}{rng.choice('ACF')}")
        return name

    def send(kind, lines):
        nonlocal minute
        minute += 1
        texts.append(message(kind, *lines, sent=stamp(1, f"10{minute:02}")))

    send("PAL", [line for _ in range(rng.randint(0, 6)) for line in lines_of(book(), "PAL")])
    for _ in range(rng.randint(0, 5)):
        if booked and rng.random() < 0.4:
            del booked[name := rng.choice(list(booked))]
            send("CAL", ["DEL", f"1{name}"])
        else:
            send("CAL", ["ADD", *lines_of(book(), "CAL")])
    has_psm = rng.random() < 0.5
    if has_psm:
        lines = [line for name in booked for line in lines_of(name, "PSM")]
        texts.append(message("PSM", *lines, sent=stamp(0, "0600")))
    wanted = {
        " ".join(name.split("/")[::-1]).title(): (*facts[:2], facts[2] * has_psm) for name, facts in booked.items()
    }
    return texts, wanted


def test_generated_messages_read_back_to_their_passengers_in_any_order():
    for seed in range(cases(80, 3000)):
        rng = random.Random(seed)
        texts, wanted = random_traffic(rng)
        rng.shuffle(texts)
        cut = rng.randint(0, len(texts))
        reading = read("".join(texts[cut:]), onto=read(*texts[:cut]).project)
        assert {name: (one.codes, one.outbound, one.seat) for name, one in people(reading).items()} == wanted, seed
        assert reading.unread == [] and read(*texts, onto=reading.project).project == reading.project, seed


def test_mangled_messages_never_crash_or_lose_a_passenger_in_silence(tmp_path):
    for seed in range(cases(150, 10_000)):
        rng = random.Random(seed)
        lines = "".join(random_traffic(rng)[0]).splitlines()
        for _ in range(rng.randint(1, 5)):
            line = lines[at_line := rng.randrange(len(lines))]
            cut = rng.randint(0, len(line))
            junk = rng.choice(["", "?", "9", " ", ".", "/", "-", "é", "\ud800", "\x00", f" {ON} ", "ENDPAL"])
            lines[at_line] = rng.choice([line[:cut], line[:cut] + junk + line[cut + 1 :], rng.choice(lines), ""])
        reading = read("\n".join(lines))
        told = {one.source for one in (*reading.unread, *reading.notes)}
        surnames = {entry.surname for one in reading.project.sources.messages for entry in one.entries}
        was_left_out = any("left out" in one.message for one in reading.notes)
        for number, line in enumerate(lines, 1):
            surname = line[1:].partition("/")[0]
            if line.startswith("1") and "/" in line and surname.isalpha() and surname.isupper():
                assert surname in surnames or f"m1.txt, line {number}" in told or was_left_out, seed
        save_project(tmp_path / "a.gateside", reading.project)
        assert load_project(tmp_path / "a.gateside") == reading.project, seed
