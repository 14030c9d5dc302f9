"""The portfolios that the rules of selection allow, in batches.

A batch is an integer array [portfolio, slot] of supplier positions. Rows are sorted, and in a batch of mixed sizes
the empty slots come last and hold `Space.empty`.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import comb

import numpy as np

from ..model.instance import ROUNDING, Instance, pairs_of
from ..model.parameters import supplier_figures
from ..places.distance import between, distances
from ..scenarios.source import Flags, Floats, Ints
from ..study.conditions import Apart, Count
from ..study.rules import conditions_of
from .ties import Members, TieBreak

_LARGEST_TABLE = 3000


class Space:
    """The allowed portfolios of one study.

    Attributes:
        empty: The number that marks an empty slot.
        required: The suppliers that are in every portfolio.
        optional: The others that may be selected.
        fewest, most: The sizes that a portfolio may have.
        least_apart: The smallest distance between two selected suppliers, or 0.
        counted_sets: For each rule that counts the selected suppliers of some set, whether each supplier is in it.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        study, settings = instance.study, instance.settings
        self.empty = len(study.suppliers)
        self.by_sum = settings.segregation == "sum"
        self.ties = TieBreak(instance.current_share)
        self._table = None
        if self.empty <= _LARGEST_TABLE:
            self._table = np.ascontiguousarray(distances(instance.points, instance.points, planar=study.planar))
        self.least_apart = max((rule.nearest_allowed for rule in conditions_of(study, Apart)), default=0.0)

        usable = instance.least_capacity <= (instance.capacity + instance.max_expansion) * (1 + ROUNDING)
        usable &= instance.recovery_on_offer | (instance.least_recovery == 0)
        if instance.over_time:
            usable &= [bool(tiers) for tiers in instance.tiers]
        required = np.zeros(self.empty, dtype=bool)
        fewest, most = 1, float(self.empty)
        counts = []
        for rule in conditions_of(study, Count):
            if rule.among is None:
                fewest, most = max(fewest, rule.least), min(most, rule.most)
            elif rule.most == 0:
                usable[list(rule.among)] = False
            elif rule.least == len(rule.among) <= rule.most:
                required[list(rule.among)] = True
            else:
                counts.append(rule)
        self.required, self.optional = np.flatnonzero(required), np.flatnonzero(usable & ~required)
        self.counted_sets = [instance.flags(rule.among) for rule in counts]

        # Amounts that add up over a portfolio, each with its limit. The model holds the budget and the minimum
        # shares exactly; here they only rule out portfolios whose least investment or shares are already too much.
        upper: list[tuple[Floats | Flags, float]] = []
        if settings.budget is not None:
            upper.append((instance.least_investment, settings.budget))
        if instance.min_share.any():
            upper.append((instance.min_share * (instance.source.calm() | instance.has_award), 1.0))
        upper += [(inside, rule.most) for inside, rule in zip(self.counted_sets, counts, strict=True)]
        lower = [(inside, rule.least) for inside, rule in zip(self.counted_sets, counts, strict=True) if rule.least]
        room = len(self.optional)
        for amounts, limit in upper:
            totals = np.sort(amounts[self.optional]).cumsum() + amounts[required].sum()
            room = min(room, int((totals <= limit * (1 + ROUNDING)).sum()))
        self.fewest, self.most = max(fewest, len(self.required)), int(min(most, len(self.required) + room))

        # Each array gets a last entry, for an empty slot.
        self._upper = [(np.append(amounts, 0), limit) for amounts, limit in upper]
        self._lower = [(np.append(amounts, 0), limit) for amounts, limit in lower]
        self._usable, self._required = np.append(usable, True), np.append(required, False)

    @property
    def count(self) -> int:
        """The number of portfolios that have the required suppliers and are not too large."""
        room = self.most - len(self.required)
        return sum(comb(len(self.optional), added) for added in range(0 if len(self.required) else 1, room + 1))

    @cached_property
    def every_portfolio(self) -> Ints:
        """All the allowed portfolios as one batch, for a space whose `count` is small."""
        required, optional = self.required.tolist(), self.optional.tolist()
        sizes = range(self.fewest - len(required), self.most - len(required) + 1)
        rows = self.batch([[*required, *more] for size in sizes for more in combinations(optional, size)])
        return self.screen(rows)[0] if len(rows) else rows

    def apart(self, first: Ints | np.intp, second: Ints) -> Floats:
        """Return the distances between suppliers, with NumPy's broadcasting."""
        if self._table is not None:
            return self._table.ravel().take(first * self.empty + second)
        return between(self.instance.points[first], self.instance.points[second], planar=self.instance.study.planar)

    def segregation(self, batch: Ints) -> Floats:
        """Return GS for each row."""
        pairs = self._pairs(batch, 0.0 if self.by_sum else np.inf)
        return pairs.sum(axis=0) if self.by_sum else np.nan_to_num(pairs.min(axis=0, initial=np.inf), posinf=0)

    def allows(self, batch: Ints) -> Flags:
        """Return whether each row keeps the upper limits, which adding suppliers can never mend."""
        allowed = np.asarray(self._usable[batch].all(axis=1))
        if self.least_apart:
            allowed &= self._pairs(batch, np.inf).min(axis=0, initial=np.inf) >= self.least_apart
        for amounts, most in self._upper:
            allowed &= amounts[batch].sum(axis=1) <= most * (1 + ROUNDING)
        return allowed

    def members(self, batch: Ints) -> list[Members]:
        """Return each row without its empty slots."""
        sizes = (batch != self.empty).sum(axis=1).tolist()
        return [tuple(row[:size]) for row, size in zip(batch.tolist(), sizes, strict=True)]

    def batch(self, portfolios: Sequence[Sequence[int]] | Ints) -> Ints:
        """Return portfolios as a batch of the full width."""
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
        """Return the rows of a mixed batch that keep every rule of selection, and their GS."""
        whole = (batch[:, self.fewest - 1] != self.empty) & (self._required[batch].sum(axis=1) == len(self.required))
        for amounts, least in self._lower:
            whole &= amounts[batch].sum(axis=1) >= least
        batch = batch[whole & self.allows(batch)]
        return batch, self.segregation(batch)

    def neighbours(self, portfolio: Ints) -> Ints:
        """Return every portfolio that differs from this row by adding, dropping or swapping one optional supplier."""
        taken = np.zeros(self.empty + 1, dtype=bool)
        taken[portfolio] = True
        others = np.append(self.optional[~taken[self.optional]], self.empty)
        size = int((portfolio != self.empty).sum())
        slots = np.flatnonzero(~self._required[portfolio[: size + 1]])
        rows = np.tile(portfolio, (len(slots), len(others), 1))
        rows[np.arange(len(slots)), :, slots] = others
        return np.sort(rows.reshape(-1, self.most), axis=1)

    def _pairs(self, batch: Ints, absent: float) -> Floats:
        """Return [pair, portfolio]: distances, with `absent` for a pair that has an empty slot."""
        first, second = pairs_of(batch.shape[1])
        slots = batch.T
        if (filled := slots < self.empty).all():
            return self.apart(slots[first], slots[second])
        slots = slots * filled
        return np.where(filled[first] & filled[second], self.apart(slots[first], slots[second]), absent)


def cost_kinds(instance: Instance, *, transport: bool = True) -> Ints:
    """Return a number for each supplier, equal for those that the model cannot tell apart.

    It compares every figure that the formulation reads, so a new one counts by itself. Without `transport`, suppliers
    may differ in that one.
    """
    columns = [values for name, values in supplier_figures(instance).items() if transport or name != "transport"]
    rows = np.column_stack([*columns, instance.capped_groups])
    known: dict[object, int] = {}
    tiers = list(map(tuple, instance.tiers)) if instance.has_tiers else [()] * len(rows)
    keys = ((row.tobytes(), tiers[i], instance.source.signature(i)) for i, row in enumerate(rows))
    return np.array([known.setdefault(key, len(known)) for key in keys])
