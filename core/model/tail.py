"""Tail cost: the mean over the worst scenarios (CVaR)."""

import numpy as np

from ..scenarios.source import Floats


def cvar(costs: Floats, probability: Floats, level: float) -> float:
    """Return the mean cost over the worst 1 − `level` of probability. The scenario at the cut counts only in part."""
    order = np.argsort(-costs, kind="stable")
    return float(_weights_in_tail(probability[order], level) @ costs[order])


def tail_loss(loss: Floats, rate: Floats, window: float, level: float) -> float:
    """Return what a bad horizon adds to a normal one, when episodes with these losses come at these rates.

    That is the mean loss of the other windows, and the worst episodes that together occur 1 − `level` times.
    """
    worst = cvar(np.append(loss, 0.0), np.append(rate, 1.0), level)
    return (1 - window) * float(rate @ loss) + worst


def tail_weights(costs: Floats, probability: Floats, level: float) -> Floats:
    """Return each scenario's weight in the tail cost, along the last axis."""
    order = np.argsort(-costs, kind="stable")
    weights = np.empty(costs.shape)
    np.put_along_axis(weights, order, _weights_in_tail(np.take_along_axis(probability, order, axis=-1), level), axis=-1)
    return weights


def _weights_in_tail(probability: Floats, level: float) -> Floats:
    """Return the weights of scenarios that are sorted with the dearest first."""
    reached = np.minimum(probability.cumsum(axis=-1), 1 - level)
    weights = reached / reached[..., -1:]
    weights[..., 1:] -= weights[..., :-1].copy()
    return weights
