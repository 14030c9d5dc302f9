"""Country outlines for maps that need no network."""

import json
from functools import cache
from typing import Any

from .countries import ASSETS


@cache
def world() -> dict[str, Any]:
    """Return a GeoJSON collection with a MultiPolygon for each country, and the properties `name` and `code`.

    A ring that crosses 180° runs on past it, rather than jumping to -180°.
    """
    return json.loads((ASSETS / "world.geojson").read_text(encoding="utf-8"))
