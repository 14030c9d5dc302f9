"""The shaking that recorded earthquakes brought to a site. docs/history.md has the formulas."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..places.distance import EARTH_RADIUS_KM, between, in_space
from ..study.history import packed, unpacked
from .strikes import Floats, Ints, Strikes, normal_below

EVEN_CHANCE = {"high": 8.0, "moderate": 7.3, "low": 6.6}  # the intensity, by building standard
LEAST_MAGNITUDE, GREATEST_MAGNITUDE = 5.0, 10.0  # the equations were not fitted to smaller ones
_GREAT = 8.0  # from this magnitude on, the rupture is too long to count as a point
_HARMLESS = 4.5  # MMI
_BUILDINGS = 0.64  # the spread of their strength, in MMI
_LEAST_DEPTH = 5
_FARTHEST_KM = 3100  # beyond it even magnitude 10 is harmless
_SEQUENCE_DAYS, _SEQUENCE_KM = 30, 50
_SCALES = {"latitude": 1000, "longitude": 1000, "depth": 10, "magnitude": 100}  # they are stored as whole numbers


@dataclass(frozen=True, eq=False)
class Shocks:
    """Earthquakes in order of time, one in each row.

    A main shock with its foreshocks and aftershocks is one event. `event` gives each row's event, as the number of
    one of that event's rows.
    """

    day: Floats  # since 1970
    latitude: Floats
    longitude: Floats
    depth: Floats
    magnitude: Floats
    place: list[str]
    event: Ints

    @cached_property
    def vectors(self) -> Floats:
        return in_space(np.column_stack([self.latitude, self.longitude]))


def point_intensity(magnitude: Floats, km: Floats) -> tuple[Floats, Floats]:
    """Return MMI and its σ at a distance from the hypocentre, by Allen, Wald and Worden (2012)."""
    near = -0.209 + 2.042 * np.exp(magnitude - 5)
    mean = 2.085 + 1.428 * magnitude - 1.402 * np.log(np.hypot(km, near)) + 0.078 * np.log(np.maximum(km, 50) / 50)
    return mean, 0.82 + 0.37 / (1 + (km / 22.9) ** 2)


def rupture_intensity(magnitude: Floats, km: Floats) -> tuple[Floats, Floats]:
    """Return MMI and its σ at a distance from the rupture, by the same authors."""
    mean = 3.950 + 0.913 * magnitude - 1.107 * np.log(np.hypot(km, 1 + 0.813 * np.exp(magnitude - 5)))
    return mean, 0.72 + 0.23 / (1 + (km / 44.7) ** 2)


def rupture_km(magnitude: Floats) -> Floats:
    """Return the length of the rupture, by Wells and Coppersmith (1994)."""
    return 10 ** (-2.44 + 0.59 * magnitude)


def intensity(magnitude: Floats, km: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """Return MMI and its σ at a distance from the epicentre."""
    depth = np.maximum(depth, _LEAST_DEPTH)
    great = rupture_intensity(magnitude, np.hypot(np.maximum(0, km - rupture_km(magnitude) / 4), depth))
    mean, spread = np.where(magnitude >= _GREAT, great, point_intensity(magnitude, np.hypot(km, depth)))
    return mean, spread


@lru_cache(maxsize=2**14)
def earthquake_strikes(shocks: Shocks, point: tuple[float, float], standard: str) -> Strikes:
    """Return the events that can damage a site with this latitude, longitude and building standard."""
    near = np.flatnonzero(shocks.vectors @ in_space(point)[0] >= np.cos(_FARTHEST_KM / EARTH_RADIUS_KM))
    km = between(np.column_stack([shocks.latitude[near], shocks.longitude[near]]), np.array(point), planar=False)
    mean, spread = intensity(shocks.magnitude[near], km, shocks.depth[near])
    felt = mean >= _HARMLESS
    chance = normal_below((mean[felt] - EVEN_CHANCE[standard]) / np.hypot(spread[felt], _BUILDINGS))
    return Strikes.greatest(shocks.event[near[felt]], chance, mean[felt])


def sequences(day: Floats, latitude: Floats, longitude: Floats, magnitude: Floats) -> Ints:
    """For shocks in order of time, return the row of the main shock of each one's event.

    A shock belongs to the event of any larger shock that is near it in time and place.
    """
    order = np.argsort(-magnitude, kind="stable")  # of two alike, the earlier counts as larger
    rank = np.argsort(order)
    vectors = in_space(np.column_stack([latitude, longitude]))
    least_cosine = np.cos(np.maximum(_SEQUENCE_KM, rupture_km(magnitude)) / EARTH_RADIUS_KM)
    # Compare every shock with the next, then with the one after that, and so on while any pair is near in time.
    leader, early, lag = rank.copy(), np.arange(len(day)), 1
    while (early := early[early + lag < len(day)]).size:
        early = early[day[early + lag] - day[early] <= _SEQUENCE_DAYS]
        larger = np.where(rank[early] < rank[early + lag], early, early + lag)
        smaller = np.where(larger == early, early + lag, early)
        close = np.einsum("ij,ij->i", vectors[larger], vectors[smaller]) >= least_cosine[larger]
        np.minimum.at(leader, smaller[close], rank[larger[close]])
        lag += 1
    main = order[leader]
    while (main[main] != main).any():  # follow each chain of larger shocks to its end
        main = main[main]
    return main


def stored(shocks: Shocks) -> str:
    """Pack shocks as a study stores them, leaving out those that are too deep to harm anything."""
    kept = np.flatnonzero(intensity(shocks.magnitude, np.zeros(len(shocks.day)), shocks.depth)[0] >= _HARMLESS)
    _, first, event = np.unique(shocks.event[kept], return_index=True, return_inverse=True)
    columns = {name: np.rint(getattr(shocks, name)[kept] * scale) for name, scale in _SCALES.items()}
    columns["day"] = np.diff(np.floor(shocks.day[kept]), prepend=0)  # since the one before
    columns["main"] = np.arange(len(kept)) - first[event]  # how many rows back its event began
    whole = {name: values.astype(int).tolist() for name, values in columns.items()}
    return packed(whole | {"place": [shocks.place[row] for row in kept]})


@lru_cache(maxsize=2)
def restored(text: str) -> Shocks:
    """Unpack what `stored` wrote."""
    columns = unpacked(text)
    north, east, depth, magnitude = (np.array(columns[name], dtype=float) / scale for name, scale in _SCALES.items())
    event = (np.arange(len(north)) - np.array(columns["main"], dtype=np.intp)).clip(0, len(north))
    day = np.cumsum(columns["day"], dtype=float)
    return Shocks(day, north, east, depth, magnitude.clip(0, GREATEST_MAGNITUDE), columns["place"], event)
