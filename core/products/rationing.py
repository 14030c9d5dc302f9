"""Turn the parts that are short in a period into the products that are not made in it.

Simulated years have millions of such periods, so this follows a rule and solves nothing. What it leaves unmade always
covers every shortage, so it never loses less than the formulation would in that period, and usually little more.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..scenarios.source import Floats, Ints
from .outlets import Outlets


class Shortage(NamedTuple):
    """The periods in which one part is short, as distinct numbers that all parts share, and the units missing."""

    periods: Ints
    units: Floats


def lost_margins(outlets: Outlets, shortages: Mapping[int, Shortage]) -> dict[int, Floats]:
    """Return, for each part that is short, its share of the margin that is lost in each of its periods.

    `shortages` are by the part's row in the bill. Each part cuts the outlets that earn least for one of its units,
    beginning with the parts that have the fewest outlets. Whatever a later cut has made needless is then taken back.
    A product's loss is split over its short parts by the fraction of each that is missing.
    """
    if not shortages:
        return {}
    period_numbers = np.unique(np.concatenate([shortage.periods for shortage in shortages.values()]))
    bill = outlets.bill
    uses: dict[int, list[_Use]] = {}  # by part
    parts_of: dict[int, list[_Use]] = defaultdict(list)  # by outlet
    unmade: dict[int, Floats] = {}
    for part, shortage in shortages.items():
        where, row = np.searchsorted(period_numbers, shortage.periods), slice(*bill.indptr[part : part + 2])
        uses[part] = []
        for outlet, quantity in zip(bill.indices[row].tolist(), bill.data[row].tolist(), strict=True):
            # Other use belongs to one part, so it needs only that part's periods.
            is_product = outlet < outlets.products
            use = _Use(part, outlet, quantity, where if is_product else np.arange(len(where)))
            uses[part].append(use)
            parts_of[outlet].append(use)
            if outlet not in unmade:
                unmade[outlet] = np.zeros(len(period_numbers) if is_product else len(where))

    def still_missing(part: int) -> Floats:
        return shortages[part].units - sum(use.quantity * unmade[use.outlet][use.periods] for use in uses[part])

    for part in sorted(uses, key=lambda part: len(uses[part])):
        missing = still_missing(part)
        for use in sorted(uses[part], key=lambda use: outlets.margin[use.outlet] / use.quantity):
            cut = np.clip(missing / use.quantity, 0, outlets.volume[use.outlet] - unmade[use.outlet][use.periods])
            unmade[use.outlet][use.periods] += cut
            missing -= use.quantity * cut

    spare = {part: np.maximum(-still_missing(part), 0) for part in uses}
    demand = bill @ outlets.volume
    lost = {part: np.zeros(len(shortage.units)) for part, shortage in shortages.items()}
    for outlet in sorted(parts_of, key=lambda outlet: -outlets.margin[outlet]):
        restored, fractions = unmade[outlet].copy(), np.zeros(len(unmade[outlet]))
        for use in parts_of[outlet]:
            restored[use.periods] = np.minimum(restored[use.periods], spare[use.part] / use.quantity)
            fractions[use.periods] += shortages[use.part].units / demand[use.part]
        margin = outlets.margin[outlet] * (unmade[outlet] - restored)
        for use in parts_of[outlet]:
            spare[use.part] = np.maximum(spare[use.part] - use.quantity * restored[use.periods], 0)
            fraction = shortages[use.part].units / demand[use.part]
            lost[use.part] += margin[use.periods] * fraction / fractions[use.periods]
    return lost


class _Use(NamedTuple):
    """One line of the bill, with the places of its part's short periods in the outlet's array."""

    part: int
    outlet: int
    quantity: float
    periods: Ints
