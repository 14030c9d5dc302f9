"""A lower bound that is read off the compiled model: the same model with scenarios and periods merged.

The mean of a constraint over some scenarios or periods holds for the mean of their deliveries, and a mean has no
greater tail cost. So the merged model is a relaxation, whatever the formulation holds, and it is many times smaller.
"""

import numpy as np

from ...model.compiler import CompiledModel
from ...model.goal import Goal
from ...model.instance import Instance
from ...model.parameters import Features, Figures, figures
from ...model.programs import SolverCache, programs
from ...model.solver import Stop
from ...scenarios.source import Floats, Ints, Source

_STRETCHES = (3, 6)  # of periods, in each round


def merged_bounds(
    instance: Instance, source: Source, members: Ints, target: Floats, goal: Goal, cache: SolverCache, stop: Stop | None
) -> Floats:
    """Return lower bounds on the goal for portfolios [B, k], from ever finer models until each reaches its target."""
    members = np.take_along_axis(members, np.argsort(instance.landed[members], axis=1, kind="stable"), axis=1)
    bounds = np.full(len(members), -np.inf)
    for number, stretches in enumerate(_STRETCHES):
        if not len(rows := np.flatnonzero(bounds < target)):
            break
        merged = _with_merged_periods(_with_merged_scenarios(instance, source, members[rows], number > 0), stretches)
        model = CompiledModel.of(Features.of(instance, tail=goal.needs_tail), merged)
        for row, (_, program) in zip(rows, programs(model, merged, goal, stop, cache), strict=True):
            bounds[row] = np.inf if program is None else max(bounds[row], program.relaxed(target[row]))
    return bounds


def _with_merged_scenarios(instance: Instance, source: Source, members: Ints, finer: bool) -> Figures:
    """Merge the scenarios by which member is the first one down and, if `finer`, by whether it is the only one."""
    remaining, probability = source.batch(members)  # [B, S, k] and [B, S]
    down, size = remaining < 1, members.shape[1]
    group, groups = np.where(down.any(axis=2), 1 + down.argmax(axis=2), 0), size + 1
    if finer:
        group, groups = np.where(down.sum(axis=2) > 1, group + size, group), 2 * size
    weight = (group[:, :, None] == np.arange(groups)) * probability[:, :, None]
    chance = weight.sum(axis=1)
    weight /= np.where(chance > 0, chance, 1)[:, None]  # [B, S, merged]: given the merged scenario
    often, loss = (values.transpose(0, 2, 1) @ weight for values in (down, 1 - remaining))  # [B, k, merged]
    # An impossible scenario must ask nothing: everyone is down in it, and so free of minimum shares.
    often = np.where(chance[:, None] > 0, np.minimum(often, 1), 1.0)
    # Capacity is concave in τ, so one curve at the mildest of the means serves them all.
    curve = np.where(loss > 0, 1 - loss / np.maximum(often, 1e-300), 0).max(axis=2, keepdims=True).clip(0, 1)
    merged = figures(instance, members, chance, loss, curve, often[:, :, None])
    return merged | {"any_down": np.where(chance > 0, merged["any_down"], 1.0)}


def _with_merged_periods(merged: Figures, stretches: int) -> Figures:
    """Merge the periods into stretches, with the shortest first, since most changes early in a disruption."""
    count, scenarios, periods = merged["length"].shape
    starts = np.unique((periods * (np.arange(stretches) / stretches) ** 1.6).round().astype(int))
    starts = starts[starts < periods] if stretches < periods else np.arange(periods)
    length = np.diff(starts, append=periods)
    means = {
        name: np.add.reduceat(merged[name], starts, axis=-1) / length for name in ("steps", "resources_so_far", "ramp")
    }
    return merged | means | {"length": np.zeros((count, scenarios, 1)) + length}
