"""Solves the formulation for a few parts at a time, without building a Pyomo model for each stoppage.

One phase of the whole plant is compiled once. A stoppage takes the rows and columns of the parts that it concerns, and
repeats them for each of its phases.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..model.matrices import Matrices
from ..model.pyomo_program import standard_form
from ..model.solver import Program
from ..scenarios.source import Floats, Ints
from .formulation import Limits, lost_margin_model
from .plant import Plant

_EARLINESS = 1e-6  # of a margin: among equal losses, this makes products stop as late as they can
_WORTH = 1e-9  # of the objective: a site's capacity that is worth less holds nothing back


@dataclass(frozen=True)
class Excerpt:
    """Some parts with all their sources, and the sites whose capacity matters. `limits` are for just those."""

    parts: Ints
    sources: Ints
    sites: Ints
    limits: Limits


class LeastLoss(NamedTuple):
    """The units that are not made, and the sites at which more capacity would lose less."""

    outlets: Ints
    unmade: Floats  # [outlet, phase]
    full_sites: Ints


class Programs:
    """The linear programs of one plant."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        usual = Limits(np.ones(1), plant.sources.capacity[:, None], plant.site_capacity[:, None])
        model = lost_margin_model(plant, usual)
        matrices, _, _, variables = standard_form(model)
        # Columns are put in the order of the outlets, the sources and the parts. Rows are in the model's order.
        outlets, sources = len(plant.outlets.names), len(plant.suppliers)
        self._first_column = {"unmade": 0, "delivered": outlets, "from_stock": outlets + sources}
        columns = np.array([self._first_column[v.parent_component().name] + v.index()[0] for v in variables])
        limited = np.isfinite(plant.site_capacity)
        self._site_rows = len(plant.parts) + np.cumsum(limited) - 1
        self._first_stock_row = len(plant.parts) + int(limited.sum())
        shape = (self._first_stock_row + len(plant.parts), outlets + sources + len(plant.parts))
        self._matrix = csr_array((matrices.value, (matrices.row, columns[matrices.column])), shape)
        self._sizes = np.concatenate([plant.outlets.volume, plant.demand[plant.sources.part], plant.demand])

    def least_loss(self, excerpt: Excerpt) -> LeastLoss:
        """Return the units not to make, so that the least margin is lost."""
        outlets = np.unique(self._matrix[excerpt.parts].indices)
        outlets = outlets[outlets < self._first_column["delivered"]]
        matrices, phases = self._repeated(excerpt, outlets), len(excerpt.limits.lengths)
        cost = np.zeros((phases, len(matrices.size) // phases))
        cost[:, : len(outlets)] = np.outer(
            1 + _EARLINESS * np.linspace(1, 0, phases), self._plant.outlets.margin[outlets]
        )
        columns, full_sites = self._solve(matrices, cost.ravel(), excerpt)
        return LeastLoss(outlets, columns.reshape(phases, -1)[:, : len(outlets)].T, full_sites)

    def longest_last_phase(self, excerpt: Excerpt) -> tuple[float, Ints]:
        """Return how much of the last phase can pass with nothing lost, and the sites whose capacity decides that.

        Nothing must be lost in the earlier phases.
        """
        *earlier, longest = excerpt.limits.lengths
        limits = Limits(np.array([*earlier, 1.0]), excerpt.limits.of_sources, excerpt.limits.of_sites)
        m = self._repeated(Excerpt(excerpt.parts, excerpt.sources, excerpt.sites, limits), np.zeros(0, dtype=np.intp))
        # The phase's length becomes a last column, which multiplies the limits on that phase's rows and deliveries.
        height, length = len(excerpt.parts) + len(excerpt.sites), len(m.size)
        rows = len(earlier) * height + np.arange(height)
        deliveries = len(earlier) * length // len(limits.lengths) + np.arange(len(excerpt.sources))
        new_rows = len(m.row_upper) + np.arange(len(deliveries))
        per_period = np.where(np.isfinite(m.row_upper[rows]), m.row_upper[rows], m.row_lower[rows])
        row = np.concatenate([m.row, rows, new_rows, new_rows])
        column = np.concatenate([m.column, np.full(height, length), deliveries, np.full(len(deliveries), length)])
        value = np.concatenate([m.value, -per_period, np.ones(len(deliveries)), -m.upper[deliveries]])
        m.row_lower[rows] -= per_period
        m.row_upper[rows] -= per_period
        m.upper[deliveries] = inf
        stretched = _matrices(
            (row, column, value),
            np.append(m.row_lower, np.full(len(new_rows), -inf)),
            np.append(m.row_upper, np.zeros(len(new_rows))),
            np.append(m.upper, longest),
            np.append(m.size, 1.0),
        )
        columns, full_sites = self._solve(stretched, np.append(np.zeros(length), -1.0), excerpt)
        return float(columns[-1]), full_sites

    def _repeated(self, excerpt: Excerpt, outlets: Ints) -> Matrices:
        """Return the excerpt's rows and columns for each phase in turn, and last the rows of stock for all phases."""
        plant, parts, limits = self._plant, excerpt.parts, excerpt.limits
        first = self._first_column
        columns = np.concatenate([outlets, first["delivered"] + excerpt.sources, first["from_stock"] + parts])
        rows = np.concatenate([parts, self._site_rows[excerpt.sites], self._first_stock_row + parts])
        block = self._matrix[rows][:, columns].tocoo()
        height, length = len(parts) + len(excerpt.sites), limits.lengths[:, None]
        phase = np.arange(len(length))[:, None]
        row = block.row + height * np.where(block.row < height, phase, len(length) - 1)
        column = block.col + len(columns) * phase

        def by_phase(*figures: Floats) -> Floats:
            """Join figures per period, each with one row or a row for each phase, into totals for each phase."""
            return np.hstack([length * each for each in figures]).ravel()

        for_parts, for_sites = np.full(len(parts), inf), np.full(len(excerpt.sites), inf)
        return _matrices(
            (row.ravel(), column.ravel(), np.tile(block.data, len(length))),
            np.append(by_phase(plant.need[parts], -for_sites), -for_parts),
            np.append(by_phase(for_parts, limits.of_sites.T), plant.stock[parts]),
            by_phase(plant.outlets.volume[outlets], limits.of_sources.T, for_parts),
            np.tile(self._sizes[columns], len(length)),
        )

    def _solve(self, matrices: Matrices, cost: Floats, excerpt: Excerpt) -> tuple[Floats, Ints]:
        """Return the optimal columns, and the sites whose rows have a price."""
        program = Program(matrices, cost, 0.0)
        columns = program.solve_below().columns
        if columns is None:
            raise ArithmeticError("the stress test has no solution")
        if not len(excerpt.sites):
            return columns, excerpt.sites
        phases, parts = len(excerpt.limits.lengths), len(excerpt.parts)
        prices = program.row_prices()[: phases * (parts + len(excerpt.sites))].reshape(phases, -1)[:, parts:]
        worth = np.abs(prices).max(axis=0) * self._plant.site_capacity[excerpt.sites]
        return columns, excerpt.sites[worth > _WORTH * np.abs(cost * matrices.size).max()]


def _matrices(
    entries: tuple[Ints, Ints, Floats], row_lower: Floats, row_upper: Floats, upper: Floats, size: Floats
) -> Matrices:
    """Return a program without whole variables, whose columns are at least 0. `entries` are in any order."""
    row, column, value = entries
    order = np.flatnonzero(value)
    order = order[np.argsort(row[order], kind="stable")]
    lower, whole = np.zeros(len(size)), np.zeros(0, dtype=np.int32)
    return Matrices(row[order], column[order], value[order], row_lower, row_upper, lower, upper, whole, size, 0.0)
