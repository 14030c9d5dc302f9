"""Programs with thousands of rows, for which HiGHS's own presolve and branching pay off."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from ..scenarios.source import Floats
from .solver import Program, StoppedError, new_highs

_STATUS = highspy.HighsModelStatus


@dataclass(frozen=True)
class Incumbent:
    """The best solution that a search found, if any, and a lower bound that holds for every solution."""

    columns: Floats | None
    bound: float  # infinite if the program is infeasible


class LargeProgram(Program):
    """A program whose relaxation gives prices, and whose search can be stopped without losing its best solution."""

    def relaxation(self) -> tuple[float, Floats, Floats] | None:
        """Return the linear relaxation's optimum, columns and dual values, or None if it is infeasible.

        The dual values are those of the rows that the program had before any cuts.
        """
        highs, rows = self._interruptible({}), len(self.matrices.row_upper)
        unit = self._pass(highs, self.matrices.size)
        if math.isinf(value := self._run_with_cuts(highs, unit, math.inf)):
            return None
        found = highs.getSolution()
        prices = np.array(found.row_dual)[:rows] * unit / self._row_sizes
        return value, np.array(found.col_value) * self.matrices.size, prices

    def search(self, gap: float, *, cutoff: float = math.inf, nodes: int | None = None) -> Incumbent:
        """Branch and cut until the relative gap is reached, the nodes are used up, or `stop()` is true.

        Solutions that cost more than `cutoff` are of no interest, so the bound may be as low as that.
        """
        m = self.matrices
        size = m.size.copy()
        size[m.whole] = 1
        options: dict[str, Any] = {"mip_rel_gap": gap, "mip_feasibility_tolerance": 1e-8}
        highs = self._interruptible(options if nodes is None else options | {"mip_max_nodes": nodes})
        unit = self._pass(highs, size)
        highs.changeColsIntegrality(len(m.whole), m.whole, np.ones(len(m.whole), dtype=np.uint8))
        highs.setOptionValue("objective_bound", cutoff / unit)
        if self.stop is not None and self.stop():
            raise StoppedError
        highs.run()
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

    def _interruptible(self, options: dict[str, Any]) -> Any:
        highs = new_highs(options)
        if (stop := self.stop) is not None:
            for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
                callback.subscribe(lambda event: event.interrupt() if stop() else None)
        return highs
