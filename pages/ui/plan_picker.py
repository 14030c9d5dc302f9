"""Choosing a plan from a list, which does by keyboard what a click on a front does."""

from collections.abc import Iterable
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
    state.choose(None if plan is fronts.recommended else plan)


def by_label(fronts: Fronts, plans: Iterable[Portfolio]) -> dict[str, Portfolio]:
    return {_label(fronts, plan): plan for plan in plans}


def plan_picker(fronts: Fronts, chosen: Portfolio) -> None:
    """Each choice of the tail front is listed once, by its cheapest step."""
    firsts = [rungs[0] for rungs in fronts.choices]
    listed = [fronts.recommended, *firsts, *filter(None, [fronts.fallback]), *fronts.portfolios, chosen]
    options = by_label(fronts, listed)
    number, choice = number_on(fronts.portfolios, chosen), fronts.choice_of(chosen)
    if fronts.portfolios and (number or choice is None):
        row, place, onward = list(fronts.portfolios), (number or 0) - 1, "More dispersed ›"
    else:
        row, place, onward = firsts, -1 if choice is None else choice, "Safer ›"
    cheaper = [plan for plan in row if plan.total_cost < chosen.total_cost]
    before = row[place - 1] if place > 0 else cheaper[-1] if cheaper else None
    after = next(iter(row[place + 1 if place >= 0 else len(cheaper) :]), None)

    def save(label: str) -> None:
        pick(fronts, options.get(label, chosen))

    with st.container(key="picker", horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        now = _label(fronts, chosen)
        bound(st.selectbox, "Plan", now, "portfolio", save, options=list(options), label_visibility="collapsed")
        for label, plan, key in (("‹ Cheaper", before, "cheaper"), (onward, after, "more_dispersed")):
            st.button(label, key=key, on_click=partial(pick, fronts, plan), disabled=plan is None)


def _label(fronts: Fronts, plan: Portfolio) -> str:
    suppliers = listing([shortened(name, 28) for name in largest_first(plan)], 6)
    return f"{title(fronts, plan)} · {money(plan.total_cost)} · {suppliers}"
