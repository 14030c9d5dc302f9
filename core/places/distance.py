"""Distances between points, on the globe or on a plane."""

from math import asin, cos, radians, sin, sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088
_ROWS_AT_ONCE = 256


def distances(origins: ArrayLike, targets: ArrayLike, *, planar: bool) -> NDArray[np.float64]:
    """Return the matrix of distances from each origin to each target.

    Points are (x, y) if planar, else (latitude, longitude) in degrees, which gives great-circle kilometres.
    """
    first, second = (np.asarray(points, dtype=float).reshape(-1, 2) for points in (origins, targets))
    result = np.empty((len(first), len(second)))
    for start in range(0, len(first), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        result[rows] = between(first[rows, None, :], second[None, :, :], planar=planar)
    return result


def between(first: NDArray[np.float64], second: NDArray[np.float64], *, planar: bool) -> NDArray[np.float64]:
    """Return the distance from each point to its counterpart. The last axis holds coordinates; others broadcast."""
    return _euclidean(first, second) if planar else _great_circle(first, second)


def kilometres(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Return the great-circle distance in km between two (latitude, longitude) points, in degrees."""
    north, east, other_north, other_east = map(radians, (*first, *second))
    haversine = sin((north - other_north) / 2) ** 2 + cos(north) * cos(other_north) * sin((east - other_east) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(min(1.0, sqrt(haversine)))


def in_space(points: ArrayLike) -> NDArray[np.float64]:
    """Convert rows of (latitude, longitude) to (x, y, z) on a sphere of radius 1."""
    north, east = np.radians(np.asarray(points, dtype=float).reshape(-1, 2)).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _euclidean(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.hypot(first[..., 0] - second[..., 0], first[..., 1] - second[..., 1])


def _great_circle(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    north = np.sin(np.radians(first[..., 0] - second[..., 0]) / 2)
    # Folding the difference makes 180° east and 180° west exactly the same place.
    apart = np.abs(first[..., 1] - second[..., 1])
    east = np.sin(np.radians(np.minimum(apart, 360 - apart)) / 2)
    haversine = north**2 + np.cos(np.radians(first[..., 0])) * np.cos(np.radians(second[..., 0])) * east**2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
