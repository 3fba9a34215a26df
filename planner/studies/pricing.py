"""Puts prices on a finding. A study counts hours and people, so that a new price needs no new runs."""

from collections.abc import Sequence
from statistics import fmean

from msgspec.structs import replace

from planner.model.rules import Prices
from planner.studies.costs import DAYS_PER_YEAR, money, money_by_day, staff_money, trouble_money
from planner.studies.estimates import Estimate, differ, estimate
from planner.studies.findings import TODAY, Bill, Cell, Chart, Finding, Series, StudyTable, Usage, exactly

CHEAPEST = "Lowest cost"
# Numbers of shifts that cost no more than this share above the least are as good.
_AS_CHEAP = 0.01


def priced(finding: Finding, prices: Prices) -> Finding:
    """The finding with money in its first table, its words, its charts and its assumptions."""
    if not finding.bills and not finding.sizes:
        return finding
    finding = _with_cheapest(finding, prices) if finding.sizes else _with_comparison(finding, prices)
    first, *others = finding.tables
    cells: dict[Cell, Sequence[Cell]] = {
        bill.title: (round(_wages(bill, prices)), round(money(bill, prices))) for bill in finding.bills
    }
    rows = [(*row, *cells.get(row[0], ("", ""))) for row in first.rows]
    header = (*first.header, f"Wages, {prices.currency}", _title(prices))
    tables = [StudyTable(first.title, header, rows), *others]
    tables.insert(2, _parts_table(finding.bills, prices))
    return replace(finding, tables=tables, assumptions=[*finding.assumptions, *_basis(prices)])


def _title(prices: Prices) -> str:
    return f"All costs, {prices.currency}"


def _wages(bill: Bill, prices: Prices) -> float:
    return staff_money(bill, prices)["Wages"]


def _price(price: float, prices: Prices) -> str:
    return f"{prices.currency}{price:,.2f}".removesuffix(".00")


def _text(value: float, prices: Prices) -> str:
    return f"{prices.currency}{abs(value):,.0f}"


def _more(a_day: float, prices: Prices) -> str:
    """The year's is to three figures, which is more than the runs can tell."""
    a_year = _text(float(f"{round(a_day) * DAYS_PER_YEAR:.3g}"), prices)
    way = "more" if a_day > 0 else "less"
    return f"{_text(a_day, prices)} {way} than today ({a_year} {way} over a year of such days)"


def _with_comparison(finding: Finding, prices: Prices) -> Finding:
    today = next((bill for bill in finding.bills if bill.title == TODAY), None)
    others = [bill for bill in finding.bills if not bill.title.startswith(TODAY)] or finding.bills[:1]
    notes = [_comparison(bill, None if bill is today else today, prices) for bill in others]
    # Cases that are compared by bars get a set for money too.
    charts = [_bars(finding.bills, prices) for one in finding.charts[:1] if one.is_sideways]
    return replace(finding, notes=[*notes, *finding.notes], charts=[*finding.charts, *charts])


def _bars(bills: Sequence[Bill], prices: Prices) -> Chart:
    def total(bill: Bill) -> Estimate:
        found = estimate(money_by_day(bill, prices))
        return found._replace(low=max(found.low, min(sum(staff_money(bill, prices).values()), found.mean)))

    bars = Series("", range(len(bills)), list(map(total, bills)), as_bars=True)
    return Chart(_title(prices), "A day", [bars], ticks=list(enumerate(bill.title for bill in bills)), is_sideways=True)


def _comparison(bill: Bill, today: Bill | None, prices: Prices) -> str:
    """First the wages, which are what a budget must find. A difference in all costs is given only if beyond chance."""
    wages, total = _wages(bill, prices), money(bill, prices)
    words = f"{bill.title}: wages are {_text(wages, prices)} a day"
    if today and (more := round(wages - _wages(today, prices))):
        words += f", {_more(more, prices)}"
    if saved := bill.hours_saved * prices.worker_hour:
        words += f"; at today's service they would be {_more(-saved, prices)}"
    words += f". With {_price(prices.missed_flight, prices)} for each passenger not served, all costs are "
    if today is None:
        return f"{words}{_text(total, prices)}."
    more = round(total) - round(money(today, prices))
    if more and differ(money_by_day(bill, prices), money_by_day(today, prices)):
        return f"{words}{_text(total, prices)}, which is {_text(more, prices)} {'more' if more > 0 else 'less'}."
    return f"{words}{_text(total, prices)} (today {_text(money(today, prices), prices)})."


def _with_cheapest(finding: Finding, prices: Prices) -> Finding:
    """For a head count. Its first table has the level, the shifts, their range, the hours and those not served."""
    costs = {bill.shifts: money(bill, prices) for bill in finding.sizes}
    best = min(finding.sizes, key=lambda bill: costs[bill.shifts])
    least = costs[best.shifts]
    as_cheap = [size for size, cost in costs.items() if cost <= least * (1 + _AS_CHEAP)]
    low, high = min(as_cheap), max(as_cheap)
    first, by_size, *others = finding.tables
    row = (CHEAPEST, best.shifts, f"{low} to {high}" * (low < high), round(best.hours, 1), round(best.days[0][0], 1))
    rows = [(*row, round(costs[int(row[0])])) for row in by_size.rows]
    words = f" The lowest cost is {_text(least, prices)} a day, with {'about ' * (low < high)}{best.shifts}."
    if best.shifts == max(costs) or best.shifts == min(costs) > 1:
        words = f" Of the numbers tried, {best.shifts} costs least: {_text(least, prices)} a day."
    line = Series("", list(costs), exactly(list(costs.values())))
    chart = Chart(_title(prices), "Shifts", [line], [(best.shifts, CHEAPEST)])
    each = _price(prices.missed_flight, prices)
    return replace(
        finding,
        sentence=finding.sentence + words,
        notes=[f"Costs are a day's, and count {each} for each passenger not served.", *finding.notes],
        tables=[
            first._replace(rows=[*first.rows, row]),
            StudyTable(by_size.title, (*by_size.header, _title(prices)), rows),
            *others,
        ],
        charts=[*finding.charts[:1], chart, *finding.charts[1:]],
        bills=[*finding.bills, replace(best, title=CHEAPEST)],
        summary=finding.summary
        | {"cheapest": best.shifts, "ranges": finding.summary["ranges"] | {"cheapest": [low, high]}},
    )


def _parts_table(bills: Sequence[Bill], prices: Prices) -> StudyTable:
    columns = [
        staff_money(bill, prices) | trouble_money(Usage(*map(fmean, zip(*bill.days, strict=True))), prices)
        for bill in bills
    ]
    rows: list[Sequence[Cell]] = [(part, *(round(one[part]) for one in columns)) for part in columns[0]]
    rows.append(("In all", *(round(money(bill, prices)) for bill in bills)))
    return StudyTable("Money", (f"A day, {prices.currency}", *(bill.title for bill in bills)), rows)


def _basis(prices: Prices) -> list[tuple[str, str]]:
    costs = {
        "an hour of a worker, overtime too": prices.worker_hour,
        "each passenger who is not served, whatever the cause": prices.missed_flight,
        "an hour of held flight": prices.held_hour,
        "a chair for a year": prices.chair_year,
    }
    return [("Prices", "; ".join(f"{_price(price, prices)} for {what}" for what, price in costs.items()))]
