"""The chosen plan over all scenarios and, with a calendar, in simulated years."""

import streamlit as st

from core.analysis.distribution import Distribution, loss_distribution
from core.model.portfolio import Portfolio
from core.output.charts.portfolio import resilience_chart, total_cost_chart
from core.output.words import names
from core.output.words.amounts import fill_rate_text, heeds_threshold
from core.output.words.numbers import counted, estimated, money, percent
from core.output.words.tables import shortage_chance_text
from core.output.words.wording import cost_text, tail_text
from core.simulation.years import can_simulate
from core.study import Study

from ..answer import show_chart, show_figures
from ..text import heading
from ..years.study import simulated_remark, years_tab


def overall_tab(study: Study, plan: Portfolio) -> None:
    """Show the model's figures for the whole horizon and, with a calendar, the simulated years."""
    everything = loss_distribution(study, plan)
    figures = {names.EXPECTED_COST: cost_text(plan), names.BAD_YEAR: tail_text(plan)}
    if not study.settings.period:  # with a calendar, a simulated year can be worse than any scenario
        worst = everything.normal_cost + everything.loss.max()
        figures["Worst in the sample" if everything.sampled else "Worst case"] = money(worst)
    figures[names.SHORTAGE_CHANCE] = shortage_chance_text(study, plan)
    figures[names.FILL_RATE] = estimated(fill_rate_text(study, plan), everything.sampled)
    show_figures(study, figures, remarks=simulated_remark(study, plan, figures))
    if not study.settings.over_time:
        show_chart(total_cost_chart(study, plan, everything), "total_costs")
    st.caption(_exactness(study, everything))
    if can_simulate(study):
        years_tab(study, plan)
    if heeds_threshold(study):
        _threshold(study, everything)


def _threshold(study: Study, everything: Distribution) -> None:
    heading("Resilience cost against the threshold Δ")
    risk = everything.risk(study.settings.threshold)
    figures = {
        "Spending limit (Δ)": money(study.settings.threshold),
        names.ABOVE_THRESHOLD: estimated(percent(risk.excess_chance), risk.sampled),
        names.MEAN_RESILIENCE: estimated(money(risk.mean), risk.sampled),
        names.RESILIENCE_TAIL: estimated(money(risk.cvar), risk.sampled),
    }
    show_figures(study, figures)
    show_chart(resilience_chart(study, everything), "spread")


def _exactness(study: Study, everything: Distribution) -> str:
    if study.settings.over_time:
        count = f"{counted(int(everything.down.any(axis=1).sum()), 'combination')} of who is down and for how long"
    else:
        count = counted(len(everything.probability), "scenario")
    if everything.sampled:
        return f"The model's figures are estimates from a random sample, with {count}: there are too many to count."
    return f"The model's figures are exact: they count all {count}."
