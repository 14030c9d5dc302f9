"""The hazard network as a Graphviz drawing."""

import textwrap
from collections.abc import Mapping

import numpy as np

from ...scenarios.network import hit_probabilities
from ...scenarios.source import Floats
from ...study import Study
from ..words.numbers import counted, percent
from ..words.wording import listing
from .style import NEUTRAL, shortened

MOST_LINKS = 400  # a browser takes too long to lay out more, and nobody can read it
_MOST_GROUPS = 16
_FILLS = {"node": "#e4e8ee", "hazard": "#fbdcc4", "suppliers": "#cfe3f7"}
_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"} | dict.fromkeys(range(32), " ")


def network_dot(study: Study, chances: Mapping[str, float]) -> str | None:
    """Return Graphviz text for the imported nodes, the hazards with their `chances`, and the suppliers that they reach.

    It is None if the drawing would have more than `MOST_LINKS` arrows.
    """
    nodes = {node.name: f"n{number}" for number, node in enumerate(study.network)}
    hazards = {hazard.name: f"h{number}" for number, hazard in enumerate(study.hazards)}
    boxes = [_box(key, "node", name) for name, key in nodes.items()]
    arrows = [_arrow(nodes[parent], nodes[node.name]) for node in study.network for parent in node.parents]
    for hazard in study.hazards:
        key, known = hazards[hazard.name], study.evidence.hazards.get(hazard.name)
        note = percent(chances[hazard.name]) if hazard.name in chances else ""
        if known is not None:
            note = "supposed to have happened" if known else "supposed not to have happened"
        boxes.append(_box(key, "hazard", hazard.name, note))
        arrows += [_arrow(hazards[cause], key, percent(chance)) for cause, chance in hazard.caused_by.items()]
        if hazard.node and hazard.state:
            arrows.append(_arrow(nodes[hazard.node], key, shortened(hazard.state, 20)))
    for number, (names, hits) in enumerate(_groups(study)):
        note = counted(len(names), "supplier") if len(names) > 3 else ""
        boxes.append(_box(f"s{number}", "suppliers", listing([shortened(name) for name in names], 3), note))
        arrows += [_arrow(f"h{row}", f"s{number}", label) for row, label in hits.items()]
    if len(arrows) > MOST_LINKS:
        return None
    style = [
        "rankdir=LR; bgcolor=transparent; nodesep=0.12; ranksep=0.5",
        'node [shape=box, style="filled,rounded", penwidth=0, fontname=Helvetica, fontsize=10, fontcolor="#1c2733"]',
        f'edge [color="{NEUTRAL}", fontcolor="{NEUTRAL}", fontname=Helvetica, fontsize=9, arrowsize=0.6]',
        "node [height=0.3]",
    ]
    return "\n".join(["digraph {", *style, *boxes, *arrows, "}"])


def _groups(study: Study) -> list[tuple[list[str], dict[int, str]]]:
    """Group the suppliers that the same hazards reach with the same chances.

    Each group comes with the label of the arrow from each hazard, by the hazard's position. If there would be too many
    groups, there is one for each hazard instead.
    """
    hits, names = hit_probabilities(study), np.array(list(study.positions), dtype=object)
    alike: dict[bytes, list[int]] = {}
    for supplier in np.flatnonzero(hits.any(axis=0)):
        alike.setdefault(hits[:, supplier].tobytes(), []).append(int(supplier))
    if len(alike) > _MOST_GROUPS:
        return [(names[row > 0].tolist(), {h: _span(row[row > 0])}) for h, row in enumerate(hits) if row.any()]
    return [
        (names[group].tolist(), {h: percent(hit) for h, hit in enumerate(hits[:, group[0]].tolist()) if hit})
        for group in alike.values()
    ]


def _span(chances: Floats) -> str:
    """Write the range of some chances, such as "10% to 40%"."""
    return " to ".join(dict.fromkeys([percent(chances.min()), percent(chances.max())]))


def _label(*lines: str) -> str:
    """Quote and escape lines of text for Graphviz."""
    return '"' + "\\n".join(line.translate(_ESCAPES) for line in lines if line) + '"'


def _box(key: str, kind: str, name: str, note: str = "") -> str:
    return f'{key} [label={_label(*textwrap.wrap(shortened(name, 90), 40), note)}, fillcolor="{_FILLS[kind]}"]'


def _arrow(start: str, end: str, text: str = "") -> str:
    return f"{start} -> {end} [label={_label(text)}]"
