"""Tail cost: the mean over the worst scenarios (CVaR)."""

import numpy as np

from ..scenarios.source import Floats


def cvar(costs: Floats, probability: Floats, level: float) -> float:
    """The mean cost over the worst 1 − `level` of probability. A scenario astride the cut counts only in part."""
    order = np.argsort(-costs, kind="stable")
    return float(_inside(probability[order], level) @ costs[order])


def tail_weights(costs: Floats, probability: Floats, level: float) -> Floats:
    """Each scenario's weight in that mean, along the last axis. No such weights give a greater mean."""
    order = np.argsort(-costs, kind="stable")
    weights = np.empty(costs.shape)
    np.put_along_axis(weights, order, _inside(np.take_along_axis(probability, order, axis=-1), level), axis=-1)
    return weights


def _inside(probability: Floats, level: float) -> Floats:
    """The weights of scenarios that come dearest first."""
    reached = np.minimum(probability.cumsum(axis=-1), 1 - level)
    weights = reached / reached[..., -1:]
    weights[..., 1:] -= weights[..., :-1].copy()
    return weights
