"""The stress test of every cause on invented sets of growing size, and how well simulated years ration parts."""

import random
import time
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from core.model.pyomo_program import solve_model
from core.products.exposure import exposure_of
from core.products.formulation import Limits, lost_margin_model
from core.products.plant import Plant
from core.products.rationing import Shortage, lost_margins
from core.study.parts import parse_set

from .measuring import heading, row

_AWARDS = ([1.0], [1.0], [0.7, 0.3], [0.5, 0.3, 0.2])
_COUNTRIES = ("DE", "CN", "US", "IT", "PL", "MX", "IN", "JP", "VN", "TR", "CZ", "KR")


def invented_set(parts: int, products: int, sites: int, seed: int = 0, *, headroom: float = 0) -> dict[str, Any]:
    """Return a seeded set with products as plain data. Each part has one to three sites, and one in ten a maker.

    With `headroom`, each site has a capacity for all parts, which is up to that fraction above its awards.
    """
    rng = random.Random(seed)
    made: list[dict[str, Any]] = [
        {"name": f"Product {n}", "demand": rng.randint(10, 200), "margin": rng.randint(20, 900), "parts": {}}
        for n in range(products)
    ]
    rows, awarded = [], dict.fromkeys((f"Site {n}" for n in range(sites)), 0.0)
    for number in range(parts):
        name, use = f"Part {number}", 0
        for product in rng.sample(made, min(products, rng.choice([1, 1, 2, 3, 5, 12]))):
            product["parts"][name] = rng.choice([1, 1, 2, 4])
            use += product["parts"][name] * product["demand"]
        demand = use * rng.choice([1, 1, 1, 1.2])
        price, shares = rng.lognormvariate(0, 1.5), rng.choice(_AWARDS)[:sites]
        maker = {"maker": f"Maker {rng.randrange(max(sites // 10, 1))}"} if rng.random() < 0.1 else {}
        offers = {}
        for site, share in zip(rng.sample(list(awarded), len(shares)), shares, strict=True):
            terms = {"unit_price": price, "current_share": share, "lead_time": rng.choice([0, 1, 2.5, 4, 6])}
            offers[site] = terms | maker | {"capacity": demand * (share + rng.uniform(0.05, 0.6))}
            awarded[site] += demand * share
        settings = {"demand": demand, "stock": demand * rng.choice([0, 0.5, 2, 4, 8])}
        rows.append({"name": name, "settings": settings, "offers": offers})
    suppliers = [
        {"name": name, "country": rng.choice(_COUNTRIES), "recovery_time": rng.randint(4, 16)}
        | {"remaining_capacity": rng.choice([0, 0, 0.3])}
        | ({"capacity": units * (1 + rng.uniform(0, headroom))} if headroom and units else {})
        for name, units in awarded.items()
    ]
    hazards = [
        {
            "name": f"Hazard {n}",
            "probability": 0.05,
            "affects": dict.fromkeys(rng.sample(list(awarded), min(5, sites)), 1),
        }
        for n in range(max(sites // 30, 1))
    ]
    calendar = {"period": "week", "disruptions": "over_time"}
    return {
        "sites": {"settings": calendar, "suppliers": suppliers, "hazards": hazards},
        "parts": rows,
        "products": made,
    }


def run(sizes: Sequence[int] = (500, 1000, 2000, 4000)) -> Iterator[str]:
    """Yield the CPU time of `exposure` from a parsed set, and then the table of `rationing`."""
    yield heading("Parts, products, sites", "Causes", "Usual recovery, s", "8 weeks, s", "Limited sites, 8 weeks, s")
    exposure_of(parse_set(invented_set(10, 2, 3)))  # the solver is loaded before the clock starts
    for size in sizes:
        counts, seconds = (size, size // 10, size * 3 // 20), []
        for weeks, headroom in ((None, 0), (8, 0), (8, 0.5)):
            parts = parse_set(invented_set(*counts, headroom=headroom))
            start = time.process_time()
            causes = len(exposure_of(parts, weeks).causes)
            seconds.append(f"{time.process_time() - start:.1f}")
        yield row(", ".join(f"{count:,}" for count in counts), causes, *seconds)
    yield ""
    ratios = rationing_ratios(200)
    yield heading("Margin lost by the simulation's rule, over the least", "Periods", "Equal", "Mean", "Greatest")
    equal = fmean(ratio < 1 + 1e-6 for ratio in ratios)
    yield row("One site partly down", len(ratios), f"{equal:.0%}", f"{fmean(ratios):.3f}", f"{max(ratios):.3f}")


def rationing_ratios(count: int) -> list[float]:
    """Return what the rule loses over what the formulation loses, in random periods with one site partly down."""
    rng, ratios = random.Random(0), []
    for seed in range(count):
        data = invented_set(30, 8, 6, seed)
        for part in data["parts"]:
            part["settings"]["stock"] = 0
        plant = Plant.of(parse_set(data))
        level = np.where(plant.sources.site == rng.randrange(len(plant.sites)), rng.random(), 1)
        delivered = plant.sources.award * level
        missing = plant.need - np.bincount(plant.sources.part, delivered)
        short = np.flatnonzero(missing > 1e-9).tolist()
        by_rule = lost_margins(
            plant.outlets, {part: Shortage(np.zeros(1, dtype=np.intp), missing[[part]]) for part in short}
        )
        least = solve_model(
            lost_margin_model(plant, Limits(np.ones(1), delivered[:, None], plant.site_capacity[:, None]))
        )
        ratios.append(sum(float(margin[0]) for margin in by_rule.values()) / least)
    return ratios
