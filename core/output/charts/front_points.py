"""Which plans a picture of a front shows, on screen and in print."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...analysis.fronts import Fronts
from ...analysis.highlights import CHEAPEST, MOST_DISPERSED
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from ..words import names
from ..words.amounts import cost_unit, with_unit
from ..words.plans import SAFEST

_LABEL = (0.15, 0.08)  # a label's width and height, as parts of the chart's
_NEAR = 0.5  # how far outside a front the axes may reach for another plan, as a part of the front's extent
_MARGINS = (0.08, 0.15)  # around what the x and the y axis hold, as parts of its extent; labels stand in them
Span = tuple[float, float]


@dataclass(frozen=True)
class FrontPoints:
    """One front as it is drawn: expected cost on the x axis, and `height` on the y axis."""

    front: Front
    points: tuple[Portfolio, ...]
    titles: tuple[str, str]  # of the x and the y axis
    labels: dict[str, Portfolio]  # the points that are named on the chart
    steps: tuple[Portfolio, ...]  # plans that differ little from the one before, and are drawn smaller

    @classmethod
    def of(cls, study: Study, fronts: Fronts, front: Front) -> "FrontPoints":
        """Prepare `front`, which is one of `fronts`, for drawing."""
        across = with_unit(names.EXPECTED_COST, cost_unit(study))
        steps = tuple(step for rungs in fronts.choices for step in rungs[1:])
        if front.against == "tail":
            points, up, last = fronts.ladder, with_unit(names.BAD_YEAR, study.currency), SAFEST
        else:
            points, up, last = front.portfolios, names.segregation_axis(study), MOST_DISPERSED
        labels = {CHEAPEST: points[0], last: points[-1]} if len(points) > 1 else {}
        return cls(front, points, (across, up), labels, steps)

    def height(self, plan: Portfolio) -> float | None:
        """Return the plan's value on the y axis, or None if it has none."""
        return plan.tail_cost if self.front.against == "tail" else plan.segregation

    def window(self, held: Iterable[Portfolio], marked: Iterable[Portfolio] = ()) -> tuple[Span, Span]:
        """Return the ranges of the x and the y axis.

        They hold the front and the `held` plans. They reach out to a `marked` plan only if it is near, since a far one
        would squeeze the front into a corner.
        """
        inside, outside = (
            [(plan.total_cost, up) for plan in plans if (up := self.height(plan)) is not None]
            for plans in ([*self.points, *held], marked)
        )
        across, upward = (
            _span([at[axis] for at in inside], [at[axis] for at in outside], margin)
            for axis, margin in enumerate(_MARGINS)
        )
        return across, upward

    def legible_labels(self, others: Iterable[Portfolio]) -> dict[str, Portfolio]:
        """Return the labels that do not run into an earlier one, on axes that also hold the `others`."""
        shown = [(plan.total_cost, self.height(plan) or 0) for plan in (*self.points, *others)]
        wide, high = (max(values) - min(values) for values in zip(*shown, strict=True))
        kept: dict[str, Portfolio] = {}
        for label, plan in self.labels.items():
            if all(
                abs(plan.total_cost - other.total_cost) > _LABEL[0] * wide
                or abs((self.height(plan) or 0) - (self.height(other) or 0)) > _LABEL[1] * high
                for other in kept.values()
            ):
                kept[label] = plan
        return kept

    def beside(self, plans: Iterable[Portfolio], marked: Iterable[Portfolio]) -> list[Portfolio]:
        """Return those of `plans` that are off the front, but within axes that hold it and the `marked` plans."""
        (left, right), (low, high) = self.window(marked)
        return [
            plan
            for plan in plans
            if (up := self.height(plan)) is not None
            and left <= plan.total_cost <= right
            and low <= up <= high
            and plan not in (*self.points, *self.steps)
        ]


def _span(inside: list[float], outside: list[float], margin: float) -> Span:
    """Return a range with a margin that holds the values `inside`, and those `outside` that are near them."""
    low, high = min(inside), max(inside)
    if high - low <= 1e-9 * high:  # one point has no shape to lose, but would be shown to its last digits
        low, high = min([0.98 * low, *outside]), max([1.02 * high, *outside]) or 1
    reach = _NEAR * (high - low)
    near = [value for value in outside if low - reach <= value <= high + reach]
    low, high = min([low, *near]), max([high, *near])
    return low - margin * (high - low), high + margin * (high - low)
