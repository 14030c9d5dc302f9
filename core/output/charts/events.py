"""The map of a site with the tracks and epicentres of recorded events."""

from collections.abc import Sequence
from dataclasses import replace
from math import cos, radians

import numpy as np

from ...analysis.history import Event
from ...study import Study
from ..words.history import strength_text
from .map_layout import Flow, MapLayout, frame, labelled_sites
from .style import ALERT, NEUTRAL, shortened, supplier_colours

_WINDOW = 2.2  # degrees of latitude on each side of the site, unless an epicentre is farther
_TRACKED = 40  # degrees of longitude within which a track is drawn
_NEIGHBOURS = 8


def events_layout(
    study: Study, name: str, events: Sequence[Event], picked: Event | None, size: tuple[int, int]
) -> MapLayout:
    """The site and its nearest neighbours. Storms are lines and earthquakes dots; the one `picked` stands out."""
    site = np.array(study.supplier(name).point)
    reach = np.array([_WINDOW, _WINDOW / max(0.2, cos(radians(site[0])))])
    quakes = [event for event in events if event.record.peril == "earthquakes"]
    layout, corners = frame(
        np.array([site, site - reach, site + reach, *(e.record.points[0] for e in quakes)]), False, size
    )

    def positions(points: Sequence[tuple[float, float]]) -> np.ndarray:
        north, east = np.array(points).reshape(-1, 2).T
        up = np.degrees(np.arcsinh(np.tan(np.radians(north.clip(-84, 84)))))
        return np.column_stack([corners[0, 0] + (east - site[1] + 180) % 360 - 180, up])

    flows = []
    for event in sorted(events, key=lambda event: event is picked):
        if event.record.peril == "cyclones":
            path = positions(event.record.points)
            path = path[np.abs(path[:, 0] - corners[0, 0]) < _TRACKED]
            flows.append(Flow(path, *((ALERT, 3.5) if event is picked else (NEUTRAL, 1.3))))
    placed = [s for s in study.suppliers if s.point]
    spots = positions([s.point for s in placed if s.point])
    near = [i for i in np.argsort(np.hypot(*(spots - corners[0]).T), kind="stable") if placed[i].name != name]
    near = [
        i for i in near[:_NEIGHBOURS] if (np.abs(spots[i] - layout.centre) * layout.scale < np.divide(size, 2)).all()
    ]
    colours = supplier_colours(study)
    entries = [(shortened(each, 22), each, colours[each]) for each in (name, *(placed[i].name for i in near))]
    entries += [
        (
            f"{e.record.kind.removesuffix(' earthquake')}, {e.record.day.year}",
            f"{e.name}: {strength_text(e, name)}",
            ALERT if e is picked else NEUTRAL,
        )
        for e in quakes
    ]
    radii = [8.0, *[5.0] * len(near), *(7.0 if event is picked else 4.5 for event in quakes)]
    layout = replace(layout, flows=flows)
    everything = np.vstack([corners[:1], spots[near], corners[3:]])
    return replace(layout, sites=labelled_sites(layout, everything, radii, entries))
