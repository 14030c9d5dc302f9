"""What history costs: the rates of a long list, and solves with it against solves without."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from core.files.catalogue import with_history
from core.files.importing import read_file
from core.study import edit, parse_study

from .families import Data, ordinary
from .measuring import ROOT, heading, measure, reference, row, timed
from .public_data import apple_study


def run(data: Path | None) -> Iterator[str]:
    if data is None:
        yield "Give --data."
        return
    catalogue = data / "hazards" / "usgs_m55_1973_2024.csv"
    apple = data / "suppliers" / "apple_suppliers_geocoded.csv"
    command = [sys.executable, "-m", "core", "risk", str(apple), "--json"]
    yield heading("`risk` on Apple's 778 sites, from a cold start", "Seconds")
    for name, flags in (
        ("Without history", []),
        ("With both records", ["--history=cyclones", f"--history={catalogue}"]),
    ):
        seconds = timed(partial(subprocess.run, command + flags, cwd=ROOT, check=True, capture_output=True))
        yield row(name, f"{seconds:.1f}")
    sample = parse_study(json.loads((ROOT / "sample_instances" / "global.json").read_bytes()))
    history = with_history(sample, ["cyclones", catalogue])[0].to_dict()["history"]
    sites = [s.point for s in read_file(apple).require().suppliers if s.country in ("Taiwan", "Japan", "China")]
    studies = {
        "The global sample, with hazards": (sample, "segregation"),
        "The quote sheet, against tail cost": (reference("quote-sheet"), "tail"),
        "large-100": (reference("large-100"), "segregation"),
        "50 of Apple's sites in East Asia, up to 4": (parse_study(_placed_at(ordinary(50, 4), sites)), "segregation"),
        "30 of them, up to 6": (parse_study(_placed_at(ordinary(30, 6), sites)), "segregation"),
        "30 of them, up to 4, against tail cost": (parse_study(_placed_at(ordinary(30, 4), sites)), "tail"),
        "Apple's 778 sites, up to 3": (apple_study(apple), "segregation"),
    }
    yield "\n" + heading("Solve", "Seconds without", "Seconds with", "Ratio")
    for name, (study, against) in studies.items():
        without, with_it = (
            measure(each, against=against).seconds for each in (study, edit.revise(study, history=history))
        )
        yield row(name, f"{without:.2f}", f"{with_it:.2f}", f"{with_it / without:.1f}")


def _placed_at(data: Data, sites: list) -> Data:
    """Move the suppliers to these sites. Each then shares events with many others, which is the hard case."""
    chosen = np.random.default_rng(1).permutation(sorted(set(sites))).tolist()
    for supplier, (north, east) in zip(data["suppliers"], chosen, strict=False):
        supplier |= {"latitude": north, "longitude": east}
    return data | {"firm": {"latitude": 31.2, "longitude": 121.5}}
