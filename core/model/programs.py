"""The compiled model as programs for HiGHS: one for each portfolio, each starting where the last of its shape ended."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ..scenarios.source import Flags, Floats
from .compiler import CompiledModel
from .goal import Goal
from .instance import ROUNDING
from .matrices import Rows
from .over_time.cuts import LossCuts
from .parameters import Figures
from .solver import Program, Stop

_NUMBERS_KEPT = 5_000_000


@dataclass
class SolverCache:
    """What one solve leaves for the next solve of the same study.

    Attributes:
        last: For each shape, the rows that have mattered so far and the last program, whose basis the next starts from.
        cuts: Over time, the cuts of the portfolios that were solved last, by their members and tiers.
    """

    last: WeakKeyDictionary[CompiledModel, dict[tuple[bool, bool], tuple[Flags, Program]]] = field(
        default_factory=WeakKeyDictionary
    )
    cuts: dict[Hashable, LossCuts] = field(default_factory=dict)
    _held: int = 0

    def keep(self, key: Hashable, cuts: LossCuts) -> None:
        """Keep a portfolio's cuts. All are forgotten whenever they come to fill too much memory."""
        self._held += cuts.size
        if self._held > _NUMBERS_KEPT:
            self.cuts, self._held = {}, cuts.size
        self.cuts[key] = cuts


def programs(
    model: CompiledModel, figures: Figures, goal: Goal, stop: Stop | None, cache: SolverCache | None
) -> Iterator[tuple[Floats, Program | None]]:
    """Yield each portfolio's vector of figures and its program, or None where its bounds alone are infeasible."""
    last, key = (cache or SolverCache()).last.setdefault(model, {}), (goal.tail, goal.cap < math.inf)
    objective, capped = ("tail_cost", "total_cost") if goal.tail else ("total_cost", "tail_cost")
    for vector, matrices in model.programs(figures):
        if goal.cap < math.inf:
            coefficients, constant = model.linear(capped, vector)
            cap = Rows(np.arange(len(coefficients))[None], coefficients[None], np.array([goal.cap - constant]))
            matrices = matrices.with_rows(cap)
        matrices, free = matrices.folded()
        lower, upper = matrices.lower, matrices.upper
        lower[matrices.whole] = np.ceil(lower[matrices.whole] * (1 - 1e-12))
        upper[matrices.whole] = np.floor(upper[matrices.whole] + ROUNDING)
        if (lower - upper > ROUNDING * matrices.size).any() or (lower > upper)[matrices.whole].any():
            yield vector, None
            continue
        np.maximum(upper, lower, out=upper)
        rows, before = last.get(key, (np.zeros(len(free), dtype=bool), None))
        if ((needed := matrices.may_bind() & (free != 1)) & ~rows).any():
            rows, before = rows | needed, None
        program = Program(matrices.only(rows), *model.linear(objective, vector), stop)
        program.basis = before.basis if before else None
        last[key] = rows, program
        yield vector, program
