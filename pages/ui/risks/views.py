"""What the study's risks come to: for each supplier, for pairs, and as scenarios."""

from typing import Any

import numpy as np
import streamlit as st

from core.analysis.cases import Case, failure_patterns
from core.analysis.causes import Cause, origins, probable_causes
from core.analysis.risk import disruption_probabilities, pairs, unplaced_notes
from core.model.portfolio import Portfolio
from core.output.charts.risk import probability_chart
from core.output.words.names import EXTRA_COST, UNITS_SHORT
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.wording import listing
from core.study import Study

from .. import state
from ..answer import show_chart
from ..tables import CHANCE, TEXT, table
from ..text import heading, show_problems
from .wording import together_text, within_horizon

Rows = list[tuple[Any, ...]]
_MOST_BARS = 15
_MOST_PAIRED = 150  # suppliers whose pairs are looked at
_MOST_SCENARIOS = 5  # of the likeliest, and of the costliest
_MOST_PRICED = 8  # suppliers
_SUPPOSED = {True: " (supposed down)", False: " (supposed running)", None: ""}


def chances_tab() -> None:
    """Show each supplier's chance of a disruption and its sources, the pairs that fail together, and the scenarios."""
    study = state.study()
    names, found, total = list(study.positions), origins(study), disruption_probabilities(study)
    show_problems(unplaced_notes(study), "warning")
    if study.scenarios:
        legend, hit = "Listed scenarios", "Hit in a listed scenario"
    elif study.history.on:
        legend, hit = "Added by hazards and the record", "Hit by a hazard or the record"
    else:
        legend, hit = "Added by hazards", "Hit by a hazard"
    order = np.argsort(-total, kind="stable")
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(f"**Chance of a disruption {within_horizon(study)}**")
        top = order[:_MOST_BARS]
        chart = probability_chart([names[i] for i in top], found.own[top], total[top], legend)
        show_chart(chart, "chances")
        if len(names) > _MOST_BARS:
            st.caption(f"The {_MOST_BARS} most exposed of {len(names):,} suppliers. The table below has more.")
    with right:
        _pairs(study, np.argsort(-found.by_event.sum(axis=0), kind="stable").tolist())
    heading("Where each chance comes from")
    rows = []
    for i in order:
        events = sorted(found.by_event[:, i].nonzero()[0], key=lambda event: -found.by_event[event, i])
        sources = [f"{found.events[event]} {percent(found.by_event[event, i])}" for event in events]
        supposed = _SUPPOSED[study.evidence.suppliers.get(names[i])]
        rows.append((names[i] + supposed, total[i], found.own[i], listing(sources, 4)))
    table({"Supplier": TEXT, "Any disruption": CHANCE, "Its own trouble": CHANCE, hit: TEXT}, rows, wide=hit)
    if study.hazards or study.history.on:
        st.caption("More than one cause can strike, so their chances add up to more than that of any disruption.")
    heading("The likeliest and the costliest scenarios")
    _scenarios()


def _pairs(study: Study, by_exposure: list[int]) -> None:
    """Show the pairs that fail together. `by_exposure` has the suppliers' positions, the most exposed first."""
    st.markdown("**Pairs that fail together**")
    rows = _pair_rows(study.fingerprint, study, sorted(by_exposure[:_MOST_PAIRED]))
    if not rows:
        st.info("No two suppliers fail together more often than by chance. A shared hazard would change that.")
        return
    table({"Supplier": TEXT, "With": TEXT, "Both down": CHANCE, "If independent": CHANCE}, rows)
    sentences = ["A pair that is down together far more often than by chance is a poor backup.", together_text(study)]
    if len(by_exposure) > _MOST_PAIRED:
        sentences.append(f"Among the {_MOST_PAIRED} suppliers most exposed to shared events.")
    st.caption(" ".join(sentences))


@st.cache_data(max_entries=16, show_spinner=False)
def _pair_rows(fingerprint: str, _study: Study, members: list[int]) -> Rows:
    return [(pair.first, pair.second, pair.together, pair.by_chance) for pair in pairs(_study, members)]


def _scenarios() -> None:
    """Show the likeliest and the costliest ways in which some suppliers can fail, with their probable causes."""
    study, result, chosen = state.study(), state.result(), state.chosen()
    of_plan = [name for name in (chosen.suppliers if chosen else ()) if name in study.positions]
    fallback = [s.name for s in sorted(study.suppliers, key=lambda s: (not s.primary, s.excluded))[:3]]
    names = st.multiselect(
        "Scenarios for these suppliers, starting from the chosen plan" if of_plan else "Scenarios for these suppliers",
        list(study.positions),
        of_plan or fallback,
        max_selections=max(_MOST_PRICED, len(of_plan)),
    )
    if not names:
        st.info("Pick the suppliers of a plan to see how they can fail.")
        return
    solved = chosen if result and not result.stale and set(names) == set(of_plan) else None
    rows, sampled = _scenario_rows(study.fingerprint, study, sorted(names), solved)
    if not rows:
        st.info("None of these suppliers can lose capacity in this study.")
        return
    columns = {"Down": TEXT, "Chance": CHANCE, UNITS_SHORT: quantity, EXTRA_COST: money, "Probable cause": TEXT}
    table(columns, rows, wide="Probable cause")
    sentences = [
        "In each scenario only the named suppliers are down. Losses are on top of normal costs. The percentage after "
        "a cause is the chance that this cause is to blame."
    ]
    if study.settings.over_time:
        sentences += ["A disruption may be short or long, so each loss is an average.", together_text(study)]
    if sampled:
        sentences.append("There are too many scenarios to count, so these come from a sample.")
    st.caption(" ".join(sentences))


@st.cache_data(max_entries=16, show_spinner="Working out the scenarios")
def _scenario_rows(fingerprint: str, _study: Study, names: list[str], plan: Portfolio | None) -> tuple[Rows, bool]:
    """Return the rows of the likeliest and the costliest scenarios, and whether they come from a sample.

    Without a `plan`, the best one for the named suppliers is used. The cache knows the study by its fingerprint.
    """
    from core.front.solve import evaluate

    plan = plan or evaluate(_study, names)
    cases, suppliers = failure_patterns(_study, plan), plan.suppliers
    if not cases:
        return [], False

    costliest = [case.down for case in sorted(cases, key=lambda case: -case.extra_cost)[:_MOST_SCENARIOS]]
    by_chance = sorted(cases, key=lambda case: -case.probability)
    shown = [case for rank, case in enumerate(by_chance) if rank < _MOST_SCENARIOS or case.down in costliest]
    remaining = np.array([[case.down.get(name, 1.0) for name in suppliers] for case in shown])
    rows = [
        (_down_text(case), case.probability, case.units_lost, case.extra_cost, _causes_text(causes))
        for case, causes in zip(shown, probable_causes(_study, suppliers, remaining), strict=True)
    ]
    return rows, plan.cost_interval is not None


def _down_text(case: Case) -> str:
    if case.hits_all and len(case.down) > 4:
        return f"All {counted(len(case.down), 'supplier')}"
    return listing(list(case.down), 4)


def _causes_text(causes: list[Cause]) -> str:
    """Name the hazards, and then the suppliers that most probably failed on their own, each with its chance."""
    pieces = [f"{cause.event} {percent(cause.probability)}" for cause in causes if cause.event]
    if own := [f"{cause.suppliers[0]} {percent(cause.probability)}" for cause in causes if not cause.event]:
        pieces.append(f"Own trouble at {', '.join(own)}")
    return "; ".join(pieces)
