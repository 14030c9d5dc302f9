"""Spreads deliveries evenly in a scenario whose resilience cost is held at Δ exactly."""

from dataclasses import replace

import numpy as np

from ..scenarios.source import Floats, Ints
from .compiler import CompiledModel
from .solver import Program

_NUDGE = 1e-4  # of the weight on resilience cost


def evened(
    program: Program, model: CompiledModel, vector: Floats, columns: Floats, rows: Ints, threshold: float
) -> Floats:
    """Return a solution of the same cost, with any switch to a nearer, dearer source spread over all periods.

    The solver would make the whole switch in periods of its own choosing. `rows` are the program's rows on Δ, by
    scenario, or -1. Their prices give the weight on resilience cost at which two orders of merit cost the same, so the
    deliveries are found at a little less and a little more of it, and blended to meet Δ.
    """
    forms, excess = model.forms("resilience_cost"), model.columns["excess"]
    if not (np.abs(forms.at(vector, columns)["resilience_cost"] - threshold) <= 1e-9 * threshold).any():
        return columns
    weight = np.where(rows >= 0, -program.row_prices()[rows], 0)
    steered = (weight > _NUDGE) & (weight < program.cost[excess] - _NUDGE)
    if not steered.any():
        return columns
    matrices = replace(program.matrices, row_upper=program.matrices.row_upper.copy())
    matrices.row_upper[rows[steered]] = np.inf
    values, ends = forms.fill(vector)[0], []
    for side in (-_NUDGE, _NUDGE):
        added = np.bincount(forms.column, values * ((weight + side) * steered)[forms.row], model.width)
        end = Program(matrices, program.cost + added, 0.0, program.stop).solve_below().columns
        ends.append(columns if end is None else end)
    over, under = (forms.at(vector, end)["resilience_cost"] - threshold for end in ends)
    steered &= (over > 0) & (under < 0)
    part, blended = np.divide(over, over - under, out=np.zeros(len(over)), where=steered)[steered, None], columns.copy()
    for name in {"share", "unmet", "drawn"} & model.columns.keys():
        at = model.columns[name][..., steered, :]
        blended[at] = ends[0][at] + part * (ends[1][at] - ends[0][at])
    return blended if program.cost @ blended <= program.cost @ columns * (1 + 1e-9) else columns
