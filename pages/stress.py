"""Stress test: the chosen portfolio under one blow at a time, and against simpler beliefs about risk."""

import math

import streamlit as st

from core.analysis.stress import Shock, shocks, spend
from core.model.portfolio import Portfolio
from core.output.charts.risk import impact_chart
from core.output.words.numbers import counted, money, percent, quantity
from core.output.words.wording import listing
from core.study import Study
from pages.ui import state
from pages.ui.answer import open_answer, show_chart
from pages.ui.evidence import evidence_banner
from pages.ui.stress.simpler_models import calm_tab, independence_tab
from pages.ui.tables import CHANCE, TEXT, table
from pages.ui.text import plain

_MEASURES = {
    "Units lost": lambda shock: shock.units_lost,
    "Extra cost": lambda shock: shock.extra_cost,
    "Time to recover": lambda shock: math.inf if shock.time_to_recover is None else shock.time_to_recover,
}
_SEVERITIES = ("As in the study (τ)", "All its capacity")


def render() -> None:
    with st.container(gap="xsmall"):
        answer = open_answer("Stress test")
        evidence_banner()
    if answer is None:
        return
    views = {
        "One blow at a time": _ranking,
        "Impact against spend": _impact,
        "Assuming independence": independence_tab,
        "Planning for no disruption": calm_tab,
    }
    for tab, view in zip(st.tabs(list(views), key="stress", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view(*answer)


def _controls(study: Study, portfolio: Portfolio, label: str, measures: list[str]) -> tuple[str, list[Shock]]:
    with st.container(horizontal=True, gap="large"):
        measure = st.radio(label, measures, horizontal=True)
        severity = st.radio(
            "A supplier that is hit loses", _SEVERITIES, key="severity", horizontal=True, persist_state="page"
        )
    return measure, _shocks(study.fingerprint, study, portfolio, severity == _SEVERITIES[1])


@st.cache_data(max_entries=32, show_spinner=False)
def _shocks(fingerprint: str, _study: Study, portfolio: Portfolio, total_loss: bool) -> list[Shock]:
    return shocks(_study, portfolio, total_loss=total_loss)


def _recovery(periods: float) -> str:
    return "Not within the plan" if math.isinf(periods) else counted(int(periods), "period")


def _ranking(result: state.Result, portfolio: Portfolio) -> None:
    measure, found = _controls(result.study, portfolio, "Rank by", list(_MEASURES))
    felt = sorted((shock for shock in found if shock.struck), key=_MEASURES[measure], reverse=True)
    if not felt:
        st.info("No supplier of this portfolio loses capacity when it is disrupted. Try the loss of all its capacity.")
        return
    worst = felt[0]
    loss = f"{quantity(worst.units_lost)} units lost" if worst.units_lost > 0 else "no units lost"
    st.markdown(
        f"The worst blow is **{plain(_event(worst))}**: {loss}, {money(worst.extra_cost)} in extra cost, and recovery "
        f"{'takes ' * (worst.time_to_recover is not None)}{_recovery(_MEASURES['Time to recover'](worst)).lower()}."
    )
    columns = {"Event": TEXT, "Chance": CHANCE, "Units lost": quantity, "Extra cost": money}
    rows = [(_event(s), s.probability, *(of(s) for of in _MEASURES.values()), listing(s.struck, 4)) for s in felt]
    table(columns | {"Time to recover": _recovery, "Can hit": TEXT}, rows, most_rows=9, wide="Can hit")
    notes = ["Each event comes alone, with the investments as planned. Losses are beyond those of normal times."]
    if result.study.hazards:
        notes.append(
            "A hazard includes those that it sets off. Its losses are averages over whom it hits, and its time to "
            "recover is the longest."
        )
    if any(shock.sampled for shock in felt):
        notes.append("Some of these averages come from a sample.")
    if harmless := [shock.name for shock in found if not shock.struck]:
        notes.append(f"No effect on this portfolio: {plain(listing(harmless))}.")
    st.caption(" ".join(notes))


def _event(shock: Shock) -> str:
    return f"{shock.name} down" if shock.kind == "Supplier" else shock.name


def _impact(result: state.Result, portfolio: Portfolio) -> None:
    measure, found = _controls(result.study, portfolio, "Impact as", ["Extra cost", "Units lost"])
    knocked_out, spent = [shock for shock in found if shock.kind == "Supplier"], spend(result.study, portfolio)
    impact = {shock.name: max(0.0, _MEASURES[measure](shock)) for shock in knocked_out}
    if not any(impact.values()):
        st.markdown(f"No supplier's failure alone leads to any {measure.lower()}.")
    elif any(spent.values()):
        shares = {name: (spent[name] / sum(spent.values()), impact[name] / sum(impact.values())) for name in spent}
        name = max(shares, key=lambda name: shares[name][1] - shares[name][0])
        of_spend, of_impact = map(percent, shares[name])
        st.markdown(
            f"**{plain(name)}** matters more than its spend suggests: {of_spend} of purchases, but {of_impact} of the "
            f"{measure.lower()} when each supplier fails in turn."
            if of_spend != of_impact
            else "Each supplier's impact is in proportion to its spend."
        )
    chart = impact_chart(result.study, knocked_out, spent, units=measure == "Units lost")
    show_chart(chart, "impact")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
