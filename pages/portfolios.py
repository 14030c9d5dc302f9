"""The Portfolios page: the two fronts, and the plan that is chosen from them."""

import streamlit as st

from core.analysis.recommendation import least_noticeable
from core.model.portfolio import Portfolio
from core.output.words import names, plans, verdicts
from core.output.words.assumptions import assumed_figures
from core.output.words.comparison import baselines
from core.output.words.concentration import concentration_warnings
from core.output.words.numbers import counted
from core.output.words.tables import headline
from core.study import InputError, Study
from pages.ui import solving, state
from pages.ui.advice import show_advice
from pages.ui.answer import open_answer, show_figures
from pages.ui.fronts import show_fronts
from pages.ui.navigation import link
from pages.ui.over_time import offer_over_time
from pages.ui.portfolios.choosing import shortcuts
from pages.ui.portfolios.details import details
from pages.ui.text import plain
from pages.ui.years.study import years_line


def render() -> None:
    """Draw the page."""
    if (answer := open_answer("Portfolios")) is None:
        return
    result, chosen = answer
    study, today = result.study, _today(result.study)
    _decision(result, chosen)
    show_figures(study, headline(study, chosen), _changes(today, chosen) if today else None)
    with st.container(gap="xsmall"):  # always one element, so that what follows keeps its place
        years_line(study, chosen)
        offer_over_time(then=solving.start)
        if cautions := [*concentration_warnings(study, chosen), *plans.cautions(study, chosen)]:
            st.warning("  \n".join(map(plain, cautions)))
        if not result.stale:
            show_advice()
    show_fronts(result, chosen, {names.TODAY: today} if today else {}, "front")
    shortcuts(study, result.fronts, chosen)
    details(result, chosen)
    if assumed := assumed_figures(study):
        st.caption(f"This answer rests on {counted(assumed, 'assumed figure')}, listed under Assumptions and proof.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Next:", width="content")
        link("recovery", "See how it recovers")
        link("compare", "Compare it with today's award" if today else "Compare it with your own pick")
        link("whatif", "Ask what would change it")


def _decision(result: state.Result, chosen: Portfolio) -> None:
    """Say what the plan decides, what that assumes, and why it is or is not recommended."""
    study, fronts = result.study, result.fronts
    label = plans.title(fronts, chosen)
    if chosen is fronts.recommended:
        label = "Best so far" if result.solving and fronts.status == "partial" else names.RECOMMENDED
    rest = [plans.assumed_backups(study, chosen), verdicts.verdict(study, fronts, chosen)]
    st.markdown(f"**{plain(label)}. {plain(plans.decision(study, chosen))}** {plain(' '.join(filter(None, rest)))}")


def _today(study: Study) -> Portfolio | None:
    try:
        return next((column.portfolio for column in baselines(study)), None)
    except InputError:  # the Compare page says what it lacks
        return None


def _changes(today: Portfolio, plan: Portfolio) -> dict[str, float]:
    """Return how much dearer than today's award the plan is, by figure, where that is enough to notice."""
    gaps = {names.EXPECTED_COST: plan.total_cost - today.total_cost, names.BAD_YEAR: plan.tail - today.tail}
    return {name: gap for name, gap in gaps.items() if abs(gap) > least_noticeable(today.total_cost)}


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
