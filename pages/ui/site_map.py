"""The map on which sites are placed, dragged and selected: the globe, or the plane of a planar study."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import streamlit as st
from xstatic.pkg import leaflet

from core.output.charts.style import NEUTRAL, supplier_colours
from core.output.words.wording import listing
from core.places.countries import country_name
from core.places.gazetteer import largest_towns
from core.places.outlines import world
from core.study import Study, Supplier

from . import state

Kind = Literal["supplier", "firm", "maker", "hazard"]
_ASSETS = Path(__file__).parent / "assets"
_NAMED_TOWNS = 100  # the least size of a town that the map names, in thousands of inhabitants


@dataclass(frozen=True)
class Marker:
    """A site or a hazard on the map.

    `point` is (latitude, longitude) or (x, y). A `radius`, in km or plane units, draws a footprint around it.
    """

    kind: Kind
    name: str
    point: tuple[float, float]
    colour: str = "#d55e00"
    radius: float | None = None
    draggable: bool = True
    starred: bool = False
    faint: bool = False
    note: str = ""  # a second line for its tooltip
    links: tuple[tuple[float, float], ...] = ()  # points that a dashed line joins it to


@dataclass(frozen=True)
class MapEvent:
    """A click on an empty spot, or something done to the marker that `kind` and `name` identify."""

    action: Literal["click", "move", "select", "delete"]
    kind: Kind | None
    name: str
    place: dict[str, float]  # for a click or a move: latitude and longitude, or x and y, ready for an edit


def study_markers(study: Study, *, draggable: bool = True) -> list[Marker]:
    """Return markers for the suppliers, their makers and the firm, where they have a place."""
    colours = supplier_colours(study)
    markers = [
        Marker(
            "supplier",
            supplier.name,
            supplier.point,
            colours[supplier.name],
            draggable=draggable,
            starred=supplier.primary,
            faint=supplier.excluded,
            note=_status(supplier),
        )
        for supplier in study.suppliers
        if supplier.point
    ]
    for maker in study.makers:
        if maker.point:
            relying = [study.supplier(name) for name in relying_on(study, maker.name)]
            links = tuple(supplier.point for supplier in relying if supplier.point)
            note = f"Maker behind {listing([supplier.name for supplier in relying], 4) or 'no supplier'}"
            markers.append(Marker("maker", maker.name, maker.point, NEUTRAL, None, draggable, note=note, links=links))
    if study.firm.point:
        markers.append(Marker("firm", study.firm.name, study.firm.point, draggable=draggable, note="Your firm"))
    return markers


def relying_on(study: Study, maker: str) -> list[str]:
    """Return the names of the suppliers that stop when this maker does."""
    return next(list(hazard.affects) for hazard in reversed(study.hazards) if hazard.name == maker)


def _status(supplier: Supplier) -> str:
    if supplier.primary:
        return "Primary"
    return "Excluded" if supplier.excluded else ""


def site_map(
    key: str,
    markers: Sequence[Marker],
    on_event: Callable[[MapEvent], object],
    *,
    selected: tuple[Kind, str] | None = None,
    height: int = 420,
) -> None:
    """Draw the map. `on_event` runs once for each thing the user does, in order, before the page's next run."""
    planar, seen = state.study().planar, f"{key} seen"

    def receive() -> None:
        # The browser sends every event until it is acknowledged, since Streamlit merges ones that come quickly.
        for event in st.session_state.get(key, {}).get("events") or ():
            if event["number"] > st.session_state.get(seen, 0):
                st.session_state[seen] = event["number"]
                place = state.study().place(event["point"]) if event["point"] else {}
                on_event(MapEvent(event["action"], event["kind"], event["name"], place))

    data = {
        "markers": [vars(marker) for marker in markers],
        "selected": selected,
        "planar": planar,
        "height": height,
        "view": f"{key} {state.study_id()} {planar}",
        "seen": st.session_state.get(seen, 0),
    }
    component: Any = st.components.v2.component("site_map", html='<div class="map"></div>', **_sources())
    component(key=key, data=data, on_events_change=receive)


@cache
def _sources() -> dict[str, Any]:
    """Return the map's script and style, with Leaflet, outlines and towns inlined so that nothing is fetched."""

    def text(folder: Path | str, name: str) -> str:
        return (Path(folder) / name).read_text(encoding="utf-8")

    library = f"if (!window.L) (function () {{{text(leaflet.BASE_DIR, 'leaflet.js')}\n}}).call(window);"
    towns = [(town.name, *town.point) for town in largest_towns(_NAMED_TOWNS)]
    names = {code: country_name(code) for land in world()["features"] if (code := land["properties"]["code"])}
    places = f"const [WORLD, COUNTRY_NAMES, TOWNS] = {json.dumps([world(), names, towns], separators=(',', ':'))};"
    return {
        "js": "\n".join([library, places, text(_ASSETS, "place_names.js"), text(_ASSETS, "site_map.js")]),
        "css": text(leaflet.BASE_DIR, "leaflet.css") + text(_ASSETS, "site_map.css"),
    }
