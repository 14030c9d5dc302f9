"""The portfolios of the segregation front that get a name: the cheapest, the knee and the most dispersed."""

from collections.abc import Sequence

from ..model.portfolio import Portfolio
from .recommendation import same_plan

CHEAPEST = "Cheapest"
KNEE = "Knee"
MOST_DISPERSED = "Most dispersed"


def knee(portfolios: Sequence[Portfolio]) -> Portfolio:
    """Return the point farthest above the straight line between the front's ends, or the cheapest if none is above."""
    first, last = portfolios[0], portfolios[-1]
    dearer, wider = last.total_cost - first.total_cost, last.dispersion - first.dispersion
    if dearer <= 0 or wider <= 0:
        return first

    def height_above_line(point: Portfolio) -> float:
        gained, paid = (point.dispersion - first.dispersion) / wider, (point.total_cost - first.total_cost) / dearer
        return round(gained - paid, 9)

    return max(portfolios, key=height_above_line)


def highlights(portfolios: Sequence[Portfolio]) -> dict[str, Portfolio]:
    """Return the cheapest, the knee and the most dispersed by name, as far as they differ."""
    if not portfolios:
        return {}
    named = {CHEAPEST: portfolios[0]}
    if (bend := knee(portfolios)) is not portfolios[0]:
        named[KNEE] = bend
    if len(portfolios) > 1:
        named[MOST_DISPERSED] = portfolios[-1]
    return named


def number_on(portfolios: Sequence[Portfolio], portfolio: Portfolio) -> int | None:
    """Return a portfolio's number among these, counted from 1, or None if it is not one of them."""
    return next((number for number, each in enumerate(portfolios, start=1) if same_plan(each, portfolio)), None)


def highlight_of(portfolios: Sequence[Portfolio], portfolio: Portfolio) -> str:
    """Return the name that `highlights` gives this portfolio, or "" if it has none."""
    return next((label for label, each in highlights(portfolios).items() if same_plan(each, portfolio)), "")


def cheapest_reaching(portfolios: Sequence[Portfolio], segregation: float | None) -> Portfolio | None:
    """Return the cheapest portfolio of a front with at least this segregation. With None, any will do."""
    least = 0.0 if segregation is None else segregation * (1 - 1e-9)
    return next((each for each in portfolios if each.dispersion >= least), None)
