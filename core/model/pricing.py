"""The price of one portfolio: the model chooses its investments, and each scenario is then played out."""

import math
from collections.abc import Sequence

import numpy as np

from ..scenarios.source import Patterns
from .formulation import portfolio_model
from .instance import ROUNDING, Instance
from .outcomes import SAMPLE_SIZE, costing_scenarios, play_out
from .portfolio import Portfolio
from .solver import PYOMO_LOCK, Program, Stop

PLANNING_DRAWS = 64
_LARGEST_EXACT = 10
_SAMPLED_GAP = 1e-3  # far below the error of the sample itself
_NORMAL_95 = 1.959964


def price(
    instance: Instance,
    members: Sequence[int],
    *,
    cutoff: float = math.inf,
    stop: Stop | None = None,
    sample: Patterns | None = None,
) -> Portfolio | float:
    """The priced portfolio, or else a lower bound on its cost of at least `cutoff`, infinite if it is infeasible.

    With `sample`, or when the patterns are too many, the investments are chosen on a sample of scenarios and their cost
    is estimated on another.
    """
    members = [int(i) for i in members]
    if sample is None and len(members) > _LARGEST_EXACT and instance.source.rows(len(members)) > 2**_LARGEST_EXACT:
        sample = instance.source.drawn(members, PLANNING_DRAWS)
    with PYOMO_LOCK:
        m = portfolio_model(instance, members, instance.source.patterns(members) if sample is None else sample)
        program = Program(m, stop)
    solution = program.solve_below(cutoff) if sample is None else program.solve_below(cutoff, _SAMPLED_GAP)
    if solution.columns is None:
        return solution.value
    program.load(solution.columns)
    most = instance.max_expansion[members]
    expansion = np.clip([m.expansion[i].value for i in members], 0, most)
    expansion[expansion <= ROUNDING * instance.settings.demand] = 0
    recovery = np.array([m.recovery[i].value for i in members], dtype=float)

    patterns = costing_scenarios(instance, members, sampled=sample is not None)
    played = play_out(instance, members, expansion, recovery, patterns.remaining)
    weights, whole_demand = patterns.probability, instance.settings.demand * instance.settings.periods
    parts = {part: float(weights @ amounts) for part, amounts in played.costs.items()}
    total = math.fsum(parts.values())
    margin = _NORMAL_95 * math.sqrt(float(weights @ (played.total_cost - total) ** 2) / (SAMPLE_SIZE - 1))
    names = tuple(instance.study.suppliers[i].name for i in members)
    return Portfolio(
        suppliers=names,
        total_cost=total,
        segregation=instance.segregation(members),
        cost_breakdown=parts,
        extra_capacity=dict(zip(names, expansion.tolist(), strict=True)),
        extra_recovery=dict(zip(names, map(round, recovery.tolist()), strict=True)),
        expected_share=dict(zip(names, (weights @ played.delivered.sum(axis=2) / whole_demand).tolist(), strict=True)),
        fill_rate=max(0.0, 1 - float(weights @ played.shortage.sum(axis=1)) / whole_demand),
        cost_interval=(total - margin, total + margin) if sample is not None else None,
    )
