"""Build a set of parts from the records of bid sheets and order histories."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ...study import Problem, refusal
from ...study.parts import PartSet, parse_set
from .. import checks
from ..applying.records import Records
from ..figures.terms import TOLD
from . import bids, orders
from .estimates import Line, estimate_parts, in_one_currency
from .sites import Sites
from .supplier_list import settle_faults


def build_set(blocks: Sequence[Records], told: Mapping[str, Any]) -> tuple[PartSet | None, list[Line]]:
    """Return the set, or None while there are problems or open questions, and its order lines.

    `told` holds the set's name, and the period, currency and exchange rates that the records are in.
    """
    log = blocks[0].log
    sites = Sites(log)
    histories: list[tuple[Records, dict[int, Line]]] = []
    quotes: dict[str, list[bids.Quote]] = defaultdict(list)
    faults: dict[str, dict[Problem, None]] = defaultdict(dict)  # by part, in order and each once
    descriptions: dict[str, str] = {}
    for records in blocks:
        site_of = sites.add(records)
        for number, text in records.texts("description").items():
            descriptions.setdefault(records.parts[number], " ".join(text.split())[:300])
        if records.reading.kind == "orders":
            histories.append((records, orders.lines_in(records, site_of)))
            continue
        for quote in bids.quotes_in(records, site_of):
            quotes[records.parts[quote.number]].append(quote)
        records.tie_out.used.update(records.table.rows)
        stop_all = "part" not in records.fields or not all(fault.rows for fault in records.faults)
        if stop_all or records.log.choices.get("bad_cells") == "assume":
            settle_faults(records.faults, records.log)
        else:
            for fault in records.faults:
                faults[records.parts[fault.rows[0]]][fault] = None
    lines = checks.lines_up_to_the_years_end(histories, log)
    checks.compare_prices(blocks, log)
    sites.settle_capacities()
    if log.blocked:
        return None, lines
    parts = {}
    if lines:
        lines = in_one_currency(lines, blocks[-1].terms.rate)
        parts = estimate_parts(lines, orders.window_of(lines, log), told["period"])
    parts |= {name: bids.quoted_part(name, own, [*faults[name]]) for name, own in quotes.items()}
    if not parts:
        raise refusal("File", "none of its lines has a quantity and a date that can be used. Check those columns.")
    for name, part in parts.items():
        part["description"] = descriptions.get(name, "") if descriptions.get(name) != name else ""
    sites.take_countries_from_names()
    settings = {key: told[key] for key in (*TOLD, "disruptions") if key in told} | blocks[-1].terms.settings
    used = Counter(
        offer["currency"] for part in parts.values() for offer in part["offers"].values() if "currency" in offer
    )
    if used:  # all parts are counted in one currency, or their amounts could not be added
        settings.setdefault("currency", used.most_common(1)[0][0])
    shared = {"name": told["name"], "settings": settings, "suppliers": list(sites.rows.values())}
    return parse_set({"sites": shared, "parts": list(parts.values())}, keep_bad_parts=True), lines
