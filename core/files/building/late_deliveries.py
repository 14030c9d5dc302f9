"""Estimate each site's disruption rate and recovery time from how often it was later than stock would cover."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from ...study.parts import LateDeliveries, PartSet, edits
from ..questions import ImportLog
from .estimates import Line

LATE_DELIVERIES = "Late deliveries"
_COVER_DAYS = 14.0  # where a part's stock is not known
_PRIOR_YEARS = 2.0  # the average of all sites counts as this much of a site's own history
_SAME_INCIDENT_DAYS = 7
_SHORTEST_DAYS = 30


def with_late_deliveries(
    parts: PartSet, lines: Sequence[Line], names: Mapping[str, str], settings: Mapping[str, Any], log: ImportLog
) -> PartSet:
    """Return the set with each site's estimate, which is used if the user says so.

    `names` gives the set's name for each site of the lines. The stock among the `settings` decides what is late.
    """
    if not any(line.promised and line.received for line in lines):
        return parts
    stocked = edits.change_settings(parts, {key: settings[key] for key in ("stock", "stock_weeks") if key in settings})
    if not (late := {names[site]: found for site, found in _estimates(lines, _cover_days(stocked)).items()}):
        return parts
    sites = {name: site.model_copy(update={"late": late.get(name)}) for name, site in parts.sites.items()}
    count, worst = sum(found.incidents for found in late.values()), max(late, key=lambda site: late[site].rate)
    text = (
        f"{'once' if count == 1 else f'{count:,} times'} a site was later than stock would cover "
        f"({_COVER_DAYS:g} days, where no stock is given). That gives an estimate of each site's disruption rate and "
        f"recovery time, the highest being “{worst}” with {late[worst]}."
    )
    options = {"offer": "Keep the assumed rates", "use": "Use the estimates"}
    used = log.ask("late_deliveries", LATE_DELIVERIES, f"{text} They are not used.", options, "offer") == "use"
    if used:
        log.note(LATE_DELIVERIES, text, code="late_deliveries")
    return edits.with_estimates(replace(parts, sites=sites), used)


def _cover_days(parts: PartSet) -> dict[str, float]:
    """Return how long the stock of each part lasts, where it is known. A delay of a few days is never an incident."""
    settings = {name: parts.study_data(name)["settings"] for name in parts.parts}
    days = 364 / parts.periods_a_year
    stocked = {name: own for name, own in settings.items() if {"stock", "demand"} <= own.keys()}
    return {name: max(_SAME_INCIDENT_DAYS, days * own["stock"] / own["demand"]) for name, own in stocked.items()}


def _estimates(lines: Sequence[Line], cover: Mapping[str, float]) -> dict[str, LateDeliveries]:
    """Return the estimates by site, or none if there was no incident at all. `cover` is in days, by part.

    Incidents are Poisson at each site, under a gamma prior whose mean is the rate over all sites.
    """
    spans: dict[str, tuple[int, int]] = {}
    waits: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for line in lines:
        if line.promised and line.received and line.quantity > 0 and abs(line.received - line.promised) <= 365:
            first, last = spans.get(line.site, (line.promised, line.promised))
            spans[line.site] = min(first, line.promised), max(last, line.promised, line.received)
            if line.received - line.promised > cover.get(line.part, _COVER_DAYS):
                waits[line.site].append((line.promised, line.received))
    if not waits:
        return {}
    from scipy.special import gammaincinv

    years = {site: max(last - first, _SHORTEST_DAYS) / 365.25 for site, (first, last) in spans.items()}
    lengths = {site: _incidents(waits.get(site, [])) for site in spans}
    every = [days for found in lengths.values() for days in found]
    prior, usual_days = _PRIOR_YEARS * len(every) / sum(years.values()), fmean(every)
    estimates = {}
    for site, found in lengths.items():
        shape, exposure = len(found) + prior, years[site] + _PRIOR_YEARS
        rates = [shape / exposure, *(gammaincinv(shape, [0.05, 0.95]) / exposure)]
        rate, low, high = (float(f"{value:.3g}") for value in rates)
        recovery = round((sum(found) + usual_days) / (len(found) + 1), 1)
        estimates[site] = LateDeliveries(
            incidents=len(found), years=round(years[site], 2), rate=rate, low=low, high=high, recovery_days=recovery,
            lengths=tuple(map(float, found)),
        )  # fmt: skip
    return estimates


def _incidents(waits: list[tuple[int, int]]) -> list[int]:
    """Return the length in days of each stretch in which something was overdue. Lines that wait together count once."""
    stretches: list[list[int]] = []
    for due, arrived in sorted(waits):
        if stretches and due <= stretches[-1][1] + _SAME_INCIDENT_DAYS:
            stretches[-1][1] = max(stretches[-1][1], arrived)
        else:
            stretches.append([due, arrived])
    return [last - first for first, last in stretches]
