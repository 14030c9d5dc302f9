"""What happens to the chosen portfolio in one scenario, and what disruption costs over all of them."""

import streamlit as st

from core.analysis.recovery import Case, Episode, cases, episode
from core.analysis.tail import Spread, spread
from core.model.portfolio import Portfolio
from core.output.charts.portfolio import capacity_chart, service_chart, spread_chart
from core.output.charts.style import shortened
from core.output.words import wording
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.tables import CVAR, HINTS, periods_table
from core.study import Settings, Study, Supplier, specs
from pages.ui.answer import open_answer, show_chart, show_figures, show_table
from pages.ui.navigation import link
from pages.ui.text import plain

_BY_HAND = "Pick the suppliers that are down…"
_MOST_PATTERNS = 300  # the rest can be picked by hand
_RESILIENCE_COST = "The cost of transport, shortage and restoration, which is measured against the threshold Δ."


def render() -> None:
    if (answer := open_answer("Recovery")) is None:
        return
    result, chosen = answer
    everything = spread(result.study, chosen)
    one, every = st.tabs(["One scenario", "Over all scenarios"], key="recovery_tab", on_change="rerun")
    if one.open:
        with one:
            _scenario(result.study, episode(result.study, chosen, _pick(result.study, chosen, everything)))
    if every.open:
        with every:
            _distribution(result.study, everything)
    link("stress", "Next: knock out each supplier and trigger each hazard in the stress test")


def _pick(study: Study, portfolio: Portfolio, everything: Spread) -> dict[str, float]:
    found = cases(study, portfolio, everything)
    options = {_label(number, case, everything.sampled): case.down for number, case in enumerate(found, start=1)}
    labels = list(options) if study.scenarios else list(options)[:_MOST_PATTERNS]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = st.selectbox(
            "Scenario",
            [*labels[:1], _BY_HAND, *labels[1:], "No disruption"],
            key="case",
            help="Ranked by chance times added cost. The disruption strikes at the start of period 1.",
        )
        if choice != _BY_HAND:
            return options.get(choice, {})
        down = st.multiselect("Suppliers that are down", portfolio.suppliers, key="down", placeholder="Choose any")
        spec = specs(Supplier)["remaining_capacity"]
        levels = {"Each one's own": None, "0% (all lost)": 0.0} | {f"{n}%": n / 100 for n in range(10, 100, 10)}
        left = levels[st.selectbox(spec.title, list(levels), key="left", help=spec.help, width=230)]
    return {name: study.supplier(name).remaining_capacity if left is None else left for name in down}


def _label(number: int, case: Case, sampled: bool) -> str:
    spared = "" if case.down else ", spares this portfolio"
    return f"{number} · {shortened(wording.case_name(case), 110)} ({wording.case_chance(case, sampled)}{spared})"


def _scenario(study: Study, played: Episode) -> None:
    midway = len(played.periods) // 2
    ratio = f"Resilience ratio in period {played.periods[midway]}"
    hints = {
        "Time to recover": "The periods until every supplier is back at full capacity.",
        "Units short": "Demand that goes unmet over the whole plan.",
        ratio: HINTS["Resilience ratio"],
        "Resilience cost": _RESILIENCE_COST,
        "Total cost": "The cost of the whole plan if this scenario happens.",
    }
    figures = [
        wording.recovery_time(played),
        quantity(played.shortage.sum()),
        "–" if played.time_to_recover == 0 else percent(played.resilience_ratio[midway]),
        money(played.resilience_cost),
        money(played.total_cost),
    ]
    show_figures(dict(zip(hints, figures, strict=True)), hints)
    over = played.resilience_cost - study.settings.threshold
    verdict = f"The resilience cost is {money(over)} above Δ." if over > 0 else "The resilience cost stays within Δ."
    st.markdown(plain(f"{wording.episode_story(played)} {verdict}"))
    left, right = st.columns(2)
    with left:
        st.markdown("**Capacity against demand**")
        show_chart(capacity_chart(study, played), "capacity")
    with right:
        st.markdown("**Who serves what**")
        show_chart(service_chart(study, played), "service")
    show_table(periods_table(played))


def _distribution(study: Study, everything: Spread) -> None:
    threshold, spec = study.settings.threshold, specs(Settings)["threshold"]
    risk, about = everything.risk(threshold), "≈ " if everything.sampled else ""
    show_figures(
        {
            spec.title: money(threshold),
            "Chance above Δ": about + percent(risk.excess_chance),
            "Mean resilience cost": about + money(risk.mean),
            CVAR: about + money(risk.cvar),
            "Worst in the sample" if risk.sampled else "Worst case": money(everything.played.resilience_cost.max()),
        },
        HINTS | {spec.title: spec.help, "Mean resilience cost": _RESILIENCE_COST},
    )
    show_chart(spread_chart(everything, threshold), "spread")
    count = counted(len(everything.patterns.probability), "scenario")
    st.caption(
        f"These are estimates from a random sample, with {count}: there are too many to work out all."
        if everything.sampled
        else f"Exact, over the {count} that this portfolio can meet."
    )


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
