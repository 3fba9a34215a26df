"""Airline messages and e-mails, made up for the tests."""

import struct
from datetime import UTC, datetime

from planner.importers.messages.mail import Text
from planner.importers.messages.message_reader import read_messages
from planner.model.day import Day
from planner.model.lists import Flight
from planner.model.rules import Rules
from planner.storage.project import Project
from tests.days import at

DATE = Day(flights=(Flight("X", "arrival", at("08:00")),)).date
ON = f"{DATE:%d%b}".upper()
FLIGHTS = (
    Flight("QZ11", "arrival", at("08:00"), gate="G1", codeshares=("QY711",)),
    Flight("QZ22", "departure", at("11:00"), gate="G2"),
    Flight("QZ33", "departure", at("13:00"), gate="G2"),
)
EMPTY = Project(Day(flights=FLIGHTS, rules=Rules(airport_code="GSX", timezone="UTC")))


def message(kind, *lines, flight="QZ11", on=ON, sent="", part=1, end=None):
    """For a flight from Ayr to us, or with another number from us to Bern."""
    origin, destination = ("AYR", "GSX") if flight in ("QZ11", "QY711") else ("GSX", "BRN")
    envelope = ["QU GSXPRXH", f".HDQRMQZ {sent}"] if sent else []
    section = f"-{destination} {'1PAX/1SSR' if kind == 'PSM' else 'Y'}"
    return "\n".join([*envelope, kind, f"{flight}/{on} {origin} PART{part}", section, *lines, end or f"END{kind}", ""])


def stamp(days_before, hhmm="0900"):
    return f"{DATE.day - days_before:02}{hhmm}"


def read(*texts, onto=EMPTY, allowed=()):
    return read_messages(onto, [Text(f"m{number}.txt", text) for number, text in enumerate(texts, 1)], allowed)


def people(reading):
    return {one.name: one for one in reading.project.day.passengers}


def outlook_file(text, sent):
    """The least compound file that Outlook's format allows: a body and the time of sending, in full-sized streams."""
    ticks = int((sent - datetime(1601, 1, 1, tzinfo=UTC)).total_seconds()) * 10**7
    streams = {
        "__substg1.0_1000001F": text.encode("utf-16-le").ljust(4096, b"\0"),
        "__properties_version1.0": (bytes(32) + struct.pack("<IIQ", 0x00390040, 6, ticks)).ljust(4096, b"\0"),
    }

    def entry(name, kind, right, child, first, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", label, len(label), kind, 1, -1, right, child, first, size)

    body, facts = streams
    directory = (
        entry("Root Entry", 5, -1, 1, -2, 0) + entry(body, 2, 2, -1, 2, 4096) + entry(facts, 2, -1, -1, 10, 4096)
    )
    chains = [-3, -2, *range(3, 10), -2, *range(11, 18), -2]
    header = struct.pack(
        "<8s16x5H10x8i", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    table = struct.pack("<128i", *chains, *[-1] * (128 - len(chains)))
    return (
        header + struct.pack("<109i", 0, *[-1] * 108) + table + directory.ljust(512, b"\0") + b"".join(streams.values())
    )
