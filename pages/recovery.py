"""The Recovery page: the chosen plan in one scenario, over all of them, and in simulated years."""

import streamlit as st

from core.analysis.cases import Case, cases
from core.analysis.distribution import Distribution, loss_distribution
from core.analysis.lengths import lengths
from core.analysis.recovery import RecoveryTimeline, recovery_timeline
from core.model.portfolio import Portfolio
from core.output.charts.portfolio import resilience_chart, total_cost_chart
from core.output.charts.recovery import capacity_chart, lengths_chart, service_chart, stock_chart
from core.output.charts.style import shortened
from core.output.words import names, recovery
from core.output.words.amounts import cash, fill_rate_text, heeds_threshold
from core.output.words.numbers import counted, estimated, money, percent
from core.output.words.tables import shortage_chance_text
from core.output.words.wording import cost_text, tail_text
from core.simulation.years import can_simulate
from core.study import Study, Supplier, specs
from core.study.units import period_name
from pages.ui.answer import open_answer, show_chart, show_figures, show_table
from pages.ui.navigation import link
from pages.ui.recovery.lengths import choose_length
from pages.ui.tabs import show_tabs
from pages.ui.text import plain
from pages.ui.years.study import years_tab

_BY_HAND = "Pick the suppliers that are down…"
_MOST_PATTERNS = 300  # the rest can be picked by hand
_MOST_ROWS_OPEN = 20  # a longer table of periods is folded away


def render() -> None:
    """Draw the page."""
    if (answer := open_answer("Recovery")) is None:
        return
    result, plan = answer
    study = result.study
    overall = "Over the years" if study.settings.over_time else "Over all scenarios"
    views = {"One scenario": lambda: _one_scenario(study, plan), overall: lambda: _overall(study, plan)}
    show_tabs(views, "recovery_tab")
    link("stress", "Next: knock out each supplier and trigger each hazard in the stress test")


def _one_scenario(study: Study, plan: Portfolio) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        down = _choose_scenario(study, plan)
        length = choose_length(study, "length", "usual")
    timelines = {name: recovery_timeline(study, plan, down, multiple) for name, multiple in lengths(study).items()}
    played = timelines[length]
    show_figures(study, recovery.timeline_figures(study, played))
    st.markdown(plain(_story(study, played)))

    charts = {}
    if len(timelines) > 1 and played.down:
        charts["lengths"] = "Total capacity, by the length of the disruption", lengths_chart(study, timelines, length)
    if played.stock and played.down:
        charts["stock"] = "Stock running down", stock_chart(study, played)
    _side_by_side(charts)
    _side_by_side(
        {
            "capacity": ("Capacity against demand", capacity_chart(study, played)),
            "service": ("Who serves what", service_chart(study, played)),
        }
    )
    folded = len(played.periods) > _MOST_ROWS_OPEN
    with st.expander(f"The figures of each {period_name(study)}") if folded else st.container():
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


def _side_by_side(charts: dict[str, tuple[str, object]]) -> None:
    """Draw charts in one row, each under its heading and with its key."""
    with st.container():  # always one element, so that what follows keeps its place
        for column, (key, (heading, chart)) in zip(st.columns(len(charts) or 1), charts.items(), strict=False):
            with column:
                st.markdown(f"**{heading}**")
                show_chart(chart, key)


def _overall(study: Study, plan: Portfolio) -> None:
    """Show the model's figures for the whole horizon and, with a calendar, the simulated years."""
    everything = loss_distribution(study, plan)
    figures = {names.EXPECTED_COST: cost_text(plan), names.BAD_YEAR: tail_text(plan)}
    if not study.settings.period:  # with a calendar, a simulated year can be worse than any scenario
        worst = everything.normal_cost + everything.loss.max()
        figures["Worst in the sample" if everything.sampled else "Worst case"] = money(worst)
    figures[names.SHORTAGE_CHANCE] = shortage_chance_text(study, plan)
    figures[names.FILL_RATE] = estimated(fill_rate_text(study, plan), everything.sampled)
    show_figures(study, figures)
    if not study.settings.over_time:
        show_chart(total_cost_chart(study, plan, everything), "total_costs")
    st.caption(_exactness(study, everything))
    if can_simulate(study):
        years_tab(study, plan)
    if heeds_threshold(study):
        _threshold(study, everything)


def _threshold(study: Study, everything: Distribution) -> None:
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
    return f"The model's figures are exact, over the {count} that this plan can meet."


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
