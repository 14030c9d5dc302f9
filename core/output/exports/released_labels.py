"""The cells of the export columns "Portfolio" and "Highlight", whose wording programs rely on.

People read the column "Plan" instead, which has the names that the pages use.
"""

from collections.abc import Sequence

from ...analysis.fronts import Fronts
from ...analysis.highlights import CHEAPEST, MOST_DISPERSED, number_on
from ...analysis.recommendation import same_plan
from ...model.portfolio import Portfolio


def portfolio_cell(fronts: Fronts, plan: Portfolio) -> int | str:
    """Return the plan's number on the segregation front, or else text such as "Choice A, step 2"."""
    if number := number_on(fronts.portfolios, plan):
        return number
    if (position := fronts.choice_of(plan)) is None:
        return "within the limit" if fronts.capped and same_plan(plan, fronts.recommended) else "off the front"
    name, rungs = f"Choice {chr(ord('A') + position) if position < 26 else position + 1}", fronts.choices[position]
    return name if len(rungs) == 1 else f"{name}, step {number_on(rungs, plan)}"


def highlight_cell(front: Sequence[Portfolio], plan: Portfolio) -> str:
    """Return "Cheapest", "Knee" or "Most dispersed" for those points of the segregation front, and else ""."""
    if not front:
        return ""
    named = ((CHEAPEST, front[0]), ("Knee", _knee(front)), (MOST_DISPERSED, front[-1]))
    return next((label for label, each in named if same_plan(each, plan)), "")


def _knee(front: Sequence[Portfolio]) -> Portfolio:
    """Return the point farthest above the straight line between the front's ends, or the cheapest if none is above."""
    first, last = front[0], front[-1]
    dearer, wider = last.total_cost - first.total_cost, last.dispersion - first.dispersion
    if dearer <= 0 or wider <= 0:
        return first

    def height_above_line(point: Portfolio) -> float:
        gained, paid = (point.dispersion - first.dispersion) / wider, (point.total_cost - first.total_cost) / dearer
        return round(gained - paid, 9)

    return max(front, key=height_above_line)
