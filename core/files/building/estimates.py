"""Estimate from order lines what a study needs: demand, and each supplier's price, share, lead time and defects."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum
from statistics import median
from typing import Any

from ...study import PERIODS_A_YEAR, Problem
from ...study.problems import some
from ...study.time_units import periods_in
from ..meanings import SETTINGS
from ..tables.dates import spelled

Data = dict[str, Any]
YEAR_DAYS = 364  # 52 weeks, which hold 52 weekly orders and 12 monthly ones
_NEARLY_A_YEAR = 345
_LONGEST_LEAD_DAYS = 730


@dataclass(frozen=True, slots=True)
class Line:
    """An order line that counts. Dates are ordinals. A return has a negative quantity, and a gift no price."""

    part: str
    site: str
    quantity: float
    price: float | None = None
    currency: str | None = None
    day: int = 0  # where it falls in time; 0 in a history without dates
    ordered: int | None = None
    promised: int | None = None
    received: int | None = None
    inspected: float = 0.0
    rejected: float | None = None
    figures: Data | None = None  # further fields of a supplier, such as a quoted lead time


@dataclass(frozen=True)
class Window:
    """The days whose orders give demand and shares: the last year of a history, or all of a shorter one."""

    first: int
    last: int
    years: float

    @classmethod
    def of(cls, days: Iterable[int]) -> "Window":
        distinct = sorted(set(days))
        first, last = distinct[0], distinct[-1]
        # Twelve monthly orders span eleven months, and stand for twelve.
        covered = (last - first) * len(distinct) / (len(distinct) - 1) if last > first else YEAR_DAYS
        if covered < _NEARLY_A_YEAR:
            return cls(first, last, covered / YEAR_DAYS)
        return cls(first if last - first <= 365 and covered <= 372 else max(first, last - YEAR_DAYS + 1), last, 1.0)


def in_one_currency(lines: Sequence[Line], rate: Callable[[str | None], float | None]) -> list[Line]:
    """Return the lines with a site's prices for a part in the currency of its latest, as far as rates are given."""
    priced = sorted((line for line in lines if line.price and line.quantity > 0), key=lambda line: line.day)
    latest = {(line.part, line.site): line.currency for line in priced}

    def converted(line: Line) -> Line:
        currency = latest.get((line.part, line.site))
        if line.price and currency != line.currency and (given := rate(line.currency)) and (wanted := rate(currency)):
            return replace(line, price=line.price * given / wanted, currency=currency)
        return line

    return [*map(converted, lines)]


def estimate_parts(lines: Sequence[Line], window: Window, period: str) -> dict[str, Data]:
    """Return each part as `parse_set` takes it. Flows are per `period`, and times are in periods."""
    by_part: dict[str, dict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
    waits: dict[str, list[int]] = defaultdict(list)
    for line in sorted(lines, key=lambda line: line.day):
        by_part[line.part][line.site].append(line)
        if (wait := _wait(line)) is not None:
            waits[line.site].append(wait)
    usual = {site: median(days) for site, days in waits.items()}
    in_order = dict.fromkeys(line.part for line in lines)
    return {name: _part(name, by_part[name], window, usual, period) for name in in_order}


def _part(
    name: str, by_site: dict[str, list[Line]], window: Window, usual_waits: dict[str, float], period: str
) -> Data:
    bought = [line for lines in by_site.values() for line in lines if line.quantity > 0]
    if not bought:
        problem = Problem("Order lines", "it has only returns, so its demand is not known. Add its orders.")
        return {"name": name, "offers": {site: {} for site in by_site}, "problems": [problem]}
    notes, latest = [], max(line.day for line in bought)
    dormant = latest < window.first
    since = latest - YEAR_DAYS + 1 if dormant else window.first
    amounts = {site: max(0.0, fsum(x.quantity for x in lines if x.day >= since)) for site, lines in by_site.items()}
    if not (total := fsum(amounts.values())):
        problem = Problem("Order lines", "all that was ordered of it in its last year was returned. Check its lines.")
        return {"name": name, "offers": {site: {} for site in by_site}, "problems": [problem]}
    yearly = total / window.years
    if dormant:
        first = min(line.day for line in bought)
        ever = fsum(line.quantity for lines in by_site.values() for line in lines)
        yearly = max(ever, total) / ((window.last - first + 1) / YEAR_DAYS)
        text = f"it was last ordered on {spelled(latest)}, so this is its average from {spelled(first)} to the end."
        notes.append(Problem("Demand", f"{text} Check that you still buy it."))
    offers, stale, borrowed = {}, {}, []
    for site, lines in by_site.items():
        offer, priced_on = _offer(lines, since, period)
        if not (amounts[site] or priced_on is not None):
            continue
        if "lead_time" not in offer and site in usual_waits:
            offer["lead_time"] = usual_waits[site] / 7 * periods_in("week", period)
            borrowed.append(site)
        if amounts[site]:
            offer["current_share"] = amounts[site] / total
        elif priced_on is not None and priced_on < since:
            offer["old_price"] = offer.pop("unit_price")
        offers[site] = offer | {"best_year": _best_year(lines) / window.years / PERIODS_A_YEAR[period]}
        if priced_on is not None and priced_on < since:
            stale[site] = Problem(site, f"its price is from {spelled(priced_on)} and before. Ask for a new quote.")
        if len(currencies := {line.currency for line in lines if line.price and line.day >= since}) > 1:
            text = f"it was paid in {len(currencies)} currencies. Its price is that of the lines in the latest one."
            notes.append(Problem(site, f"{text} To count all, read the file with a rate for each."))
    if borrowed:
        notes.append(Problem("Lead time", f"for {some(borrowed, 3)} it is the median over the site's other parts."))
    stated = {key: offer.pop(key) for offer in offers.values() for key in SETTINGS if key in offer}
    return {
        "name": name,
        "settings": {"demand": yearly / PERIODS_A_YEAR[period]} | stated,  # what the lines state outranks the estimate
        "offers": offers,
        "notes": [*notes, *stale.values()],
        "last_ordered": spelled(latest) if dormant else "",
    }


def _best_year(lines: list[Line]) -> float:
    """Return the most that was ordered within any 52 weeks. The lines are in the order of their days."""
    best = within = 0.0
    first = 0
    for line in lines:
        within += max(0.0, line.quantity)
        while lines[first].day <= line.day - YEAR_DAYS:
            within -= max(0.0, lines[first].quantity)
            first += 1
        best = max(best, within)
    return best


def _offer(lines: list[Line], since: int, period: str) -> tuple[Data, int | None]:
    """Return the offer that one site's lines for one part give, and the day of the last that has a price."""
    offer: Data = {}
    for line in lines:
        offer |= line.figures or {}
    if len({(line.figures or {}).get("maker") for line in _recent(lines, since)}) > 1:
        offer.pop("maker", None)  # no one of them stops it
    if stated := _recent([line for line in lines if "lead_time" in (line.figures or ())], since):
        offer["lead_time"] = median((line.figures or {})["lead_time"] for line in stated)
    if rates := [(x.quantity, x.figures["defect_rate"]) for x in lines if x.figures and "defect_rate" in x.figures]:
        offer["defect_rate"] = fsum(abs(units) * rate for units, rate in rates) / fsum(abs(units) for units, _ in rates)
    priced = _recent([line for line in lines if line.price and line.quantity > 0], since)
    if priced := [line for line in priced if line.currency == priced[-1].currency]:
        paid = fsum(line.quantity * (line.price or 0) for line in priced)
        offer["unit_price"] = float(f"{paid / fsum(line.quantity for line in priced):.12g}")
        offer |= {"currency": priced[-1].currency} if priced[-1].currency else {}
    timed = _recent([line for line in lines if _wait(line) is not None], since)
    if timed and "lead_time" not in offer:
        offer["lead_time"] = median(_wait(line) or 0 for line in timed) / 7 * periods_in("week", period)
    checked = [line for line in lines if line.rejected is not None]
    if inspected := fsum(line.inspected for line in checked):
        offer["defect_rate"] = min(1.0, fsum(line.rejected or 0 for line in checked) / inspected)
    return offer, priced[-1].day if priced else None


def _recent(lines: list[Line], since: int) -> list[Line]:
    """Return the lines since that day, or if there are none, those of their own last year."""
    if lines and lines[-1].day < since:
        since = lines[-1].day - YEAR_DAYS + 1
    return [line for line in lines if line.day >= since]


def _wait(line: Line) -> int | None:
    """Return the days from the order to the delivery, or to the promised one while there is none."""
    arrival = line.received or line.promised
    if line.ordered and arrival and line.quantity > 0 and 0 <= arrival - line.ordered <= _LONGEST_LEAD_DAYS:
        return arrival - line.ordered
    return None
