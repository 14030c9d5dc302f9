"""Cuts that stand in for the deliveries of the formulation.

Deliveries take thousands of variables, while a plan is a few numbers. So HiGHS gets the formulation without
deliveries, and each plan that it proposes is costed by the order of merit. Where an episode's loss is higher than
HiGHS took it to be, its tangent is added as a cut. Losses are piecewise linear, so this ends with the exact optimum.
"""

import numpy as np

from ...scenarios.source import Floats, Ints, Patterns
from ..compiler import CompiledModel
from ..instance import Instance
from ..matrices import Rows
from ..solver import Program
from .episodes import Episodes, plan_figures
from .merit_order import MeritOrder, Tangents

_NEGLIGIBLE = 1e-12  # of the usual cost of a horizon: a loss that is missed by less needs no cut
_MINOR = 1e-3  # of the round's most important cut: a lesser one waits for a later round
_COMMON = 60  # so many of the most frequent episodes are settled before the others are looked at


class LossCuts:
    """The cuts of one portfolio. They hold for any goal, so they are kept from one solve to the next."""

    def __init__(self, instance: Instance, members: list[int], patterns: Patterns) -> None:
        self.instance, self.members = instance, members
        self.episodes = Episodes.of(instance, members, patterns)
        self.figures = plan_figures(instance, members, self.episodes)
        by_rate = np.argsort(-self.episodes.rate, kind="stable")
        self._groups = [rows for rows in np.split(by_rate, [_COMMON]) if len(rows)]
        self._common = [MeritOrder(instance, members, self.episodes.take(rows)) for rows in self._groups[:1]]
        self._investing = bool(instance.max_expansion[members].any() or instance.most_recovery[members].any())
        self._found: list[tuple[Ints, Floats, Floats]] = []  # by round: episodes, slopes and right-hand sides

    @property
    def size(self) -> int:
        """Roughly how many numbers it comes to hold."""
        cells = sum(len(merit.episode) for merit in self._common)
        return (4 * len(self.members) + 2) * (cells + 2 * len(self.episodes.rate))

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
        merit = list(self._common)  # the rare episodes take much memory, so they are laid out only for one solve
        cut_at: dict[int, bytes] = {}  # by episode, the plan of its last cut

        def rows(episodes: Ints, slopes: Floats, upper: Floats) -> Rows:
            columns = np.empty((len(episodes), len(decisions) + 1), dtype=np.intp)
            columns[:, :-1], columns[:, -1] = decisions, at["loss"][episodes]
            return Rows(columns, np.column_stack([slopes, np.full(len(episodes), -1.0)]), upper)

        def find_cuts(solution: Floats) -> Rows | None:
            plan = solution[decisions]
            key = plan.tobytes()
            for number, episodes in enumerate(self._groups):
                if number == len(merit):
                    merit.append(MeritOrder(self.instance, self.members, self.episodes.take(episodes)))
                tangents = self._tangents(merit[number], {name: solution[columns] for name, columns in at.items()})
                missed = weight[episodes] * (tangents.loss - solution[at["loss"][episodes]])
                for row in np.flatnonzero(missed > negligible).tolist():
                    if cut_at.get(episodes[row]) == key:  # its cut is in, and is met to the solver's tolerance
                        missed[row] = 0
                chosen = np.flatnonzero(missed > max(negligible, _MINOR * missed.max()))
                if len(chosen):
                    cut_at.update(dict.fromkeys(episodes[chosen].tolist(), key))
                    slopes = np.concatenate([tangents.slopes[name] for name in names]).T[chosen]
                    self._found.append((episodes[chosen], slopes, slopes @ plan - tangents.loss[chosen]))
                    return rows(*self._found[-1])
            return None

        if self._found:
            earlier = (np.concatenate(each) for each in zip(*self._found, strict=True))
            program.matrices = program.matrices.with_rows(rows(*earlier))
        program.find_cuts = find_cuts

    def _tangents(self, merit: MeritOrder, values: dict[str, Floats]) -> Tangents:
        """Return the tangents of some episodes, at a solution's values by variable."""
        instance = self.instance
        full = instance.capacity[self.members] + values["expansion"]
        stock = instance.stock + float(values.get("extra_stock", 0))
        return merit.tangents(values["award"], full, values["recovery"], stock, investing=self._investing)
