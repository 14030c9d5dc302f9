"""Which plans a picture of a front shows, on screen and in print."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...analysis.fronts import Fronts
from ...analysis.highlights import highlights
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from ..words import names
from ..words.amounts import cost_unit, with_unit
from ..words.plans import choice_name

_LABEL = (0.15, 0.08)  # a label's width and height, as parts of the chart's


@dataclass(frozen=True)
class FrontPoints:
    """One front as it is drawn: expected cost on the x axis, and `height` on the y axis."""

    front: Front
    points: tuple[Portfolio, ...]
    titles: tuple[str, str]  # of the x and the y axis
    labels: dict[str, Portfolio]  # the points that are named on the chart
    steps: tuple[Portfolio, ...]  # the rungs of each choice after its first, which are drawn smaller

    @classmethod
    def of(cls, study: Study, fronts: Fronts, front: Front) -> "FrontPoints":
        """Prepare `front`, which is one of `fronts`, for drawing."""
        across = with_unit(names.EXPECTED_COST, cost_unit(study))
        steps = tuple(step for rungs in fronts.choices for step in rungs[1:])
        if front.against != "tail":
            named = highlights(front.portfolios) if len(front.portfolios) > 1 else {}
            return cls(front, front.portfolios, (across, names.segregation_axis(study)), named, steps)
        ends = sorted({0, len(fronts.choices) - 1}) if fronts.choices else []
        labels = {choice_name(position): fronts.choices[position][0] for position in ends}
        return cls(front, fronts.ladder, (across, f"{names.BAD_YEAR} (tail cost)"), labels, steps)

    def height(self, plan: Portfolio) -> float | None:
        """Return the plan's value on the y axis, or None if it has none."""
        return plan.tail_cost if self.front.against == "tail" else plan.segregation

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
        """Return those of `plans` that are off the front but near enough to it, or to the `marked` plans, to show.

        A very dear one would squeeze the front into a corner.
        """
        others = [plan for plan in plans if self.height(plan) is not None and plan not in (*self.points, *self.steps)]
        shown = [*self.points, *marked]
        measures: list[Callable[[Portfolio], float]] = [lambda plan: plan.total_cost]
        if self.front.against == "tail":
            measures.append(lambda plan: plan.tail)
        for measure in measures:
            low, high = min(map(measure, shown)), max(map(measure, shown))
            others = [plan for plan in others if measure(plan) <= high + max(high - low, 0.02 * high)]
        return others
