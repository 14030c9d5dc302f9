"""Build parts from a bid sheet, which has a record for each part and supplier, or for each of its price breaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import fsum
from typing import Any

from ...study import PERIODS_A_YEAR, Problem
from ...study.problems import some
from ...study.units import figure
from ..applying.records import Records
from ..figures.figures import Values
from ..meanings import SETTINGS
from ..names import SiteFinder
from ..questions import NUMBER, Cells, ImportLog, Routine
from ..tables.numbers import is_missing
from .rivals import check_rivals

Data = dict[str, Any]
_TEXT_LENGTH = 2_000


@dataclass(frozen=True)
class Quote:
    """One record. Without a site, it only gives the part's own figures."""

    records: Records
    number: int
    site: str | None
    values: Data
    volume: float | None  # the quantity a year from which its price holds
    quantity: float | None  # the line's part of the demand, in a period
    destination: str
    todays_supplier: str

    @property
    def weight(self) -> float | None:
        """How much its line is for, in a year or in one assembly."""
        return self.quantity or self.records.per_assembly.get(self.number)

    def place(self, meaning: str = "") -> Cells:
        return self.records.table.place([self.number], self.records.fields.get(meaning))


def quotes_in(records: Records, sites: Mapping[int, str]) -> list[Quote]:
    """Return a quote for each row. `sites` gives the site of each row that names one."""
    destinations, incumbents = records.texts("destination"), records.texts("todays_supplier")
    values = records.values | _volumes_as_shares(records, sites, destinations)
    volumes, quantities = _break_volumes(records), _quantities(records)
    quotes = []
    for number, texts in records.kept_texts(
        "city", "state", "status", "destination", "parent_company", "maker"
    ).items():
        row = {name: column[number] for name, column in values.items() if number in column}
        row["attributes"] = {label: text[:_TEXT_LENGTH] for label, text in texts.items()}
        texts_beside = destinations.get(number, ""), incumbents.get(number, "")
        quotes.append(
            Quote(records, number, sites.get(number), row, volumes.get(number), quantities.get(number), *texts_beside)
        )
    return quotes


def quoted_part(name: str, quotes: Sequence[Quote], faults: Sequence[Problem]) -> Data:
    """Build one part, as `parse_set` takes it, from its quotes. Remarks on it become the part's own notes."""
    log = quotes[0].records.log
    own = log.scratch()
    by_site: dict[str, list[Quote]] = defaultdict(list)
    for quote in quotes:
        if quote.site:
            by_site[quote.site].append(quote)
    settings = _settings(quotes, own)
    offers, breaks = {}, {}
    for site, of_site in by_site.items():
        offers[site], breaks[site] = _offer(site, of_site, own)
    for today in {quote.todays_supplier for quote in quotes if not is_missing(quote.todays_supplier)}:
        if named := SiteFinder(offers, own).find(today):
            offers[named[0]]["incumbent"] = True
        else:
            own.note(
                "Today's award", f"“{today[:60]}” has no price here, so it cannot be compared with. Add its price."
            )
    _compare(offers, by_site, own)
    breaks = {site: steps for site, steps in breaks.items() if steps and offers[site].pop("unit_price", None)}
    log.adopt(ImportLog(questions=own.questions))
    notes = [note for note in own.notes if not isinstance(note, Routine)]
    notes += [Problem(question.place, question.text) for question in own.questions]
    return {"name": name, "settings": settings, "offers": offers, "breaks": breaks, "notes": notes, "problems": faults}


def _break_volumes(records: Records) -> dict[int, float]:
    """Return by row the yearly quantity from which its price holds. A minimum order serves if nothing else does."""
    volumes, log = records.numbers("price_break") or records.values.get("minimum_order", {}), records.log
    if "price_break" not in records.fields and "breaks_per" not in log.choices:
        return volumes
    text = "each price holds once a year's volume reaches its quantity."
    options = {"year": "The quantities are for a year", "order": "They are for one order"}
    if log.ask("breaks_per", "Price breaks", text, options, "year") == "year":
        return volumes
    text = "they are for one order, whose size follows from how many orders you place a year."
    orders = float(log.ask("orders_a_year", "Price breaks", text, {NUMBER: "Orders a year"}) or 1)
    return {number: volume * orders for number, volume in volumes.items()}


def _quantities(records: Records) -> dict[int, float]:
    """Return by row the demand in a period that a column of quantities gives."""
    if "demand" in records.values:
        return {}
    yearly = {number: units * records.sizes.get(number, 1) for number, units in records.numbers("quantity").items()}
    periods = PERIODS_A_YEAR[records.terms.period or "week"]
    return {number: units / periods for number, units in yearly.items() if units > 0}


def _volumes_as_shares(
    records: Records, sites: Mapping[int, str], destinations: Mapping[int, str]
) -> dict[str, Values]:
    """Return demand and shares by row, if the yearly volume differs among a part's suppliers. It is then their own."""
    volumes = {number: volume for number, volume in records.values.get("demand", {}).items() if number in sites}
    zeros = {number for number, text in records.texts("demand").items() if number in sites and not text.strip("0.,")}
    delivered: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))  # by part, place, site
    for number, volume in (dict.fromkeys(zeros, 0.0) | volumes).items():
        delivered[records.parts[number]][destinations.get(number, "")][sites[number]] = volume
    shared = [by_site for of_part in delivered.values() for by_site in of_part.values() if len(by_site) > 1]
    if 2 * sum(len(set(by_site.values())) > 1 for by_site in shared) <= len(shared):
        return {}
    column = records.fields["demand"]
    text = "it differs among a part's suppliers, so it was taken for what each delivers today, and demand for the sum."
    options = {"shares": "What each supplier delivers", "demand": "The part's demand: take the largest"}
    if records.log.ask("volumes", records.table.place(column=column), text, options, "shares") != "shares":
        return {}
    bought = {records.parts[number] for number in volumes}
    idle = {records.table.place([number], column).text for number in zeros if records.parts[number] in bought}
    records.faults[:] = [fault for fault in records.faults if fault.place not in idle]  # a supplier may deliver nothing
    shares, demands = {}, {}
    for number in volumes:
        of_part = delivered[records.parts[number]]
        demands[number] = fsum(of_part[destinations.get(number, "")].values())
        total = fsum(volume for by_site in of_part.values() for volume in by_site.values())
        shares[number] = fsum(by_site.get(sites[number], 0) for by_site in of_part.values()) / total
    return {"demand": demands, "current_share": records.values.get("current_share", shares)}


def _demand_of_lines(quotes: Sequence[Quote]) -> dict[str, list[float]]:
    """Return by destination the demand that each site's lines add up to. In blocks, all sites share the same lines."""
    lines: dict[str, dict[object, dict[object, float]]] = defaultdict(lambda: defaultdict(dict))
    for quote in quotes:
        if quote.quantity:
            bidder = None if quote.records.sparse else (quote.site, quote.volume)
            lines[quote.destination][bidder][quote.records.reading.prefix, quote.number] = quote.quantity
    return {destination: added_up(by_bidder) for destination, by_bidder in lines.items()}


def added_up(lines: Mapping[Any, Mapping[Any, float]]) -> list[float]:
    """Return the quantity that each bidder's lines add up to.

    If only some bidders repeat a quantity, those lines are other offers for it, and not more demand.
    """
    is_same_for_all = len({len(own) for own in lines.values()}) == 1
    return [fsum(own.values() if is_same_for_all else set(own.values())) for own in lines.values()]


def _settings(quotes: Sequence[Quote], log: ImportLog) -> Data:
    """Return the part's demand, stock and cost of a unit short. Those of several destinations add up."""
    settings = {}
    for name in SETTINGS:
        given: dict[str, list[float]] = defaultdict(list, _demand_of_lines(quotes) if name == "demand" else {})
        for quote in quotes:
            if name in quote.values:
                given[quote.destination].append(quote.values[name])
        if not given:
            continue
        place = next((quote for quote in quotes if name in quote.values), quotes[0]).place(name)
        if any(len(set(values)) > 1 for values in given.values()):
            log.note(place, f"the {name.replace('_', ' ')} differs among the part's rows, and the largest was taken.")
        largest = [max(values) for values in given.values()]
        one_place_each = len({(q.site, q.destination) for q in quotes}) == len({q.site for q in quotes})
        is_repeated = one_place_each and len(set(largest)) == 1  # the column then describes the suppliers
        settings[name] = max(largest) if name == "shortage_cost" or is_repeated else fsum(largest)
        if name == "demand" and len(given) > 1 and not is_repeated:
            log.note(place, f"it is the sum for {some(list(given))}, which are supplied as one.")
    return settings


def _offer(site: str, quotes: list[Quote], log: ImportLog) -> tuple[Data, list[list[float]]]:
    """Return a site's figures for one part, and its price breaks if it has several prices."""
    offer: Data = {}
    for quote in quotes:
        offer |= {name: value for name, value in quote.values.items() if name not in SETTINGS}
    if any(quote.values.get("incumbent") for quote in quotes):
        offer["incumbent"] = True
    if len({quote.values.get("maker") for quote in quotes} - {None}) > 1:
        log.note(site, "it offers the part from several makers, so none of them counts as stopping it.")
        del offer["maker"]
    priced = [quote for quote in quotes if quote.values.get("unit_price")]
    priced = [quote for quote in priced if quote.values.get("currency") == priced[-1].values.get("currency")]
    steps = {quote.volume or 0.0: quote.values["unit_price"] for quote in priced}
    if len(steps) > 1:
        if twice := [quote for quote in priced if steps[quote.volume or 0.0] != quote.values["unit_price"]]:
            text = f"“{site}” has several prices from {figure(twice[0].volume or 0)} units, and the last was taken."
            log.note(twice[0].place("unit_price"), text)
        if minimums := [quote.values["minimum_order"] for quote in quotes if "minimum_order" in quote.values]:
            offer["minimum_order"] = min(minimums)
        return offer | {"unit_price": steps[max(steps)]}, [[volume, steps[volume]] for volume in sorted(steps)]
    if len(prices := [quote.values["unit_price"] for quote in priced]) > 1 and len(set(prices)) > 1:
        place = quotes[-1].records.table.place([quote.number for quote in priced])
        lines = {(quote.records.reading.prefix, quote.number) for quote in priced if quote.weight}
        if len(priced) in (len({quote.destination for quote in priced}), len(lines)):
            weights = [quote.weight or quote.values.get("demand", 1.0) for quote in priced]
            offer["unit_price"] = fsum(w * price for w, price in zip(weights, prices, strict=True)) / fsum(weights)
            log.note(place, f"“{site}” has a price for each destination or line. Their mean by volume was taken.")
        else:
            offer["unit_price"] = prices[-1]
            log.note(place, f"“{site}” has several prices, and the last ({figure(prices[-1])}) was taken.")
    return offer, []


def _compare(offers: dict[str, Data], by_site: Mapping[str, list[Quote]], log: ImportLog) -> None:
    """Run the checks of a quote sheet among the offers for one part."""
    if not offers:
        return
    records = next(iter(by_site.values()))[0].records
    numbers = [quotes[-1].number for quotes in by_site.values()]
    own_rows = not records.sparse and len(set(numbers)) == len(numbers)
    rows = dict(zip(numbers if own_rows else range(len(offers)), offers.values(), strict=True))
    for site, offer in offers.items():
        offer["name"] = site
    check_rivals(rows, records.table if own_rows else None, records.fields, records.terms, log)
    for offer in offers.values():
        del offer["name"]
        if not offer["attributes"]:
            del offer["attributes"]
