"""Seeded studies for the benchmarks: ordinary ones, and the kinds that are hard to prune."""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.study import Study, parse_study

Data = dict[str, Any]

_RANGES = {
    "latitude": (25, 49),
    "longitude": (-124, -70),
    "capacity": (350, 900),
    "unit_price": (8, 14),
    "disruption_rate": (0.05, 0.5),
    "disruption_cost": (1000, 9000),
    "remaining_capacity": (0, 0.6),
    "defect_rate": (0, 0.05),
    "connection_cost": (1000, 8000),
    "order_cost": (50, 400),
    "expansion_cost": (5, 25),
    "max_expansion": (100, 500),
    "recovery_resources": (20, 120),
    "resource_per_unit": (0.5, 1.5),
    "recovery_investment_cost": (10, 60),
}


def ordinary(candidates: int = 50, allowed: int = 4, periods: int = 8, seed: int = 1) -> Data:
    """Suppliers that differ in everything, scattered over North America, with one primary."""
    rng = np.random.default_rng(seed)
    suppliers: list[Data] = [
        {"name": f"S{i + 1}", "primary": i == 0}
        | {field: round(rng.uniform(*span), 3) for field, span in _RANGES.items()}
        for i in range(candidates)
    ]
    settings = {
        "demand": 1000,
        "periods": periods,
        "max_suppliers": allowed,
        "threshold": 4000 * periods,
        "transport_cost": 0.002,
        "shortage_cost": 60,
        "restoration_cost": 3,
        "lost_capacity_cost": 0.5,
        "excess_weight": 0.5,
        "defect_cost": 30,
    }
    return {"firm": {"latitude": 40, "longitude": -90}, "settings": settings, "suppliers": suppliers}


def like(study: Study, candidates: int, allowed: int, seed: int = 1, periods: int | None = None) -> Study:
    """New suppliers, each figure drawn evenly from its range in a reference case. The first is the primary."""
    data, rng = study.to_dict(), np.random.default_rng(seed)
    rows, settings = data["suppliers"], data["settings"]
    ranges = {
        key: (min(r[key] for r in rows), max(r[key] for r in rows)) for key in rows[0] if key not in ("name", "primary")
    }
    data["suppliers"] = [
        {"name": f"S{i + 1}", "primary": i == 0} | {key: round(rng.uniform(*span), 3) for key, span in ranges.items()}
        for i in range(candidates)
    ]
    periods = periods or settings["periods"]
    threshold = settings["threshold"] * periods / settings["periods"]
    return parse_study(_settings(data, max_suppliers=allowed, periods=periods, threshold=threshold))


def _settings(data: Data, **changes: Any) -> Data:
    return data | {"settings": data["settings"] | changes}


def _suppliers(data: Data, change: Callable[[int, Data], Data]) -> Data:
    return data | {"suppliers": [row | change(i, row) for i, row in enumerate(data["suppliers"])]}


def _identical(data: Data) -> Data:
    first = {field: data["suppliers"][0][field] for field in _RANGES if field not in ("latitude", "longitude")}
    return _suppliers(data, lambda i, row: first)


def _in_five_towns(data: Data) -> Data:
    return _suppliers(data, lambda i, row: {key: data["suppliers"][i % 5][key] for key in ("latitude", "longitude")})


def _ruled(data: Data) -> Data:
    countries = ("US", "MX", "CA")
    data = _suppliers(data, lambda i, row: {"country": countries[i % 3], "min_share": 0.1, "max_share": 0.5})
    groups = [{"column": "country", "max_suppliers": 2}, {"column": "country", "value": "US", "max_share": 0.6}]
    return _settings(data, min_suppliers=2, budget=6000 * data["settings"]["max_suppliers"]) | {"groups": groups}


def _listed(data: Data) -> Data:
    rng = np.random.default_rng(3)
    names = [row["name"] for row in data["suppliers"]]
    hits = [
        {str(name): round(rng.uniform(0, 0.8), 2) for name in rng.choice(names, len(names) // 8)} for _ in range(100)
    ]
    return data | {
        "scenarios": [{"name": f"E{n}", "probability": 0.006, "remaining_capacity": hit} for n, hit in enumerate(hits)]
    }


FAMILIES: dict[str, Callable[[Data], Data]] = {
    "ordinary": lambda data: data,
    "tight capacity": lambda data: _settings(data, demand=650 * data["settings"]["max_suppliers"]),
    "low Δ, β = 3": lambda data: _settings(data, threshold=100, excess_weight=3),
    "no primary": lambda data: _suppliers(data, lambda i, row: {"primary": False}),
    "identical": _identical,
    "co-located": _in_five_towns,
    "identical and co-located": lambda data: _identical(_in_five_towns(data)),
    "sourcing rules": _ruled,
    "smallest distance": lambda data: _settings(data, segregation="minimum"),
    "100 listed scenarios": _listed,
}
