"""Price breaks and minimum orders, which make a supplier's price depend on its award.

They cut the range of a supplier's award into tiers, each with one price. With one tier chosen for every member, the
model is linear again, so a portfolio is priced once for each choice that can win.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..scenarios.source import Floats
from ..study import Study, Supplier

_ROUNDING = 1e-9  # of demand: an award that falls so little short of a break reaches it
_BELOW_NEXT_BREAK = 1e-7  # of demand: a tier ends this far before the next one starts


class Tier(NamedTuple):
    """An award from `least` to `most`, as shares of demand, and its `price` in the study's currency before duty."""

    price: float
    least: float
    most: float


def price_steps(study: Study, supplier: Supplier) -> list[tuple[float, float]]:
    """Return the supplier's prices in the study's currency, each with the share of demand from which it holds.

    At once there is one price, whatever the award.
    """
    settings, rate = study.settings, study.exchange_rate(supplier) or 0.0
    if not (settings.over_time and supplier.breaks):
        return [(0.0, supplier.unit_price * rate)]
    (_, first), *others = supplier.breaks
    return [(0.0, first * rate), *((quantity / _yearly_demand(study), price * rate) for quantity, price in others)]


def price_at(steps: Sequence[tuple[float, float]], share: float) -> float:
    """Return the price of the last step that an award reaches."""
    return [price for start, price in steps if start <= max(share, 0) + _ROUNDING][-1]


def tiers_of(study: Study, supplier: Supplier, least: float, most: float) -> list[Tier]:
    """Return the tiers of an award that must lie from `least` to `most`. There are none if no award is possible."""
    steps = price_steps(study, supplier)
    minimum = (supplier.minimum_order or 0) / _yearly_demand(study) if study.settings.over_time else 0.0
    tiers = [Tier(steps[0][1], 0.0, 0.0)] if minimum and not least else []
    for (start, price), (end, _) in pairwise([*steps, (float("inf"), 0.0)]):
        low, high = max(start, minimum, least), min(end - _BELOW_NEXT_BREAK, most)
        if low <= high + _ROUNDING and low < end - _ROUNDING:
            tiers.append(Tier(price, min(low, most), max(min(low, most), high)))
    return tiers


def tier_choices(tiers: Sequence[Sequence[Tier]], room: float = 1.0) -> Iterator[tuple[int, ...]]:
    """Yield each way to pick one tier for every member, by number, whose least awards fit within the demand."""
    if not tiers:
        yield ()
        return
    for number, tier in enumerate(tiers[0]):
        if tier.least <= room + _ROUNDING:
            yield from ((number, *rest) for rest in tier_choices(tiers[1:], room - tier.least))


def least_unit_cost(rates: Floats, least: Floats, most: Floats, short: float) -> Floats:
    """Return the least mean cost of a unit of demand, for each row of members with these rates and ranges of award.

    Each gets its least award, and the rest goes to the cheapest first, or is short at the cost `short`.
    """
    order = np.argsort(rates, axis=1, kind="stable")
    room, ranked = np.take_along_axis(most - least, order, axis=1), np.take_along_axis(rates, order, axis=1)
    left = np.maximum(1 - least.sum(axis=1), 0)
    more = np.clip(left[:, None] - (room.cumsum(axis=1) - room), 0, room)
    return (rates * least).sum(axis=1) + short * left + (more * np.minimum(ranked - short, 0)).sum(axis=1)


def _yearly_demand(study: Study) -> float:
    return study.settings.demand * (study.settings.periods_a_year or 1)
