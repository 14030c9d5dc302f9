"""Deliveries in a scenario that is steered to Δ exactly."""

from dataclasses import replace

import numpy as np

from ..scenarios.source import Floats, Ints
from .compiler import Layout
from .solver import Program

_NUDGE = 1e-4  # of the weight on resilience cost


def evened(program: Program, layout: Layout, vector: Floats, columns: Floats, rows: Ints, threshold: float) -> Floats:
    """The same costs, with any switch to a nearer and dearer source spread evenly over the periods.

    The solver would make the whole switch in periods of its own choosing. `rows` are the program's rows on Δ, by
    scenario, or -1. Their prices give the weight on resilience cost at which two orders of merit cost the same, so the
    deliveries are found at a little less and a little more of it, and blended to meet Δ.
    """
    sheet, excess = layout.sheet("resilience_cost"), layout.columns["excess"]
    if not (np.abs(sheet.at(vector, columns)["resilience_cost"] - threshold) <= 1e-9 * threshold).any():
        return columns
    weight = np.where(rows >= 0, -program.row_prices()[rows], 0)
    steered = (weight > _NUDGE) & (weight < program.cost[excess] - _NUDGE)
    if not steered.any():
        return columns
    matrices = replace(program.matrices, row_upper=program.matrices.row_upper.copy())
    matrices.row_upper[rows[steered]] = np.inf
    values, ends = sheet.fill(vector)[0], []
    for side in (-_NUDGE, _NUDGE):
        added = np.bincount(sheet.column, values * ((weight + side) * steered)[sheet.row], layout.width)
        end = Program(matrices, program.cost + added, 0.0, program.stop).solve_below().columns
        ends.append(columns if end is None else end)
    over, under = (sheet.at(vector, end)["resilience_cost"] - threshold for end in ends)
    steered &= (over > 0) & (under < 0)
    part, blended = np.divide(over, over - under, out=np.zeros(len(over)), where=steered)[steered, None], columns.copy()
    for name in {"share", "unmet", "drawn"} & layout.columns.keys():
        at = layout.columns[name][..., steered, :]
        blended[at] = ends[0][at] + part * (ends[1][at] - ends[0][at])
    return blended if program.cost @ blended <= program.cost @ columns * (1 + 1e-9) else columns
