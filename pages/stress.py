"""Stress test: the chosen plan under one blow at a time, and against simpler models of risk."""

from collections.abc import Callable
from functools import partial
from math import inf

import streamlit as st

from core.analysis.stress import Shock, shocks, spend
from core.model.portfolio import Portfolio
from core.output.charts.stress import impact_chart, times_chart
from core.output.markup import Table
from core.output.words import names
from core.output.words.amounts import recovery_text, survival_text, with_unit
from core.output.words.numbers import money, percent, quantity
from core.output.words.recovery import extra_cost_text, shock_name
from core.output.words.wording import listing
from core.study import Study
from core.study.units import duration_text
from pages.ui import state
from pages.ui.answer import open_answer, show_chart, show_table
from pages.ui.evidence import evidence_banner
from pages.ui.stress.simpler_models import calm_tab, independence_tab
from pages.ui.tabs import show_tabs
from pages.ui.text import plain

# The greater, the worse.
_MEASURES: dict[str, Callable[[Shock], float]] = {
    names.EXPOSED: lambda shock: shock.time_exposed,
    names.SURVIVE: lambda shock: -shock.time_to_survive,
    names.RECOVER: lambda shock: inf if shock.time_to_recover is None else shock.time_to_recover,
    names.UNITS_SHORT: lambda shock: shock.units_lost,
    names.EXTRA_COST: lambda shock: shock.extra_cost,
}
_SEVERITIES = ("As in the study (τ)", "All its capacity")
_MOST_CHARTED = 8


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
    show_tabs({label: partial(view, *answer) for label, view in views.items()}, "stress")


def _controls(study: Study, portfolio: Portfolio, label: str, measures: list[str]) -> tuple[str, list[Shock]]:
    with st.container(horizontal=True, gap="medium"):
        measure = st.radio(label, measures, horizontal=True)
        severity = st.radio(
            "A supplier that is hit loses", _SEVERITIES, key="severity", horizontal=True, persist_state="page"
        )
    return measure, shocks(study, portfolio, total_loss=severity == _SEVERITIES[1])


def _ranking(result: state.Result, portfolio: Portfolio) -> None:
    study = result.study
    measure, found = _controls(study, portfolio, "Rank by", list(_MEASURES))
    felt = sorted((shock for shock in found if shock.struck), key=_MEASURES[measure], reverse=True)
    if not felt:
        st.info("No supplier of this plan loses capacity when it is disrupted. Try the loss of all its capacity.")
        return
    worst = f"**{plain(shock_name(felt[0]))}**"
    if all(shock.time_to_survive == inf and not shock.units_lost for shock in felt):
        cost = plain(extra_cost_text(study, felt[0].extra_cost))
        st.markdown(f"The plan meets demand throughout each of these blows. The worst is {worst}. {cost}")
    else:
        st.markdown(f"The worst blow is {worst}: {plain(_harm(study, felt[0]))}")
    show_chart(times_chart(study, _distinct(felt)[:_MOST_CHARTED]), "times")
    headers = ["Event", "Chance", names.SURVIVE, names.RECOVER, names.EXPOSED, names.UNITS_SHORT]
    headers += [with_unit(names.EXTRA_COST, study.currency)]
    headers += ["Can hit"] * any(shock.kind != "Supplier" for shock in felt)
    whole = max(abs(shock.extra_cost) for shock in felt) >= 100  # cents beside such amounts are noise
    rows = [_row(study, shock, whole)[: len(headers)] for shock in felt]
    show_table(Table(headers, rows, hints=names.hints(study), words=(7,)))
    notes = [
        "Each event comes alone, and meets the plan as it is. Time exposed is by how much recovery outlasts survival."
    ]
    if any(shock.extra_cost < 0 for shock in felt):
        notes.append("An extra cost is negative where what stands in is priced below the usual orders.")
    if study.hazards or study.history.on:
        notes.append(
            "A hazard includes those that it sets off. Its losses are averages over whom it hits, and its times are "
            "those if it hits them all."
        )
    if any(shock.sampled for shock in felt):
        notes.append("Some of these averages come from a sample.")
    if harmless := [shock.name for shock in found if not shock.struck]:
        notes.append(f"No effect on this plan: {plain(listing(harmless))}.")
    st.caption(" ".join(notes))


def _distinct(found: list[Shock]) -> list[Shock]:
    """Blows to the same suppliers with the same times would be the same bars, so the first stands for all."""
    firsts: dict[object, Shock] = {}
    for shock in found:
        firsts.setdefault((shock.struck, shock.time_to_survive, shock.time_to_recover), shock)
    return list(firsts.values())


def _harm(study: Study, shock: Shock) -> str:
    lasts = shock.time_to_survive
    supply = (
        f"holds for {duration_text(study, lasts)}" if 0 < lasts < inf else "holds" if lasts else "falls short at once"
    )
    short = f"{quantity(shock.units_lost)} units are" if shock.units_lost > 0 else "Nothing is"
    return (
        f"supply {supply}, and recovery takes {recovery_text(study, shock.time_to_recover)}. "
        f"{short} short. {extra_cost_text(study, shock.extra_cost)}"
    )


def _row(study: Study, shock: Shock, whole: bool) -> list[str]:
    exposed = "Past the plan's end" if shock.time_exposed == inf else duration_text(study, shock.time_exposed)
    times = [survival_text(study, shock.time_to_survive), recovery_text(study, shock.time_to_recover)]
    cost = money(round(shock.extra_cost) if whole else shock.extra_cost)
    losses = [exposed if shock.time_exposed else "None", quantity(shock.units_lost), cost]
    return [shock_name(shock), percent(shock.probability), *times, *losses, listing(shock.struck, 4)]


def _impact(result: state.Result, portfolio: Portfolio) -> None:
    measure, found = _controls(result.study, portfolio, "Impact as", [names.EXTRA_COST, names.UNITS_SHORT])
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
    chart = impact_chart(result.study, knocked_out, spent, units=measure == names.UNITS_SHORT)
    show_chart(chart, "impact")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
