"""Joins the shared terms and one piece for each part into a single program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import fsum

import numpy as np
from scipy.sparse import coo_array

from ..model.large_program import LargeProgram
from ..model.matrices import Matrices
from ..model.pyomo_program import standard_form
from ..model.solver import Stop
from ..model.template import PYOMO_LOCK
from ..scenarios.source import Flags, Floats, Ints
from .part_model import PartModel
from .pieces import Piece, side_by_side
from .shared_model import Limit, shared_model
from .terms import SharedTerms
from .uses import Uses

_SMALL = 40_000  # rows


@dataclass(frozen=True)
class Joined:
    """A whole program. Its first columns and rows are those of the shared terms, and each part's follow."""

    program: LargeProgram
    starts: Ints  # the first column of each part, and then the width

    @property
    def is_small(self) -> bool:
        """Whether HiGHS's own search suits it. On a larger program that is slow, and cannot be stopped."""
        return len(self.program.matrices.row_upper) <= _SMALL

    def of_part(self, number: int, columns: Floats) -> Floats:
        """Return one part's columns of a solution."""
        return columns[self.starts[number] : self.starts[number + 1]]


class Master:
    """The shared terms of one set, compiled once.

    Attributes:
        limits: Those that can be exceeded at a penalty.
        excess: The column of each one's excess.
        width: The number of columns of the shared terms.
        whole: Those that are binaries: the sites in use, and the tiers of rebate.
    """

    def __init__(self, terms: SharedTerms, parts: Sequence[PartModel]) -> None:
        self.uses, start = [], 0
        for part in parts:
            self.uses.append(Uses(part.uses.offers, start))
            start = self.uses[-1].end
        self.money = fsum(part.usual_cost for part in parts) / len(parts)
        with PYOMO_LOCK:
            m = shared_model(terms, parts, self.uses)
            whole, cost, _, variables = standard_form(m)
        self.limits: list[Limit] = m.limits

        # The columns of `use` are replaced by the pieces' own, so they are kept apart.
        is_use = np.array([variable.parent_component() is m.use for variable in variables], dtype=bool)
        own = np.cumsum(~is_use) - 1
        position = np.array([variable.index() if use else 0 for variable, use in zip(variables, is_use, strict=True)])
        entry = is_use[whole.column]
        at = whole.row[entry], position[whole.column[entry]].astype(np.intp)
        self._on_uses = coo_array((whole.value[entry], at), shape=(len(whole.row_upper), start)).tocsr()
        by_limit = {v.index(): own[j] for j, v in enumerate(variables) if v.parent_component() is m.excess}
        self.excess = np.array([by_limit[number] for number in range(len(self.limits))], dtype=np.intp)
        self._worth = np.array([limit.worth for limit in self.limits])
        size = np.where(np.isfinite(whole.upper) & (whole.upper > 0), whole.upper, 1.0)[~is_use]
        size[self.excess] = 1e-3 * self.money / self._worth
        self._shared = Matrices(
            whole.row[~entry],
            own[whole.column[~entry]],
            whole.value[~entry],
            whole.row_lower,
            whole.row_upper,
            whole.lower[~is_use],
            whole.upper[~is_use],
            own[whole.whole].astype(np.int32),
            size,
            self.money,
        )
        self._cost, self.width, self.whole = cost[~is_use], len(size), self._shared.whole

    def join(
        self,
        pieces: Sequence[Piece],
        stop: Stop | None,
        *,
        penalties: Floats | None = None,
        fixed: Floats | None = None,
    ) -> Joined:
        """Return the program with these pieces for the parts.

        Args:
            penalties: For each limit, the cost of exceeding it, as a multiple of its worth. Without them it holds.
            fixed: A solution, whose sites in use and tiers of rebate are kept.
        """
        shared = replace(self._shared, lower=self._shared.lower.copy(), upper=self._shared.upper.copy())
        cost = self._cost.copy()
        if penalties is None:
            shared.upper[self.excess] = 0
        else:
            cost[self.excess] = penalties * self._worth
        if fixed is not None:
            shared.fix(shared.whole, fixed[shared.whole].round())
            shared = replace(shared, whole=shared.whole[:0])
        m, starts = side_by_side([shared, *(piece.matrices for piece in pieces)], self.money)
        use = np.concatenate([piece.use + uses.start for piece, uses in zip(pieces, self.uses, strict=True)])
        column = np.concatenate([piece.use_column + start for piece, start in zip(pieces, starts[1:], strict=False)])
        value = np.concatenate([piece.use_value for piece in pieces])
        links = (self._on_uses @ coo_array((value, (use, column)), shape=(self.uses[-1].end, starts[-1]))).tocoo()
        row = np.concatenate([links.row, m.row])
        order = np.argsort(row, kind="stable")
        columns, values = np.concatenate([links.col, m.column]), np.concatenate([links.data, m.value])
        m = replace(m, row=row[order], column=columns[order], value=values[order])
        return Joined(LargeProgram(m, np.concatenate([cost, *(piece.cost for piece in pieces)]), 0.0, stop), starts[1:])

    def per_offer(self, joined: Joined) -> Flags:
        """Return which rows of a program are `site_in_use`. There is one for each offer, and few of them bind."""
        rows = np.zeros(len(joined.program.matrices.row_upper), dtype=bool)
        selected = np.concatenate([uses.selected for uses in self.uses])
        rows[self._on_uses[:, selected].tocoo().row] = True
        return rows

    def prices(self, duals: Floats) -> list[Floats]:
        """Return each part's prices on its uses, from the dual values of a program's rows."""
        every = -(self._on_uses.T @ duals[: self._on_uses.shape[0]])
        return [every[uses.start : uses.end] for uses in self.uses]

    def limit_prices(self, duals: Floats) -> Floats:
        """Return what one more unit of each limit would save, from the dual values of a program's rows."""
        m = self._shared
        return np.bincount(m.column, m.value * duals[m.row], self.width)[self.excess].astype(float)

    def lagrangian(self, joined: Joined, duals: Floats, searched: Sequence[int]) -> tuple[Floats, float]:
        """Return usable dual values, and the Lagrangian bound that they give without the parts that are `searched`.

        Adding each searched part's least cost at the prices makes it a lower bound on every allowed award. That is so
        for any dual values, whatever plans the program happened to hold.
        """
        m = joined.program.matrices
        left_out = np.zeros(len(m.lower), dtype=bool)
        for number in searched:
            left_out[joined.starts[number] : joined.starts[number + 1]] = True
        duals = np.clip(duals, np.where(m.row_upper < np.inf, -np.inf, 0), np.where(m.row_lower > -np.inf, np.inf, 0))
        own_rows = m.row[left_out[m.column]]
        duals[own_rows[own_rows >= len(self._shared.row_upper)]] = 0
        left_out[self.excess] = True
        reduced = joined.program.cost - np.bincount(m.column, m.value * duals[m.row], len(m.lower))
        reduced[left_out] = 0
        on_rows = duals[duals < 0] @ m.row_upper[duals < 0] + duals[duals > 0] @ m.row_lower[duals > 0]
        on_columns = reduced[reduced < 0] @ m.upper[reduced < 0] + reduced[reduced > 0] @ m.lower[reduced > 0]
        return duals, float(on_rows + on_columns)
