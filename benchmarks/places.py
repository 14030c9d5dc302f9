"""How well sites are placed by their words: the public lists that have coordinates, with those hidden."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from core.files.importing import read, read_file
from core.output.exports.spreadsheet import csv_bytes
from core.places.distance import kilometres
from core.places.labels import MATCHED_TOWN, is_marked
from core.study import Supplier

from .measuring import heading, row

WRONG_KM = 50
# The columns that are kept. Apple's country and region came from the coordinates, so they are hidden too.
LISTS = {
    "apple_suppliers_geocoded.csv": {"address": "Address"},
    "gem_steel_plants.csv": {
        "Location address": "Address",
        "Municipality": "City",
        "Subnational unit (province/state)": "State",
        "Country/Area_x": "Country",
    },
    "opensupplyhub_export.csv": {"address": "Address", "country_name": "Country"},
    "vegoil_facilities_semicolon.csv": {"City": "City", "Country": "Country"},
}


def placed_by_words(path: Path) -> list[tuple[float | None, Supplier]]:
    """For each row, the km between its own coordinates and the place that is found without them."""
    import pandas as pd

    known = read_file(path, {"capacity": "none", "bad_cells": "assume"}).require().suppliers
    table = pd.read_csv(path, sep=";" if "semicolon" in path.name else ",", dtype=str, keep_default_na=False)
    hidden = table[list(LISTS[path.name])].rename(columns=LISTS[path.name])
    hidden.insert(0, "Name", [f"Site {number}" for number in range(len(hidden))])
    found = read(csv_bytes(hidden), "hidden.csv").require().suppliers
    return [
        (site.point and truth.point and kilometres(site.point, truth.point), site)
        for truth, site in zip(known, found, strict=True)
    ]


def run(data: Path | None) -> Iterator[str]:
    if data is None:
        yield "Give --data."
        return
    yield f"A place is wrong if it is over {WRONG_KM} km from the list's own coordinates, which have errors too.\n"
    yield heading("List", "Rows", "Placed", "Marked", "Wrong, of the marked", "Wrong, of the others", "Median km")
    results = {name: placed_by_words(data / "suppliers" / name) for name in LISTS}
    for name, rows in (results | {"All": [*chain(*results.values())]}).items():
        errors = np.array([error for error, _ in rows if error is not None])
        marked = np.array(
            [is_marked(site.attributes.get(MATCHED_TOWN, "")) for error, site in rows if error is not None]
        )
        shares = [
            f"{(some > WRONG_KM).sum()} ({(some > WRONG_KM).mean():.0%})" for some in (errors[marked], errors[~marked])
        ]
        yield row(name, len(rows), len(errors), marked.sum(), *shares, f"{np.median(errors):.1f}")
