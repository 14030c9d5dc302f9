"""Hands a linear model to HiGHS as scaled matrices.

Pyomo's own solver interfaces swap the process's standard streams, which hangs a threaded server, and they cost more
than a small solve does. This one has no side effects, and can start from the basis of a like model.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from ..scenarios.source import Floats
from .matrices import Matrices, Rows

Stop = Callable[[], bool]
FindCuts = Callable[[Floats], Rows | None]  # given a solution's columns, the missing rows that it breaks
_STATUS = highspy.HighsModelStatus
GAP = 1e-10
_NODES = 150
_NODES_AT_FULL_PRECISION = 50  # after these the gap widens, or equal suppliers trade large U one unit at a time
_LARGE = 8_000  # rows; such an LP takes long enough to be worth interrupting
_VAST = 1e5  # a whole variable of this usual size stalls HiGHS, and rounding it hardly moves the objective
_VAST_GAP = 1e-7
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "parallel": "off",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-8,
    "mip_feasibility_tolerance": 1e-9,
    "mip_abs_gap": 0.0,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e20,
}
_FOR_SMALL_LPS = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}
_MOST_ROUNDS = 1_000  # of cuts at one node; a few tens are usual
_THREAD = threading.local()


class StoppedError(Exception):
    """The time ran out, or the user cancelled."""


@dataclass(frozen=True)
class Solution:
    """`value` is the optimum. Without `columns` it is only a lower bound: infinite if the model is infeasible."""

    value: float
    columns: Floats | None = None


class Program:
    """A linear minimisation, with or without whole variables.

    Attributes:
        basis: May be set to that of an earlier program with the same rows and columns, to start from.
        find_cuts: May be set where the matrices lack some rows of the problem. Those that a solution breaks are
            then added, until a solution breaks none.
    """

    def __init__(self, matrices: Matrices, cost: Floats, offset: float, stop: Stop | None = None) -> None:
        self.matrices, self.cost, self.offset, self.stop = matrices, cost, offset, stop
        self.basis: Any = None
        self.find_cuts: FindCuts | None = None

    def solve(self, gap: float = GAP) -> Solution:
        """Solve with HiGHS's own branch and cut.

        Whole variables with very large values are first solved as fractions and then rounded, if that keeps the gap.
        """
        m = self.matrices
        vast = m.size[m.whole] >= _VAST
        if vast.any():
            relaxed = self._branch_and_cut(m.whole[~vast], gap)
            if relaxed.columns is None:
                return relaxed
            held = relaxed.columns[m.whole]
            lower, upper = (np.where(vast, bound[m.whole], held) for bound in (m.lower, m.upper))
            rounded = self._branch(lower, upper, math.inf, _VAST_GAP / 10)
            if rounded and rounded.value - relaxed.value <= max(gap, _VAST_GAP) * abs(relaxed.value):
                return rounded
        return self._branch_and_cut(m.whole, gap)

    def solve_below(self, cutoff: float = math.inf, gap: float = GAP) -> Solution:
        """Solve a model with few whole variables, unless it is proved not to go below the cut-off.

        Plain branching on one warm LP closes these in a few nodes, where HiGHS would first spend far longer on cuts
        and heuristics. If the branching drags on, HiGHS takes over.
        """
        m = self.matrices
        return self._branch(m.lower[m.whole], m.upper[m.whole], cutoff, gap) or self.solve(gap)

    def relaxed(self, cutoff: float = math.inf) -> float:
        """Return the optimum of the linear relaxation, or a lower bound on it of at least the cut-off."""
        highs, unit = self._loaded()
        try:
            return self._run_with_cuts(highs, unit, cutoff)
        except ArithmeticError:
            return -math.inf
        finally:
            self._keep_basis(highs)

    def row_prices(self) -> Floats:
        """Return the dual value of each row at the optimum of the linear relaxation."""
        highs, unit = self._loaded()
        self._run(highs, unit)
        return np.array(highs.getSolution().row_dual) * unit / self._row_sizes

    def _branch_and_cut(self, whole: NDArray[np.int32], gap: float) -> Solution:
        """HiGHS takes no rows during its own search, so it starts again whenever its answer breaks some."""
        solution = self._solve_in_highs(whole, gap)
        while self.find_cuts and solution.columns is not None and (rows := self.find_cuts(solution.columns)):
            self.matrices = self.matrices.with_rows(rows)
            solution = self._solve_in_highs(whole, gap)
        return solution

    def _solve_in_highs(self, whole: NDArray[np.int32], gap: float) -> Solution:
        size = self.matrices.size.copy()
        size[whole] = 1
        highs = new_highs({"mip_rel_gap": gap})
        unit = self._pass(highs, size)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        if (stop := self.stop) is not None:
            for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
                callback.subscribe(lambda event: event.interrupt() if stop() else None)
        if math.isinf(value := self._run(highs, unit)):
            return Solution(value)
        columns = np.array(highs.getSolution().col_value) * size
        columns[whole] = columns[whole].round()
        return Solution(value, columns)

    def _branch(self, lower: Floats, upper: Floats, cutoff: float, gap: float) -> Solution | None:
        """Branch and bound, depth first, within these bounds on the whole variables.

        Returns None if it takes too many nodes, or if an LP fails.
        """
        highs, unit = self._loaded()
        m = self.matrices
        size = m.size[m.whole]
        best, floor = Solution(cutoff), math.inf
        nodes = [(-math.inf, lower, upper)]
        for number in range(_NODES):
            gap = gap if number < _NODES_AT_FULL_PRECISION else max(gap, _VAST_GAP)
            bar = best.value if best.columns is None else best.value - gap * abs(best.value)
            while nodes and nodes[-1][0] >= bar:
                floor = min(floor, nodes.pop()[0])
            if not nodes:
                return best if best.columns is not None else Solution(floor)
            _, lower, upper = nodes.pop()
            highs.changeColsBounds(len(size), m.whole, lower / size, upper / size)
            try:
                value = self._run_with_cuts(highs, unit, bar)
            except ArithmeticError:
                return None
            if not number:
                self._keep_basis(highs)
            if value >= bar:
                floor = min(floor, value)
                continue
            columns = np.array(highs.getSolution().col_value) * m.size
            whole = np.clip(columns[m.whole], lower, upper)
            off = np.abs(whole - whole.round())
            off[off <= 1e-12 * size] = 0
            if not off.any():
                columns[m.whole] = whole.round()
                best = Solution(value, columns)
                continue
            pick = int(np.argmax(off * (np.abs(self.cost[m.whole]) + 1e-300)))
            below, above = upper.copy(), lower.copy()
            below[pick], above[pick] = math.floor(whole[pick]), math.ceil(whole[pick])
            children = [(value, lower, below), (value, above, upper)]
            nodes += children if whole[pick] % 1 >= 0.5 else children[::-1]
        return None

    def _loaded(self) -> tuple[Any, float]:
        """Return HiGHS loaded with the relaxation, and the money that one unit of its objective stands for."""
        if (stop := self.stop) is not None and len(self.matrices.row_upper) > _LARGE:
            highs = new_highs(_FOR_SMALL_LPS)
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt() if stop() else None)
        elif (highs := getattr(_THREAD, "highs", None)) is None:
            highs = _THREAD.highs = new_highs(_FOR_SMALL_LPS)
        highs.setOptionValue("presolve", "off")
        unit = self._pass(highs, self.matrices.size)
        if self.basis is not None:
            highs.setBasis(self.basis)
        return highs, unit

    def _keep_basis(self, highs: Any) -> None:
        if self.find_cuts is None and (basis := highs.getBasis()).valid:
            self.basis = basis

    def _pass(self, highs: Any, size: Floats) -> float:
        """Give HiGHS the model, scaled. Return the money that one unit of its objective stands for."""
        m, cost = self.matrices, self.cost * size
        height = len(m.row_upper)
        entries = m.value * size[m.column]
        # A row is scaled by its largest continuous entry, so that a large multiple of a binary does not drown the rest.
        continuous = np.ones(len(size))
        continuous[m.whole] = 1e-30
        largest = np.zeros(height)
        magnitude = np.abs(entries)
        np.maximum.at(largest, m.row, magnitude * continuous[m.column])
        only_whole = np.bincount(m.row, magnitude * (continuous[m.column] == 1), height) == 0
        if only_whole.any():
            largest[only_whole] = np.where(largest[only_whole] > 0, largest[only_whole] * 1e30, 1.0)
        self._row_sizes = largest
        greatest = float(np.abs(cost).max(initial=0))
        unit = max((m.money or greatest or 1.0) * 1e-3, greatest * 1e-10)
        starts = np.searchsorted(m.row, np.arange(height + 1)).astype(np.int32)
        status = highs.passModel(
            len(size), height, len(entries), int(highspy.MatrixFormat.kRowwise), 1, self.offset / unit,
            cost / unit, m.lower / size, m.upper / size, m.row_lower / largest, m.row_upper / largest,
            starts, m.column.astype(np.int32), entries / largest[m.row], np.zeros(len(size), dtype=np.int32),
        )  # fmt: skip
        if status == highspy.HighsStatus.kError:  # it would go on to solve the last model that it took
            raise ArithmeticError("HiGHS refused the model")
        return unit

    def _run_with_cuts(self, highs: Any, unit: float, cutoff: float) -> float:
        """Solve the loaded LP, and again with each round of rows that its solution breaks."""
        if self.find_cuts is None:
            return self._run(highs, unit, cutoff)
        # Each round is solved to its end. That costs little, and a bound well past the cut-off serves later solves.
        value, size = self._run(highs, unit), self.matrices.size
        for _ in range(_MOST_ROUNDS):
            if value >= cutoff:
                return value
            if (rows := self.find_cuts(np.array(highs.getSolution().col_value) * size)) is None:
                return value
            self.matrices = self.matrices.with_rows(rows)
            entries = rows.values * size[rows.columns]
            scale, (row, entry) = np.abs(entries).max(axis=1), np.nonzero(entries)
            status = highs.addRows(
                len(scale), np.full(len(scale), -np.inf), rows.upper / scale, len(row),
                np.searchsorted(row, np.arange(len(scale))).astype(np.int32), rows.columns[row, entry].astype(np.int32),
                entries[row, entry] / scale[row],
            )  # fmt: skip
            if status == highspy.HighsStatus.kError:
                raise ArithmeticError("HiGHS refused a cut")
            value = self._run(highs, unit)
        raise ArithmeticError("The cuts did not converge")

    def _run(self, highs: Any, unit: float, cutoff: float = math.inf) -> float:
        """Return the optimum of the loaded model: infinite if it is infeasible, and `cutoff` if it is no less.

        The dual simplex method has a true lower bound at every step, so it stops once that passes the cut-off.
        Raises ArithmeticError if the model is unbounded or HiGHS fails.
        """
        highs.setOptionValue("objective_bound", cutoff / unit)
        for _ in range(2):
            if self.stop is not None and self.stop():
                raise StoppedError
            run_highs(highs)
            status = highs.getModelStatus()
            if status == _STATUS.kOptimal:
                return float(highs.getObjectiveValue()) * unit
            if status == _STATUS.kObjectiveBound:
                return cutoff
            if status == _STATUS.kInfeasible:
                return math.inf
            if status == _STATUS.kUnboundedOrInfeasible and self._bounded_below():
                return math.inf
            if status == _STATUS.kInterrupt:
                raise StoppedError
            # A badly scaled basis can defeat the simplex method. Start afresh, with presolve.
            highs.clearSolver()
            highs.setOptionValue("presolve", "on")
        raise ArithmeticError(f"HiGHS ended with “{highs.modelStatusToString(status)}”")

    def _bounded_below(self) -> bool:
        """Return whether the variables' own bounds keep the objective from falling without end."""
        m = self.matrices
        return not (((self.cost > 0) & np.isinf(m.lower)) | ((self.cost < 0) & np.isinf(m.upper))).any()


def new_highs(options: dict[str, Any]) -> Any:
    """Return a silent, single-threaded HiGHS with tight tolerances and these further options."""
    highs = highspy.Highs()
    for option, setting in (_OPTIONS | options).items():
        highs.setOptionValue(option, setting)
    return highs


def run_highs(highs: Any) -> None:
    """Solve the loaded model, also in a process whose own use of HiGHS has fixed another number of threads."""
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _STATUS.kNotset:
        highs.setOptionValue("threads", 0)
        highs.run()
