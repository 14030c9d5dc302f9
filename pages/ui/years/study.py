"""A study's plan in simulated years: a line for the plan's page, and a whole tab for Recovery."""

from collections.abc import Mapping

import streamlit as st

from core.analysis.shortage import simulated_shortage
from core.analysis.years import bad_year, simulated_plan, simulated_plans
from core.model.portfolio import Portfolio
from core.output.charts.years import exceedance_chart, replay_chart
from core.output.words import names, years_replay
from core.output.words import years as words
from core.output.words.numbers import percent
from core.simulation.result import Simulation
from core.simulation.years import can_simulate
from core.study import InputError, Study
from core.study.units import period_name

from .. import state
from ..answer import show_chart, show_table
from ..text import plain, show_problems

_RARITIES = (100, 1_000)


def years_line(study: Study, plan: Portfolio) -> None:
    """Show the plan's simulated figures beside the model's, as a warning where they differ by more than half."""
    if not can_simulate(study):
        return
    text = plain(" ".join(words.check_sentences(study, plan)))
    try:
        agrees = not words.differences(study, simulated_plan(study, plan))
    except InputError:
        agrees = False
    if agrees:
        st.caption(text)
    else:
        st.warning(text)


def simulated_remark(study: Study, plan: Portfolio, figures: Mapping[str, str]) -> dict[str, str]:
    """Return the simulated chance of a shortage as a remark on the model's, unless `figures` give it already."""
    chance = simulated_shortage(study, plan)
    if chance is None or "simulated" in figures[names.SHORTAGE_CHANCE]:
        return {}
    return {names.SHORTAGE_CHANCE: f"{percent(chance)} simulated"}


def shortage_reminder(study: Study, plan: Portfolio) -> None:
    """Under single disruptions that the plan may well outlast, say how often it runs short in simulated years."""
    if chance := simulated_shortage(study, plan):
        st.caption(
            f"Real disruptions vary in length, and can follow one another. This plan runs short in {percent(chance)} "
            f"of simulated {words.year_word(study)}s."
        )


def years_tab(study: Study, plan: Portfolio) -> None:
    """Show the plan, today's award and stock alone in the same years, and replay a bad year of any of them."""
    try:
        simulation = simulated_plans(study, plan)
    except InputError as error:
        show_problems(error.problems, "info")
        return
    show_differences(study, simulation)
    show_comparison(study, simulation)
    if state.is_part_of_an_award() and len(simulation.plans) > 1:
        st.caption("Today's award is simulated for this part alone, with each site's whole capacity to draw on.")
    if any(each.losses.years_with_loss for each in simulation.plans):
        _replay(study, simulation)


def show_differences(study: Study, simulation: Simulation) -> None:
    """Warn of each plan whose simulated loss differs from the model's by more than half."""
    with st.container():  # always one element, so that what follows keeps its place
        if differences := words.differences(study, simulation):
            st.warning("\n\n".join(map(plain, differences)))


def show_comparison(study: Study, simulation: Simulation) -> None:
    """Show the table of simulated and modelled figures, its caveats, and how often each loss is reached."""
    show_table(words.years_table(study, simulation))
    st.caption(plain(" ".join([words.method_note(study, simulation), *words.caveats(study, simulation)])))
    if chart := exceedance_chart(study, simulation):
        st.markdown(f"**How often a {words.year_word(study)} loses each amount**")
        show_chart(chart, "exceedance")


def _replay(study: Study, simulation: Simulation) -> None:
    span, period = words.year_word(study), period_name(study)
    st.markdown(f"**A bad {span}, {period} by {period}**")
    plans = {words.PLAN_LABELS[each.plan]: each.portfolio for each in simulation.plans if each.portfolio}
    rarities = {f"A typical bad {span}": None} | {f"1 in {odds:,}": odds for odds in _RARITIES}
    with st.container(horizontal=True, gap="medium"):
        label = _choose("Plan", list(plans))
        once_in = rarities[_choose("How bad", list(rarities))]
    if (year := bad_year(study, plans[label], once_in)) is None:
        st.info(f"With this plan, even such a {span} loses nothing.")
        return
    st.markdown(plain(" ".join(years_replay.story(study, year))))
    show_chart(replay_chart(study, year), "replay")
    if notes := years_replay.replay_notes(study, year):
        st.caption(" ".join(notes))
    with st.expander(f"The figures of each disrupted {period}"):
        show_table(years_replay.periods_table(study, year))


def _choose(label: str, options: list[str]) -> str:
    if len(options) == 1:
        return options[0]
    return st.segmented_control(label, options, default=options[0], required=True, label_visibility="collapsed")
