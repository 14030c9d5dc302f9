"""Hands a Pyomo model to HiGHS as scaled matrices.

Pyomo's own solver interfaces swap the process's standard streams, which hangs a threaded server, and they cost more
than a small solve does. This one has no side effects, and keeps its basis between changes of bounds.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from ..scenarios.source import Floats

Stop = Callable[[], bool]
PYOMO_LOCK = threading.RLock()  # Pyomo keeps process-wide state while it builds and compiles
_STATUS = highspy.HighsModelStatus
_GAP = 1e-10
_NODES = 150
_LARGE = 20_000  # rows; such an LP takes long enough to be worth interrupting
_VAST = 1e5  # a whole variable of this typical size stalls HiGHS, and rounding it hardly moves the objective
_VAST_GAP = 1e-7
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-8,
    "mip_feasibility_tolerance": 1e-9,
    "mip_abs_gap": 0.0,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e20,
}


class StoppedError(Exception):
    """The time ran out, or the user cancelled."""


@dataclass(frozen=True)
class Solution:
    """`value` is the optimum. Without `columns` it is only a lower bound: infinite if the model is infeasible."""

    value: float
    columns: Floats | None = None


class Program:
    """A compiled minimisation. The model may have `typical_size`: a magnitude for each variable, and "objective"."""

    def __init__(self, model: Any, stop: Stop | None = None) -> None:
        self.stop, self.hopeless = stop, False
        try:
            with PYOMO_LOCK:
                form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        except (
            InfeasibleConstraintException
        ):  # a row with no variable left in it, such as a budget spent on fixed costs
            self.hopeless = True
            return
        self.variables = form.columns
        sizes = getattr(model, "typical_size", {})
        self.lower, self.upper = np.array([v.bounds for v in form.columns], dtype=float).reshape(-1, 2).T
        self.lower, self.upper = np.nan_to_num(self.lower, nan=-np.inf), np.nan_to_num(self.upper, nan=np.inf)
        self.whole = np.array([j for j, v in enumerate(form.columns) if not v.is_continuous()], dtype=np.int32)
        size_of = {id(model.component(name)): size for name, size in sizes.items()}
        self.size = np.array([size_of.get(id(v.parent_component()), 1.0) for v in form.columns])
        self.cost, self.offset = form.c.toarray()[0], float(form.c_offset[0])
        self.money = sizes.get("objective") or float(np.abs(self.cost * self.size).max(initial=0)) or 1.0
        self.matrix = form.A.tocsr()
        sense, limit = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=float)
        self.row_lower, self.row_upper = np.where(sense <= 0, limit, -np.inf), np.where(sense >= 0, limit, np.inf)

    def load(self, columns: Floats) -> None:
        """Put a solution into the Pyomo model's variables."""
        for variable, value in zip(self.variables, columns.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def solve(self, gap: float = _GAP) -> Solution:
        """Solve with HiGHS's own branch and cut. Vast whole variables are first left to be rounded afterwards."""
        if self.hopeless:
            return Solution(math.inf)
        vast = self.size[self.whole] >= _VAST
        if vast.any():
            relaxed = self._branch_and_cut(self.whole[~vast], gap)
            if relaxed.columns is None:
                return relaxed
            held = relaxed.columns[self.whole]
            lower, upper = (np.where(vast, bound[self.whole], held) for bound in (self.lower, self.upper))
            rounded = self._branch(lower, upper, math.inf, _VAST_GAP / 10)
            if rounded and rounded.value - relaxed.value <= max(gap, _VAST_GAP) * abs(relaxed.value):
                return rounded
        return self._branch_and_cut(self.whole, gap)

    def solve_below(self, cutoff: float = math.inf, gap: float = _GAP) -> Solution:
        """Solve a model with few whole variables, unless it is proved not to go below the cut-off.

        Plain branching on one warm LP closes these in a few nodes, where HiGHS would first spend far longer on cuts
        and heuristics. If the branching drags on, HiGHS takes over.
        """
        if self.hopeless:
            return Solution(math.inf)
        return self._branch(self.lower[self.whole], self.upper[self.whole], cutoff, gap) or self.solve(gap)

    def _branch_and_cut(self, whole: NDArray[np.int32], gap: float) -> Solution:
        size = self.size.copy()
        size[whole] = 1
        highs, unit = self._highs(size)
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        highs.setOptionValue("mip_rel_gap", gap)
        if self.stop is not None:
            stop = self.stop
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if stop() else None)
        value = self._run(highs) * unit
        if math.isinf(value):
            return Solution(value)
        columns = np.array(highs.getSolution().col_value) * size
        columns[whole] = columns[whole].round()
        return Solution(value, columns)

    def _branch(self, lower: Floats, upper: Floats, cutoff: float, gap: float) -> Solution | None:
        """Depth first within these bounds on the whole variables. None if it takes too many nodes, or an LP fails."""
        highs, unit = self._highs(self.size)
        highs.setOptionValue("presolve", "off")
        size = self.size[self.whole]
        best, floor = Solution(cutoff), math.inf
        nodes = [(-math.inf, lower, upper)]
        for _ in range(_NODES):
            bar = best.value if best.columns is None else best.value - gap * abs(best.value)
            while nodes and nodes[-1][0] >= bar:
                floor = min(floor, nodes.pop()[0])
            if not nodes:
                return best if best.columns is not None else Solution(floor)
            _, lower, upper = nodes.pop()
            highs.changeColsBounds(len(size), self.whole, lower / size, upper / size)
            try:
                value = self._run(highs) * unit
            except ArithmeticError:
                return None
            if value >= bar:
                floor = min(floor, value)
                continue
            columns = np.array(highs.getSolution().col_value) * self.size
            whole = np.clip(columns[self.whole], lower, upper)
            off = np.abs(whole - whole.round())
            off[off <= 1e-12 * size] = 0
            if not off.any():
                columns[self.whole] = whole.round()
                best = Solution(value, columns)
                continue
            pick = int(np.argmax(off * (np.abs(self.cost[self.whole]) + 1e-300)))
            below, above = upper.copy(), lower.copy()
            below[pick], above[pick] = math.floor(whole[pick]), math.ceil(whole[pick])
            children = [(value, lower, below), (value, above, upper)]
            nodes += children if whole[pick] % 1 >= 0.5 else children[::-1]
        return None

    def _highs(self, size: Floats) -> tuple[Any, float]:
        """HiGHS loaded with the relaxation, and the amount that one unit of its objective stands for."""
        highs = highspy.Highs()
        for option, setting in _OPTIONS.items():
            highs.setOptionValue(option, setting)
        if (stop := self.stop) is not None and self.matrix.shape[0] > _LARGE:
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt() if stop() else None)
        matrix, cost = self.matrix, self.cost * size
        entries = matrix.data * size[matrix.indices]
        rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        # A row is scaled by its largest continuous entry, so that a large multiple of a binary does not drown the rest.
        continuous = np.ones(len(size), dtype=bool)
        continuous[self.whole] = False
        largest, any_kind = np.zeros((2, matrix.shape[0]))
        np.maximum.at(largest, rows, np.abs(entries) * continuous[matrix.indices])
        np.maximum.at(any_kind, rows, np.abs(entries))
        largest = np.where(largest > 0, largest, np.where(any_kind > 0, any_kind, 1.0))
        unit = max(self.money * 1e-3, float(np.abs(cost).max(initial=0)) * 1e-10)
        highs.passModel(
            len(size), matrix.shape[0], len(entries), int(highspy.MatrixFormat.kRowwise), 1, self.offset / unit,
            cost / unit, self.lower / size, self.upper / size, self.row_lower / largest, self.row_upper / largest,
            matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), entries / largest[rows],
            np.zeros(len(size), dtype=np.int32),
        )  # fmt: skip
        return highs, unit

    def _run(self, highs: Any) -> float:
        for _ in range(2):
            if self.stop is not None and self.stop():
                raise StoppedError
            highs.run()
            status = highs.getModelStatus()
            if status == _STATUS.kOptimal:
                return float(highs.getObjectiveValue())
            if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
                return math.inf
            if status == _STATUS.kInterrupt:
                raise StoppedError
            # A badly scaled basis can defeat the simplex method. Start afresh, with presolve.
            highs.clearSolver()
            highs.setOptionValue("presolve", "on")
        raise ArithmeticError(f"HiGHS ended with “{highs.modelStatusToString(status)}”")
