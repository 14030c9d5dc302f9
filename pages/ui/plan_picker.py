"""The list from which a plan is chosen. A click on a front sets the same list."""

from collections.abc import Iterable

import streamlit as st

from core.analysis.fronts import Fronts
from core.model.portfolio import Portfolio
from core.output.charts.style import shortened
from core.output.words.numbers import money
from core.output.words.plans import largest_first, title
from core.output.words.wording import listing

from . import state
from .fields import bound


def pick(fronts: Fronts, plan: Portfolio | None) -> None:
    """Choose a plan. Choosing the recommended one follows the recommendation from then on."""
    state.choose(None if plan is fronts.recommended else plan)


def plan_title(fronts: Fronts, plan: Portfolio) -> str:
    """Return what a plan is called on the pages."""
    return _title(fronts, plan, state.outside_plan())


def _title(fronts: Fronts, plan: Portfolio, outside: tuple[str, Portfolio] | None) -> str:
    if outside and plan == outside[1]:
        return outside[0]
    return "Best for this part alone" if outside and plan is fronts.recommended else title(fronts, plan)


def by_label(fronts: Fronts, plans: Iterable[Portfolio]) -> dict[str, Portfolio]:
    """Return plans by the labels that a list shows for them."""
    outside = state.outside_plan()
    return {_label(_title(fronts, plan, outside), plan): plan for plan in plans}


def plan_picker(fronts: Fronts, chosen: Portfolio) -> None:
    """Draw the list of plans: the recommended one, those on the fronts, and the best with other suppliers."""
    first = [outside[1]] if (outside := state.outside_plan()) else []
    options = by_label(fronts, [*first, fronts.recommended, *fronts.offered, *fronts.shortlist, chosen])
    now = _label(plan_title(fronts, chosen), chosen)

    def save(label: str) -> None:
        pick(fronts, options.get(label, chosen))

    with st.container(key="picker"):
        bound(st.selectbox, "Plan", now, "plan", save, options=list(options), label_visibility="collapsed")


def _label(name: str, plan: Portfolio) -> str:
    suppliers = listing([shortened(supplier, 28) for supplier in largest_first(plan)], 6)
    return f"{name} · {money(plan.total_cost)} · {suppliers}"
