"""Tail cost: the mean over the worst scenarios (CVaR)."""

import numpy as np

from ..scenarios.source import Floats


def cvar(costs: Floats, probability: Floats, level: float) -> float:
    """The mean cost over the worst 1 − `level` of probability. A scenario astride the cut counts only in part."""
    return float(tail_weights(costs, probability, level) @ costs)


def tail_weights(costs: Floats, probability: Floats, level: float) -> Floats:
    """Each scenario's weight in that mean, along the last axis. No such weights give a greater mean."""
    order = np.argsort(-costs, kind="stable")
    reached = np.minimum(np.cumsum(np.take_along_axis(probability, order, axis=-1), axis=-1), 1 - level)
    weights = np.empty_like(reached)
    np.put_along_axis(weights, order, np.diff(reached, prepend=0) / reached[..., -1:], axis=-1)
    return weights
