"""From order lines to what a study needs: demand, and each supplier's price, share, lead time and defect rate."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum
from statistics import median

from ...study import Problem
from ...study.problems import some
from .dates import spelled
from .drafts import BoughtPart, Data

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
    """A site's prices for a part in the currency of its latest line, as far as the rates are given."""
    priced = sorted((line for line in lines if line.price and line.quantity > 0), key=lambda line: line.day)
    latest = {(line.part, line.site): line.currency for line in priced}

    def converted(line: Line) -> Line:
        currency = latest.get((line.part, line.site))
        if line.price and currency != line.currency and (given := rate(line.currency)) and (wanted := rate(currency)):
            return replace(line, price=line.price * given / wanted, currency=currency)
        return line

    return [*map(converted, lines)]


def estimate_parts(lines: Sequence[Line], window: Window, periods_a_year: int) -> dict[str, BoughtPart]:
    by_part: dict[str, dict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
    waits: dict[str, list[int]] = defaultdict(list)
    for line in sorted(lines, key=lambda line: line.day):
        by_part[line.part][line.site].append(line)
        if (wait := _wait(line)) is not None:
            waits[line.site].append(wait)
    usual = {site: median(days) for site, days in waits.items()}
    in_order = dict.fromkeys(line.part for line in lines)
    return {name: _part(name, by_part[name], window, usual, periods_a_year) for name in in_order}


def _part(
    name: str, by_site: dict[str, list[Line]], window: Window, usual_waits: dict[str, float], periods_a_year: int
) -> BoughtPart:
    bought = [line for lines in by_site.values() for line in lines if line.quantity > 0]
    if not bought:
        problem = Problem("Order lines", "it has only returns, so its demand is not known. Add its orders.")
        return BoughtPart(name, offers={site: {} for site in by_site}, problems=(problem,))
    notes, latest = [], max(line.day for line in bought)
    dormant = latest < window.first
    since = latest - YEAR_DAYS + 1 if dormant else window.first
    amounts = {site: max(0.0, fsum(x.quantity for x in lines if x.day >= since)) for site, lines in by_site.items()}
    if not (total := fsum(amounts.values())):
        problem = Problem("Order lines", "all that was ordered of it in its last year was returned. Check its lines.")
        return BoughtPart(name, offers={site: {} for site in by_site}, problems=(problem,))
    yearly = total / window.years
    if dormant:
        first = min(line.day for line in bought)
        ever = fsum(line.quantity for lines in by_site.values() for line in lines)
        yearly = max(ever, total) / ((window.last - first + 1) / YEAR_DAYS)
        text = f"it was last ordered on {spelled(latest)}, so this is its average from {spelled(first)} to the end."
        notes.append(Problem("Demand", f"{text} Check that you still buy it."))
    offers, stale, borrowed = {}, {}, []
    for site, lines in by_site.items():
        offer, priced_on = _offer(lines, since, periods_a_year)
        if not (amounts[site] or priced_on is not None):
            continue
        if "lead_time" not in offer and site in usual_waits:
            offer["lead_time"] = _periods(usual_waits[site], periods_a_year)
            borrowed.append(site)
        offers[site] = offer | ({"current_share": amounts[site] / total} if amounts[site] else {})
        if priced_on is not None and priced_on < since:
            stale[site] = Problem(site, f"its price is from {spelled(priced_on)} and before. Ask for a new quote.")
        if len(currencies := {line.currency for line in lines if line.price and line.day >= since}) > 1:
            text = f"it was paid in {len(currencies)} currencies. Its price is that of the lines in the latest one."
            notes.append(Problem(site, f"{text} To count all, read the file with a rate for each."))
    if borrowed:
        notes.append(Problem("Lead time", f"for {some(borrowed, 3)} it is the median over the site's other parts."))
    settings = {"demand": yearly / periods_a_year}
    paid = [offer for offer in offers.values() if "current_share" in offer and "unit_price" in offer]
    old = {site: _undercuts(offers[site], paid) for site in stale if not amounts[site]}
    notes += stale.values()
    return BoughtPart(
        name, "", settings, offers, notes=tuple(notes), old_prices=old, last_ordered=spelled(latest) if dormant else ""
    )


def _undercuts(offer: Data, paid: list[Data]) -> bool:
    """Whether its price is, or in another currency may be, below that of today's award."""
    if any(other.get("currency") != offer.get("currency") for other in paid):
        return True
    return fsum(other["current_share"] * (other["unit_price"] - offer["unit_price"]) for other in paid) > 0


def _offer(lines: list[Line], since: int, periods_a_year: int) -> tuple[Data, int | None]:
    """What one site's lines for one part say, and the day of the last that has a price."""
    offer: Data = {}
    for line in lines:
        offer |= line.figures or {}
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
        offer["lead_time"] = _periods(median(_wait(line) or 0 for line in timed), periods_a_year)
    checked = [line for line in lines if line.rejected is not None]
    if inspected := fsum(line.inspected for line in checked):
        offer["defect_rate"] = min(1.0, fsum(line.rejected or 0 for line in checked) / inspected)
    return offer, priced[-1].day if priced else None


def _recent(lines: list[Line], since: int) -> list[Line]:
    """Those since that day, or if there are none, those of their own last year."""
    if lines and lines[-1].day < since:
        since = lines[-1].day - YEAR_DAYS + 1
    return [line for line in lines if line.day >= since]


def _wait(line: Line) -> int | None:
    """Days from the order to the delivery, or to the promised one while there is none."""
    arrival = line.received or line.promised
    if line.ordered and arrival and line.quantity > 0 and 0 <= arrival - line.ordered <= _LONGEST_LEAD_DAYS:
        return arrival - line.ordered
    return None


def _periods(days: float, periods_a_year: int) -> float:
    return days if periods_a_year == 365 else days / 7 * periods_a_year / 52
