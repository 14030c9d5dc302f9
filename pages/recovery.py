"""What happens to the chosen plan in one scenario, and what it costs over all of them."""

import streamlit as st

from core.analysis.recovery import Case, RecoveryTimeline, cases, recovery_timeline
from core.analysis.tail import Spread, spread
from core.model.portfolio import Portfolio
from core.output.charts.portfolio import resilience_chart, total_cost_chart
from core.output.charts.recovery import capacity_chart, service_chart, stock_chart
from core.output.charts.style import shortened
from core.output.words import names, recovery
from core.output.words.amounts import cash, heeds_threshold
from core.output.words.numbers import counted, money, percent
from core.output.words.wording import cost_text, tail_text
from core.study import Study, Supplier, specs
from core.study.units import period_name
from pages.ui.answer import open_answer, show_chart, show_figures, show_table
from pages.ui.navigation import link
from pages.ui.tabs import show_tabs
from pages.ui.text import plain

_BY_HAND = "Pick the suppliers that are down…"
_MOST_PATTERNS = 300  # the rest can be picked by hand


def render() -> None:
    if (answer := open_answer("Recovery")) is None:
        return
    result, chosen = answer
    study, everything = result.study, spread(result.study, chosen)
    views = {
        "One scenario": lambda: _scenario(study, recovery_timeline(study, chosen, _pick(study, chosen, everything))),
        "Over all scenarios": lambda: _distribution(study, chosen, everything),
    }
    show_tabs(views, "recovery_tab")
    link("stress", "Next: knock out each supplier and trigger each hazard in the stress test")


def _pick(study: Study, portfolio: Portfolio, everything: Spread) -> dict[str, float]:
    found = cases(study, portfolio, everything)
    options = {_label(number, case, everything.sampled): case.down for number, case in enumerate(found, start=1)}
    labels = list(options) if study.scenarios else list(options)[:_MOST_PATTERNS]
    listed = [*labels[:1], _BY_HAND, *labels[1:], "No disruption"]
    # It opens on the weightiest that leaves someone to step in, since that shows what the plan is for.
    first = next((label for label in labels if 0 < len(options[label]) < len(portfolio.suppliers)), None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = st.selectbox(
            "Scenario",
            listed,
            listed.index(first) if first else 0,
            key="case",
            help=f"Ranked by chance times extra cost. The disruption strikes at the start of {period_name(study)} 1.",
        )
        if choice != _BY_HAND:
            return options.get(choice, {})
        down = st.multiselect("Suppliers that are down", portfolio.suppliers, key="down", placeholder="Choose any")
        spec = specs(Supplier)["remaining_capacity"]
        levels = {"Each one's own": None, "0% (all lost)": 0.0} | {f"{n}%": n / 100 for n in range(10, 100, 10)}
        left = levels[st.selectbox(spec.heading, list(levels), key="left", help=spec.help, width=230)]
    return {name: study.supplier(name).remaining_capacity if left is None else left for name in down}


def _label(number: int, case: Case, sampled: bool) -> str:
    spared = "" if case.down else ", spares this plan"
    return f"{number} · {shortened(recovery.case_name(case), 110)} ({recovery.case_chance(case, sampled)}{spared})"


def _scenario(study: Study, played: RecoveryTimeline) -> None:
    show_figures(study, recovery.timeline_figures(study, played))
    story, over = recovery.story(study, played), played.resilience_cost - study.settings.threshold
    if played.extra_cost < 0:
        story += f" {recovery.extra_cost_text(study, played.extra_cost)}"
    if heeds_threshold(study):
        story += f" The resilience cost is {f'{cash(study, over)} above' if over > 0 else 'within'} the limit Δ."
    st.markdown(plain(story))
    with st.container():  # always one element, so that what follows keeps its place
        if played.stock and played.down:
            st.markdown("**Stock running down**")
            show_chart(stock_chart(study, played), "stock")
    left, right = st.columns(2)
    with left:
        st.markdown("**Capacity against demand**")
        show_chart(capacity_chart(study, played), "capacity")
    with right:
        st.markdown("**Who serves what**")
        show_chart(service_chart(study, played), "service")
    show_table(recovery.periods_table(study, played))


def _distribution(study: Study, plan: Portfolio, everything: Spread) -> None:
    threshold = study.settings.threshold
    risk, about = everything.risk(threshold), "≈ " * everything.sampled
    figures = {
        names.EXPECTED_COST: cost_text(plan),
        names.BAD_YEAR: tail_text(plan),
        "Worst in the sample" if risk.sampled else "Worst case": money(everything.played.total_cost.max()),
        names.SHORTAGE_CHANCE: about + percent(risk.shortage_chance),
        names.FILL_RATE: about + percent(plan.fill_rate),
    }
    show_figures(study, figures)
    show_chart(total_cost_chart(study, plan, everything), "total_costs")
    if heeds_threshold(study):
        figures = {
            "Spending limit (Δ)": money(threshold),
            names.ABOVE_THRESHOLD: about + percent(risk.excess_chance),
            "Mean resilience cost": about + money(risk.mean),
            names.RESILIENCE_TAIL: about + money(risk.cvar),
        }
        show_figures(study, figures)
        show_chart(resilience_chart(everything, threshold), "spread")
    count = counted(len(everything.patterns.probability), "scenario")
    st.caption(
        f"These are estimates from a random sample, with {count}: there are too many to work out all."
        if everything.sampled
        else f"Exact, over the {count} that this plan can meet."
    )


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
