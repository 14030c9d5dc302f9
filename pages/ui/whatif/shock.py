"""Losing a region while demand moves: how the chosen plan fares, and the best response."""

from typing import Any

import streamlit as st

from core.output.words import whatif as words
from core.output.words.amounts import fill_rate_text
from core.output.words.numbers import percent
from core.output.words.plans import plan_text
from core.output.words.wording import cost_text
from core.places.countries import country_key
from core.study import Study
from core.whatif import presets
from core.whatif.keys import Key
from core.whatif.reports import Report

from .. import state
from ..tables import text_table
from ..text import plain
from .form import remembered, scoped_keys
from .results import own_cost_text, show_failures


def ask_for_shock(study: Study) -> list[dict[str, Any]]:
    """Draw the choice of who is hit and how hard, and return the settings of each run."""
    places = scoped_keys(study, "capacity")
    where, left, demand = st.columns([4, 3, 3], vertical_alignment="bottom", gap="medium")
    regions = where.multiselect(
        "Countries or suppliers hit",
        places,
        _likeliest(study, list(places)),
        format_func=places.__getitem__,
        **remembered("regions"),
    )
    capacity = left.slider(
        "Capacity they keep",
        0,
        100,
        0,
        5,
        "%d%%",
        help="For the whole time. At 0% they are lost.",
        **remembered("left"),
    )
    change = demand.slider("Change in demand", -50, 100, 0, 5, "%+d%%", **remembered("demand"))
    return presets.shock(study, [Key.parse(key) for key in regions], capacity / 100, (100 + change) / 100)


def _likeliest(study: Study, places: list[str]) -> str:
    """Return the key to start with: the country of the primary or today's largest supplier, or else that supplier."""
    first = study.positions[max(study.suppliers, key=lambda s: (s.primary, s.current_share or 0)).name]
    country = country_key(study.suppliers[first].country or "")
    same = (
        place for place in places if (key := Key.parse(place)).scope == "country" and country_key(key.name) == country
    )
    return next(same, str(Key("capacity", scaled=True, scope="supplier", name=study.suppliers[first].name)))


def show_shock(report: Report) -> None:
    """Say how the chosen plan fares after the loss, and what the best response is."""
    study, runs, chosen, mine = state.study(), report.runs, report.chosen, report.chosen_priced
    st.markdown(f"#### If {plain(words.shock_text(runs[-1]))}", anchors=False)
    if runs[-1].portfolios:
        response = words.response_sentence(study, runs[-1], chosen, mine.costs[-1] if mine else None)
        left, right = st.columns(2, border=True) if chosen and mine else (None, st.container(border=True))
        if left and chosen and mine:
            left.markdown(f"**If you keep your suppliers**\n\n{plain(words.holding_sentence(study, chosen, mine))}")
        right.markdown(f"**The best response**\n\n{plain(response)}")
    rows, plan = [], "Recommended plan" if report.attitude else "Cheapest plan"
    for position, run in enumerate(runs):
        row, best = {"If": words.shock_text(run)}, run.best()
        if mine:
            fill_rate = mine.fill_rates[position]
            row["Cost with your suppliers"] = own_cost_text(run, mine.costs[position])
            row["Demand they meet"] = "" if fill_rate is None else percent(fill_rate)
        row[plan] = plan_text(study, best) if best else words.status_text(run)
        row["Its cost"] = cost_text(best) if best else ""
        row["Demand it meets"] = fill_rate_text(study, best) if best else ""
        rows.append(row)
    text_table(rows, [plan])
    show_failures(runs)
    st.caption(
        "These are the model's averages. The change is for good, and the usual disruptions still come on top. "
        "Your suppliers take the award, stock and investments that are then cheapest. If you keep a lost supplier, its "
        "fixed costs stay."
    )
