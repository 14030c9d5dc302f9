"""How often a site was later than stock would cover, as an estimate of its disruption rate and recovery time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from ...study.parts import LateDeliveries, PartSet
from .estimates import Line

LATE_DELIVERIES = "Late deliveries"
COVER_DAYS = 14.0  # where a part's stock is not known
_PRIOR_YEARS = 2.0  # the average of all sites counts as this much of a site's own history
_SAME_INCIDENT_DAYS = 7
_SHORTEST_DAYS = 30


def cover_days(parts: PartSet) -> dict[str, float]:
    """For the parts whose stock is known. A delay of a few days is no incident, even without any."""
    settings = {name: parts.study_data(name)["settings"] for name in parts.parts}
    days = 364 / parts.periods_a_year
    stocked = {name: own for name, own in settings.items() if {"stock", "demand"} <= own.keys()}
    return {name: max(_SAME_INCIDENT_DAYS, days * own["stock"] / own["demand"]) for name, own in stocked.items()}


def late_deliveries(lines: Sequence[Line], cover: Mapping[str, float]) -> dict[str, LateDeliveries]:
    """By site. `cover` is in days, by part. Without a single incident the history says too little, and this is empty.

    Incidents are Poisson at each site, under a gamma prior whose mean is the rate over all sites.
    """
    spans: dict[str, tuple[int, int]] = {}
    waits: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for line in lines:
        if line.promised and line.received and line.quantity > 0 and abs(line.received - line.promised) <= 365:
            first, last = spans.get(line.site, (line.promised, line.promised))
            spans[line.site] = min(first, line.promised), max(last, line.promised, line.received)
            if line.received - line.promised > cover.get(line.part, COVER_DAYS):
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
            incidents=len(found), years=round(years[site], 2), rate=rate, low=low, high=high, recovery_days=recovery
        )
    return estimates


def _incidents(waits: list[tuple[int, int]]) -> list[int]:
    """The length in days of each stretch in which something was overdue. Lines that wait together count once."""
    stretches: list[list[int]] = []
    for due, arrived in sorted(waits):
        if stretches and due <= stretches[-1][1] + _SAME_INCIDENT_DAYS:
            stretches[-1][1] = max(stretches[-1][1], arrived)
        else:
            stretches.append([due, arrived])
    return [last - first for first, last in stretches]
