"""The Compare page: the chosen plan against today's award, hand-picked suppliers, a left-out supplier and pins."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.analysis.picking import broken_rules, hand_picked
from core.analysis.pins import Appraisal
from core.analysis.recommendation import beaten_by
from core.analysis.roles import members
from core.analysis.today import todays_award
from core.model.portfolio import Portfolio
from core.output.words import names, plans, verdicts
from core.output.words.comparison import baselines, plan_column, side_by_side
from core.output.words.tables import suppliers_table
from core.study import InputError, Problem, Study, limits
from pages.ui import state
from pages.ui.answer import open_answer, show_table
from pages.ui.compare.inclusion import why_not
from pages.ui.compare.pins import pin_button, pinned
from pages.ui.fronts import show_fronts
from pages.ui.navigation import link
from pages.ui.tabs import show_tabs
from pages.ui.text import plain, show_problems

_BY_HAND = "Hand-picked"


def render() -> None:
    """Draw the page."""
    if (answer := open_answer("Compare")) is None:
        return
    views = {names.TODAY: _today, _BY_HAND: _by_hand, "Why not this supplier?": why_not, "Pinned": pinned}
    show_tabs({label: partial(_guarded, view, *answer) for label, view in views.items()}, "compare_tab")


def _guarded(view: Callable[[state.Result, Portfolio], None], result: state.Result, chosen: Portfolio) -> None:
    """Draw a tab. If one of its plans cannot be priced, show why in its place."""
    try:
        view(result, chosen)
    except InputError as error:
        show_problems(error.problems)


def _today(result: state.Result, chosen: Portfolio) -> None:
    study, fronts = result.study, result.fronts
    if (award := todays_award(study)) is None:
        st.info(
            "To see what you would save, give the suppliers that you buy from today their Current share, and solve."
        )
        where = "the Suppliers page" if study.settings.period else "the Suppliers page, under Costs"
        link("suppliers", f"Enter them on {where}")
        return
    today, proposed = baselines(study), plan_column(study, fronts, chosen)
    st.markdown(f"**{plain(proposed.label)}.** {plain(verdicts.against_today(study, today[0], proposed))}")
    for caveat in verdicts.award_caveats(award):
        st.warning(plain(caveat))
    _breaches("Today's award breaks your rules:", broken_rules(study, award.portfolio, award.shares))
    show_table(side_by_side([*today, proposed]))
    st.caption(plain(verdicts.award_terms(award)))
    pin_button(study, today[0], "pin_today", "Pin today's award")
    show_fronts(result, chosen, {column.label: column.portfolio for column in today}, "today_front")


def _by_hand(result: state.Result, chosen: Portfolio) -> None:
    study, fronts = result.study, result.fronts
    wanted = st.multiselect(
        "Suppliers to price together",
        list(study.positions),
        key="hand_picked",
        max_selections=limits.SELECTED,
        placeholder="Choose any suppliers, whatever the rules say",
        persist_state="session",
    )
    if not wanted:
        st.caption("The cheapest shares, stock and investments for them are worked out.")
        return
    priced_under, portfolio, broken = _priced(study, tuple(sorted(wanted)))
    picked = Appraisal.of(priced_under, portfolio, _BY_HAND, "Breaks the rules" if broken else "Obeys the rules")
    verdict = f"Against {plans.mention(fronts, chosen)}, it {verdicts.difference(study, chosen, portfolio)}."
    if name := plans.plan_name(fronts, portfolio):
        verdict += f" It is on a front, as {name[0].lower()}{name[1:]}."
    if (better := beaten_by(portfolio, fronts.priced)) and better is not chosen:
        margin = verdicts.difference(study, portfolio, better)
        verdict += f" It is beaten by {plans.mention(fronts, better)}, which {margin}."
    st.markdown(plain(verdict))
    _breaches("This plan breaks your rules:", broken)
    for caution in plans.cautions(priced_under, portfolio):
        st.warning(plain(caution))
    show_table(side_by_side([plan_column(study, fronts, chosen), picked]))
    pin_button(study, picked, "pin_picked")
    show_table(suppliers_table(study, members(priced_under, portfolio)))
    show_fronts(result, chosen, {_BY_HAND: portfolio}, "picked_front")


@st.cache_resource(max_entries=16, show_spinner="Pricing this plan", hash_funcs={Study: hash})
def _priced(study: Study, suppliers: tuple[str, ...]) -> tuple[Study, Portfolio, list[Problem]]:
    return hand_picked(study, suppliers)


def _breaches(heading: str, problems: list[Problem]) -> None:
    if problems:
        st.markdown(heading)
        show_problems(problems, "warning")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
