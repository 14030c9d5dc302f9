"""The steps that lead from today's award to a plan, in the same words for one study and for a set of parts."""

from collections.abc import Callable, Mapping, Sequence

from ...model.portfolio import Portfolio
from .numbers import percent
from .wording import listing

LEAST_SHARE = 0.005  # of demand: a smaller shift of volume is too small to act on
LEAST_STOCK = 0.05  # weeks, or whatever stock is counted in: less would be written as 0.0
_LEAST_CAPACITY = 0.001  # of a period's demand
_MOST_NAMED = 3


def move_steps(
    plan: Portfolio,
    today: Mapping[str, float] | None,
    demand: float,
    stock_cover: float,
    clock: str = "week",
    name: Callable[[str], str] = str,
) -> list[str]:
    """List what a buyer must do to reach `plan`, such as ["move 30% of the volume to Birch", "drop Alder"].

    Args:
        plan: The plan to reach.
        today: Today's shares by supplier, or None if they are not known.
        demand: Units per period.
        stock_cover: The time for which the plan's extra stock meets demand, counted in `clock`.
        clock: "week", "day" or "period".
        name: Writes a supplier's name.

    Returns:
        Clauses in lower case. A change too small to act on is left out, so the list is empty if nothing changes.
    """
    shares = {supplier: plan.normal_share.get(supplier, 0.0) for supplier in plan.suppliers}
    regulars = sorted((supplier for supplier in shares if shares[supplier]), key=lambda supplier: -shares[supplier])
    backups = [supplier for supplier in shares if not shares[supplier]]
    steps = []
    if today is None:
        if regulars:
            steps.append(f"buy {listing([f'{percent(shares[each])} from {name(each)}' for each in regulars], 8)}")
        if backups:
            steps.append(f"add {as_backups([*map(name, backups)])}")
    else:
        gains = {supplier: shares[supplier] - today.get(supplier, 0.0) for supplier in regulars}
        gains = {supplier: gain for supplier, gain in gains.items() if gain >= LEAST_SHARE}
        if gains:
            steps.append(_shift({name(supplier): gain for supplier, gain in gains.items()}))
        if added := [supplier for supplier in shares if supplier not in today and supplier not in gains]:
            steps.append(f"add {as_backups([*map(name, added)])}")
        if demoted := [supplier for supplier in backups if today.get(supplier, 0.0) >= LEAST_SHARE]:
            steps.append(f"keep {as_backups([*map(name, demoted)])}")
        if dropped := [supplier for supplier in today if supplier not in shares]:
            steps.append(f"drop {listing([*map(name, dropped)], _MOST_NAMED)}")
    if expanded := [supplier for supplier, more in plan.extra_capacity.items() if more >= _LEAST_CAPACITY * demand]:
        steps.append(f"add capacity at {listing([*map(name, expanded)], _MOST_NAMED)}")
    if stock_cover >= LEAST_STOCK:
        steps.append(f"hold {more_stock(stock_cover, clock)}")
    return steps


def more_stock(cover: float, clock: str = "week") -> str:
    """Return text such as "1.6 more weeks of stock"."""
    count = f"{round(cover, 1):,g}"
    return f"{count} more {clock if count == '1' else clock + 's'} of stock"


def as_backups(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Return text such as "Alder and Birch as backups"."""
    return f"{listing(names, most)} as {'a backup' if len(names) == 1 else 'backups'}"


def _shift(gains: Mapping[str, float]) -> str:
    """Word the gains in share, such as "move 30% of the volume to Birch and 10% to Cedar"."""
    if len(gains) > _MOST_NAMED:
        return f"move {percent(sum(gains.values()))} of the volume to {listing(list(gains), _MOST_NAMED)}"
    (first, first_gain), *others = gains.items()
    parts = [f"{percent(first_gain)} of the volume to {first}", *(f"{percent(gain)} to {to}" for to, gain in others)]
    return f"move {listing(parts)}"
