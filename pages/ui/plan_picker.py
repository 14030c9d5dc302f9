"""Choosing a plan from a list, which does by keyboard what a click on a front does."""

from collections.abc import Iterable, Sequence
from functools import partial

import streamlit as st

from core.analysis.fronts import Fronts
from core.analysis.highlights import number_on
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


def by_label(fronts: Fronts, plans: Iterable[Portfolio]) -> dict[str, Portfolio]:
    """Return plans by the labels that a list shows for them."""
    return {_label(fronts, plan): plan for plan in plans}


def plan_picker(fronts: Fronts, chosen: Portfolio) -> None:
    """Draw the list of plans, and buttons that step along the chosen plan's front.

    Each choice of the tail front is listed once, by its cheapest step.
    """
    choices = [rungs[0] for rungs in fronts.choices]
    fallback = [fronts.fallback] if fronts.fallback else []
    options = by_label(fronts, [fronts.recommended, *choices, *fallback, *fronts.portfolios, chosen])
    number, choice = number_on(fronts.portfolios, chosen), fronts.choice_of(chosen)
    if number:
        onward, (before, after) = "More dispersed ›", _neighbours(fronts.portfolios, number - 1)
    elif choice is not None:
        onward, (before, after) = "Safer ›", _neighbours(choices, choice)
    else:  # off the fronts, so step to the nearest plan on either side by cost
        onward, row = ("More dispersed ›", fronts.portfolios) if fronts.portfolios else ("Safer ›", choices)
        before = next((plan for plan in reversed(row) if plan.total_cost < chosen.total_cost), None)
        after = next((plan for plan in row if plan.total_cost >= chosen.total_cost), None)

    def save(label: str) -> None:
        pick(fronts, options.get(label, chosen))

    with st.container(key="picker", horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        now = _label(fronts, chosen)
        bound(st.selectbox, "Plan", now, "portfolio", save, options=list(options), label_visibility="collapsed")
        for label, plan, key in (("‹ Cheaper", before, "cheaper"), (onward, after, "more_dispersed")):
            st.button(label, key=key, on_click=partial(pick, fronts, plan), disabled=plan is None)


def _neighbours(row: Sequence[Portfolio], position: int) -> tuple[Portfolio | None, Portfolio | None]:
    """Return the plans before and after this position, with None at either end."""
    before = row[position - 1] if position > 0 else None
    after = row[position + 1] if position + 1 < len(row) else None
    return before, after


def _label(fronts: Fronts, plan: Portfolio) -> str:
    suppliers = listing([shortened(name, 28) for name in largest_first(plan)], 6)
    return f"{title(fronts, plan)} · {money(plan.total_cost)} · {suppliers}"
