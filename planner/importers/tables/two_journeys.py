"""Request lists with two journeys in a row: two lists side by side, or one passenger on two dates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.headers import is_name_part, side_of
from planner.importers.tables.layout import Layout, headers
from planner.importers.tables.lines import Cut, Line
from planner.importers.values.words import says_nothing

_FLIGHTS = ("flight", "inbound", "outbound")
# What a row says of the person, and so of both their journeys.
_PERSONAL = ("id", "name", "codes", "code count", "count", "size", "needs", "language", "notes", "status", "airline")


def _second_list(layout: Layout) -> int | None:
    """Where the right-hand list begins: as far before its name as the left-hand list does."""
    names = layout.positions().get("name", [])
    if len(names) < 2 or len(names) % 2:
        return None
    first_used = next(at for at, name in enumerate(layout.columns) if name not in ("", "date"))
    return names[len(names) // 2] - (names[0] - first_used)


def has_two_lists(sheet: Sheet, layout: Layout) -> bool:
    """Whether a layout, matched as turnarounds, has a name and a flight in each half."""
    middle, names = _second_list(layout), layout.positions().get("name", [])
    if middle is None or (len(names) == 2 and any(is_name_part(headers(sheet, layout)[at]) for at in names)):
        return False
    return all(set(_FLIGHTS).intersection(half) for half in (layout.columns[:middle], layout.columns[middle:]))


def side_by_side_cuts(sheet: Sheet, layout: Layout) -> list[Cut]:
    """The left-hand and the right-hand list. One date does for both."""
    middle, texts = _second_list(layout) or len(layout.columns), headers(sheet, layout)
    positions, cuts = layout.positions(), []
    for half in (range(middle), range(middle, len(layout.columns))):
        own = {name: kept for name, group in positions.items() if (kept := [at for at in group if at in half])}
        if "date" in positions:
            own.setdefault("date", positions["date"])
        cuts.append(Cut(own, direction=next(filter(None, (side_of(texts[at]) for at in half)), None)))
    return cuts


def has_passenger(sheet: Sheet, line: Line) -> bool:
    """One list may be longer than the other."""
    index, cut = line
    return any(sheet.text(index, at) for at, name in cut.columns if name != "date")


def on_two_dates(sheet: Sheet, layout: Layout, lines: Iterable[Line]) -> Iterator[Line]:
    """Each line, as two if its flights are on different dates."""
    titles = headers(sheet, layout)
    two_cuts = cache(lambda cut: _two_cuts(cut, titles))
    on_second_date = cache(lambda cut: replace(cut, positions={**cut.positions, "date": cut.positions["second date"]}))
    for index, cut in lines:
        first, second = (_text(sheet, index, cut, name) for name in ("date", "second date"))
        journeys = [one for one in two_cuts(cut) if _has_flight(sheet, index, one)]
        if journeys and ("return flight" in cut.positions or (first and second not in ("", first))):
            yield from ((index, one) for one in journeys)
        else:
            yield index, on_second_date(cut) if second and not first else cut


def _text(sheet: Sheet, index: int, cut: Cut, name: str) -> str:
    return "".join(sheet.text(index, at) for at in cut.positions.get(name, ()))


def _has_flight(sheet: Sheet, index: int, cut: Cut) -> bool:
    return any(not says_nothing(sheet.text(index, at)) for at, name in cut.columns if name in _FLIGHTS)


def _two_cuts(cut: Cut, texts: Sequence[str]) -> list[Cut]:
    """The row's first journey, and the one on its second date."""
    positions = cut.positions
    date = positions.get("second date", ())
    if not date:
        return []
    if "return flight" in positions:
        # The flight list says which way it goes.
        own, moved = {"flight": positions["return flight"]}, "return flight"
    else:
        moved = "inbound" if side_of(texts[date[0]]) == "arrival" else "outbound"
        own = _only(positions, [moved])
    first = _only(positions, [name for name in positions if name not in (moved, "second date")])
    return [replace(cut, positions=first), replace(cut, positions=_only(positions, _PERSONAL) | own | {"date": date})]


def _only(positions: Mapping[str, Sequence[int]], names: Iterable[str]) -> dict[str, Sequence[int]]:
    return {name: positions[name] for name in names if name in positions}
