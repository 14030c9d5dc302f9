"""Finding a plan on a front: its ends, a plan's number, and the cheapest that is dispersed enough."""

from collections.abc import Sequence

from ..model.portfolio import Portfolio
from .recommendation import same_plan

CHEAPEST = "Cheapest"
MOST_DISPERSED = "Most dispersed"


def highlights(portfolios: Sequence[Portfolio]) -> dict[str, Portfolio]:
    """Return the ends of the segregation front by name: the cheapest and, if it is another, the most dispersed."""
    return dict(zip((CHEAPEST, MOST_DISPERSED), (*portfolios[:1], *portfolios[1:][-1:]), strict=False))


def number_on(portfolios: Sequence[Portfolio], portfolio: Portfolio) -> int | None:
    """Return a portfolio's number among these, counted from 1, or None if it is not one of them."""
    return next((number for number, each in enumerate(portfolios, start=1) if same_plan(each, portfolio)), None)


def cheapest_reaching(portfolios: Sequence[Portfolio], segregation: float | None) -> Portfolio | None:
    """Return the cheapest portfolio of a front with at least this segregation. With None, any will do."""
    least = 0.0 if segregation is None else segregation * (1 - 1e-9)
    return next((each for each in portfolios if each.dispersion >= least), None)
