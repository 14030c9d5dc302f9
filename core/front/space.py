"""The portfolios that the rules of selection allow, in batches.

A batch is an integer array [portfolio, slot] of supplier positions. Rows are sorted, and in a batch of mixed sizes
the empty slots come last and hold `Space.empty`.
"""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np

from ..model.instance import ROUNDING, Instance, pairs_of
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
            self._table = np.ascontiguousarray(
                distances(instance.points, instance.points, planar=instance.study.planar)
            )
        can_keep_promise = instance.least_capacity <= (instance.capacity + instance.max_expansion) * (1 + ROUNDING)
        can_keep_promise &= instance.recovery_on_offer | (instance.least_recovery == 0)
        self._usable = can_keep_promise & np.array([not s.excluded for s in suppliers])
        primary = np.array([s.primary for s in suppliers])
        self.required = np.flatnonzero(primary)
        self.optional = np.flatnonzero(self._usable & ~primary)
        self.fewest = max(settings.min_suppliers or 1, len(self.required))
        # Amounts that add up over a portfolio, each with the most that the rules allow.
        self._sums: list[tuple[Floats | Flags, float]] = []
        if settings.budget is not None:
            self._sums.append((instance.least_investment, settings.budget))
        if instance.min_share.any():
            self._sums.append((instance.min_share * (instance.source.calm() | instance.has_award), 1.0))
        room = [
            int((np.sort(amounts[self.optional]).cumsum() + amounts[primary].sum() <= most * (1 + ROUNDING)).sum())
            for amounts, most in self._sums
        ]
        self.most = min(settings.max_suppliers, len(self.required) + min([len(self.optional), *room]))
        self._sums += [
            (limit.members, limit.max_suppliers) for limit in instance.limits if limit.max_suppliers is not None
        ]
        # Each gets a last entry, for an empty slot.
        self._sums = [(np.append(amounts, 0), most) for amounts, most in self._sums]
        self._usable, self._primary = np.append(self._usable, True), np.append(primary, False)

    @property
    def count(self) -> int:
        """How many portfolios have the primaries and no more than the most suppliers."""
        room = self.most - len(self.required)
        return sum(comb(len(self.optional), added) for added in range(0 if len(self.required) else 1, room + 1))

    def apart(self, first: Ints | np.intp, second: Ints) -> Floats:
        """Distances between suppliers, with NumPy's broadcasting."""
        if self._table is not None:
            return self._table.ravel().take(first * self.empty + second)
        return between(self.instance.points[first], self.instance.points[second], planar=self.instance.study.planar)

    def segregation(self, batch: Ints) -> Floats:
        pairs = self._pairs(batch, 0.0 if self.by_sum else np.inf)
        return pairs.sum(axis=0) if self.by_sum else np.nan_to_num(pairs.min(axis=0, initial=np.inf), posinf=0)

    def allows(self, batch: Ints) -> Flags:
        """Whether each keeps the rules that adding suppliers cannot mend."""
        allowed = self._usable[batch].all(axis=1)
        if least := self.instance.settings.min_separation:
            allowed &= self._pairs(batch, np.inf).min(axis=0, initial=np.inf) >= least * (1 - ROUNDING)
        for amounts, most in self._sums:
            allowed &= amounts[batch].sum(axis=1) <= most * (1 + ROUNDING)
        return allowed

    def members(self, batch: Ints) -> list[tuple[int, ...]]:
        sizes = (batch != self.empty).sum(axis=1).tolist()
        return [tuple(row[:size]) for row, size in zip(batch.tolist(), sizes, strict=True)]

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
        whole = (batch[:, self.fewest - 1] != self.empty) & (self._primary[batch].sum(axis=1) == len(self.required))
        batch = batch[whole & self.allows(batch)]
        return batch, self.segregation(batch)

    def neighbours(self, portfolio: Ints) -> Ints:
        """Every portfolio that differs from this row by adding, dropping or swapping one optional supplier."""
        taken = np.zeros(self.empty + 1, dtype=bool)
        taken[portfolio] = True
        others = np.append(self.optional[~taken[self.optional]], self.empty)
        size = int((portfolio != self.empty).sum())
        slots = np.flatnonzero(~self._primary[portfolio[: size + 1]])
        rows = np.tile(portfolio, (len(slots), len(others), 1))
        rows[np.arange(len(slots)), :, slots] = others
        return np.sort(rows.reshape(-1, self.most), axis=1)

    def _pairs(self, batch: Ints, absent: float) -> Floats:
        """[pair, portfolio]: distances, with `absent` for a pair that has an empty slot."""
        first, second = pairs_of(batch.shape[1])
        slots = batch.T
        if (filled := slots < self.empty).all():
            return self.apart(slots[first], slots[second])
        slots = slots * filled
        return np.where(filled[first] & filled[second], self.apart(slots[first], slots[second]), absent)


def cost_kinds(instance: Instance, *, transport: bool = True) -> Ints:
    """A number for each supplier, equal for those that are alike in every cost, or in all but transport."""
    columns = [
        instance.capacity, instance.max_expansion, instance.expansion_cost, instance.connection_cost,
        instance.recovery_investment_cost, instance.resource_per_unit, instance.recovery_resources,
        instance.ordering_cost + instance.disruption_cost, instance.price + instance.defects,
        instance.transport * transport,
        instance.min_share, instance.max_share, instance.ramp, instance.recovery_on_offer,
        *(limit.members for limit in instance.limits if limit.max_share is not None),
    ]  # fmt: skip
    known: dict[object, int] = {}
    keys = ((row.tobytes(), instance.source.signature(i)) for i, row in enumerate(np.column_stack(columns)))
    return np.array([known.setdefault(key, len(known)) for key in keys])
