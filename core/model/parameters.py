"""The figures that the formulation reads, for a batch of portfolios of one shape.

Axes are written as letters: i suppliers, l recovery curves, s scenarios, t periods and g caps on shares. Every array
has the portfolios of the batch as one more, first axis.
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
    "quiet_periods": ("", "W"),
    "investment_weight": ("", "H / Y"),
    "most_investment": ("", "The budget [money]"),
    "stock_on_hand": ("", "[units]"),
    "max_extra_stock": ("", "[units]"),
    "holding_cost": ("", "Over the horizon [money per unit]"),
    "refill_cost": ("", "[money per unit]"),
    "tail_odds": ("", "1 / (1 − tail level)"),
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
    "price": ("i", "With exchange rate and tariff [money per unit]"),
    "defects": ("i", "ν·θ [money per unit]"),
    "transport": ("i", "Freight, or ε·d [money per unit]"),
    "min_share": ("i", "[share of demand]"),
    "min_award": ("i", "[share of demand]"),
    "max_share": ("i", "[share of demand]"),
    "length": ("t", "1, or more where a bound merges periods"),
    "steps": ("t", "t − 1"),
    "resources_so_far": ("it", "Σ A before period t"),
    "ramp": ("it", "clip(t − lead time, 0, 1) [share of demand]"),
    "probability": ("s", "p"),
    "any_down": ("s", "1 if the scenario disrupts one of these suppliers"),
    "up": ("is", "1 if the supplier is not disrupted"),
    "loss": ("is", "1 − τ"),
    "remaining": ("il", "τ on a curve"),
    "on_curve": ("ils", "1 if the scenario puts the supplier on that curve"),
    "in_group": ("ig", "1 if the cap covers the supplier"),
    "group_cap": ("g", "[share of demand]"),
}
_OF_A_SUPPLIER = [name for name, (axes, _) in PARAMETERS.items() if axes == "i" and name != "min_award"]


@dataclass(frozen=True)
class Features:
    """The pieces of the formulation that a study needs. What is off is left out, which keeps the model small."""

    award: bool
    stock: bool
    minimum_shares: bool
    budget: bool
    tail: bool = False

    @classmethod
    def of(cls, instance: Instance, *, tail: bool = False) -> "Features":
        award = instance.has_award or instance.has_caps
        budget = instance.settings.budget is not None
        return cls(award, instance.has_stock, bool(instance.min_share.any()), budget, tail)


def portfolio_figures(instance: Instance, members: list[int], patterns: Patterns) -> Figures:
    """A batch of one, with a recovery curve for each value that a supplier's τ takes."""
    values = [sorted({*column} - {1.0}) for column in patterns.remaining.T.tolist()]
    curves = np.ones((1, len(members), max(1, *map(len, values))))
    for row, own in zip(curves[0], values, strict=True):
        row[: len(own)] = own
    remaining = patterns.remaining.T[None]
    on_curve = (curves[..., None] == remaining[:, :, None]) & (curves[..., None] < 1)
    return figures(instance, np.array([members]), patterns.probability[None], 1 - remaining, curves, on_curve)


def figures(
    instance: Instance, members: Ints, probability: Floats, loss: Floats, curves: Floats, on_curve: Floats
) -> Figures:
    """For portfolios [B, i], with p as [B, s], 1 − τ as [B, i, s], and curves [B, i, l] that apply as [B, i, l, s]."""
    settings, count = instance.settings, len(members)
    single = {
        "demand": settings.demand,
        "shortage_cost": settings.shortage_cost,
        "threshold": settings.threshold,
        "excess_weight": settings.excess_weight,
        "restoration_cost": settings.restoration_cost,
        "restoration_weight": instance.restoration_weight,
        "lost_capacity_cost": settings.lost_capacity_cost,
        "quiet_periods": settings.quiet_periods,
        "investment_weight": settings.investment_weight,
        "most_investment": (settings.budget or 0) * (1 + 1e-14),  # 0.1 + 0.2 is within 0.3
        "stock_on_hand": instance.stock,
        "max_extra_stock": instance.max_extra_stock,
        "holding_cost": instance.holding_cost,
        "refill_cost": instance.refill_cost,
        "tail_odds": 1 / (1 - settings.tail_level),
        "last_step": settings.periods - 1,
    }
    found = dict(zip(single, np.array([[*single.values()]] * count, dtype=float).T, strict=True))
    found |= {name: getattr(instance, name)[members] for name in (*_OF_A_SUPPLIER, "resources_so_far", "ramp")}
    any_down = loss.any(axis=1)
    # Without a calendar or lead times, the award is only the undisturbed scenario, which may be impossible.
    binds = instance.has_award | ((probability > 0) & ~any_down).any(axis=1, keepdims=True)
    # Only the caps on groups with a member matter. They come first, and the rest are cut off.
    inside = instance.capped_groups[members]
    first = np.argsort(~inside.any(axis=1), axis=1, kind="stable")[:, : inside.any(axis=1).sum(axis=1).max()]
    return found | {
        "min_award": found["min_share"] * binds,
        "length": np.ones((count, settings.periods)),
        "steps": np.zeros((count, 1)) + np.arange(settings.periods),
        "probability": probability,
        "any_down": any_down.astype(float),
        "up": np.maximum(1 - on_curve.sum(axis=2), 0, dtype=float),
        "loss": loss,
        "remaining": curves,
        "on_curve": on_curve,
        "in_group": np.take_along_axis(inside, first[:, None], axis=2).astype(float),
        "group_cap": instance.group_caps[first],
    }


def axis_sizes(found: Figures) -> dict[str, int]:
    sizes = (*found["on_curve"].shape[1:], found["length"].shape[1], found["group_cap"].shape[1])
    return dict(zip(AXES, sizes, strict=True))


def typical_sizes(found: Figures) -> Figures:
    """Magnitudes of the variables and of the objective, which let the solver work near 1 in any units."""
    demand, short = found["demand"], found["shortage_cost"]
    rates = found["price"] + found["defects"] + found["transport"]
    landed = np.minimum(rates, short[:, None]).mean(axis=1)
    money = demand * np.where(landed > 0, landed, short)
    fixed = (found["connection_cost"] + found["recovery_investment_cost"] * found["least_recovery"]).max(axis=1)
    money = np.where(money > 0, money, np.where(fixed > 0, fixed, 1.0))
    # A variable that sums up a scenario's costs must not vanish beside the dearest of them.
    restoring = np.maximum(found["restoration_cost"], found["restoration_weight"]) * found["resource_per_unit"].max(
        axis=1
    )
    dearest = np.max([rates.max(axis=1), short, restoring, found["lost_capacity_cost"], found["refill_cost"]], axis=0)
    summed = np.maximum(money, 1e-4 * demand * dearest)
    return {
        "expansion": demand,
        "available": demand,
        "extra_stock": demand,
        "recovery": demand * found["resource_per_unit"].mean(axis=1),
        "excess": np.maximum(summed, demand * short),
        "value_at_risk": summed,
        "overshoot": summed,
        "objective": money,
    }
