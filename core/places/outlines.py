"""Country outlines for maps that need no network."""

import json
from functools import cache
from typing import Any

from .countries import ASSETS


@cache
def world() -> dict[str, Any]:
    """GeoJSON MultiPolygons with the properties `name` and `code`. Rings run past 180° rather than jump across it."""
    return json.loads((ASSETS / "world.geojson").read_text(encoding="utf-8"))
