"""A portfolio's map in pydeck, on bundled outlines so that it makes no request."""

import json
import math
from typing import Any

import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

from ...scenarios.source import Floats
from .map_layout import FIRM_COLOUR, MapLayout, degrees
from .style import NEUTRAL, rgb

_TILE_PIXELS = 512
_WHITE = [255, 255, 255]


class _Deck(pdk.Deck):
    def to_json(self) -> str:
        """Write compact JSON. pydeck's indentation makes the outlines six times as large and far slower to write."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def flow_map(layout: MapLayout) -> pdk.Deck:
    """Draw a layout. Greys are translucent and labels have a background, so that one map suits both themes."""
    word = pdk.types.String
    sites = [
        {
            "at": _coordinates(site.position, 6),
            "colour": rgb(site.colour),
            "radius": site.radius,
            "label": _escaped(site.label),
            "offset": site.label_offset,
            "ink": _WHITE if site.colour == FIRM_COLOUR else rgb(FIRM_COLOUR),
            "ground": rgb(FIRM_COLOUR) if site.colour == FIRM_COLOUR else [*_WHITE, 235],
            "details": _escaped(site.details),
        }
        for site in layout.sites
    ]
    lines = [{"path": _coordinates(line, 4), "colour": [*rgb(NEUTRAL), 50], "width": 1} for line in layout.grid]
    lines += [
        {"path": _coordinates(f.path, 4), "colour": [*rgb(f.colour), 225], "width": f.width} for f in layout.flows
    ]
    land = [{"ring": _coordinates(ring, 2)} for ring in layout.land]
    layers = [
        pdk.Layer(
            "PolygonLayer", land, id="land", get_polygon="ring", get_fill_color=[*rgb(NEUTRAL), 52],
            get_line_color=[*rgb(NEUTRAL), 70], get_line_width=0.6, line_width_units=word("pixels"),
        ),
        pdk.Layer(
            "PathLayer", lines, id="flows", get_path="path", get_color="colour", get_width="width",
            width_units=word("pixels"), joint_rounded=True,
        ),
        pdk.Layer(
            "ScatterplotLayer", sites, id="sites", get_position="at", get_fill_color="colour", get_radius="radius",
            radius_units=word("pixels"), stroked=True, get_line_color=_WHITE, line_width_min_pixels=1.2, pickable=True,
        ),
        pdk.Layer(
            "TextLayer", sites, id="labels", get_position="at", get_text="label", get_pixel_offset="offset",
            get_size=12, get_color="ink", background=True, get_background_color="ground", background_padding=[4, 2],
            get_border_color="colour", get_border_width=1.2, background_border_radius=3, character_set=word("auto"),
            font_family=word("Arial, sans-serif"), font_settings={"fontSize": 24, "buffer": 6}, pickable=True,
        ),
    ]  # fmt: skip
    longitude, latitude = _coordinates(layout.centre, 6)
    zoom = math.log2(layout.scale * 360 / _TILE_PIXELS)
    view = pdk.ViewState(longitude=longitude, latitude=latitude, zoom=zoom, min_zoom=min(zoom, 0))
    return _Deck(layers, initial_view_state=view, map_provider=None, tooltip={"text": "{details}"})


def _coordinates(positions: Floats, decimals: int) -> Any:
    """Convert map positions to lists of [longitude, latitude]."""
    return degrees(positions).round(decimals).tolist()


def _escaped(text: str) -> str:
    """Keep text from being run: deck.gl evaluates any string that starts with "@@"."""
    return f" {text}" if text.startswith("@@") else text
