"""Edits of suppliers and the firm that the map, the form and the tables have in common."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from core.places.countries import country_code, country_name
from core.places.labels import MATCHED_TOWN
from core.places.plausibility import country_at, in_country
from core.places.typed import place_of
from core.study import Problem, Study, Supplier, edit, refusal

from .. import state
from ..grid import Changes, Row
from ..text import plain

FIRM = ""  # stands for the firm among the suppliers' names, none of which is empty


def selected() -> str | None:
    """Return the name of the selected supplier, FIRM, or None if no site is selected."""
    name = st.session_state.get("selected_site")
    return name if name == FIRM or name in state.study().positions else None


def select(name: str | None) -> None:
    st.session_state.selected_site = name


def half_place(name: str) -> dict[str, float]:
    """Return the store for a lone coordinate that was typed for a site. A study only takes both together."""
    return st.session_state.setdefault("half_places", {}).setdefault((state.study_id(), name), {})


def row(supplier: Supplier) -> Row:
    """Return a supplier as a row of a grid."""
    return Row(supplier.name, vars(supplier) | ({} if supplier.point else half_place(supplier.name)), supplier.assumed)


def change_sites(study: Study, changes: Changes) -> Study:
    """Change suppliers, or the firm, by name. The selection follows a new name."""
    changes = {name: _whole_place(study, name, change) for name, change in changes.items()}
    if FIRM in changes:
        study = edit.change_firm(study, changes.pop(FIRM))
    for name, change in changes.items():
        if "name" in change and change["name"] is None:
            raise refusal(f"Supplier “{name}”", "it needs a name. To remove it, select it and choose Delete.")
    changed = edit.change_suppliers(study, changes) if changes else study
    if (current := selected()) and "name" in changes.get(current, {}):
        select(changes[current]["name"])
    return changed


def with_country(place: Mapping[str, float], supplier: Supplier | None = None) -> dict[str, Any]:
    """Return a place from the map as a change to a supplier, or to a new one, with the country that lies there.

    A supplier that has a country keeps it, unless this move takes it out of that country.
    """
    if "latitude" not in place:
        return dict(place)
    point = place["latitude"], place["longitude"]
    if supplier and supplier.country:
        own = country_code(supplier.country)
        if not (own and supplier.point) or in_country(np.array([supplier.point, point]), own).tolist() != [True, False]:
            return dict(place)
    code = country_at(point)
    return {**place, "country": country_name(code) if code else None}


def add_supplier(place: Mapping[str, float]) -> None:
    """Add a supplier with a free name at this place, which may be empty, and select it."""
    name = edit.fresh_name("Supplier", state.study().positions)
    if state.apply(lambda study: edit.append(study, "suppliers", {"name": name, **with_country(place)})):
        select(name)


def find_place(name: str, text: str) -> None:
    """Put a site at a typed town or pair of coordinates. A supplier takes the town's country."""
    title = name or state.study().firm.name
    if not text.strip():
        return
    if (found := place_of(text)) is None:
        remedy = "Write the nearest larger town with its country, as in “Dayton, OH, USA”, or click the map."
        state.refuse([Problem(title, f"no place is known as “{text[:80]}”. {remedy}")])
        return
    change: dict[str, Any] = dict(state.study().place(found.point))
    if name != FIRM and found.country:
        kept = state.study().supplier(name).attributes
        town = f"{found.label} (check: {found.doubt})" if found.doubt else found.label
        change |= {"country": country_name(found.country), "attributes": kept | {MATCHED_TOWN: town}}
    if state.apply(lambda study: change_sites(study, {name: change})):
        st.toast(plain(f"{title} is placed at {found.label}."))
        if found.doubt:
            state.note(Problem(title, f"it is placed at {found.label}. Check that: {found.doubt}."))


def delete_suppliers(names: list[str]) -> None:
    state.apply(lambda study: edit.remove_suppliers(study, names))


def _whole_place(study: Study, name: str, change: dict[str, Any]) -> dict[str, Any]:
    """Return the change with both coordinates or with neither. A lone one is kept aside until the other is typed."""
    pair = study.axes
    typed = {key: value for key, value in change.items() if key in pair}
    if not typed:
        return change
    if name != FIRM:
        edit.require_names("supplier", [name], study.positions)
    site, half = study.firm if name == FIRM else study.supplier(name), half_place(name)
    place = dict(zip(pair, site.point or (), strict=False)) | half | typed
    place = {key: value for key, value in place.items() if value is not None}
    half.clear()
    if len(place) == 1:
        half.update(place)
        missing = next(key for key in pair if key not in place)
        state.note(Problem(site.name, f"it has no place until you give its {missing} too."))
    if isinstance(site, Supplier) and MATCHED_TOWN in site.attributes:  # it no longer stands at that town's centre
        change = {"attributes": {key: text for key, text in site.attributes.items() if key != MATCHED_TOWN}} | change
    return change | (place if len(place) == len(pair) else dict.fromkeys(pair))
