"""The map of a site with the tracks and epicentres of recorded events."""

from collections.abc import Sequence
from dataclasses import replace
from math import cos, radians

import numpy as np

from ...analysis.history import Event
from ...scenarios.source import Floats
from ...study import Study
from ..words.history import strength_text
from .map_layout import Flow, MapLayout, frame, labelled_sites, mercator
from .style import ALERT, NEUTRAL, shortened, supplier_colours

_WINDOW = 2.2  # degrees of latitude on each side of the site, unless an epicentre is farther
_TRACKED = 40  # degrees of longitude within which a track is drawn
_NEIGHBOURS = 8


def events_layout(
    study: Study, name: str, events: Sequence[Event], picked: Event | None, size: tuple[int, int]
) -> MapLayout:
    """Lay out the site `name`, its nearest neighbours and the events.

    Storms are lines and earthquakes are dots. The `picked` event stands out.
    """
    site = np.array(study.supplier(name).point)
    reach = np.array([_WINDOW, _WINDOW / max(0.2, cos(radians(site[0])))])
    quakes = [event for event in events if event.record.peril == "earthquakes"]
    in_view = np.array([site, site - reach, site + reach, *(quake.record.points[0] for quake in quakes)])
    layout, placed = frame(in_view, False, size)
    centre, epicentres = placed[0], placed[3:]

    def positions(points: Sequence[tuple[float, float]]) -> Floats:
        """Project (latitude, longitude) points onto the same side of the date line as the site."""
        north, east = np.array(points).reshape(-1, 2).T
        return mercator(centre[0] + (east - site[1] + 180) % 360 - 180, north)

    tracks = []
    for event in sorted(events, key=lambda event: event is picked):  # the picked track is drawn last, on top
        if event.record.peril == "cyclones":
            path = positions(event.record.points)
            path = path[np.abs(path[:, 0] - centre[0]) < _TRACKED]
            tracks.append(Flow(path, ALERT, 3.5) if event is picked else Flow(path, NEUTRAL, 1.3))
    others = [supplier for supplier in study.suppliers if supplier.point and supplier.name != name]
    spots = positions([supplier.point for supplier in others if supplier.point])
    nearest = np.argsort(np.linalg.norm(spots - centre, axis=1), kind="stable")[:_NEIGHBOURS]
    near = [i for i in nearest if (np.abs(spots[i] - layout.centre) * layout.scale < np.divide(size, 2)).all()]

    colours = supplier_colours(study)
    entries = [(shortened(each, 22), each, colours[each]) for each in (name, *(others[i].name for i in near))]
    radii = [8.0, *[5.0] * len(near)]
    for quake in quakes:
        label = f"{quake.record.kind.removesuffix(' earthquake')}, {quake.record.day.year}"
        entries.append((label, f"{quake.name}: {strength_text(quake, name)}", ALERT if quake is picked else NEUTRAL))
        radii.append(7.0 if quake is picked else 4.5)
    layout = replace(layout, flows=tracks)
    return replace(layout, sites=labelled_sites(layout, np.vstack([centre, spots[near], epicentres]), radii, entries))
