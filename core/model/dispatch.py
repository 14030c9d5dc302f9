"""Who serves what in each scenario, once the investments are fixed. A shortcut that is tested against the model."""

import numpy as np

from ..scenarios.source import Floats
from .instance import ROUNDING, Instance


def dispatch(instance: Instance, members: list[int], floor: Floats, ceiling: Floats, allowance: Floats) -> Floats:
    """The cheapest deliveries [S, k, T] between a floor and a ceiling.

    `allowance` [S] is what transport and shortage may cost before the penalty starts. Those two costs carry a weight
    of 1 + μ, with μ between 0 and β, and for a given μ it is best to buy from the cheapest first. So the orders of
    merit are tried as μ rises, until a scenario is within its allowance; a blend of the last two meets it exactly.
    """
    settings = instance.settings
    # Shortage is one more source, without a limit.
    plain = np.append((instance.price + instance.defects)[members], 0.0)
    weighted = np.append(instance.transport[members], settings.shortage_cost)
    backup = [not instance.study.suppliers[i].primary for i in members] + [True]
    floor = np.pad(floor, ((0, 0), (0, 1), (0, 0)))
    room = np.pad(ceiling, ((0, 0), (0, 1), (0, 0)), constant_values=settings.demand) - floor
    wanted = settings.demand - floor.sum(axis=1, keepdims=True)

    result = np.empty_like(room)
    todo = np.arange(len(room))
    spent = np.empty(0)
    for step, weight in enumerate(_weights(plain, weighted, settings.excess_weight)):
        order = np.lexsort((backup, plain + (1 + weight) * weighted))
        able = np.minimum(room[todo][:, order], settings.demand)
        left = wanted[todo] - (np.cumsum(able, axis=1) - able)
        served = floor[todo].copy()
        served[:, order] += np.minimum(np.where(left > ROUNDING * settings.demand, left, 0), able)
        before, spent = spent, served.sum(axis=2) @ weighted
        over = spent > allowance[todo]
        if step:
            back = ((allowance[todo] - spent)[~over] / (before - spent)[~over])[:, None, None]
            served[~over] += back * (result[todo[~over]] - served[~over])
        result[todo] = served
        todo, spent = todo[over], spent[over]
        if not len(todo):
            break
    return result[:, :-1]


def _weights(plain: Floats, weighted: Floats, most: float) -> Floats:
    """One μ from each stretch of [0, β] over which the order of merit stays the same."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        swaps = (plain[:, None] - plain) / (weighted - weighted[:, None]) - 1
    edges = np.concatenate([[0], np.unique(swaps[(swaps > 0) & (swaps < most)]), [most]])
    return (edges[:-1] + edges[1:]) / 2
