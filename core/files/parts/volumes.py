"""Yearly volumes on a bid sheet that are each supplier's, and not the part's."""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum

from ..questions import ImportLog
from ..suppliers.figures import Values
from .rows import Rows


def volumes_as_shares(
    rows: Rows, sites: Mapping[int, str], destinations: Mapping[int, str], log: ImportLog
) -> dict[str, Values]:
    """A yearly volume that differs among a part's suppliers is what each of them delivers today."""
    volumes = {number: volume for number, volume in rows.values.get("demand", {}).items() if number in sites}
    of_part: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    seen: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for number, volume in volumes.items():
        of_part[rows.parts[number]][sites[number], destinations.get(number, "")] = volume
        seen[rows.parts[number], destinations.get(number, "")][sites[number]] = volume
    zeros = [
        n for n, text in rows.table.texts(rows.fields.get("demand")).items() if n in sites and not text.strip("0.,")
    ]
    for number in zeros:
        seen[rows.parts[number], destinations.get(number, "")][sites[number]] = 0.0
    differing = [len(set(by_site.values())) > 1 for by_site in seen.values() if len(by_site) > 1]
    if 2 * sum(differing) <= len(differing):
        return {}
    text = "it differs among a part's suppliers, so it was taken for what each delivers today, and demand for the sum."
    options = {"shares": "What each supplier delivers", "demand": "The part's demand: take the largest"}
    if log.ask("volumes", rows.table.place(column=rows.fields["demand"]), text, options, "shares") != "shares":
        return {}
    none = {rows.table.place([number], rows.fields["demand"]) for number in zeros if rows.parts[number] in of_part}
    rows.faults[:] = [fault for fault in rows.faults if fault.place not in none]  # a supplier may deliver nothing
    shares, demands = {}, {}
    for number in volumes:
        given = of_part[rows.parts[number]]
        demands[number] = fsum(v for (_, to), v in given.items() if to == destinations.get(number, ""))
        shares[number] = fsum(v for (site, _), v in given.items() if site == sites[number]) / fsum(given.values())
    return {"demand": demands, "current_share": rows.values.get("current_share", shares)}
