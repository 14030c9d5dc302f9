"""Programs with thousands of rows, for which HiGHS's own presolve and branching pay off."""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..scenarios.source import Flags, Floats
from .matrices import Rows
from .solver import FindCuts, Program, StoppedError, new_highs, run_highs

Whole = NDArray[np.int32]  # columns that take whole numbers
Bounds = dict[int, tuple[float, float]]  # by column
Relaxed = tuple[float, Floats, Floats]  # a relaxation's optimum, columns and dual values
_STATUS = highspy.HighsModelStatus
_WHOLE = 1e-6  # a variable this near to a whole number is whole
_BROKEN = 1e-6  # a row that was held back is added once it is broken by this much


@dataclass(frozen=True)
class Incumbent:
    """The best solution that a search found, if any, and a lower bound that holds for every solution."""

    columns: Floats | None
    bound: float  # infinite if the program is infeasible


class LargeProgram(Program):
    """A program whose relaxation gives prices, and whose search can be stopped without losing its best solution."""

    _warm: tuple[Any, float] | None = None  # HiGHS with the relaxation loaded, and the unit of its objective

    def relaxation(self) -> Relaxed | None:
        """Return the linear relaxation's optimum, columns and dual values, or None if it is infeasible.

        The dual values are those of the rows that the program had before any cuts.
        """
        value, columns = self._relaxed_within({})
        if columns is None:
            return None
        highs, unit = self._loaded_once()
        duals = np.array(highs.getSolution().row_dual)[: len(self._row_sizes)]
        return value, columns, duals * unit / self._row_sizes

    def hold_back(self, rows: Flags) -> FindCuts:
        """Take out some short rows with only an upper limit. Return a function that finds the broken ones."""
        m = self.matrices
        held = csr_array((m.value, (m.row, m.column)), shape=(len(m.row_upper), len(m.lower)))[np.flatnonzero(rows)]
        upper, waiting = m.row_upper[rows], np.ones(rows.sum(), dtype=bool)
        self.matrices = m.only(~rows)

        def find_broken(solution: Floats) -> Rows | None:
            broken = np.flatnonzero(waiting & (held @ solution > upper + _BROKEN))
            waiting[broken] = False
            return _as_rows(held[broken], upper[broken]) if len(broken) else None

        return find_broken

    def dive(self, whole: Whole) -> Floats | None:
        """Return a solution of the relaxation in which these binary columns are whole, or None if none was found.

        The largest fraction is fixed at 1, or failing that at 0, and so on. That is quick, and proves nothing.
        """
        fixed: Bounds = {}
        columns = self._relaxed_within(fixed)[1]
        while columns is not None and len(fractional := _fractional(columns, whole)):
            pick = int(fractional[columns[fractional].argmax()])
            fixed[pick] = 1, 1
            if (columns := self._relaxed_within(fixed)[1]) is None:
                fixed[pick] = 0, 0
                columns = self._relaxed_within(fixed)[1]
        return columns

    def branch(self, first: Whole, cutoff: Callable[[], float]) -> Iterator[Incumbent]:
        """Branch and bound, always at the lowest bound, and on the columns `first` before other whole ones.

        Unlike `search`, this can be stopped at any moment however large the program is. It yields after each node.
        Solutions that cost more than `cutoff()` are of no interest, so the bound may be as low as that.
        """
        m, order, floor = self.matrices, count(), math.inf
        nodes: list[tuple[float, int, Bounds]] = [(-math.inf, next(order), {})]
        while nodes and nodes[0][0] < cutoff():
            bounds = heapq.heappop(nodes)[2]
            value, columns = self._relaxed_within(bounds, cutoff())
            fractional = np.zeros(0, dtype=np.int32)
            if columns is not None:
                fractional = _fractional(columns, first)
                fractional = fractional if len(fractional) else _fractional(columns, m.whole)
            if columns is not None and len(fractional):
                pick = int(fractional[np.abs(columns[fractional] % 1 - 0.5).argmin()])
                lower, upper = bounds.get(pick, (m.lower[pick], m.upper[pick]))
                for child in ((lower, math.floor(columns[pick])), (math.ceil(columns[pick]), upper)):
                    heapq.heappush(nodes, (value, next(order), bounds | {pick: child}))
                columns = None
            else:
                floor = min(floor, value)
            yield Incumbent(columns, min(floor, nodes[0][0]) if nodes else floor)

    def search(self, gap: float, *, cutoff: float = math.inf, nodes: int | None = None) -> Incumbent:
        """Branch and cut until the relative gap is reached, the nodes are used up, or `stop()` is true.

        Solutions that cost more than `cutoff` are of no interest, so the bound may be as low as that. HiGHS does not
        ask `stop()` during its first LP, which in a very large program takes minutes.
        """
        m, self._warm = self.matrices, None
        size = m.size.copy()
        size[m.whole] = 1
        options: dict[str, Any] = {"mip_rel_gap": gap, "mip_feasibility_tolerance": 1e-8}
        highs = self._interruptible(options if nodes is None else options | {"mip_max_nodes": nodes})
        unit = self._pass(highs, size)
        highs.changeColsIntegrality(len(m.whole), m.whole, np.ones(len(m.whole), dtype=np.uint8))
        highs.setOptionValue("objective_bound", cutoff / unit)
        if self.stop is not None and self.stop():
            raise StoppedError
        run_highs(highs)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Incumbent(None, cutoff)
        if status not in (_STATUS.kOptimal, _STATUS.kInterrupt, _STATUS.kSolutionLimit):
            raise ArithmeticError(f"HiGHS ended with “{highs.modelStatusToString(status)}”")
        columns = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            columns = np.array(highs.getSolution().col_value) * size
            columns[m.whole] = columns[m.whole].round()
        if len(m.whole):
            return Incumbent(columns, min(info.mip_dual_bound * unit, cutoff))
        return Incumbent(columns, highs.getObjectiveValue() * unit if status == _STATUS.kOptimal else -math.inf)

    def _relaxed_within(self, bounds: Bounds, cutoff: float = math.inf) -> tuple[float, Floats | None]:
        """Return the relaxation's optimum within bounds on whole variables, and its columns if it is below `cutoff`.

        Each solve starts from the last one's basis.
        """
        m = self.matrices
        highs, unit = self._loaded_once()
        lower, upper = m.lower.copy(), m.upper.copy()
        for column, (low, high) in bounds.items():
            lower[column], upper[column] = low, high
        highs.changeColsBounds(len(m.whole), m.whole, (lower / m.size)[m.whole], (upper / m.size)[m.whole])
        value = self._run_with_cuts(highs, unit, cutoff)
        return value, np.array(highs.getSolution().col_value) * m.size if value < cutoff else None

    def _loaded_once(self) -> tuple[Any, float]:
        if self._warm is None:
            highs = self._interruptible({})
            self._warm = highs, self._pass(highs, self.matrices.size)
        return self._warm

    def _interruptible(self, options: dict[str, Any]) -> Any:
        highs = new_highs(options)
        if (stop := self.stop) is not None:
            for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
                callback.subscribe(lambda event: event.interrupt() if stop() else None)
        return highs


def _fractional(columns: Floats, whole: Whole) -> Whole:
    return whole[np.abs(columns[whole] - columns[whole].round()) > _WHOLE]


def _as_rows(matrix: csr_array, upper: Floats) -> Rows:
    lengths = np.diff(matrix.indptr)
    filled = np.arange(lengths.max()) < lengths[:, None]
    columns, values = np.zeros(filled.shape, dtype=np.intp), np.zeros(filled.shape)
    columns[filled], values[filled] = matrix.indices, matrix.data
    return Rows(columns, values, upper)
