"""The steps that lead from today's award to a plan, in the same words for one study and for a set of parts."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ...analysis.changes import LEAST_SHARE, changes
from ...model.portfolio import Portfolio
from ...study import Supplier
from .numbers import percent, plural
from .wording import listing

_MOST_NAMED = 3
# By whether a second source is assumed free and whether instant: what was not given, and what that makes it.
_GAPS = {
    (True, True): ("tooling cost or lead time", "free and instant"),
    (True, False): ("tooling cost", "free to set up"),
    (False, True): ("lead time", "instant"),
}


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
    found = changes(plan, today or {}, demand, stock_cover)
    steps = []
    if found.gains and today is None:
        shares = [f"{percent(share)} from {name(supplier)}" for supplier, share in found.gains.items()]
        steps.append(f"buy {listing(shares, 8)}")
    elif found.gains:
        steps.append(_shift([(name(supplier), gain) for supplier, gain in found.gains.items()]))
    if found.added:
        steps.append(f"add {as_backups([*map(name, found.added)])}")
    if found.demoted:
        steps.append(f"keep {as_backups([*map(name, found.demoted)])}")
    if found.dropped:
        steps.append(f"drop {listing([*map(name, found.dropped)], _MOST_NAMED)}")
    if found.expanded:
        steps.append(f"add capacity at {listing([*map(name, found.expanded)], _MOST_NAMED)}")
    if found.more_stock:
        steps.append(f"hold {more_stock(stock_cover, clock)}")
    return steps


def free_backup_note(suppliers: Iterable[Supplier], plan: Portfolio, name: Callable[[str], str] = str) -> str:
    """Say which second sources look free or instant only because nobody gave their tooling or lead time.

    `suppliers` are the plan's, as its study has them. Those that count are the backups, and the new suppliers beside
    the largest. The result is one sentence for each kind of gap, or "" if there is none.
    """
    largest = max(plan.suppliers, key=lambda supplier: plan.normal_share.get(supplier, 0.0))
    by_gap: dict[tuple[str, str], list[str]] = {}
    for supplier in suppliers:
        is_new = not supplier.current_share
        is_backup = plan.normal_share.get(supplier.name, 0.0) < LEAST_SHARE
        if supplier.name == largest or not (is_new or is_backup):
            continue
        free = is_new and "connection_cost" in supplier.assumed and not supplier.one_off_cost
        instant = "lead_time" in supplier.assumed and not supplier.lead_time
        if free or instant:
            by_gap.setdefault(_GAPS[free, instant], []).append(name(supplier.name))
    return " ".join(
        f"No {missing} was given for {listing(names)}, so {'it is' if len(names) == 1 else 'they are'} {effect} by "
        "assumption."
        for (missing, effect), names in by_gap.items()
    )


def more_stock(cover: float, clock: str = "week") -> str:
    """Return text such as "1.6 more weeks of stock"."""
    count = round(cover, 1)
    return f"{count:,g} more {plural(count, clock)} of stock"


def as_backups(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Return text such as "Alder and Birch as backups"."""
    return f"{listing(names, most)} as {'a backup' if len(names) == 1 else 'backups'}"


def _shift(gains: Sequence[tuple[str, float]]) -> str:
    """Word the gains in share, such as "move 30% of the volume to Birch and 10% to Cedar"."""
    if len(gains) > _MOST_NAMED:
        total = sum(gain for _, gain in gains)
        return f"move {percent(total)} of the volume to {listing([name for name, _ in gains], _MOST_NAMED)}"
    (first, first_gain), *others = gains
    parts = [f"{percent(first_gain)} of the volume to {first}", *(f"{percent(gain)} to {to}" for to, gain in others)]
    return f"move {listing(parts)}"
