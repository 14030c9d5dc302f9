"""The chosen plan in one scenario: its capacity recovery curves, its stock, and who serves what."""

import streamlit as st

from core.analysis.cases import Case, cases
from core.analysis.lengths import lengths
from core.analysis.recovery import RecoveryTimeline, recovery_timeline
from core.model.portfolio import Portfolio
from core.output.charts.recovery import capacity_chart, lengths_chart, service_chart, stock_chart
from core.output.charts.style import shortened
from core.output.words import recovery
from core.output.words.amounts import cash, heeds_threshold
from core.study import Study, Supplier, specs
from core.study.units import period_name

from ..answer import show_charts, show_figures, show_table
from ..text import plain
from ..years.study import shortage_reminder
from .lengths import choose_length

_BY_HAND = "Pick the suppliers that are down…"
_MOST_PATTERNS = 300  # the rest can be picked by hand


def curves_tab(study: Study, plan: Portfolio) -> None:
    """Draw the choice of a scenario, and what happens in it."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        down = _choose_scenario(study, plan)
        length = choose_length(study, "length", "usual")
    timelines = {name: recovery_timeline(study, plan, down, multiple) for name, multiple in lengths(study).items()}
    played = timelines[length]
    charts = {"capacity": ("Capacity recovery curves", capacity_chart(study, played))}
    if len(timelines) > 1 and played.down:
        charts["lengths"] = "Total capacity, by the length of the disruption", lengths_chart(study, timelines, length)
    charts["service"] = "Who serves what", service_chart(study, played)
    if played.stock and played.down:
        charts["stock"] = "Stock running down", stock_chart(study, played)
    first_row, second_row = list(charts)[:2], list(charts)[2:]
    show_charts({key: charts[key] for key in first_row})
    show_figures(study, recovery.timeline_figures(study, played))
    with st.container(gap="xsmall"):
        st.markdown(plain(_story(study, played)))
        shortage_reminder(study, plan)
    show_charts({key: charts[key] for key in second_row})
    with st.expander(f"The figures of each {period_name(study)}"):
        show_table(recovery.periods_table(study, played))


def _choose_scenario(study: Study, plan: Portfolio) -> dict[str, float]:
    """Draw the list of scenarios, and return τ of the suppliers that the chosen one disrupts."""
    options = {_label(study, plan, number, case): case.down for number, case in enumerate(cases(study, plan), start=1)}
    labels = list(options) if study.scenarios else list(options)[:_MOST_PATTERNS]
    listed = [*labels[:1], _BY_HAND, *labels[1:], "No disruption"]
    # It opens on the weightiest that leaves someone to step in, since that shows what the plan is for.
    first = next((label for label in labels if 0 < len(options[label]) < len(plan.suppliers)), None)
    choice = st.selectbox(
        "Scenario",
        listed,
        listed.index(first) if first else 0,
        key="case",
        help=f"Ranked by chance times extra cost. The disruption strikes at the start of {period_name(study)} 1.",
    )
    if choice != _BY_HAND:
        return options.get(choice, {})
    down = st.multiselect("Suppliers that are down", plan.suppliers, key="down", placeholder="Choose any")
    spec = specs(Supplier)["remaining_capacity"]
    levels = {"Each one's own": None, "0% (all lost)": 0.0} | {f"{n}%": n / 100 for n in range(10, 100, 10)}
    left = levels[st.selectbox(spec.heading, list(levels), key="left", help=spec.help, width=230)]
    return {name: study.supplier(name).remaining_capacity if left is None else left for name in down}


def _label(study: Study, plan: Portfolio, number: int, case: Case) -> str:
    chance = recovery.case_chance(study, case, sampled=plan.cost_interval is not None)
    spared = "" if case.down else ", spares this plan"
    return f"{number} · {shortened(recovery.case_name(case), 110)} ({chance}{spared})"


def _story(study: Study, played: RecoveryTimeline) -> str:
    text = recovery.story(study, played)
    if played.extra_cost < 0:
        text += f" {recovery.extra_cost_text(study, played.extra_cost)}"
    if heeds_threshold(study):
        over = played.resilience_cost - study.settings.threshold
        where = f"{cash(study, over)} above" if over > 0 else "within"
        text += f" The resilience cost is {where} the limit Δ."
    return text
