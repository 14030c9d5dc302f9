"""The portfolios of a front that deserve a name."""

from collections.abc import Sequence

from ..model.portfolio import Portfolio
from .recommendation import same_plan

CHEAPEST, KNEE, MOST_DISPERSED = "Cheapest", "Knee", "Most dispersed"


def segregation_of(portfolio: Portfolio) -> float:
    """Its segregation, which counts as none where a member has no place."""
    return portfolio.segregation or 0.0


def knee(portfolios: Sequence[Portfolio]) -> Portfolio:
    """The point that most outdoes the straight line between the front's ends, or the cheapest if none does."""
    first, last = portfolios[0], portfolios[-1]
    dearer, wider = last.total_cost - first.total_cost, segregation_of(last) - segregation_of(first)
    if dearer <= 0 or wider <= 0:
        return first

    def lead(p: Portfolio) -> float:
        return round(
            (segregation_of(p) - segregation_of(first)) / wider - (p.total_cost - first.total_cost) / dearer, 9
        )

    return max(portfolios, key=lead)


def highlights(portfolios: Sequence[Portfolio]) -> dict[str, Portfolio]:
    """The cheapest, the knee and the most dispersed, as far as they differ."""
    if not portfolios:
        return {}
    bend = knee(portfolios)
    named = {CHEAPEST: portfolios[0]}
    if bend is not portfolios[0]:
        named[KNEE] = bend
    if len(portfolios) > 1:
        named[MOST_DISPERSED] = portfolios[-1]
    return named


def number_on(portfolios: Sequence[Portfolio], portfolio: Portfolio) -> int | None:
    """A portfolio's number, counted from the cheapest, or None if it is not one of these."""
    return next((number for number, p in enumerate(portfolios, start=1) if same_plan(p, portfolio)), None)


def highlight_of(portfolios: Sequence[Portfolio], portfolio: Portfolio) -> str:
    """What a portfolio is called on this front, if anything."""
    return next((label for label, p in highlights(portfolios).items() if same_plan(p, portfolio)), "")


def cheapest_reaching(portfolios: Sequence[Portfolio], segregation: float | None) -> Portfolio | None:
    """The cheapest portfolio of a front with at least this segregation."""
    return next((p for p in portfolios if segregation_of(p) >= (segregation or 0) * (1 - 1e-9)), None)
