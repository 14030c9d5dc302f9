"""The hazards of a study: on the map, in a form, and in a table."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.analysis.causes import event_probabilities
from core.analysis.risk import chance_within, return_period, unplaced_notes
from core.output.charts.style import ALERT
from core.output.words.numbers import counted, distance, percent
from core.output.words.wording import listing
from core.scenarios.network import hit_probabilities
from core.study import FieldSpec, Hazard, Study, edit, specs

from .. import state
from ..fields import bound, explanation, saving_field
from ..grid import Changes, Row, grid
from ..site_map import Kind, MapEvent, Marker, site_map, study_markers
from ..tables import CHANCE, TEXT, table
from ..text import plain, show_problems
from .edits import FIRST_CHANCE, add_hazard, change_hazard, delete_hazard, first_radius, select_hazard, selected_hazard
from .wording import within_horizon

Reach = Mapping[str, Mapping[str, float]]  # by hazard, its chance of hitting each supplier that it reaches
_SPECS = specs(Hazard)
_HEIGHT = 400
_NO_COUNTRY = "No country"
_FIRST_LINK = 0.5
_ONCE_IN = FieldSpec(
    "Or once in, years",
    "How often it comes on average. It sets the probability for the study's risk horizon.",
    above_low=True,
)


def hazards_section() -> None:
    """Draw the map of hazards, the form for the selected one, and a table of all."""
    study, hazard = state.study(), selected_hazard()
    names = list(study.positions)
    reach = {
        each.name: {names[i]: float(row[i]) for i in row.nonzero()[0]}
        for each, row in zip(study.hazards, hit_probabilities(study), strict=True)
    }
    show_problems(unplaced_notes(study), "warning")
    left, right = st.columns([5, 3])
    with left:
        selection: tuple[Kind, str] | None = ("hazard", hazard.name) if hazard else None
        site_map("hazard_map", _markers(study, hazard, reach), _on_map, selected=selection, height=_HEIGHT)
        _guidance(study, hazard, reach)
    with right:
        _form(study, hazard)
    if study.hazards:
        _overview(study, reach)


def _markers(study: Study, hazard: Hazard | None, reach: Reach) -> list[Marker]:
    """Return the map's markers. While a hazard is selected, the suppliers out of its reach are faint."""
    sites = study_markers(study, draggable=False)
    if hazard:
        hits = reach[hazard.name]
        sites = [
            replace(site, faint=site.name not in hits, note=f"Chance of a hit: {percent(hits.get(site.name, 0))}")
            if site.kind == "supplier"
            else site
            for site in sites
        ]
    return sites + [
        Marker("hazard", h.name, h.point, ALERT, h.radius, note=f"Reaches {counted(len(reach[h.name]), 'supplier')}")
        for h in study.hazards
        if h.point
    ]


def _on_map(event: MapEvent) -> None:
    study = state.study()
    if event.kind == "hazard" and event.action == "delete":
        delete_hazard(event.name)
    elif event.kind == "hazard":
        if event.action == "move":
            change_hazard(event.name, event.place)
        select_hazard(event.name)
    elif event.action == "click":
        add_hazard({**event.place, "radius": first_radius(study)})
    elif event.action == "select":  # a site's pin took the click
        for site in study_markers(study):
            if (site.kind, site.name) == (event.kind, event.name):
                add_hazard({**study.place(site.point), "radius": first_radius(study)})


def _guidance(study: Study, hazard: Hazard | None, reach: Reach) -> None:
    if hazard and reach[hazard.name]:
        st.markdown(f"**{plain(hazard.name)}** reaches {plain(listing(list(reach[hazard.name]), 6))}.")
    elif hazard:
        st.markdown(f"**{plain(hazard.name)}** reaches no supplier itself. Give it a radius, a country or suppliers.")
    st.caption(
        f"A new hazard starts at a chance of {percent(FIRST_CHANCE)} and a radius of "
        f"{distance(first_radius(study), study.planar)}: set your own. Drag one to move it, or click it to edit it."
    )


def _form(study: Study, hazard: Hazard | None) -> None:
    name, names = hazard.name if hazard else None, [each.name for each in study.own_hazards]
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        details = {"placeholder": "Select a hazard", "label_visibility": "collapsed"}
        bound(st.selectbox, "Hazard to edit", name, "hazard", select_hazard, options=names, **details)
        st.button("Add", key="add_hazard", icon=":material/add:", on_click=add_hazard, args=({},))
        st.button("Delete", icon=":material/delete:", disabled=not name, on_click=delete_hazard, args=(name,))
    with st.container(height=_HEIGHT + 30 if hazard else "content", border=True, gap="xsmall"):
        if hazard is None:
            st.markdown(
                "A hazard is one event that can stop several suppliers at once, such as an earthquake or a closed "
                "port. Click the map to place one. **Add** makes one that covers a country, or suppliers that you name."
            )
        else:
            _inputs(study, hazard, names)


def _inputs(study: Study, hazard: Hazard, names: list[str]) -> None:
    # A widget belongs to one hazard, so that text which is confirmed by clicking on another stays with it.
    prefix, horizon = f"hazard {names.index(hazard.name)}", study.settings.horizon

    def show(key: str) -> None:
        save = partial(_set, hazard.name, key)
        saving_field(_SPECS[key], getattr(hazard, key), f"{prefix} {key}", save, assumed=key in hazard.assumed)

    def set_years(years: float | None) -> None:
        _set(hazard.name, "probability", chance_within(horizon, years) if years else None)

    show("name")
    left, right = st.columns(2)
    with left:
        show("probability")
        show("radius")
    with right:
        years = return_period(horizon, hazard.probability)
        saving_field(_ONCE_IN, float(f"{years:.4g}") if years else None, f"{prefix} years", set_years)
        show("hit_probability")
    if hazard.node:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f"It occurs whenever the network's “{plain(hazard.node)}” is “{plain(hazard.state)}”.")
            st.button("Untie", on_click=change_hazard, args=(hazard.name, {"node": None, "state": None}))
    countries = sorted(filter(None, {hazard.country, *(supplier.country for supplier in study.suppliers)}))
    details = {"options": [_NO_COUNTRY, *countries], "accept_new_options": True, "help": explanation(_SPECS["country"])}

    def set_country(country: str | None) -> None:
        _set(hazard.name, "country", None if country == _NO_COUNTRY else country)

    bound(st.selectbox, "Country", hazard.country or _NO_COUNTRY, f"{prefix} country", set_country, **details)
    _links(hazard, "affects", list(study.positions), prefix, hazard.hit_probability)
    _links(hazard, "caused_by", [name for name in names if name != hazard.name], prefix, _FIRST_LINK)
    if hazard.point:
        for column, key in zip(st.columns(2), study.axes, strict=True):
            with column:
                show(key)


def _set(name: str, key: str, value: Any) -> None:
    change_hazard(name, {key: value})


def _links(hazard: Hazard, key: str, options: list[str], prefix: str, first: float) -> None:
    """Draw a hazard's "affects" or "caused_by": a choice among `options`, each with a chance, `first` if new."""
    spec, chances = _SPECS[key], getattr(hazard, key)

    def choose(names: list[str]) -> None:
        _set(hazard.name, key, {name: chances.get(name, first) for name in names} or None)

    def change(study: Study, changes: Changes) -> Study:
        typed = chances | {name: cells["chance"] for name, cells in changes.items()}
        return edit.change_hazards(study, {hazard.name: {key: {n: p for n, p in typed.items() if p is not None}}})

    details = {"options": options, "placeholder": "None", "help": explanation(spec)}
    bound(st.multiselect, spec.label, list(chances), f"{prefix} {key}", choose, **details)
    if chances:
        noun, effect = ("Supplier", "Chance of a hit") if key == "affects" else ("Cause", "Chance that it follows")
        columns = {"link": FieldSpec(noun, "Choose them above.", "text")}
        columns["chance"] = FieldSpec(effect, spec.help, "fraction", high=1)
        rows = [Row(name, {"link": name, "chance": chance}) for name, chance in chances.items()]
        grid(f"{prefix} {key} chances", columns, rows, change, fixed=["link"], most_rows=5)


def _overview(study: Study, reach: Reach) -> None:
    chances = event_probabilities(study)
    rows = []
    for hazard in study.hazards:
        areas = [f"Within {distance(hazard.radius, study.planar)}"] if hazard.radius is not None else []
        areas += [hazard.country] if hazard.country else []
        if hazard.affects:
            areas.append("Named suppliers" if hazard in study.own_hazards else "Suppliers that rely on this maker")
        causes = [*hazard.caused_by, *([f"{hazard.node} = {hazard.state}"] if hazard.node else [])]
        reached = listing(list(reach[hazard.name]), 4) or "No supplier"
        rows.append((hazard.name, chances[hazard.name], listing(causes, 3), ", ".join(areas), reached))
    table({"Hazard": TEXT, "Overall chance": CHANCE, "Set off by": TEXT, "Covers": TEXT, "Reaches": TEXT}, rows)
    st.caption(
        f"The overall chance is that of the hazard striking {within_horizon(study)}, by itself or set off by another."
    )
