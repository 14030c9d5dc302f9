"""The portfolios that the rules of selection allow, in batches.

A batch is an integer array [portfolio, slot] of supplier positions. Rows are sorted, and in a batch of mixed sizes
the empty slots come last and hold `Space.empty`.
"""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np

from ..model.instance import ROUNDING, Instance
from ..places.distance import between, distances
from ..scenarios.source import Flags, Floats, Ints

_LARGEST_TABLE = 3000


class Space:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        settings, suppliers = instance.settings, instance.study.suppliers
        self.empty = len(suppliers)
        self.by_sum = settings.segregation == "sum"
        self._table = None
        if self.empty <= _LARGEST_TABLE:
            self._table = distances(instance.points, instance.points, planar=instance.study.planar)
        can_keep_promise = instance.least_capacity <= (instance.capacity + instance.max_expansion) * (1 + ROUNDING)
        can_keep_promise &= instance.recovery_on_offer | (instance.least_recovery == 0)
        self._usable = can_keep_promise & np.array([not s.excluded for s in suppliers])
        primary = np.array([s.primary for s in suppliers])
        self.required = np.flatnonzero(primary)
        self.optional = np.flatnonzero(self._usable & ~primary)
        self.fewest = max(settings.min_suppliers or 1, len(self.required))
        # Amounts that add up over a portfolio, each with the most that the rules allow.
        self._sums = [(instance.least_investment, settings.budget)] if settings.budget is not None else []
        if instance.min_share.any():
            self._sums.append((instance.min_share * (instance.source.calm() | instance.has_award), 1.0))
        room = [
            int((np.sort(amounts[self.optional]).cumsum() + amounts[primary].sum() <= most * (1 + ROUNDING)).sum())
            for amounts, most in self._sums
        ]
        self.most = min(settings.max_suppliers, len(self.required) + min([len(self.optional), *room]))
        self._counted = [limit for limit in instance.limits if limit.max_suppliers is not None]

    @property
    def count(self) -> int:
        """How many portfolios have the primaries and no more than the most suppliers."""
        room = self.most - len(self.required)
        return sum(comb(len(self.optional), added) for added in range(0 if len(self.required) else 1, room + 1))

    def apart(self, first: Ints | np.intp, second: Ints) -> Floats:
        """Distances between suppliers, with NumPy's broadcasting."""
        if self._table is not None:
            return self._table[first, second]
        return between(self.instance.points[first], self.instance.points[second], planar=self.instance.study.planar)

    def segregation(self, members: Ints) -> Floats:
        """GS for a batch of one size."""
        if members.shape[1] < 2:
            return np.zeros(len(members))
        pairs = self._pairs(members)
        return pairs.sum(axis=1) if self.by_sum else pairs.min(axis=1)

    def allows(self, members: Ints) -> Flags:
        """For a batch of one size, whether each keeps the rules that adding suppliers cannot mend."""
        settings = self.instance.settings
        allowed = self._usable[members].all(axis=1)
        if settings.min_separation and members.shape[1] > 1:
            allowed &= self._pairs(members).min(axis=1) >= settings.min_separation * (1 - ROUNDING)
        for amounts, most in self._sums:
            allowed &= amounts[members].sum(axis=1) <= most * (1 + ROUNDING)
        for limit in self._counted:
            allowed &= limit.members[members].sum(axis=1) <= limit.max_suppliers
        return allowed

    def batch(self, portfolios: Sequence[Sequence[int]] | Ints) -> Ints:
        """Portfolios as a batch of the full width."""
        rows = np.full((len(portfolios), self.most), self.empty)
        if isinstance(portfolios, np.ndarray):
            rows[:, : portfolios.shape[1]] = portfolios
        else:
            for row, members in zip(rows, portfolios, strict=True):
                row[: len(members)] = members
        return np.sort(rows, axis=1)

    def by_size(self, batch: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Split a mixed batch: for each size, the row numbers and their members."""
        sizes = (batch != self.empty).sum(axis=1)
        for size in np.unique(sizes):
            rows = np.flatnonzero(sizes == size)
            yield rows, batch[rows, :size]

    def screen(self, batch: Ints) -> tuple[Ints, Floats]:
        """The rows of a mixed batch that keep every rule of selection, and their GS."""
        keep, spread = np.zeros(len(batch), dtype=bool), np.zeros(len(batch))
        for rows, members in self.by_size(batch):
            if members.shape[1] >= self.fewest:
                keep[rows] = self.allows(members) & (np.isin(members, self.required).sum(axis=1) == len(self.required))
                spread[rows] = self.segregation(members)
        return batch[keep], spread[keep]

    def neighbours(self, portfolio: Ints) -> Ints:
        """Every portfolio that differs from this row by adding, dropping or swapping one optional supplier."""
        others = np.append(np.setdiff1d(self.optional, portfolio), self.empty)
        size = int((portfolio != self.empty).sum())
        slots = np.flatnonzero(~np.isin(portfolio[: size + 1], self.required))
        rows = np.tile(portfolio, (len(slots), len(others), 1))
        rows[np.arange(len(slots)), :, slots] = others
        return np.sort(rows.reshape(-1, self.most), axis=1)

    def _pairs(self, members: Ints) -> Floats:
        first, second = np.triu_indices(members.shape[1], 1)
        return self.apart(members[:, first], members[:, second])


def cost_kinds(instance: Instance) -> Ints:
    """A number for each supplier, equal for those that can stand in for each other without changing any cost."""
    columns = [
        instance.capacity, instance.max_expansion, instance.expansion_cost, instance.connection_cost,
        instance.recovery_investment_cost, instance.resource_per_unit, instance.recovery_resources,
        instance.ordering_cost + instance.disruption_cost, instance.price + instance.defects, instance.transport,
        instance.min_share, instance.max_share, instance.ramp, instance.recovery_on_offer,
        *(limit.members for limit in instance.limits if limit.max_share is not None),
    ]  # fmt: skip
    known: dict[object, int] = {}
    keys = ((row.tobytes(), instance.source.signature(i)) for i, row in enumerate(np.column_stack(columns)))
    return np.array([known.setdefault(key, len(known)) for key in keys])
