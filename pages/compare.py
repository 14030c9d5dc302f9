"""The chosen portfolio against today's award, a hand-picked portfolio, a left-out supplier and pinned variants."""

import streamlit as st

from core.analysis.highlights import cheapest_reaching, number_on
from core.analysis.picking import broken_rules, hand_picked
from core.analysis.pins import Appraisal
from core.analysis.roles import members
from core.analysis.today import todays_award
from core.model.portfolio import Portfolio
from core.output.charts.front import front_chart
from core.output.words import wording
from core.output.words.numbers import money, percent
from core.output.words.tables import CVAR, TODAY, award_column, front_column, side_by_side, suppliers_table
from core.study import InputError, Problem, Study, limits
from pages.ui import state
from pages.ui.answer import open_answer, show_chart, show_figures, show_table
from pages.ui.compare.inclusion import why_not
from pages.ui.compare.pins import pin_button, pinned
from pages.ui.navigation import link
from pages.ui.text import plain, show_problems

_BY_HAND = "Hand-picked"


def render() -> None:
    if (answer := open_answer("Compare")) is None:
        return
    views = {TODAY: _today, _BY_HAND: _by_hand, "Why not this supplier?": why_not, "Pinned": pinned}
    for tab, view in zip(st.tabs(list(views), key="compare_tab", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                try:
                    view(*answer)
                except InputError as error:
                    show_problems(error.problems)


def _today(result: state.Result, chosen: Portfolio) -> None:
    study, front = result.study, result.front
    if (award := todays_award(study)) is None:
        st.info(
            "To see what you would save, give the suppliers that you buy from today their Current share, and solve."
        )
        link("rules", "Enter them on the Rules page, under Shares")
        return
    today, proposed = award_column(study, award), front_column(study, front, chosen)
    saving, about = award.portfolio.total_cost - chosen.total_cost, "≈ " * (today.risk.sampled or proposed.risk.sampled)
    show_figures(
        {
            "Expected saving" if saving >= 0 else "Expected extra cost": about + money(abs(saving)),
            "Chance of a shortage": f"{percent(today.risk.shortage_chance)} → {percent(proposed.risk.shortage_chance)}",
            CVAR: f"{money(today.risk.cvar)} → {money(proposed.risk.cvar)}",
            "Fill rate": f"{percent(award.portfolio.fill_rate)} → {percent(chosen.fill_rate)}",
        }
    )
    st.markdown(
        f"**{proposed.label}.** {plain(wording.against_today(study, award, chosen, proposed.risk))}",
    )
    for caveat in wording.award_caveats(award):
        st.warning(plain(caveat))
    _breaches("Today's award breaks your rules:", broken_rules(study, award.portfolio, award.shares))
    left, right = st.columns([3, 2])
    with left:
        show_table(side_by_side([today, proposed]))
    with right:
        show_chart(front_chart(study, front, chosen, {TODAY: award.portfolio}), "today_front")
    st.caption(plain(wording.award_terms(award)))
    pin_button(study, today, "pin_today", "Pin today's award")


def _by_hand(result: state.Result, chosen: Portfolio) -> None:
    study, front = result.study, result.front
    names = st.multiselect(
        "Suppliers to price together",
        list(study.positions),
        key="hand_picked",
        max_selections=limits.SELECTED,
        placeholder="Choose any suppliers, whatever the rules say",
        persist_state="session",
    )
    if not names:
        st.caption("The best investments and shares for them are worked out, as for the portfolios on the front.")
        return
    priced_under, portfolio, broken = _priced(study.fingerprint, tuple(sorted(names)), study)
    picked = Appraisal.of(priced_under, portfolio, _BY_HAND, "Breaks the rules" if broken else "Obeys the rules")
    verdict = f"Against {wording.title(front, chosen).lower()}, it {wording.difference(study, chosen, portfolio)}."
    better = cheapest_reaching(front.portfolios, portfolio.segregation)
    if number := number_on(front.portfolios, portfolio):
        verdict += f" It is on the front, as portfolio {number}."
    elif better and better.total_cost < portfolio.total_cost:
        verdict += f" {wording.title(front, better)} beats it: that {wording.difference(study, portfolio, better)}."
    st.markdown(plain(verdict))
    _breaches("This portfolio breaks your rules:", broken)
    left, right = st.columns([3, 2])
    with left:
        show_table(side_by_side([front_column(study, front, chosen), picked]))
        pin_button(study, picked, "pin_picked")
    with right:
        show_chart(front_chart(study, front, chosen, {_BY_HAND: portfolio}), "picked_front")
    team = members(priced_under, portfolio)
    show_table(suppliers_table(study, team))
    if warning := wording.idle_warning(team, picked.risk.sampled):
        st.warning(plain(warning))


@st.cache_resource(max_entries=16, show_spinner="Pricing this portfolio")
def _priced(fingerprint: str, names: tuple[str, ...], _study: Study) -> tuple[Study, Portfolio, list[Problem]]:
    return hand_picked(_study, names)


def _breaches(heading: str, problems: list[Problem]) -> None:
    if problems:
        st.markdown(heading)
        show_problems(problems, "warning")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
