"""What the study's risks come to: for each supplier, for pairs, and as scenarios."""

from typing import Any

import numpy as np
import streamlit as st

from core.analysis.causes import Cause, event_probabilities, origins, probable_causes
from core.analysis.recovery import recovery_timeline
from core.analysis.risk import disruption_probabilities, pairs, unplaced_notes
from core.analysis.tail import spread
from core.model.portfolio import Portfolio
from core.output.charts.risk import probability_chart
from core.output.charts.style import CHART_CONFIG
from core.output.words.names import EXTRA_COST, UNITS_SHORT
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.wording import listing
from core.study import Study

from .. import state
from ..navigation import go
from ..tables import CHANCE, TEXT, table
from ..text import show_problems

Rows = list[tuple[Any, ...]]
_BARS = 15
_PAIRED = 150
_SCENARIOS = 5
_PRICED = 8


def listed_tab() -> None:
    study = state.study()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "This study lists its scenarios, in place of hazards and history. At most one happens.", width="stretch"
        )
        if st.button("Edit them in Settings", icon=":material/tune:"):
            st.session_state.part = "Listed scenarios"
            go("settings")
    chances = event_probabilities(study)
    rows = [
        (s.name, chances[s.name], listing([f"{n} ({percent(left)})" for n, left in s.remaining_capacity.items()], 6))
        for s in study.scenarios
    ]
    rows.append(("No disruption", max(0.0, 1 - sum(chances.values())), ""))
    table({"Scenario": TEXT, "Chance": CHANCE, "Suppliers hit (capacity left)": TEXT}, rows, most_rows=13)


def probabilities_tab() -> None:
    study = state.study()
    names, found, total = list(study.positions), origins(study), disruption_probabilities(study)
    show_problems(unplaced_notes(study), "warning")
    order = np.argsort(-total, kind="stable")
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            f"Chance of a disruption within {quantity(study.settings.horizon)} "
            f"year{'s' * (study.settings.horizon != 1)}",
            anchor=False,
        )
        top = order[:_BARS]
        shared = "Listed scenarios" if study.scenarios else "Added by hazards" + " and the record" * study.history.on
        chart = probability_chart([names[i] for i in top], found.own[top], total[top], shared)
        st.plotly_chart(chart, config=CHART_CONFIG)
        if len(names) > _BARS:
            st.caption(f"The {_BARS} most exposed of {len(names):,} suppliers. The table below has more.")
    with right:
        _pairs(study, np.argsort(-found.by_event.sum(axis=0), kind="stable").tolist())
    st.subheader("Where it comes from", anchor=False)
    rows = []
    for i in order:
        events = sorted(found.by_event[:, i].nonzero()[0], key=lambda event: -found.by_event[event, i])
        sources = [f"{found.events[event]} {percent(found.by_event[event, i])}" for event in events]
        known = {True: " (supposed down)", False: " (supposed running)", None: ""}[
            study.evidence.suppliers.get(names[i])
        ]
        rows.append((names[i] + known, total[i], found.own[i], listing(sources, 4)))
    heading = "Hit in a listed scenario" if study.scenarios else "Hit by a hazard" + " or the record" * study.history.on
    table({"Supplier": TEXT, "Any disruption": CHANCE, "Its own trouble": CHANCE, heading: TEXT}, rows, wide=heading)
    if study.hazards or study.history.on:
        st.caption("Several causes can strike at once, so their chances add up to more than that of any disruption.")


def _pairs(study: Study, by_exposure: list[int]) -> None:
    st.subheader("Pairs that fail together", anchor=False)
    rows = _pair_rows(study.fingerprint, study, sorted(by_exposure[:_PAIRED]))
    if not rows:
        st.info("No two suppliers fail together more often than by chance. A shared hazard would change that.")
        return
    table({"Supplier": TEXT, "With": TEXT, "Both down": CHANCE, "If independent": CHANCE}, rows)
    among = f" Among the {_PAIRED} suppliers most exposed to shared events." * (len(by_exposure) > _PAIRED)
    st.caption(f"The wider the gap between the two chances, the less one backs up the other.{among}")


@st.cache_data(max_entries=16, show_spinner=False)
def _pair_rows(fingerprint: str, _study: Study, members: list[int]) -> Rows:
    return [(pair.first, pair.second, pair.together, pair.by_chance) for pair in pairs(_study, members)]


def scenarios_tab() -> None:
    study, result, chosen = state.study(), state.result(), state.chosen()
    first = [name for name in (chosen.suppliers if chosen else ()) if name in study.positions]
    fallback = [s.name for s in sorted(study.suppliers, key=lambda s: (not s.primary, s.excluded))[:3]]
    names = st.multiselect(
        "Scenarios for these suppliers" + ", starting from the chosen plan" * bool(first),
        list(study.positions),
        first or fallback,
        max_selections=max(_PRICED, len(first)),
    )
    if not names:
        st.info("Pick the suppliers of a portfolio to see how they can fail.")
        return
    solved = chosen if result and not result.stale and set(names) == set(first) else None
    likeliest, costliest, sampled = _scenario_rows(study.fingerprint, study, sorted(names), solved)
    if not likeliest:
        st.info("None of these suppliers can lose capacity in this study.")
        return
    columns = {"Down": TEXT, "Chance": CHANCE, UNITS_SHORT: quantity, EXTRA_COST: money, "Probable cause": TEXT}
    with st.container(gap="xsmall"):
        for title, rows in (("Likeliest", likeliest), ("Costliest", costliest)):
            st.markdown(f"**{title}**")
            table(columns, rows, wide="Probable cause")
    st.caption(
        "In each scenario the other suppliers above keep running. Losses are beyond those of normal times, with the "
        "best investments for these suppliers. After a cause comes the chance that it is what struck."
        + " There are too many scenarios to count, so these come from a sample."
        * sampled
    )


@st.cache_data(max_entries=16, show_spinner="Working out the scenarios")
def _scenario_rows(
    fingerprint: str, _study: Study, names: list[str], portfolio: Portfolio | None
) -> tuple[Rows, Rows, bool]:
    from core.front.solve import evaluate

    portfolio = portfolio or evaluate(_study, names)
    cases, normal = spread(_study, portfolio), recovery_timeline(_study, portfolio)
    remaining, chance = cases.patterns.remaining, cases.patterns.probability
    lost, cost = (cases.played.shortage - normal.shortage).sum(axis=1), cases.played.total_cost - normal.total_cost
    hit = np.flatnonzero((remaining < 1).any(axis=1))

    def top(measure: Any) -> Rows:
        rows = hit[np.argsort(-measure[hit], kind="stable")[:_SCENARIOS]]
        return [
            (_down(portfolio.suppliers, remaining[s]), chance[s], lost[s], cost[s], _because(causes))
            for s, causes in zip(rows, probable_causes(_study, portfolio.suppliers, remaining[rows]), strict=True)
        ]

    return top(chance), top(cost), cases.sampled


def _down(names: tuple[str, ...], remaining: Any) -> str:
    down = [name for name, left in zip(names, remaining, strict=True) if left < 1]
    return listing(down, 4) if len(down) <= 4 or len(down) < len(names) else f"All {counted(len(down), 'supplier')}"


def _because(causes: list[Cause]) -> str:
    """Hazards by name, and then the suppliers that most probably failed on their own."""
    shared = [f"{cause.event} {percent(cause.probability)}" for cause in causes if cause.event]
    own = [f"{cause.suppliers[0]} {percent(cause.probability)}" for cause in causes if not cause.event]
    return "; ".join(shared + [f"Own trouble at {', '.join(own)}"] * bool(own))
