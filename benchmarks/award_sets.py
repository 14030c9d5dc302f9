"""Sets of parts for the joint award: seeded ones, OR-Library's, and the whole extensive form of any set."""

import gzip
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.joint_award.master import Master
from core.joint_award.part_model import PartModel
from core.joint_award.pieces import Piece, one_of
from core.joint_award.terms import SharedTerms
from core.model.large_program import LargeProgram
from core.model.over_time.episodes import Episodes, whole_figures
from core.model.parameters import Features
from core.model.tiers import tier_choices
from core.study.parts import PartSet

from .measuring import ROOT

Data = dict[str, Any]


def joint_200(copies: int = 1, *, rebates: bool = False) -> Data:
    """Return the reference set with its parts repeated, each copy with other demands and prices, at larger sites.

    With `rebates`, every second vendor pays 2% and 4%, from 1.1 and 2 times the spend that it has today.
    """
    data = json.loads((ROOT / "tests" / "cases" / "joint-200.json").read_bytes())
    rng, originals = np.random.default_rng(1), list(data["parts"])
    for copy in range(1, copies):
        for original in originals:
            part = json.loads(json.dumps(original)) | {"name": f"{original['name']}-{copy}"}
            part["settings"]["demand"] *= rng.uniform(0.85, 1.15)
            for site, offer in part["offers"].items():
                factor = rng.uniform(0.96, 1.04)
                if "unit_price" in offer:
                    offer["unit_price"] *= factor
                for step in part.get("breaks", {}).get(site, ()):
                    step[1] *= factor
            data["parts"].append(part)
    for site in data["sites"]["suppliers"]:
        site["capacity"] *= copies
        site["qualification_cost"] *= copies
    if rebates:
        vendor_of = {site["name"]: site["vendor"] for site in data["sites"]["suppliers"]}
        spend = dict.fromkeys(sorted(vendor_of.values()), 0.0)
        for part in data["parts"]:
            for site, offer in part["offers"].items():
                price = offer.get("unit_price") or part["breaks"][site][-1][1]
                spend[vendor_of[site]] += 52 * part["settings"]["demand"] * price * offer.get("current_share", 0)
        usual = sum(spend.values()) / len(spend)
        data["vendors"] = [
            {
                "name": name,
                "rebates": [[1.1 * max(spend[name], usual / 2), 0.02], [2 * max(spend[name], usual / 2), 0.04]],
            }
            for name in list(spend)[::2]
        ]
    return data


def read_warehouses(path: Path, capacity: float | None = None) -> tuple[Any, Any, Any, Any]:
    """Return an OR-Library file's capacities, fixed costs, demands, and costs [customer, warehouse]."""
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    numbers = np.array(text.replace(b"capacity", str(capacity).encode()).split(), dtype=float)
    count = int(numbers[0])
    sites, customers = numbers[2 : 2 + 2 * count].reshape(-1, 2), numbers[2 + 2 * count :].reshape(-1, count + 1)
    return sites[:, 0], sites[:, 1], customers[:, 0], customers[:, 1:]


def warehouse_set(capacities: Any, fixed: Any, demands: Any, costs: Any) -> Data:
    """Return a capacitated warehouse location problem as a set: customers are parts, and nothing can be disrupted."""
    sites = [
        {"name": f"W{j}", "capacity": capacity / 4, "qualification_cost": cost, "disruption_rate": 0}
        for j, (capacity, cost) in enumerate(zip(capacities.tolist(), fixed.tolist(), strict=True))
    ]
    parts = [
        {
            "name": f"C{number}",
            "settings": {"demand": demand / 4, "shortage_cost": 1000 * max(own) / demand},
            "offers": {f"W{j}": {"unit_price": cost / demand} for j, cost in enumerate(own)},
        }
        for number, (demand, own) in enumerate(zip(demands.tolist(), costs.tolist(), strict=True))
    ]
    settings = {"period": "quarter", "disruptions": "over_time", "max_suppliers": 8}
    return {"format": 2, "sites": {"settings": settings, "suppliers": sites}, "parts": parts}


def extensive_form(parts: PartSet) -> LargeProgram:
    """Return the joint award as one program: every block of every part, with all its episodes period by period."""
    parts = parts.as_joint()
    shared = {name: site.capacity is not None for name, site in parts.sites.items()}
    models = [
        PartModel(parts.study(name), [shared[site] for site in part.offers]) for name, part in parts.parts.items()
    ]
    pieces = [one_of([piece.optional() for piece in _whole_blocks(model)])[0] for model in models]
    return Master(SharedTerms.of(parts, list(parts.parts)), models).join(pieces, None).program


def _whole_blocks(part: PartModel) -> list[Piece]:
    instance, space, pieces = part.instance, part.space, []
    features = replace(Features.of(instance), reserving=True, minimum_shares=False)
    for portfolio in space.members(space.every_portfolio):
        members = list(portfolio)
        figures = whole_figures(instance, members, Episodes.of(instance, members, instance.source.patterns(members)))
        for choice in tier_choices([instance.tiers[i] for i in members]):
            pieces.append(part.compiled(np.searchsorted(part.owner, members) + choice, figures, features)[1])
    return pieces
