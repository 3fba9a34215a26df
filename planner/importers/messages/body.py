"""The lines between a message's flight line and its end: destinations, names and what belongs to each."""

import re
from collections.abc import Callable, Collection
from typing import Any

from msgspec.structs import replace

from planner.importers.values.names import without_title
from planner.model.airline_messages import Action, AirlineMessage, Connection, Entry, Kind
from planner.model.names import flight_key

_NO_ESCORT = ("VIP", "CIP", "LANG", "PETC", "AVIH", "INFT", "CHLD", "DEPU", "DEPA", "INAD", "TWOV", "EXST", "CBBG")
# Tickets, passports and the like are of no use to an escort, and are not kept.
_NOT_KEPT = re.compile(r"DOC[SOA]|TKN[EAM]|FOID|PSPT|FQT[VURS]|CTC[EMR]|PCTC|[A-Z]{2}ML")
_MOST_IN_A_GROUP = 20
_ACTIONS = r"ADD|CHG|DEL"
_SECTION = re.compile(
    rf"-([A-Z]{{3}})(?: ?\d{{1,3}}[A-Z]|( +[A-Z])| +(?:NIL|NOPAX|\d+ ?PAX ?/ ?\d+ ?SSR))?(?: +({_ACTIONS}))?"
)
_TOTALS = re.compile(r"NIL|NOPAX|[A-Z]{3,4}( +\d{3}[A-Z])+|[A-Z] ?CLASS(?: +(?:NIL|NOPAX|\d+ ?PAX ?/ ?\d+ ?SSR))?")
_WORDS = r"[^\W\d_](?:[^\W\d_]|[ '’-])*"
_NAME = re.compile(rf"(\d\d?)?({_WORDS})((?:/(?:{_WORDS})?)*)(?:(?<=-[A-Z])\d{{1,3}})?(?: +0*(\d{{1,3}}[A-Z]))?")
_ELEMENT = re.compile(r" +(?=\.[A-Z]{1,2}\d?/)|(?<=[A-Z\d])(?=\.[RLIO]/)")
_CONNECTION = re.compile(
    r"((?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])\d{1,4}[A-Z]??) ?[A-Z] ?(0[1-9]|[12]\d|3[01]) ?([A-Z]{3})? ?([A-Z]{3})"
    r"(?: ?\d{4}(?:/\d)?){0,2}(?: ?[A-Z]{2})?"
)
_REQUEST = re.compile(r"([A-Z]{3,4})(?![A-Z\d])[ /]*(?:(?:HK|KK|NN|HN|PN|SA)\d*\b)? *(.*)")
_WITHDRAWN = re.compile(r"(?:XX|HX|UN|UC|NO)\d+\b|(?:XX|HX)\b")
_FOR_WHOM = re.compile(rf" ?-1({_WORDS})/({_WORDS})$")


def _connection(text: str, airport: str = "") -> Connection | None:
    """With one airport named, that is the far one: `airport` says whether the `origin` or the `destination`."""
    found = _CONNECTION.fullmatch(text)
    if found is None:
        return None
    airports = {"origin": found[3], "destination": found[4]} if found[3] else {airport: found[4]}
    return Connection(flight_key(found[1]), int(found[2]), **airports)


class Body:
    """`note` is given a line's number, what to know of it, and its text."""

    def __init__(self, kind: Kind, codes: Collection[str], note: Callable[[int, str, str], None]) -> None:
        self._kind, self._codes, self._note = kind, codes, note
        self._entries: list[Entry] = []
        self._destinations: list[str] = []
        self._destination = ""
        self._action: Action | None = None if kind == "CAL" else "ADD"
        # The positions of those whom the following lines are about, and of those whose remark can be continued.
        self._current: list[int] = []
        self._remarked: list[int] | None = None
        self._is_free_text, self._is_whole = False, True

    def completing(self, message: AirlineMessage, has_end: bool, is_last: bool) -> AirlineMessage:
        entries, destinations = tuple(self._entries), tuple(dict.fromkeys(self._destinations))
        is_whole = has_end and self._is_whole
        return replace(message, entries=entries, destinations=destinations, is_last=is_last, is_whole=is_whole)

    def lose_track(self, line: str) -> None:
        """After a line that is not understood, what follows must not go to the wrong passenger or airport."""
        words = line.strip()
        self._remarked = None
        if words.startswith("."):
            return
        self._current = []
        self._is_whole = self._is_whole and not re.search(r"^[\d-]|/", words)
        if words.startswith("-"):
            self._destination = ""
        elif self._kind == "CAL" and len(words) <= len("ADD") + 1:
            self._action = None

    def read(self, number: int, line: str) -> bool:
        """Whether the line is understood."""
        words = " ".join(line.upper().split())
        self._is_free_text = self._is_free_text or words.split(" ")[0] == "SI"
        if self._is_free_text:
            self._free_text(number, line, words.removeprefix("SI ") if words != "SI" else "")
            return True
        if self._heading(words):
            self._current, self._remarked = [], None
            return True
        if self._kind == "PSM" and self._current and self._detail(words, len(line) - len(line.lstrip())):
            return True
        first, *elements = _ELEMENT.split(words)
        if first.startswith("."):
            elements.insert(0, first)
        else:
            name, codes = self._trailing_codes(first)
            elements[:0] = (f".R/{code}" for code in codes)
            if not self._name(name):
                return False
        # Every element is tried, so that one that is unknown loses no other.
        return all([self._element(element) for element in elements])  # noqa: C419

    def _free_text(self, number: int, line: str, words: str) -> None:
        """It also goes to the notes of anyone whom it names."""
        if words:
            self._note(number, "is free text, for you to read", line)
        for at, entry in enumerate(self._entries):
            if re.search(rf"\b{re.escape(entry.surname)}\b", words):
                self._change([at], remarks=(*entry.remarks, words))

    def _trailing_codes(self, words: str) -> tuple[str, list[str]]:
        """A name, and the codes after it that lack their `.R/`."""
        name, codes = words.split(" "), list[str]()
        while name[-1] in self._codes and "/" in " ".join(name[:-1]):
            codes.insert(0, name.pop())
        return " ".join(name), codes

    def _heading(self, words: str) -> bool:
        action: Any = None
        if section := _SECTION.fullmatch(words):
            self._destinations.append(section[1])
            self._destination, action = section[1], section[3]
            self._action = None if self._kind == "CAL" else "ADD"
        elif re.fullmatch(_ACTIONS, words):
            action = words
        elif not _TOTALS.fullmatch(words):
            return False
        self._action = action or self._action
        return True

    def _name(self, words: str) -> bool:
        found = _NAME.fullmatch(words)
        if not found or not self._destination or self._action is None or not (found[1] or found[3]):
            return False
        surname, *givens = re.sub(r"-[A-Z]$", "", found[2] + found[3]).split("/")
        size = max(int(found[1] or 1), len(givens))
        if size > _MOST_IN_A_GROUP:
            return False
        self._current, self._remarked = list(range(len(self._entries), len(self._entries) + size)), None
        for given in [*givens, *[""] * (size - len(givens))]:
            seat = (found[4] or "") if size == 1 else ""
            self._entries.append(
                Entry(surname.strip(), without_title(given), self._destination, self._action, seat=seat)
            )
        return True

    def _change(self, positions: list[int], **values: Any) -> None:
        for at in positions:
            self._entries[at] = replace(self._entries[at], **values)

    def _element(self, element: str) -> bool:
        letters, _, text = element[1:].partition("/")
        if not self._current:
            return False
        if letters in ("I", "O"):
            connection = _connection(text, "origin" if letters == "I" else "destination")
            if connection:
                self._change(self._current, **{"inbound" if letters == "I" else "onward": connection})
            return connection is not None
        if letters == "RN":
            return self._continue(text)
        # The booking's reference and any further flights are of no use here.
        return self._request(text) if letters == "R" else bool(re.fullmatch(r"L|O\d", letters))

    def _detail(self, words: str, indent: int) -> bool:
        """A PSM's lines under a name. An e-mail may have lost the indents that tell a remark from a code."""
        if connection := _connection(words, "destination"):
            self._change(self._current, onward=connection)
            return True
        first = words.split(" ")[0]
        if re.match(r"[\d.-]|\S+/", words) and indent < 2:
            return False
        is_code = first in self._codes or first in _NO_ESCORT or (indent == 1 and len(first) == 4)
        return self._request(words) if is_code and (indent < 4 or self._remarked is None) else self._continue(words)

    def _request(self, text: str) -> bool:
        found = _REQUEST.fullmatch(text)
        if found is None:
            return False
        code, remark, whom = found[1], found[2], self._current
        if named := _FOR_WHOM.search(remark):
            remark = remark[: named.start()]
            whom = [at for at in whom if self._entries[at].given == without_title(named[2])] or whom
            for at in (at for at in self._current if at not in whom and not self._entries[at].codes):
                self._change([at], needs_no_escort=True)
        self._remarked = whom
        if code in ("SEAT", "RQST") and (seat := re.match(r"0*(\d{1,3}[A-Z])\b", remark)):
            self._change(whom, seat=seat[1])
            self._remarked = []
        elif _NOT_KEPT.fullmatch(code) and code not in self._codes:
            self._remarked = []
        for at in self._remarked:
            self._entries[at] = self._asking(self._entries[at], code, remark.strip())
        return True

    def _asking(self, entry: Entry, code: str, remark: str) -> Entry:
        """Each request adds a remark, though it may be blank, for a next line to continue."""
        if _WITHDRAWN.match(remark):
            return replace(entry, remarks=(*entry.remarks, f"{code} cancelled"), needs_no_escort=not entry.codes)
        if code in _NO_ESCORT and code not in self._codes:
            remarks = (*entry.remarks, f"{code} {remark}".strip())
            return replace(entry, remarks=remarks, needs_no_escort=not entry.codes)
        codes = tuple(dict.fromkeys((*entry.codes, code)))
        return replace(entry, codes=codes, remarks=(*entry.remarks, remark), needs_no_escort=False)

    def _continue(self, text: str) -> bool:
        for at in self._remarked or ():
            *earlier, last = self._entries[at].remarks
            self._change([at], remarks=(*earlier, f"{last} {text}".strip()))
        return self._remarked is not None
