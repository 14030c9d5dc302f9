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
from .parts.saved_award import AwardedPart


def pick(result: state.Result, plan: Portfolio) -> None:
    """Choose a plan. Choosing the recommended one, or the joint award's, follows that from then on."""
    state.choose(None if plan is state.usual_plan(result) else plan)


def plan_title(result: state.Result, plan: Portfolio) -> str:
    """Return what a plan is called on the pages."""
    return _title(result.fronts, plan, state.awarded(result))


def _title(fronts: Fronts, plan: Portfolio, part: AwardedPart | None) -> str:
    if part and plan == part.plan:
        return "In the joint award"
    if plan is fronts.recommended and state.is_part_of_an_award():
        return "Best for this part alone"
    return title(fronts, plan)


def by_label(result: state.Result, plans: Iterable[Portfolio]) -> dict[str, Portfolio]:
    """Return plans by the labels that a list shows for them. Of plans with one label, the first is kept."""
    part, found = state.awarded(result), dict[str, Portfolio]()
    for plan in plans:
        found.setdefault(_label(_title(result.fronts, plan, part), plan), plan)
    return found


def plan_picker(result: state.Result, chosen: Portfolio) -> None:
    """Draw the list of plans: the recommended one, those on the fronts, and the best with other suppliers."""
    fronts = result.fronts
    plans = [state.usual_plan(result), fronts.recommended, *fronts.offered, *fronts.shortlist, chosen]
    options, now = by_label(result, plans), _label(plan_title(result, chosen), chosen)

    def save(label: str) -> None:
        pick(result, options.get(label, chosen))

    with st.container(key="picker"):
        bound(st.selectbox, "Plan", now, "plan", save, options=list(options), label_visibility="collapsed")


def _label(name: str, plan: Portfolio) -> str:
    suppliers = listing([shortened(supplier, 28) for supplier in largest_first(plan)], 6)
    return f"{name} · {money(plan.total_cost)} · {suppliers}"
