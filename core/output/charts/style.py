"""Colours and text for charts and maps, legible on a light or a dark page."""

from __future__ import annotations

import colorsys
from collections.abc import Sequence
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from ...study import Study

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# Far apart under each kind of colour blindness, and visible on white and on near black. Grey is kept for totals,
# and red comes last, since it also marks a shortage.
PALETTE = ("#3f90da", "#ffa90e", "#1e695a", "#832db6", "#3cd2a5", "#d2a5d2", "#96784b", "#a5c369", "#a54b96", "#bd1f01")
ACCENT = "#1f77c4"
ALERT = "#d6452f"
NEUTRAL = "#848b98"
AMBER = "#e69500"
FIXED = {"fixedrange": True}  # turns off zooming, so that a finger scrolls the page
CHART_CONFIG = {"displayModeBar": False}
_ENTITIES = {ord(character): f"&#{ord(character)};" for character in "&<>$%#"}


def supplier_colours(study: Study) -> dict[str, str]:
    """Return each supplier's colour, chosen by its place in the list.

    A long list repeats colours, though not a primary's, since a primary stands beside every other supplier.
    """
    size = len(PALETTE)
    slots = {supplier.name: position % size for position, supplier in enumerate(study.suppliers)}
    if len(slots) > size:
        primaries = [supplier.name for supplier in study.suppliers if supplier.primary][: size // 2]
        reserved: set[int] = set()
        for name in [*primaries, *(name for name in slots if name not in primaries)]:
            while slots[name] in reserved:
                slots[name] = (slots[name] + 1) % size
            if name in primaries:
                reserved.add(slots[name])
    return {name: PALETTE[slot] for name, slot in slots.items()}


def plan_colours(study: Study, names: Sequence[str]) -> dict[str, str]:
    """Return distinct colours for suppliers that are drawn together. Each keeps its usual one if that is free."""
    usual = supplier_colours(study)
    spare = (colour for colour in chain(PALETTE, map(_hue, count())) if colour not in {usual[name] for name in names})
    colours: dict[str, str] = {}
    for name in names:
        colours[name] = next(spare) if usual[name] in colours.values() else usual[name]
    return colours


def _hue(number: int) -> str:
    """Return a spare colour. Hues advance by the golden angle, which keeps any run of them far apart."""
    parts = colorsys.hls_to_rgb(number * 0.381966 % 1, 0.62 if number % 2 else 0.4, 0.6)
    return "#" + bytes(round(255 * part) for part in parts).hex()


def rgb(colour: str) -> list[int]:
    """Split a colour such as "#1f77c4" into red, green and blue from 0 to 255."""
    return list(bytes.fromhex(colour.removeprefix("#")))


def shortened(text: str, most: int = 32) -> str:
    """Cut a label to one line of `most` letters. The end is kept, because that is where similar names differ."""
    line = " ".join(text.split())
    return line if len(line) <= most else f"{line[: most - 9].rstrip()}…{line[-8:].lstrip()}"


def chart_text(text: object) -> str:
    """Escape text so that Plotly does not read it as tags, LaTeX or a hover template."""
    return " ".join(str(text).split()).translate(_ENTITIES)


def themed(figure: Figure, height: int = 340, **layout: Any) -> Figure:
    """Give a figure the common look, and return it. Fonts and grid lines follow the page's theme."""
    figure.update_layout(
        height=height,
        margin={"l": 8, "r": 12, "t": 12, "b": 8},
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "title": None},
        hoverlabel={"align": "left", "namelength": -1},
        xaxis={"automargin": True, "exponentformat": "B", "separatethousands": True},
        yaxis={"automargin": True, "exponentformat": "B", "separatethousands": True},
    )
    return figure.update_layout(**layout)
