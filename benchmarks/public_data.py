"""Studies made from public files, which are not part of the project. docs/benchmarks.md says where to get them."""

from pathlib import Path

import numpy as np

from core.files.importing import read_file
from core.study import Study, edit, parse_study

_CUPERTINO = {"latitude": 37.33, "longitude": -122.01}


def dispersion_study(path: Path, chosen: int) -> Study:
    """Equal suppliers at the points of a planar distance matrix, which classical scaling recovers."""
    rows = np.loadtxt(path)
    first, second = rows[:, :2].astype(int).T
    squares = np.zeros((second.max() + 1,) * 2)
    squares[first, second] = squares[second, first] = rows[:, 2] ** 2
    centring = np.eye(len(squares)) - 1 / len(squares)
    values, vectors = np.linalg.eigh(-centring @ squares @ centring / 2)
    points = (vectors[:, -2:] * np.sqrt(values[-2:])).tolist()
    suppliers = [{"name": str(i), "x": x, "y": y} for i, (x, y) in enumerate(points)]
    settings = {"max_suppliers": chosen, "transport_cost": 0}
    return parse_study({"firm": {"x": 0, "y": 0}, "settings": settings, "suppliers": suppliers})


def apple_study(path: Path) -> Study:
    """The list as it is, with every figure assumed, its first site as primary, and at most 3 suppliers."""
    study = edit.change_firm(read_file(path).require(), _CUPERTINO)
    return edit.set_primaries(study, [study.suppliers[0].name])
