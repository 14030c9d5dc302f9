"""The chosen plan in one table with today's award, with suppliers picked by hand, and with one that was left out."""

from dataclasses import replace

import streamlit as st

from core.analysis.picking import broken_rules, hand_picked
from core.analysis.pins import Appraisal
from core.analysis.recommendation import beaten_by
from core.analysis.today import todays_award
from core.model.portfolio import Portfolio
from core.output.words import names, plans, verdicts
from core.output.words.comparison import baselines, plan_column, side_by_side
from core.study import InputError, Problem, Study, limits

from .. import state
from ..answer import show_table
from ..fronts import show_fronts
from ..plan_picker import plan_title
from ..text import plain, show_problems
from .form import remembered
from .inclusion import with_supplier
from .pins import pins_section


def compare_tab(answer: tuple[state.Result, Portfolio] | None) -> None:
    """Draw the choice of what to compare, the plans side by side and on the fronts, and the pins."""
    if answer is None:
        st.caption("Plans can be compared once the study is solved.")
        return
    result, chosen = answer
    study = result.study
    with st.container(border=True):
        left, right = st.columns(2)
    picked = left.multiselect(
        "Price your own pick of suppliers",
        list(study.positions),
        max_selections=limits.SELECTED,
        placeholder="Choose any, whatever the rules say",
        **remembered("pick"),
    )
    left_out = [name for name in study.positions if name not in chosen.suppliers]
    wanted = right.selectbox(
        "Why not this supplier?", left_out, index=None, placeholder="Choose one left out", **remembered("why not")
    )
    part = state.awarded_as(result, chosen)
    proposed = plan_column(study, result.fronts, chosen, plan_title(result, chosen))
    today: list[Appraisal] = []
    others: list[Appraisal] = []
    with st.container(gap="xsmall"):  # always one element, so that what follows keeps its place
        try:
            today += _today_in_the_set(study, part.today) if part and part.today else _today(study, proposed)
        except InputError as error:
            show_problems(error.problems)
        try:
            others += [_by_hand(result, chosen, picked)] if picked else []
        except InputError as error:
            show_problems(error.problems)
        others += with_supplier(result, chosen, wanted) if wanted else []
    # The table's last column gives the change from its first plan to its last.
    columns = [*today, *others, proposed] if today else [proposed, *others]
    show_table(side_by_side(columns))
    pins = pins_section(study, [proposed, *today, *others])
    show_fronts(result, chosen, {each.label: each.portfolio for each in (*today, *others, *pins)}, "compared")


def _today(study: Study, proposed: Appraisal) -> tuple[Appraisal, ...]:
    """Say how the plan compares with today's award, and return that award's columns. There may be none."""
    if (award := todays_award(study)) is None:
        st.caption("To see what you would save, give today's suppliers their Current share on the Suppliers page.")
        return ()
    today = baselines(study)
    st.markdown(f"**{plain(proposed.label)}.** {plain(verdicts.against_today(study, today[0], proposed))}")
    st.caption(plain(verdicts.award_terms(award)))
    for caveat in verdicts.award_caveats(award):
        st.warning(plain(caveat))
    _breaches("Today's award breaks your rules:", broken_rules(study, award.portfolio, award.shares))
    return today


def _today_in_the_set(study: Study, today: Portfolio) -> tuple[Appraisal, ...]:
    """Return the column of today's award as the joint award prices it."""
    column = Appraisal.of(study, today, names.TODAY, "Today's shares, with the sites' capacity shared among the parts")
    return (replace(column, is_today=True),)


def _by_hand(result: state.Result, chosen: Portfolio, suppliers: list[str]) -> Appraisal:
    """Say how the cheapest plan with exactly these suppliers compares with the chosen one, and return its column."""
    study, fronts = result.study, result.fronts
    priced_under, plan, broken = _priced(study, tuple(sorted(suppliers)))
    verdict = f"Against {plans.mention(fronts, chosen)}, it {verdicts.difference(study, chosen, plan)}."
    if plans.plan_name(fronts, plan):
        verdict += f" It is on a front, as {plans.mention(fronts, plan)}."
    if (better := beaten_by(plan, fronts.priced)) and better is not chosen:
        verdict += (
            f" It is beaten by {plans.mention(fronts, better)}, which {verdicts.difference(study, plan, better)}."
        )
    st.markdown(f"**Your pick.** {plain(verdict)}")
    _breaches("It breaks your rules:", broken)
    for caution in plans.cautions(priced_under, plan):
        st.warning(plain(caution))
    return Appraisal.of(priced_under, plan, "Your pick", "Breaks the rules" if broken else "Obeys the rules")


@st.cache_resource(max_entries=16, show_spinner="Pricing this plan", hash_funcs={Study: hash})
def _priced(study: Study, suppliers: tuple[str, ...]) -> tuple[Study, Portfolio, list[Problem]]:
    return hand_picked(study, suppliers)


def _breaches(introduction: str, problems: list[Problem]) -> None:
    if problems:
        st.markdown(introduction)
        show_problems(problems, "warning")
