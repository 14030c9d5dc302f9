"""The Plan page: the chosen plan with its award, and the two Pareto fronts that it is chosen from."""

import streamlit as st

from core.analysis.recommendation import least_noticeable
from core.analysis.roles import members
from core.model.portfolio import Portfolio
from core.output.charts.flow_map import flow_map
from core.output.charts.map_layout import map_layout, mappable
from core.output.words import names, plans, verdicts
from core.output.words.assumptions import assumed_figures
from core.output.words.comparison import baselines
from core.output.words.concentration import concentration_warnings
from core.output.words.numbers import counted, shown_change
from core.output.words.tables import headline, suppliers_table
from core.study import InputError, Study
from pages.ui import solving, state
from pages.ui.advice import show_advice
from pages.ui.answer import open_answer, show_figures, show_table
from pages.ui.fronts import show_fronts
from pages.ui.over_time import offer_over_time
from pages.ui.plan.attitude import attitude_fields
from pages.ui.plan.details import details
from pages.ui.plan_picker import plan_title
from pages.ui.text import plain
from pages.ui.years.study import simulated_remark, years_line

_SHARED = "the capacity, rebates and limits that the parts share"
_MAP = (340, 190)  # pixels, which fit a phone; answer.css gives its column this width


def render() -> None:
    """Draw the page."""
    if (answer := open_answer("Plan")) is None:
        return
    result, chosen = answer
    study, part = result.study, state.awarded_as(result, chosen)
    today = part.today if part else _today(study)
    _award(result, chosen)
    figures = headline(study, chosen)
    show_figures(study, figures, _changes(today, chosen) if today else None, simulated_remark(study, chosen, figures))
    with st.container(gap="xsmall"):  # always one element, so that what follows keeps its place
        years_line(study, chosen)
        offer_over_time(then=solving.start)
        if cautions := [*concentration_warnings(study, chosen), *plans.cautions(study, chosen)]:
            st.warning("  \n".join(map(plain, cautions)))
        if not result.stale:
            show_advice()
    show_fronts(result, chosen, {names.TODAY: today} if today else {}, "front")
    attitude_fields(study, result.fronts)
    details(result, chosen)
    if assumed := assumed_figures(study):
        st.caption(f"This answer rests on {counted(assumed, 'assumed figure')}, listed under Assumptions.")


def _award(result: state.Result, chosen: Portfolio) -> None:
    """Draw the decision and each supplier's share, with a map of them if they have places."""
    study, team = result.study, members(result.study, chosen)
    left, right = st.columns([9, 4], gap="medium") if mappable(study, team) else (st.container(), None)
    with left, st.container(key="award"):
        st.markdown(_decision(result, chosen))
        show_table(suppliers_table(study, team))
    if right:
        with right, st.container(key="flow_map"):
            alt = "The chosen suppliers and their flows to the firm. The table has the same figures."
            st.pydeck_chart(flow_map(map_layout(study, team, _MAP)), height=_MAP[1], alt=alt)


def _decision(result: state.Result, chosen: Portfolio) -> str:
    """Say, as Markdown, what the plan decides, what that assumes, and why it is or is not recommended."""
    study, fronts = result.study, result.fronts
    label, verdict = plan_title(result, chosen), verdicts.verdict(study, fronts, chosen)
    if state.awarded_as(result, chosen):
        verdict = f"This is the plan to order. The other plans here take the part alone, without {_SHARED}."
        if any(study.supplier(name).qualification_cost for name in chosen.suppliers):
            verdict += " Here this part bears a new site's whole qualification cost."
        if study.settings.shortage_is_derived:
            verdict += " Here it bears all the margin that it stops; Parts counts a product that lacks two parts once."
    elif state.is_part_of_an_award():
        verdict = f"It leaves out {_SHARED}. The plan to order is in the joint award, on Parts."
    elif chosen is fronts.recommended:
        label = "Best so far" if result.solving and fronts.status == "partial" else names.RECOMMENDED
    rest = " ".join(filter(None, [plans.assumed_backups(study, chosen), verdict]))
    return f"**{plain(label)}. {plain(plans.decision(study, chosen))}** {plain(rest)}"


def _today(study: Study) -> Portfolio | None:
    try:
        return next((column.portfolio for column in baselines(study)), None)
    except InputError:  # Compare says what it lacks
        return None


def _changes(today: Portfolio, plan: Portfolio) -> dict[str, float]:
    """Return how much dearer than today's award the plan is, by figure, where that is enough to notice."""
    gaps = {
        names.EXPECTED_COST: shown_change(today.total_cost, plan.total_cost),
        names.BAD_YEAR: shown_change(today.tail, plan.tail),
    }
    return {name: gap for name, gap in gaps.items() if abs(gap) > least_noticeable(today.total_cost)}


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
