"""Small seeded studies that lean on the awkward cases: zeros, ties, certainty and extreme units."""

import random
from itertools import combinations

from core.front.archive import Archive
from core.front.ties import TieBreak
from core.model.goal import CHEAPEST
from core.model.instance import Instance
from core.model.portfolio import Portfolio
from core.model.pricing import price
from core.study import parse_study


def random_data(seed, *, rules=False, candidates=5, scaled=True, calendar=False, over_time=False):
    rng = random.Random(seed)
    periods = rng.choice([2, 3, 4])
    unit, money = (rng.choice([1, 1, 1, 1e-4, 1e6]), rng.choice([1, 1, 1, 1e-5, 1e4])) if scaled else (1, 1)

    def amount(high, scale=1):
        return scale * rng.choice([0, high / 2, rng.uniform(0, high), rng.uniform(0, high), rng.uniform(0, high)])

    def series(high, scale):
        return [amount(high, scale) for _ in range(periods)] if rng.random() < 0.3 else amount(high, scale)

    def supplier():
        return {
            "capacity": amount(120, unit),
            "unit_price": amount(12, money),
            "disruption_rate": amount(1),
            "disruption_probability": rng.choice([None, None, None, 0, 1, 1e-7, 0.4]),
            "disruption_cost": amount(200, unit * money),
            "remaining_capacity": rng.choice([0, 1, rng.random(), rng.random(), rng.random()]),
            "defect_rate": amount(0.1),
            "connection_cost": amount(300, unit * money),
            "order_cost": series(20, unit * money),
            "expansion_cost": amount(20, money),
            "max_expansion": amount(60, unit),
            "recovery_resources": series(30, unit),
            "resource_per_unit": rng.choice([1, rng.uniform(0.3, 3)]),
            "recovery_investment_cost": amount(30, money),
            "country": rng.choice("AB"),
        }

    kinds = [supplier() for _ in range(rng.choice([1, 2, candidates, candidates, candidates]))]
    side = rng.choice([2, 100, 100])
    primaries = rng.choice([0, 1, 1, 2])
    suppliers = [
        kinds[i % len(kinds)]
        | {"name": f"S{i}", "x": rng.randrange(side) * 100 / side, "y": rng.randrange(side) * 100 / side}
        for i in range(candidates)
    ]
    for row in rng.sample(suppliers, primaries):
        row["primary"] = True
    settings = {
        "demand": 100 * unit,
        "periods": periods,
        "max_suppliers": rng.choice([2, 3, 3, 4]),
        "min_separation": rng.choice([0, 0, 0, 30]),
        "threshold": amount(3000, unit * money),
        "transport_cost": amount(0.1, money),
        "shortage_cost": money * rng.choice([0, 8, 30, 60, 60, 5000]),
        "restoration_cost": amount(5, money),
        "lost_capacity_cost": amount(2, money),
        "excess_weight": amount(3),
        "defect_cost": amount(40, money),
        "as_published": rng.random() < 0.15,
        "segregation": rng.choice(["sum", "sum", "minimum"]),
    }
    data = {"firm": {"x": 40, "y": 70}, "settings": settings, "suppliers": suppliers}
    names = [row["name"] for row in suppliers]
    source = rng.random()
    if source < 0.3:
        chances = rng.choice([[0.5, 0.5], [0.1, 0, 0.3], [0.1] * 6])
        data["scenarios"] = [
            {
                "name": f"E{n}",
                "probability": chance,
                "remaining_capacity": {name: amount(1) for name in rng.sample(names, 2)},
            }
            for n, chance in enumerate(chances)
        ]
    elif source < 0.45:
        data["hazards"] = [
            {"name": "Storm", "probability": 0.3, "x": 0, "y": 0, "radius": 70, "hit_probability": 0.8},
            {"name": "Port", "probability": 0.05, "caused_by": {"Storm": 0.5}, "affects": {rng.choice(names): 1}},
        ]
    if rules:
        for row in suppliers:
            row |= {"min_share": rng.choice([None, None, 0.1, 0.4]), "max_share": rng.choice([None, 0.3, 0.7])}
            row |= {"tariff": rng.choice([None, 0.3]), "excluded": not row.get("primary") and rng.random() < 0.1}
            row["attributes"] = {"Owner": rng.choice("PQ")}
        settings |= {"min_suppliers": rng.choice([None, 2]), "budget": rng.choice([None, 1500 * unit * money])}
        groups = [{"column": "country", "max_suppliers": 2}, {"column": "country", "value": "A", "max_share": 0.5}]
        data["groups"] = rng.sample([*groups, {"column": "Owner", "max_share": 0.6}], rng.randrange(4))
    if calendar or over_time:
        _add_format_2(data, rng, amount, unit, money)
    if over_time:
        _add_format_3(data, rng, unit)
    return data


def _add_format_2(data, rng, amount, unit, money):
    settings, periods = data["settings"], data["settings"]["periods"]
    settings |= {"period": rng.choice([None, "week", "month", "quarter"]), "horizon": rng.choice([1, 1, 2.5])}
    settings |= {"investment_years": rng.choice([None, 3, 0.5]), "tail_level": rng.choice([0.95, 0.95, 0.6, 0])}
    settings |= {"stock": amount(150, unit), "max_extra_stock": amount(300, unit), "holding_cost": amount(6, money)}
    settings |= {"refill_cost": amount(20, money), "currency": "USD", "exchange_rates": {"EUR": 1.1}}
    alike, unaided = rng.random() < 0.3, settings["period"] and rng.random() < 0.3
    quote = None
    for row in data["suppliers"]:
        if quote is None or not alike:
            quote = {"lead_time": rng.choice([0, 1, amount(periods + 1)]), "currency": rng.choice(["USD", "EUR"])}
            quote |= {"freight": rng.choice([None, amount(2, money)])}
            if unaided or rng.random() < 0.3:
                quote |= {"recovery_resources": None, "recovery_time": rng.uniform(0.3, periods - 1)}
        row |= quote
        if unaided and "scenarios" not in data:
            del row["recovery_investment_cost"]


def _add_format_3(data, rng, unit):
    settings = data["settings"]
    settings |= {"period": settings["period"] or "month", "disruptions": "over_time"}
    settings |= {"recovery_spread": rng.choice([0, 0.3, 1, 1]), "overlap": rng.choice([None, 1, 3, 200])}
    for row in data["suppliers"]:  # everyone must recover, and soon enough for the whole model to stay small
        row["remaining_capacity"] = row["remaining_capacity"] if "scenarios" not in data else 0.2
        if not row.get("recovery_time"):
            own = max(row["capacity"] or row["max_expansion"], unit) * row["resource_per_unit"]
            row["recovery_resources"] = [own / 4, own / 2, own][: settings["periods"]] if row["lead_time"] else own / 2
    if rng.random() < 0.4:  # as in an order history, where a backup costs nothing
        settings |= {"excess_weight": 0, "restoration_cost": 0, "lost_capacity_cost": 0}
        for row in data["suppliers"][1:]:
            row |= {"connection_cost": 0, "order_cost": 0, "disruption_cost": 0}
    if rng.random() < 0.5:
        for row, share in zip(data["suppliers"][::-1], rng.choice([[1], [0.3, 0.7]]), strict=False):
            row["current_share"] = share


def random_study(seed, **options):
    return parse_study(random_data(seed, **options))


def every_portfolio(study):
    """Each set of suppliers that the rules of selection allow, worked out without the search's own screening."""
    instance, settings = Instance.of(study), study.settings
    usable = [i for i, s in enumerate(study.suppliers) if not s.excluded]
    primaries = {i for i, s in enumerate(study.suppliers) if s.primary}
    for size in range(settings.min_suppliers or 1, settings.max_suppliers + 1):
        for members in combinations(usable, size):
            apart = all(instance.segregation(pair) >= settings.min_separation for pair in combinations(members, 2))
            within = all(
                len(set(inside) & set(members)) <= group.max_suppliers
                for group in study.groups
                if group.max_suppliers is not None
                for inside in study.members(group).values()
            )
            if primaries <= set(members) and apart and within:
                yield members


def price_all(study, goal=CHEAPEST):
    prices = {members: price(Instance.of(study), members, goal=goal) for members in every_portfolio(study)}
    return {members: priced for members, priced in prices.items() if isinstance(priced, Portfolio)}


def unpruned_front(study, prices):
    archive = Archive(TieBreak(Instance.of(study).current_share))
    for members, priced in prices.items():
        archive.add(priced, members)
    return archive.portfolios
