"""The compiled model as programs for HiGHS: one for each portfolio, each starting where the last of its shape ended."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ..scenarios.source import Flags, Floats
from .compiler import Layout
from .goal import Goal
from .instance import ROUNDING
from .parameters import Figures
from .solver import Program, Stop


@dataclass
class Starts:
    """For each shape, the rows that have mattered so far and the last program, whose basis the next starts from."""

    last: WeakKeyDictionary[Layout, dict[tuple[bool, bool], tuple[Flags, Program]]] = field(
        default_factory=WeakKeyDictionary
    )


def programs(
    layout: Layout, figures: Figures, goal: Goal, stop: Stop | None, starts: Starts | None
) -> Iterator[tuple[Floats, Program | None]]:
    """Each portfolio's vector of figures and its program, or None where it is plainly infeasible."""
    last, key = (starts or Starts()).last.setdefault(layout, {}), (goal.tail, goal.cap < math.inf)
    objective, capped = ("tail_cost", "total_cost") if goal.tail else ("total_cost", "tail_cost")
    for vector, matrices in layout.programs(figures):
        if goal.cap < math.inf:
            coefficients, constant = layout.linear(capped, vector)
            matrices = matrices.with_limit(coefficients, goal.cap - constant)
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
        program = Program(matrices.only(rows), *layout.linear(objective, vector), stop)
        program.basis = before.basis if before else None
        last[key] = rows, program
        yield vector, program
