"""Small sets of parts, to award together."""

import random

from core.joint_award.solving import AwardWork
from core.study import Supplier, specs
from core.study.parts import parse_set

SETTINGS = {"period": "quarter", "disruptions": "over_time", "shortage_cost": 100, "max_extra_stock": 0}


def awarded(data, gap=0):
    work = AwardWork(parse_set(data), gap)
    for _ in work.steps(None, lambda: False):
        pass
    return work.award()


def two_parts(alder=None, birch=None, **more):
    """Bolts and nuts, 400 a year of each. Alder charges 10 for both; Birch 11 and 12. Nothing is ever disrupted."""
    sites = [{"name": "Alder", "country": "DE"} | (alder or {}), {"name": "Birch", "country": "PL"} | (birch or {})]
    parts = [
        {"name": name, "offers": {"Alder": {"unit_price": 10}, "Birch": {"unit_price": price}}}
        for name, price in (("Bolt", 11), ("Nut", 12))
    ]
    sites = [{"disruption_rate": 0} | site for site in sites]
    return {"format": 2, "sites": {"settings": SETTINGS | {"demand": 100}, "suppliers": sites}, "parts": parts} | more


def as_set(study):
    """A study's data as a set with one part."""
    of_an_offer = {name for name, spec in specs(Supplier).items() if not spec.shared} - {"name", "attributes"}
    rows = study["suppliers"]
    sites = [{name: value for name, value in row.items() if name not in of_an_offer} for row in rows]
    offers = {row["name"]: {name: value for name, value in row.items() if name in of_an_offer} for row in rows}
    return {"format": 2, "sites": study | {"suppliers": sites}, "parts": [{"name": "Part", "offers": offers}]}


def random_set(seed):
    """Two or three parts at three sites, with each kind of shared term now and then."""
    rng = random.Random(seed)

    def sometimes(value, chance=0.5):
        return value if rng.random() < chance else None

    sites = [
        {"name": name, "vendor": rng.choice("VW"), "country": rng.choice(["DE", "PL"])}
        | {"disruption_rate": rng.choice([0, 0.1, 0.4, 0.4]), "recovery_time": rng.uniform(0.5, 1.5)}
        | {"capacity": sometimes(rng.uniform(80, 220), 0.7), "qualification_cost": sometimes(rng.uniform(0, 900))}
        for name in "ABC"
    ]
    parts = []
    for number in range(rng.choice([2, 3])):
        offers = {
            site: {"unit_price": rng.uniform(9, 12), "capacity": rng.uniform(50, 130), "lead_time": rng.uniform(0, 2)}
            | {"connection_cost": rng.uniform(0, 200), "minimum_order": sometimes(rng.uniform(50, 300), 0.2)}
            | {"min_share": sometimes(0.1, 0.1), "tariff": sometimes(0.1, 0.2)}
            | (sometimes({"expansion_cost": 2, "max_expansion": 40, "recovery_investment_cost": 0.3}, 0.15) or {})
            for site in rng.sample("ABC", rng.choice([2, 3]))
        }
        breaks = {
            site: [[1, (price := offer.pop("unit_price"))], [rng.uniform(100, 380), price * rng.choice([0.9, 1.05])]]
            for site, offer in offers.items()
            if rng.random() < 0.3
        }
        offers[next(iter(offers))]["current_share"] = sometimes(1)
        settings = {"demand": 100, "shortage_cost": rng.uniform(20, 90), "stock": 20, "max_extra_stock": 200}
        parts.append({"name": f"P{number}", "settings": settings, "offers": offers, "breaks": breaks})
    settings = {"period": "quarter", "disruptions": "over_time", "recovery_spread": rng.choice([0, 0, 0.5])}
    limits = {"budget": sometimes(rng.uniform(900, 2000), 0.3), "stock_budget": sometimes(rng.uniform(0, 900), 0.3)}
    limits |= {
        "max_sites": sometimes(2, 0.3),
        "spend_shares": sometimes([{"column": "country", "max_share": 0.7}], 0.2),
    }
    return {
        "format": 2,
        "sites": {"settings": settings | {"max_suppliers": 2, "investment_years": 2}, "suppliers": sites},
        "parts": parts,
        "vendors": sometimes([{"name": sites[0]["vendor"], "rebates": [[3000, 0.05], [6000, rng.choice([0.02, 0.1])]]}])
        or [],
        "limits": {name: limit for name, limit in limits.items() if limit is not None},
    }
