"""The editor for listed scenarios."""

from dataclasses import replace
from math import fsum
from typing import Any

import streamlit as st

from core.study import FieldSpec, Scenario, Study, Supplier, edit, specs

from .. import state, typed
from ..fields import bound
from ..grid import Changes, Row, grid
from ..tabs import open_tab
from .wording import how_scenarios_occur, occur_separately

_CHANCE = specs(Scenario)["probability"]
_LEFT = replace(specs(Supplier)["remaining_capacity"], assumption="")
_NEW_CHANCE = 0.05


def listed_section() -> None:
    """Draw the listed scenarios in a table, with the suppliers that the selected one hits."""
    study = state.study()
    st.markdown(
        "List the events that you want to plan for, each with its chance and the suppliers that it hits. "
        f"{how_scenarios_occur(study)} With no list, suppliers fail on their own, each at its disruption rate (λ)."
    )
    if study.makers:
        st.caption("This study names makers behind its suppliers, and cannot have listed scenarios as well.")
        return
    if study.hazards:
        st.caption("This study describes disruption by hazards, and cannot have listed scenarios as well.")
        st.button("Remove the hazards to list scenarios", on_click=state.applying(_without_hazards))
        return
    left, right = st.columns([4, 3], gap="medium")
    with left:
        if study.scenarios:
            _overview(study)
        st.button("Add scenario", icon=":material/add:", on_click=_add)
    if study.scenarios:
        with right:
            _details(study)


def _without_hazards(study: Study) -> Study:
    return edit.remove_hazards(study, [hazard.name for hazard in study.hazards])


def _left_over(study: Study) -> float:
    """Return the probability that the scenarios leave for no disruption."""
    return max(0.0, round(1 - fsum(scenario.probability for scenario in study.scenarios), 12))


def _overview(study: Study) -> None:
    hit = FieldSpec("Suppliers hit", "Choose them beside this table.", "text")
    rows = [Row(s.name, vars(s) | {"hit": ", ".join(s.remaining_capacity) or "none yet"}) for s in study.scenarios]
    grid(
        "scenarios", {"name": specs(Scenario)["name"], "probability": _CHANCE, "hit": hit}, rows, _change, fixed=["hit"]
    )
    if occur_separately(study):
        st.caption("Their chances may add up to at most 100%.")
    else:
        st.caption(f"That leaves {typed.write(_CHANCE, _left_over(study))} for no disruption.")


def _details(study: Study) -> None:
    names = [scenario.name for scenario in study.scenarios]
    at = min(st.session_state.get("scenario_at", 0), len(names) - 1)
    scenario = study.scenarios[at]

    def pick(name: str) -> None:
        st.session_state.scenario_at = names.index(name)

    def set_capacities(left: dict[str, Any]) -> Changes:
        return {scenario.name: {"remaining_capacity": {name: part for name, part in left.items() if part is not None}}}

    def choose_suppliers(hit: list[str]) -> None:
        left = {name: scenario.remaining_capacity.get(name, study.supplier(name).remaining_capacity) for name in hit}
        state.apply(lambda study: _change(study, set_capacities(left)))

    def change_capacities(study: Study, changes: Changes) -> Study:
        left = scenario.remaining_capacity | {name: change["left"] for name, change in changes.items()}
        return _change(study, set_capacities(left))

    bound(st.selectbox, "Scenario", scenario.name, "scenario", pick, options=names)
    hit = list(scenario.remaining_capacity)
    bound(st.multiselect, "Suppliers that it hits", hit, f"hit_{at}", choose_suppliers, options=list(study.positions))
    if scenario.remaining_capacity:
        rows = [Row(name, {"supplier": name, "left": part}) for name, part in scenario.remaining_capacity.items()]
        columns = {"supplier": FieldSpec("Supplier", "A supplier that is hit.", "text"), "left": _LEFT}
        grid(f"capacities_{at}", columns, rows, change_capacities, fixed=["supplier"], most_rows=6)
    rest = [other.model_dump() for other in study.scenarios if other is not scenario]
    st.button(
        "Delete this scenario",
        icon=":material/delete:",
        on_click=state.applying(lambda study: edit.revise(study, scenarios=rest)),
    )


def _add() -> None:
    study = state.study()
    name = edit.fresh_name("Scenario", {scenario.name for scenario in study.scenarios})
    new = {"name": name, "probability": min(_NEW_CHANCE, _left_over(study))}
    if state.apply(lambda study: edit.append(study, "scenarios", new)):
        st.session_state.scenario_at = len(study.scenarios)
        open_tab("risks", "Hazards")


def _change(study: Study, changes: Changes) -> Study:
    return edit.revise(study, scenarios=[s.model_dump() | changes.get(s.name, {}) for s in study.scenarios])
