"""Sites and an invented earthquake catalogue that the tests of history share."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np

from core.files.catalogue import catalogue_of
from core.study import parse_study
from tests.files.saving import as_text

SITES = {
    "Hsinchu": (24.80, 120.97),
    "Tainan": (22.99, 120.21),
    "Sendai": (38.27, 140.87),
    "Tokyo": (35.68, 139.69),
    "Manila": (14.60, 120.98),
    "Miami": (25.76, -80.19),
    "Izmit": (40.77, 29.92),
    "Stuttgart": (48.78, 9.18),
}
HEADER = ["time", "latitude", "longitude", "depth", "mag", "place", "type"]


@cache
def quakes():
    """Forty years: one in the southern seas every 20 days, and three that matter."""
    rng, start = np.random.default_rng(1), datetime(1980, 1, 1, 12)
    rows = [
        [start + timedelta(days=20 * n), float(rng.choice([-55.5, 80.5])), n * 47 % 360 - 179.5, 10, 5.5, "Far away"]
        for n in range(731)
    ]
    rows += [
        [datetime(1999, 9, 20, 17, 47), 23.9, 120.7, 8, 7.7, "5 km S of Puli, Taiwan"],
        [datetime(1999, 9, 25, 23, 52), 24.4, 120.9, 10, 6.5, "Taiwan"],
        [datetime(2011, 3, 11, 5, 46), 38.3, 142.4, 29, 9.1, "Tohoku"],
    ]
    return [[f"{time:%Y-%m-%dT%H:%M:%S}.000Z", *rest, "earthquake"] for time, *rest in sorted(rows)]


def catalogue(*files):
    """From lists of rows or the contents of files: the catalogue, and the notes as text."""
    contents = [file if isinstance(file, bytes) else as_text([HEADER, *file]) for file in files or [quakes()]]
    found, notes = catalogue_of({f"query{number}.csv": content for number, content in enumerate(contents)})
    return found, "\n".join(map(str, notes))


@cache
def both_records():
    return {"cyclones": True, "earthquakes": catalogue()[0]}


def study_at(*names, history=None, supplier=(), **sections):
    """Suppliers at these sites, or at all, with both records unless `history` says otherwise."""
    suppliers = [
        {"name": name, "latitude": SITES[name][0], "longitude": SITES[name][1], **dict(supplier)}
        for name in names or SITES
    ]
    history = both_records() if history is None else history
    return parse_study(
        {"firm": {"latitude": 48, "longitude": 9}, "suppliers": suppliers, "history": history} | sections
    )
