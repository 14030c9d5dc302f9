"""The augmented ε-constraint method (Mavrotas, 2009) for any Pyomo model with two linear objectives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.core as pyo

from ...model.pyomo_program import solve_model
from ...model.solver import Stop

_PIN = 1e-9  # the relative slack with which the cost is held at its optimum
_WEIGHTS = (1e-3, 1e-4)  # of the greatest gain, as parts of the least cost
_STEP = 1e-7  # the relative gain that makes a new point
_AUGMENTATION = 1e-8  # Υ, relative to the first objective, so that it breaks ties and nothing else


@dataclass
class Augmecon:
    """Minimises `cost` and maximises `gain`, two expressions of `model`, whose own objectives are switched off.

    Where `gain` only bounds the true gain from below, `true_gain` gives that for the solution that is loaded.
    Where `cost` only bounds the true cost from below, `tighten` is called after each solve. It returns True if it
    added a constraint that the loaded solution breaks, and the model is then solved again.
    """

    model: Any
    cost: Any
    gain: Any
    stop: Stop | None = None
    true_gain: Callable[[], float] | None = None
    tighten: Callable[[], bool] | None = None
    payoff: list[tuple[float, float]] = field(default_factory=list)
    grid: list[float] = field(default_factory=list)
    solves: int = 0

    def points(self, intervals: int | None = None) -> Iterator[tuple[float, float]]:
        """Yield (cost, gain) with that solution loaded into the model: both ends first, then the points between.

        Without `intervals` it steps from each point to the next. It yields nothing if the model is infeasible.
        """
        m = self.model
        for objective in m.component_objects(pyo.Objective):
            objective.deactivate()
        m.goal = pyo.Objective(expr=self.cost)
        m.pinned = pyo.Constraint(pyo.Any)
        self._sizes = dict(getattr(m, "typical_size", {}))

        # The payoff table: each objective is optimised, and then the other with the first held.
        if (first := self._optimise(self.cost)) is None:
            return
        widest = self._optimise(-self.gain, in_cost=False) or first
        yield self._row(self._cheapest_end(first[0], widest[1]))
        yield self._row(self._optimise(self.cost, self.gain >= widest[1] - _STEP / 2 * abs(widest[1])) or widest)

        (cheapest, low), (dearest, high) = self.payoff
        step = _STEP * max(abs(low), abs(high))
        if intervals:
            self.grid = np.linspace(low, high, intervals + 1).tolist()
        if high - low <= step:
            return
        m.surplus = pyo.Var(bounds=(0, None), doc="s, as a part of the range")
        reward = _AUGMENTATION * max(abs(cheapest), abs(dearest))
        reached = low
        while True:
            # The last solution also answers every ε up to its own gain, so those are skipped.
            wanted = next((e for e in self.grid if e > reached + step), high) if intervals else reached + step
            if wanted > high - step:
                return
            point = self._optimise(self.cost - reward * m.surplus, self.gain - (high - low) * m.surplus == wanted)
            if point is None:
                raise ArithmeticError("HiGHS found no solution between two that it had found")
            if point[1] <= high - step or point[0] < dearest - _PIN * abs(dearest):
                yield point
            reached = max(point[1], wanted)

    def _cheapest_end(self, least: float, widest: float) -> tuple[float, float]:
        """Return the point with the most gain among those of least cost.

        A small weight on gain finds it much sooner than a constraint on cost does, and exactly if the cost stays least.
        """
        most = least + _PIN * abs(least)
        for weight in _WEIGHTS if least and widest else ():
            point = self._optimise(self.cost - weight * abs(least / widest) * self.gain)
            if point and point[0] <= most:
                return point
        if point := self._optimise(-self.gain, self.cost <= most, in_cost=False) or self._optimise(self.cost):
            return point
        raise ArithmeticError("HiGHS lost a solution that it had found")

    def _row(self, point: tuple[float, float]) -> tuple[float, float]:
        """Enter a point in the payoff table, and return it."""
        self.payoff.append(point)
        return point

    def _optimise(self, objective: Any, constraint: Any = None, *, in_cost: bool = True) -> tuple[float, float] | None:
        """Minimise an objective under one more constraint. Return (cost, gain), or None if that is infeasible."""
        m = self.model
        m.goal.set_value(objective)
        m.typical_size = {name: size for name, size in self._sizes.items() if in_cost or name != "objective"}
        m.pinned.clear()
        if constraint is not None and not isinstance(constraint, bool):
            m.pinned[0] = constraint
        while True:
            self.solves += 1
            if solve_model(m, self.stop) == np.inf:
                return None
            if self.tighten is None or not self.tighten():
                break
        for variable in m.component_data_objects(pyo.Var):
            if variable.value is None:
                variable.set_value(variable.lb or 0, skip_validation=True)
        return float(pyo.value(self.cost)), self.true_gain() if self.true_gain else float(pyo.value(self.gain))
