"""A bid sheet: a row for each part and supplier, or for each of its price breaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import fsum

from ...study import PERIODS_A_YEAR, Problem
from ...study.problems import some
from ...study.units import figure
from ..questions import ImportLog
from ..suppliers.columns import SETTINGS
from ..suppliers.headers import HINT, Recognised, header_roles
from ..suppliers.mapping import Fields
from ..suppliers.sense import check_rivals
from ..suppliers.standing import answer_of, status_of
from ..tables.cells import UNCALCULATED, text_of
from ..tables.numbers import is_missing
from ..tables.table import Column, Table
from ..vocabulary import key_of
from .blocks import OF_TODAY, TODAYS_SUPPLIER, todays_column
from .columns import listed, sample
from .drafts import BoughtPart, Data
from .rows import Rows, with_cells
from .site_places import spellings_of, vendor_key
from .volumes import volumes_as_shares

_TEXT_LENGTH = 2_000


@dataclass(frozen=True)
class Quote:
    """One row. Without a site, it only gives the part's own figures."""

    rows: Rows
    number: int
    site: str | None
    values: Data
    volume: float | None  # from which its price holds
    destination: str
    todays_supplier: str


def with_todays_names(table: Table) -> Table:
    """A column "Current supplier" may name it in each of a part's rows, rather than say yes or no."""

    def holds_names(column: Column) -> bool:
        texts = sample(table, column) if column.recognised and column.recognised.field in OF_TODAY else []
        return 2 * sum(answer_of(text) is None and status_of(text) is None for text in texts) > len(texts)

    named = Recognised(TODAYS_SUPPLIER, HINT)
    return replace(table, columns=[replace(c, recognised=named) if holds_names(c) else c for c in table.columns])


def without_refusals(table: Table, fields: Fields, log: ImportLog, *, blank_is_none: bool) -> Table:
    """A row that says "no bid" names no supplier. Nor does one without a price, if suppliers have a block each."""
    if "unit_price" not in fields or "name" not in fields:
        return table
    refused, zeros = [], []
    for number, row in table.rows.items():
        price = text_of(row[fields["unit_price"].index])
        if not price[:1].isdigit() and (
            key_of(price[:40]) in listed("no_offer") or (blank_is_none and is_missing(price))
        ):
            refused += [number] * (price != UNCALCULATED)
        elif blank_is_none and "0" in price and not price.strip("0.,$€£¥ "):
            zeros.append(number)
    if zeros:
        log.note(table.place(zeros, fields["unit_price"]), "a price of 0 was taken for no offer.")
    refused += zeros
    for name, column in fields.items():
        table = table if name in SETTINGS else with_cells(table, column, dict.fromkeys(refused, ""))
    return table


def quotes_in(rows: Rows, sites: Mapping[int, str], quantity_is: str, log: ImportLog) -> list[Quote]:
    """`quantity_is` says what a plain column of quantities holds: "demand" a year, or "breaks"."""
    table, values = rows.table, dict(rows.values)
    volumes = rows.numbers("price_break") or values.get("minimum_order", {})
    if "quantity" in rows.own and quantity_is == "breaks" and "price_break" not in rows.own:
        volumes = rows.numbers("quantity")
    elif "quantity" in rows.own and quantity_is == "demand" and "demand" not in values:
        periods = PERIODS_A_YEAR[rows.terms.period or "week"]
        values["demand"] = {number: units / periods for number, units in rows.numbers("quantity").items() if units > 0}
    used = [*rows.own.values(), *(c for name, c in rows.fields.items() if name not in ("city", "state", "status"))]
    kept = {column.label: table.texts(column) for column in table.columns if column not in used}
    to = next((c for c in table.columns if c not in used and header_roles(c.label) & {"buyer", "plant"}), None)
    destinations, incumbents = table.texts(to), table.texts(todays_column(table))
    values |= volumes_as_shares(rows, sites, destinations, log)
    quotes = []
    for number in table.rows:
        row = {name: column[number] for name, column in values.items() if number in column}
        row["attributes"] = {label: cells[number][:_TEXT_LENGTH] for label, cells in kept.items() if number in cells}
        quotes.append(
            Quote(
                rows,
                number,
                sites.get(number),
                row,
                volumes.get(number),
                destinations.get(number, ""),
                incumbents.get(number, ""),
            )
        )
    return quotes


def quoted_part(name: str, quotes: Sequence[Quote], log: ImportLog, faults: Sequence[Problem]) -> BoughtPart:
    """What it has to say of one part goes to that part's notes, and its questions to the log."""
    own = ImportLog(log.choices)
    by_site: dict[str, list[Quote]] = defaultdict(list)
    for quote in quotes:
        if quote.site:
            by_site[quote.site].append(quote)
    settings = _settings(quotes, own)
    offers, breaks = {}, dict[str, list[list[float]]]()
    for site, rows in by_site.items():
        offers[site], steps = _offer(site, rows, own)
        breaks |= {site: steps} if steps else {}
    for today in {quote.todays_supplier for quote in quotes if not is_missing(quote.todays_supplier)}:
        if named := [site for site in offers if vendor_key(today) in spellings_of(site)]:
            offers[named[0]]["incumbent"] = True
        else:
            own.note(
                "Today's award", f"“{today[:60]}” has no price here, so it cannot be compared with. Add its price."
            )
    _checked(offers, by_site, own)
    for site in [site for site in breaks if "unit_price" not in offers[site]]:
        del breaks[site]
    for site in breaks:
        del offers[site]["unit_price"]
    for question in own.questions:
        log.ask(question.key, question.place, question.text, question.options, question.default)
        own.note(question.place, question.text)
    described = (
        text_of(q.rows.table.rows[q.number][q.rows.own["description"].index])
        for q in quotes
        if "description" in q.rows.own
    )
    description = " ".join(next(filter(None, described), "").split())[:300]
    notes = tuple(note for note in own.notes if type(note) is Problem)
    return BoughtPart(name, description, settings, offers, breaks, notes, tuple(faults))


def _settings(quotes: Sequence[Quote], log: ImportLog) -> Data:
    """The demand and stock of several destinations add up."""
    settings = {}
    for name in SETTINGS:
        given: dict[str, list[float]] = defaultdict(list)
        for quote in quotes:
            if name in quote.values:
                given[quote.destination].append(quote.values[name])
        if not given:
            continue
        first = next(quote for quote in quotes if name in quote.values)
        place = first.rows.table.place([first.number], first.rows.fields.get(name))
        if any(len(set(values)) > 1 for values in given.values()):
            log.note(place, "it differs among the part's rows, and the largest was taken. Make them agree.")
        largest = [max(values) for values in given.values()]
        by_supplier = (
            len({(q.site, q.destination) for q in quotes}) == len({q.site for q in quotes}) and len(set(largest)) == 1
        )
        settings[name] = max(largest) if name == "shortage_cost" or by_supplier else fsum(largest)
        if name == "demand" and len(given) > 1 and not by_supplier:
            log.note(place, f"it is the sum for {some(list(given))}, which are supplied as one.")
    return settings


def _offer(site: str, quotes: list[Quote], log: ImportLog) -> tuple[Data, list[list[float]]]:
    """A site's figures for one part, and its price breaks if it has several prices."""
    offer: Data = {}
    for quote in quotes:
        offer |= {name: value for name, value in quote.values.items() if name not in SETTINGS}
    offer |= {"incumbent": True} if any(quote.values.get("incumbent") for quote in quotes) else {}
    priced = [quote for quote in quotes if quote.values.get("unit_price")]
    priced = [quote for quote in priced if quote.values.get("currency") == priced[-1].values.get("currency")]
    steps = {quote.volume or 0.0: quote.values["unit_price"] for quote in priced}
    if len(steps) > 1:
        minimums = [quote.values["minimum_order"] for quote in quotes if "minimum_order" in quote.values]
        offer |= {"minimum_order": min(minimums)} if minimums else {}
        return offer | {"unit_price": steps[max(steps)]}, [[volume, steps[volume]] for volume in sorted(steps)]
    if len({quote.values["unit_price"] for quote in priced}) > 1:
        place = quotes[-1].rows.table.place([quote.number for quote in priced])
        if len({quote.destination for quote in priced}) == len(priced):
            weights = [quote.values.get("demand", 1.0) for quote in priced]
            paid = fsum(weight * quote.values["unit_price"] for weight, quote in zip(weights, priced, strict=True))
            offer["unit_price"] = paid / fsum(weights)
            log.note(place, f"“{site}” has a price for each destination. Their mean by volume was taken.")
        else:
            offer["unit_price"] = priced[-1].values["unit_price"]
            log.note(place, f"“{site}” has several prices, and the last ({figure(offer['unit_price'])}) was taken.")
    return offer, []


def _checked(offers: dict[str, Data], by_site: Mapping[str, list[Quote]], log: ImportLog) -> None:
    """A quote sheet's checks, among the quotes of one part."""
    if not offers:
        return
    first = next(iter(by_site.values()))[0].rows
    numbers = {site: quotes[-1].number for site, quotes in by_site.items()}
    if len(set(numbers.values())) < len(numbers):  # blocks share their rows, so only the part can be named
        numbers = {site: position for position, site in enumerate(numbers)}
        table: Table = _Unnumbered(**vars(first.table))
    else:
        table = first.table
    for site, offer in offers.items():
        offer["name"] = site
    check_rivals({numbers[site]: offer for site, offer in offers.items()}, table, first.fields, first.terms, log)
    for offer in offers.values():
        del offer["name"]
        if not offer["attributes"]:
            del offer["attributes"]


class _Unnumbered(Table):
    def place(self, *_: object, **__: object) -> str:
        return "Its quotes"
