"""The stress test: the chosen plan when each supplier fails, and each hazard strikes, one at a time."""

from collections.abc import Callable
from math import inf

import streamlit as st

from core.analysis.lengths import Length, lengths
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

from ..answer import show_chart, show_table
from ..text import heading, plain
from ..years.study import shortage_reminder
from .lengths import choose_length

# For each measure, a greater value is worse.
_MEASURES: dict[str, Callable[[Shock], float]] = {
    names.EXPOSED: lambda shock: shock.time_exposed,
    names.SURVIVE: lambda shock: -shock.time_to_survive,
    names.RECOVER: lambda shock: inf if shock.time_to_recover is None else shock.time_to_recover,
    names.UNITS_SHORT: lambda shock: shock.units_lost,
    names.EXTRA_COST: lambda shock: shock.extra_cost,
}
_OWN_LOSS, _TOTAL_LOSS = "As in the study (τ)", "All its capacity"
_PROVISOS: dict[Length, str] = {
    "short": "in a short disruption",
    "usual": "if recovery takes the usual time",
    "long": "in a long disruption (one in ten)",
    "never": "if what is lost never comes back",
}
_MOST_CHARTED = 8


def stress_tab(study: Study, plan: Portfolio) -> None:
    """Rank the events by what each would do to the plan, and set each supplier's impact against its spend."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        measure = st.selectbox("Rank by", list(_MEASURES), width=220)
        loss = st.selectbox("A supplier that is hit loses", (_OWN_LOSS, _TOTAL_LOSS), key="severity", width=220)
        length = choose_length(study, "stress_length", "long")
    found = shocks(study, plan, total_loss=loss == _TOTAL_LOSS, length=lengths(study)[length])
    felt = sorted((shock for shock in found if shock.struck), key=_MEASURES[measure], reverse=True)
    if not felt:
        st.info("No supplier of this plan loses capacity when it is disrupted. Try the loss of all its capacity.")
        return
    worst, proviso = f"**{plain(shock_name(felt[0]))}**", _proviso(study, length)
    if all(shock.time_to_survive == inf and not shock.units_lost for shock in felt):
        cost = plain(extra_cost_text(study, felt[0].extra_cost))
        st.markdown(f"The plan meets demand throughout each of these events{proviso}. The worst is {worst}. {cost}")
    else:
        st.markdown(f"The worst event is {worst}{proviso}: {plain(_harm(study, felt[0]))}")
    shortage_reminder(study, plan)
    show_chart(times_chart(study, _distinct(felt)[:_MOST_CHARTED]), "times")
    show_table(_table(study, felt))
    st.caption(" ".join(_notes(study, length, found)))
    heading("Impact against spend")
    _impact(study, plan, measure if measure == names.UNITS_SHORT else names.EXTRA_COST, length, found)


def _impact(study: Study, plan: Portfolio, measure: str, length: Length, found: list[Shock]) -> None:
    """Set what each supplier's failure would do against what is spent with it."""
    knocked_out, spent = [shock for shock in found if shock.kind == "Supplier"], spend(study, plan)
    impact = {shock.name: max(0.0, _MEASURES[measure](shock)) for shock in knocked_out}
    if not any(impact.values()):
        st.markdown(f"No supplier's failure alone leads to any {measure.lower()}{_proviso(study, length)}.")
    elif any(spent.values()):
        shares = {name: (spent[name] / sum(spent.values()), impact[name] / sum(impact.values())) for name in spent}
        name = max(shares, key=lambda name: shares[name][1] - shares[name][0])
        of_spend, of_impact = map(percent, shares[name])
        if of_spend == of_impact:
            st.markdown("Each supplier's impact is in proportion to its spend.")
        else:
            st.markdown(
                f"**{plain(name)}** matters more than its spend suggests: {of_spend} of purchases, but {of_impact} of "
                f"the {measure.lower()} when each supplier fails in turn."
            )
    show_chart(impact_chart(study, knocked_out, spent, units=measure == names.UNITS_SHORT), "impact")


def _proviso(study: Study, length: Length) -> str:
    """Return a clause on the length that the figures hold for. The paper's model, without a calendar, needs none."""
    return f", {_PROVISOS[length]}" if study.settings.period else ""


def _distinct(found: list[Shock]) -> list[Shock]:
    """Keep only the first of events that hit the same suppliers with the same times, as their bars would be alike."""
    firsts: dict[object, Shock] = {}
    for shock in found:
        firsts.setdefault((shock.struck, shock.time_to_survive, shock.time_to_recover), shock)
    return list(firsts.values())


def _harm(study: Study, shock: Shock) -> str:
    """Say how long supply holds, how long recovery takes, and what is lost."""
    if shock.time_to_survive == inf:
        supply = "supply holds"
    elif shock.time_to_survive:
        supply = f"supply holds for {duration_text(study, shock.time_to_survive)}"
    else:
        supply = "supply falls short at once"
    if shock.time_to_recover is not None or not study.settings.over_time:
        supply += f", and recovery takes {recovery_text(study, shock.time_to_recover)}"
    short = f"{quantity(shock.units_lost)} units are short" if shock.units_lost > 0 else "Nothing is short"
    return f"{supply}. {short}. {extra_cost_text(study, shock.extra_cost)}"


def _table(study: Study, felt: list[Shock]) -> Table:
    whole_amounts = max(abs(shock.extra_cost) for shock in felt) >= 100  # cents beside such amounts are noise
    headers = ["Event", "Chance", names.SURVIVE, names.RECOVER, names.EXPOSED, names.UNITS_SHORT]
    headers.append(with_unit(names.EXTRA_COST, study.currency))
    rows = [
        [
            shock_name(shock),
            percent(shock.probability),
            survival_text(study, shock.time_to_survive),
            recovery_text(study, shock.time_to_recover),
            _exposed_text(study, shock.time_exposed),
            quantity(shock.units_lost),
            money(round(shock.extra_cost) if whole_amounts else shock.extra_cost),
        ]
        for shock in felt
    ]
    if any(shock.kind != "Supplier" for shock in felt):
        headers.append("Can hit")
        rows = [[*row, listing(shock.struck, 4)] for row, shock in zip(rows, felt, strict=True)]
    hints = names.hints(study) | {"Chance": "That the event happens within the risk horizon, however long it lasts."}
    return Table(headers, rows, hints=hints, words=(7,))


def _exposed_text(study: Study, periods: float) -> str:
    if periods == inf:
        return "For good" if study.settings.over_time else "Past the plan's end"
    return duration_text(study, periods) if periods else "None"


def _notes(study: Study, length: Length, found: list[Shock]) -> list[str]:
    notes = [
        "Each event comes alone, and the plan stays as it is. Time exposed is the time to recover less the time to "
        "survive."
    ]
    if length == "never":
        notes.append(f"Units and costs are for the first {duration_text(study, study.settings.horizon_periods)}.")
    if any(shock.extra_cost < 0 for shock in found):
        notes.append("An extra cost is negative where what stands in is priced below the usual orders.")
    if study.hazards or study.history.on:
        notes.append(
            "A hazard may hit some suppliers in its reach and miss others. Its times assume that it hits them all, "
            "while its units and costs are what you would lose on average. Hazards that it sets off are included."
        )
    if any(shock.sampled for shock in found):
        notes.append("Some of these averages come from a sample.")
    if harmless := [shock.name for shock in found if not shock.struck]:
        notes.append(f"No effect on this plan: {plain(listing(harmless))}.")
    return notes
