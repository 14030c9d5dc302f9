"""The two fronts, and the plan that is chosen from them."""

import streamlit as st

from core.analysis.tail import spread
from core.model.portfolio import Portfolio
from core.output.words import names, plans, verdicts
from core.output.words.assumptions import assumed_figures
from core.output.words.comparison import baselines
from core.output.words.numbers import counted
from core.output.words.tables import headline
from core.study import InputError, Study
from pages.ui.advice import show_advice
from pages.ui.answer import open_answer, show_figures
from pages.ui.fronts import show_fronts
from pages.ui.navigation import link
from pages.ui.portfolios.choosing import shortcuts
from pages.ui.portfolios.details import details
from pages.ui.text import plain


def render() -> None:
    if (answer := open_answer("Portfolios")) is None:
        return
    result, chosen = answer
    study, fronts = result.study, result.fronts
    label = plans.title(fronts, chosen)
    if chosen is fronts.recommended:
        label = "Best so far" if result.solving and result.front.status == "partial" else names.RECOMMENDED
    decision, verdict = plans.decision(study, chosen), verdicts.verdict(study, fronts, chosen)
    st.markdown(f"**{plain(label)}. {plain(decision)}** {plain(verdict)}")
    today = _today(study)
    figures = headline(study, chosen, spread(study, chosen).risk(study.settings.threshold))
    show_figures(study, figures, _changes(today, chosen) if today else None)
    with st.container(gap="xsmall"):  # always one element, so that what follows keeps its place
        if cautions := plans.cautions(study, chosen):
            st.warning("  \n".join(map(plain, cautions)))
        if not result.stale:
            show_advice()
    show_fronts(result, chosen, {names.TODAY: today} if today else {}, "front")
    shortcuts(study, fronts, chosen)
    details(result, chosen)
    if assumed := assumed_figures(study):
        st.caption(f"This answer rests on {counted(assumed, 'assumed figure')}, listed under Assumptions and proof.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Next:", width="content")
        link("recovery", "See how it recovers")
        link("compare", "Compare it with today's award" if today else "Compare it with your own pick")
        link("whatif", "Ask what would change it")


def _today(study: Study) -> Portfolio | None:
    try:
        return next((column.portfolio for column in baselines(study)), None)
    except InputError:  # the Compare page says what it lacks
        return None


def _changes(today: Portfolio, plan: Portfolio) -> dict[str, float]:
    gaps = {names.EXPECTED_COST: plan.total_cost - today.total_cost}
    gaps[names.BAD_YEAR] = (plan.tail_cost or 0) - (today.tail_cost or 0)
    return {name: gap for name, gap in gaps.items() if abs(gap) > 2e-6 * today.total_cost}


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
