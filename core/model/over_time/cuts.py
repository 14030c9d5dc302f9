"""Cuts that stand in for the deliveries of the formulation.

Deliveries take thousands of variables, while a plan is a few numbers. So HiGHS gets the formulation without
deliveries, and each plan that it proposes is costed by the order of merit. Where an episode's loss is higher than
HiGHS took it to be, its tangent is added as a cut. Losses are piecewise linear, so this ends with the exact optimum.
"""

import numpy as np

from ...scenarios.source import Floats, Patterns
from ..compiler import CompiledModel
from ..instance import Instance
from ..matrices import Rows
from ..solver import Program
from .episodes import Episodes, plan_figures
from .merit_order import MeritOrder

_NEGLIGIBLE = 1e-12  # of the usual cost of a horizon: a loss that is missed by less needs no cut


class LossCuts:
    """The cuts of one portfolio. They hold for any goal, so they are kept from one solve to the next."""

    def __init__(self, instance: Instance, members: list[int], patterns: Patterns) -> None:
        self.instance, self.members = instance, members
        self.episodes = Episodes.of(instance, members, patterns)
        self.figures = plan_figures(instance, members, self.episodes)
        self._merit = MeritOrder(instance, members, self.episodes)
        self._investing = bool(instance.max_expansion[members].any() or instance.most_recovery[members].any())
        self._found: list[tuple[Floats, Floats, Floats]] = []  # by round: episodes, slopes and right-hand sides

    @property
    def size(self) -> int:
        """Roughly how many numbers are held."""
        return (4 * len(self.members) + 2) * len(self._merit.episode) + sum(slopes.size for _, slopes, _ in self._found)

    def attach(self, program: Program, model: CompiledModel) -> None:
        """Give a program the cuts so far, and let it ask for more."""
        at = model.columns
        names = ["award", "expansion", "recovery"] if self._investing else ["award"]
        if "extra_stock" in at:
            names.append("extra_stock")
        decisions = np.concatenate([at[name].ravel() for name in names])
        # A bad year weighs an episode by at most the odds of the tail.
        weight = self.episodes.rate * (1 + self.figures["tail_odds"][0] if "overshoot" in at else 1)
        negligible = _NEGLIGIBLE * program.matrices.money * self.instance.horizon_periods
        last_tried = np.zeros(0)

        def rows(episodes: Floats, slopes: Floats, upper: Floats) -> Rows:
            columns = np.empty((len(episodes), len(decisions) + 1), dtype=np.intp)
            columns[:, :-1], columns[:, -1] = decisions, at["loss"][episodes]
            return Rows(columns, np.column_stack([slopes, np.full(len(episodes), -1.0)]), upper)

        def find_cuts(solution: Floats) -> Rows | None:
            nonlocal last_tried
            plan = solution[decisions]
            if np.array_equal(plan, last_tried):  # its cuts are in, and are met to the solver's tolerance
                return None
            last_tried = plan
            tangents = self._merit.tangents(
                solution[at["award"]],
                self.instance.capacity[self.members] + solution[at["expansion"]],
                solution[at["recovery"]],
                self.instance.stock + (solution[at["extra_stock"]] if "extra_stock" in at else 0),
                investing=self._investing,
            )
            missed = np.flatnonzero(weight * (tangents.loss - solution[at["loss"]]) > negligible)
            if not len(missed):
                return None
            by_name = {
                "award": tangents.award,
                "expansion": tangents.capacity,
                "recovery": tangents.recovery,
                "extra_stock": tangents.stock[None],
            }
            slopes = np.concatenate([by_name[name] for name in names]).T[missed]
            self._found.append((missed, slopes, slopes @ plan - tangents.loss[missed]))
            return rows(*self._found[-1])

        if self._found:
            earlier = (np.concatenate(each) for each in zip(*self._found, strict=True))
            program.matrices = program.matrices.with_rows(rows(*earlier))
        program.find_cuts = find_cuts if len(self.episodes.rate) else None
