"""The award from which a study starts: today's, or else the one that the lowest quotes would give."""

from math import fsum

from .landed import landed_costs
from .schema import Study


def starting_shares(study: Study) -> dict[str, float]:
    """Return each supplier's share of demand today, scaled to 100%, or without any the `lowest_quotes`."""
    given = {supplier.name: supplier.current_share or 0.0 for supplier in study.current_suppliers}
    total = fsum(given.values())
    return {name: share / total for name, share in given.items()} or lowest_quotes(study)


def lowest_quotes(study: Study) -> dict[str, float]:
    """Return the shares of an award by landed cost alone, in which the cheapest gets all that it can make."""
    costs = zip(study.candidates, landed_costs(study, study.candidates), strict=True)
    quotes = sorted(((cost.total, supplier) for supplier, cost in costs if cost), key=lambda pair: pair[0])
    shares, left = {}, 1.0
    for _, supplier in quotes:
        if left > 1e-9 and supplier.capacity:
            shares[supplier.name] = min(left, supplier.capacity / study.settings.demand)
            left -= shares[supplier.name]
    return shares
