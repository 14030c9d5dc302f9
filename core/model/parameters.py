"""The figures that the formulation reads, for a batch of portfolios of one shape.

Axes are written as letters: i suppliers, l recovery curves, s scenarios, t periods and g caps on shares. Every array
has the portfolios of the batch as one more, first axis. Over time, the scenarios are episodes.
"""

from dataclasses import dataclass

import numpy as np

from ..scenarios.source import Floats, Ints, Patterns
from .instance import Instance

Figures = dict[str, Floats]
AXES = "ilstg"

# Name: axes, and meaning.
PARAMETERS = {
    "demand": ("", "D [units per period]"),
    "shortage_cost": ("", "φ [money per unit]"),
    "threshold": ("", "Δ [money]"),
    "excess_weight": ("", "β"),
    "restoration_cost": ("", "δ [money per resource]"),
    "restoration_weight": ("", "What a resource counts towards Δ [money per resource]"),
    "lost_capacity_cost": ("", "ξ [money per unit and period]"),
    "quiet_periods": ("", "W; over time, all the periods of the horizon"),
    "investment_weight": ("", "H / Y"),
    "most_investment": ("", "The budget [money]"),
    "stock_on_hand": ("", "[units]"),
    "max_extra_stock": ("", "[units]"),
    "holding_cost": ("", "Over the horizon [money per unit]"),
    "refill_cost": ("", "[money per unit]"),
    "tail_odds": ("", "1 / (1 − tail level)"),
    "other_windows": ("", "1 − w: the part of the horizon outside one window"),
    "last_step": ("", "T − 1"),
    "capacity": ("i", "E [units per period]"),
    "max_expansion": ("i", "[units per period]"),
    "expansion_cost": ("i", "f [money per unit]"),
    "connection_cost": ("i", "B [money]"),
    "recovery_investment_cost": ("i", "G [money per resource]"),
    "ordering_cost": ("i", "Σ O, with the quiet periods [money]"),
    "disruption_cost": ("i", "N·Φ [money]"),
    "resource_per_unit": ("i", "c"),
    "least_recovery": ("i", "The least U that full recovery allows"),
    "most_recovery": ("i", "The most U that is of any use, or on offer"),
    "worst_loss": ("i", "1 − τ in its worst possible scenario"),
    "all_resources": ("i", "Σ A before the last period"),
    "pace": ("i", "Over time, the part of its capacity that it regains in a period of a usual disruption"),
    "lead_time": ("i", "[periods]"),
    "current_share": ("i", "Its part of today's award [share of demand]"),
    "price": ("i", "With exchange rate and tariff [money per unit]"),
    "defects": ("i", "ν·θ [money per unit]"),
    "transport": ("i", "Freight, or ε·d [money per unit]"),
    "min_share": ("i", "[share of demand]"),
    "min_award": ("i", "[share of demand]"),
    "max_share": ("i", "[share of demand]"),
    "length": ("st", "1; 0 once an episode is over; more where a bound merges periods"),
    "steps": ("t", "t − 1"),
    "resources_so_far": ("it", "Σ A before period t"),
    "ramp": ("it", "clip(t − lead time, 0, 1) [share of demand]"),
    "probability": ("s", "p; over time r, the times that the episode occurs in a horizon"),
    "any_down": ("s", "1 if the scenario disrupts one of these suppliers"),
    "up": ("is", "1 if the supplier is not disrupted"),
    "lost": ("is", "1 − τ"),
    "remaining": ("il", "τ on a curve"),
    "speed": ("il", "Over time, 1 / m on a curve"),
    "on_curve": ("ils", "1 if the scenario puts the supplier on that curve"),
    "in_group": ("ig", "1 if the cap covers the supplier"),
    "group_cap": ("g", "[share of demand]"),
}
# These are attributes of an Instance. All else that the formulation reads of a supplier follows from them, from the
# scenarios and from the groups.
_OF_A_SUPPLIER = [
    name for name, (axes, _) in PARAMETERS.items() if axes in ("i", "it") and name not in ("min_award", "ramp")
]


@dataclass(frozen=True)
class Features:
    """The pieces of the formulation that a study needs. What is off is left out, which keeps the model small."""

    award: bool
    stock: bool
    minimum_shares: bool
    budget: bool
    tail: bool = False
    over_time: bool = False
    split_today: bool = False  # several suppliers share today's award
    deliveries: bool = True  # without them, nothing holds an episode's loss up but the cuts that a caller adds
    choosing: bool = False  # the model also chooses which of its suppliers are selected
    reserving: bool = False  # a supplier's capacity is shared with other parts, so less of it may be taken

    @classmethod
    def of(cls, instance: Instance, *, tail: bool = False) -> "Features":
        award = instance.has_award or instance.has_caps
        budget = instance.settings.budget is not None
        split_today = instance.has_award and np.count_nonzero(instance.current_share) > 1
        minimum_shares = bool(instance.min_share.any())
        return cls(award, instance.has_stock, minimum_shares, budget, tail, instance.over_time, bool(split_today))


def supplier_figures(instance: Instance) -> Figures:
    """Return all that the formulation reads of each supplier itself, with the suppliers as the first axis."""
    return {name: getattr(instance, name) for name in _OF_A_SUPPLIER}


def portfolio_figures(instance: Instance, members: list[int], patterns: Patterns) -> Figures:
    """Return the figures of one portfolio at once, with a recovery curve for each value that a supplier's τ takes."""
    values = [sorted({*column} - {1.0}) for column in patterns.remaining.T.tolist()]
    curves = np.ones((1, len(members), max(1, *map(len, values))))
    for row, own in zip(curves[0], values, strict=True):
        row[: len(own)] = own
    remaining = patterns.remaining.T[None]
    on_curve = (curves[..., None] == remaining[:, :, None]) & (curves[..., None] < 1)
    return figures(instance, np.array([members]), patterns.probability[None], 1 - remaining, curves, on_curve)


def figures(
    instance: Instance,
    members: Ints,
    probability: Floats,
    lost: Floats,
    curves: Floats,
    on_curve: Floats,
    periods: int | None = None,
) -> Figures:
    """Return every figure of PARAMETERS for a batch of B portfolios.

    Args:
        members: [B, i], the suppliers' positions in the study.
        probability: [B, s].
        lost: [B, i, s], 1 − τ.
        curves: [B, i, l], the τ at which each recovery curve starts.
        on_curve: [B, i, l, s], 1 where the scenario puts the supplier on the curve.
        periods: How many are followed, if not the study's T.
    """
    settings, count = instance.settings, len(members)
    periods = settings.periods if periods is None else periods
    single = {
        "demand": settings.demand,
        "shortage_cost": settings.shortage_cost,
        "threshold": settings.threshold,
        "excess_weight": settings.excess_weight,
        "restoration_cost": settings.restoration_cost,
        "restoration_weight": instance.restoration_weight,
        "lost_capacity_cost": settings.lost_capacity_cost,
        "quiet_periods": instance.quiet_periods,
        "investment_weight": settings.investment_weight,
        "most_investment": (settings.budget or 0) * (1 + 1e-14),  # 0.1 + 0.2 is within 0.3
        "stock_on_hand": instance.stock,
        "max_extra_stock": instance.max_extra_stock,
        "holding_cost": instance.holding_cost,
        "refill_cost": instance.refill_cost,
        "tail_odds": 1 / (1 - settings.tail_level),
        "other_windows": 1 - instance.window,
        "last_step": periods - 1,
    }
    found = dict(zip(single, np.array([[*single.values()]] * count, dtype=float).T, strict=True))
    found |= {name: values[members] for name, values in supplier_figures(instance).items()}
    if instance.over_time:  # the pace stands for a supplier's own resources
        found["resources_so_far"] = np.zeros((*members.shape, periods))
    any_down = lost.any(axis=1)
    # Without a calendar or lead times, the award is only the undisturbed scenario, which may be impossible.
    binds = instance.has_award | ((probability > 0) & ~any_down).any(axis=1, keepdims=True)
    # Only the caps on groups with a member matter. They come first, and the rest are cut off.
    inside = instance.capped_groups[members]
    first = np.argsort(~inside.any(axis=1), axis=1, kind="stable")[:, : inside.any(axis=1).sum(axis=1).max()]
    return found | {
        "min_award": found["min_share"] * binds,
        "ramp": instance.ramp(members, periods),
        "length": np.ones((*probability.shape, periods)),
        "steps": np.zeros((count, 1)) + np.arange(periods),
        "probability": probability,
        "any_down": any_down.astype(float),
        "up": np.maximum(1 - on_curve.sum(axis=2), 0, dtype=float),
        "lost": lost,
        "remaining": curves,
        "speed": np.ones(curves.shape),
        "on_curve": on_curve,
        "in_group": np.take_along_axis(inside, first[:, None], axis=2).astype(float),
        "group_cap": instance.group_caps[first],
    }


def axis_sizes(found: Figures) -> dict[str, int]:
    """Return the number of members of each set, by its letter."""
    sizes = (*found["on_curve"].shape[1:], found["steps"].shape[1], found["group_cap"].shape[1])
    return dict(zip(AXES, sizes, strict=True))


def typical_sizes(found: Figures) -> Figures:
    """Return the usual size of each variable and of the objective, so that the solver works near 1 in any units."""
    demand, short = found["demand"], found["shortage_cost"]
    rates = found["price"] + found["defects"] + found["transport"]
    landed = np.minimum(rates, short[:, None]).mean(axis=1)
    money = demand * np.where(landed > 0, landed, short)
    fixed = (found["connection_cost"] + found["recovery_investment_cost"] * found["least_recovery"]).max(axis=1)
    money = np.where(money > 0, money, np.where(fixed > 0, fixed, 1.0))
    # A variable that sums up a scenario's costs must not vanish beside the dearest of them.
    per_resource = np.maximum(found["restoration_cost"], found["restoration_weight"])
    restoring = per_resource * found["resource_per_unit"].max(axis=1)
    dearest = np.max([rates.max(axis=1), short, restoring, found["lost_capacity_cost"], found["refill_cost"]], axis=0)
    summed = np.maximum(money, 1e-4 * demand * dearest)
    return {
        "expansion": demand,
        "released": demand,
        "available": demand,
        "extra_stock": demand,
        "recovery": demand * found["resource_per_unit"].mean(axis=1),
        "excess": np.maximum(summed, demand * short),
        "value_at_risk": summed,
        "overshoot": summed,
        "loss": summed,
        "objective": money,
    }
