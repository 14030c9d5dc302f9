"""What the user is told about one part of a set."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..price_breaks import break_reached
from ..problems import Problem, some
from ..units import figure
from .entities import Part

if TYPE_CHECKING:
    from .part_set import PartSet


def notes_on(parts: PartSet, part: Part) -> list[Problem]:
    """Return the notes that `PartSet.notes_on` describes."""
    breaks = [_break_note(parts, part, site) for site, offer in part.offers.items() if offer.breaks]
    return [*part.notes, *_margin_notes(parts, part), *_old_price_notes(parts, part), *breaks]


def _margin_notes(parts: PartSet, part: Part) -> list[Problem]:
    if (cost := parts.derived_costs.get(part.name)) is None:
        return []
    text = f"it is {figure(cost)}, derived from the margins of {some(list(parts.users[part.name]), 3)}."
    if part.settings.shortage_cost or parts.settings.shortage_cost or parts.for_all.shortage_multiple:
        text += " The figure that you gave counts only for demand beyond what the products use."
    notes = [Problem("Cost of a unit short", text, code="derived", field="shortage_cost")]
    if not part.settings.demand:
        text = f"it is {figure(parts.yearly_demand(part) or 0)} units a year, which is what the products use."
        notes.append(Problem("Demand", text, code="derived", field="demand"))
    return notes


def _old_price_notes(parts: PartSet, part: Part) -> list[Problem]:
    former = {site: offer for site, offer in part.offers.items() if offer.has_old_price}
    if not former:
        return []
    today, notes = parts.usual_price(parts.supplier_rows(part)) or 0.0, []
    only_a_backup = "it may only be a backup until you enter a new one."
    for site, offer in former.items():
        rate = parts.exchange_rate(offer.currency or parts.sites[site].currency)
        if offer.undercuts_today:
            notes.append(Problem(site, f"its old price is below today's, so {only_a_backup}"))
        elif offer.old_price is not None and rate and offer.old_price * rate < today:
            cause = f"its old price of {figure(offer.old_price)} is below today's"
            notes.append(Problem(site, f"{cause}, so today's is assumed, and {only_a_backup}"))
    return notes


def _break_note(parts: PartSet, part: Part, site: str) -> Problem:
    if parts.over_time:
        steps = ", ".join(f"{figure(price)} from {figure(units)}" for units, price in part.offers[site].breaks)
        return Problem(site, f"its price follows the units that it is awarded in a year: {steps}.")
    demand = parts.yearly_demand(part)
    quantity, price = break_reached(part.offers[site].breaks, demand or 0)
    if demand and quantity > demand * (1 + 1e-9):
        text = f"a year's volume reaches none of its price breaks. The first, {figure(price)}, was taken."
        return Problem(site, text)
    why = f"the one that a year's {figure(demand)} units reach" if demand else "the first, as no demand is given"
    return Problem(site, f"of its price breaks, {figure(price)} from {figure(quantity)} units was taken: {why}.")
