"""Edits of hazards that the map, the form and the network have in common."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import streamlit as st

from core.scenarios.build import source_of
from core.study import Hazard, InputError, Study, edit, refusal

from .. import state
from ..server import uninterrupted

FIRST_CHANCE = 0.05
_FIRST_RADIUS_KM = 300


def apply_checked(change: Callable[[Study], Study]) -> bool:
    """Apply an edit, and return True if it was made.

    It is refused if it makes the evidence impossible or the hazards too entangled to work out. A study that is
    already in that state accepts any edit, since mending it may take several.
    """

    def checked(study: Study) -> Study:
        changed = change(study)
        try:
            source_of(study)
        except InputError:
            return changed
        source_of(changed)  # raises InputError if the probabilities cannot be worked out
        return changed

    return state.apply(checked)


def selected_hazard() -> Hazard | None:
    name = st.session_state.get("selected_hazard")
    return next((hazard for hazard in state.study().own_hazards if hazard.name == name), None)


def select_hazard(name: str | None) -> None:
    st.session_state.selected_hazard = name


@uninterrupted()
def add_hazard(fields: Mapping[str, Any]) -> None:
    """Add a hazard with these fields, under a name that is free, and select it."""
    taken = {hazard.name for hazard in state.study().hazards}
    name = fields.get("name")
    if not name or name in taken:
        name = edit.fresh_name(name or "Hazard", taken)
    hazard = {"probability": FIRST_CHANCE, **fields, "name": name}
    if apply_checked(lambda study: edit.append(study, "hazards", hazard)):
        select_hazard(name)


@uninterrupted()
def change_hazard(name: str, changes: Mapping[str, Any]) -> None:
    """Change a hazard. Clearing a coordinate or the radius takes it off the map, and a first radius puts it on."""

    def change(study: Study) -> Study:
        for key in ("name", "probability"):
            if key in changes and changes[key] is None:
                raise refusal(f"Hazard “{name}”", f"it needs a {key}. To remove the hazard, choose Delete.")
        footprint = (*study.axes, "radius")
        more: dict[str, Any] = {}
        if any(key in changes and changes[key] is None for key in footprint):
            more = dict.fromkeys(footprint)
        elif "radius" in changes and not any(hazard.point for hazard in study.hazards if hazard.name == name):
            site = next((site.point for site in (study.firm, *study.suppliers) if site.point), (0.0, 0.0))
            more = dict(zip(footprint, site, strict=False))
        return edit.change_hazards(study, {name: {**changes, **more}})

    if apply_checked(change) and "name" in changes and st.session_state.get("selected_hazard") == name:
        select_hazard(changes["name"])


def delete_hazard(name: str) -> None:
    state.apply(lambda study: edit.remove_hazards(study, [name]))


def first_radius(study: Study) -> float:
    """Return the radius of a new hazard. On a plane it is a tenth of the sites' extent."""
    if not study.planar:
        return _FIRST_RADIUS_KM
    points = [site.point for site in (study.firm, *study.suppliers, *study.hazards) if site.point]
    return float(f"{np.ptp(points, axis=0).max() / 10:.1g}") or 10.0
