"""What the products' margins mean for each part: who uses it, and what a unit short of it costs.

The derived cost is a guide for choosing plans. Whatever is reported as lost margin is counted in core/products.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from math import fsum
from typing import TYPE_CHECKING, NamedTuple

from ..awards import starting_shares
from ..calendar import usual_landed_cost
from ..limits import NUMBER
from ..makers import maker_key
from ..problems import InputError, Problem, some
from ..schema import Study
from ..units import figure

if TYPE_CHECKING:
    from .part_set import PartSet

_SAME = 1e-6  # a part's own demand that is this near to the products' use is that use


class Uses(NamedTuple):
    """Where a part's demand goes.

    Attributes:
        quantities: By product, the units in one of it. If the products would use more than the part's demand, these
            are scaled down to fit.
        other: The rest of the demand, in units per period.
    """

    quantities: dict[str, float]
    other: float


def uses_of(parts: PartSet, name: str, demand: float) -> Uses:
    """Split a part's demand per period between the products that have a margin, and other use."""
    quantities = parts.users.get(name, {})
    used = fsum(quantity * parts.sold[product].demand for product, quantity in quantities.items())
    if used < demand * (1 - _SAME):
        return Uses(quantities, demand - used)
    return Uses({product: quantity * demand / used for product, quantity in quantities.items()}, 0.0)


def studies_in_use(parts: PartSet) -> dict[str, Study]:
    """Return the study, without a derived cost, of each part that goes into a product and has a valid offer."""
    studies = {}
    for name in parts.users:
        try:
            if parts.parts[name].offers:
                studies[name] = parts.study_without_margins(name)
        except InputError:
            continue  # solving the part reports it
    return studies


def stopping_together(
    studies: Mapping[str, Study], sites: Mapping[str, Collection[str]]
) -> tuple[tuple[str, ...], ...]:
    """Return the groups of parts that come from the same sites and makers. `sites` are those of each part's plan."""
    groups = defaultdict(list)
    for name, study in studies.items():
        if chosen := sites.get(name):
            makers = frozenset(maker_key(maker) for site in chosen for maker in study.supplier(site).makers)
            groups[frozenset(chosen), makers].append(name)
    return tuple(tuple(names) for names in groups.values() if len(names) > 1)


def repriced(parts: PartSet, sites: Mapping[str, Collection[str]]) -> PartSet:
    """Return the set in which margins are shared as these `sites`, by part, would make the parts stop together."""
    return replace(parts, stop_together=stopping_together(studies_in_use(parts), sites))


def derived_costs(parts: PartSet) -> dict[str, float]:
    """Return the cost of a unit short of each part that goes into a product.

    It is the part's landed cost and the margin that goes with one unit. Parts of one product that stop together share
    that product's margin in proportion to their value in it. Other use counts at the part's own cost of a unit short.
    """
    studies = studies_in_use(parts)
    groups = parts.stop_together
    if groups is None:
        groups = stopping_together(studies, {name: starting_shares(study) for name, study in studies.items()})
    first_of_group = {name: group[0] for group in groups for name in group}
    prices = {name: usual_landed_cost(study) for name, study in studies.items()}
    values: dict[tuple[str, str], list[float]] = defaultdict(list)  # by product and group, each part's in one unit
    for name in studies:
        for product, quantity in parts.users[name].items():
            values[product, first_of_group.get(name, name)].append(quantity * prices[name])

    def share_of_margin(name: str, product: str) -> float:
        together = values[product, first_of_group.get(name, name)]
        total = fsum(together)
        return parts.users[name][product] * prices[name] / total if total else 1 / len(together)

    costs = {}
    for name, study in studies.items():
        demand, own_cost = study.settings.demand, study.settings.shortage_cost
        other = uses_of(parts, name, demand).other
        margin = fsum(parts.sold[product].earnings * share_of_margin(name, product) for product in parts.users[name])
        cost = (prices[name] * (demand - other) + margin + own_cost * other) / demand
        costs[name] = min(float(f"{cost:.12g}"), NUMBER)
    return costs


def product_warnings(parts: PartSet) -> list[Problem]:
    """Return what keeps a product, or a part of its bill, from counting in full."""
    found = []
    components = {name for product in parts.products.values() for name in product.parts}
    for field, thing in (("margin", "margin"), ("demand", "yearly volume"), ("parts", "bill of materials")):
        # A sub-assembly that is not sold by itself needs no figures.
        lacking = [
            name
            for name, product in parts.products.items()
            if field in product.missing and not (name in components and product.missing == ("demand", "margin"))
        ]
        if lacking:
            text = f"no {thing} is given for {some(lacking, 3)}, so lost sales are not counted there. Add it."
            found.append(Problem("Products", text, code="product_incomplete", field=field, names=tuple(lacking)))
    billed = dict.fromkeys(part for bill in parts.bills.values() for part in bill)
    if unsupplied := [name for name in billed if name not in parts.parts or not parts.parts[name].offers]:
        text = f"nobody supplies {some(unsupplied, 3)}, so a shortage there is not counted."
        remedy = "Add a quote, or check the spelling. If you make it yourself, nothing needs to be done."
        found.append(Problem("Bill of materials", f"{text} {remedy}", code="not_supplied", names=tuple(unsupplied)))
    if unused := [name for name, part in parts.parts.items() if parts.is_unused(part)]:
        text = f"no product needs {some(unused, 3)}, and no demand is given, so a shortage there stops nothing."
        remedy = "Add a demand or a line in a bill, or leave such parts out of the file."
        found.append(Problem("Bill of materials", f"{text} {remedy}", code="unused", names=tuple(unused)))
    return found + _demands_below_use(parts)


def _demands_below_use(parts: PartSet) -> list[Problem]:
    demands = {name: part.settings.demand for name, part in parts.parts.items() if part.settings.demand}
    low = [name for name, demand in demands.items() if demand < 0.99 * parts.use.get(name, 0)]
    if not low:
        return []
    used, bought = (figure(units[low[0]] * parts.periods_a_year) for units in (parts.use, demands))
    text = (
        f"the products use more of {some(low, 3)} than is bought: {used} units a year of “{low[0]}”, against {bought}. "
        "The bought volume is taken to serve all of them. Check the volumes and the units of the bill."
    )
    return [Problem("Demand", text, code="demand_below_use", field="demand", names=tuple(low))]
