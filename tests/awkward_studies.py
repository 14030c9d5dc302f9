"""Studies that are awkward to show."""

from functools import cache

from core.front.result import Front
from core.front.solve import evaluate, solve
from core.study import parse_study
from tests.studies import case

HOSTILE = ["<img src=x onerror=alert(1)>", "A$B_$C", "**x**", "![a](b)", "=1+1", "@@=%{x} :smile: #000001"]


def on_globe(points, firm=(48, 9), settings=None, names=None, **figures):
    """The first supplier is the primary and has today's whole award; the later ones are dearer."""
    price = figures.pop("unit_price", 10)
    suppliers = [
        {"name": names[i] if names else f"Site {i + 1}", "latitude": north, "longitude": east}
        | {"unit_price": price * (1 + i / 20), "primary": i == 0, "current_share": float(i == 0)}
        | figures
        for i, (north, east) in enumerate(points)
    ]
    place = {"latitude": firm[0], "longitude": firm[1]}
    return parse_study({"format": 1, "firm": place, "settings": settings or {}, "suppliers": suppliers})


def hostile():
    points = [(22, 114), (20, -103), (51, 17), (-23, -47), (13, 80), (-34, 151)]
    study = on_globe(points, names=HOSTILE, settings={"max_suppliers": 6, "demand": 1000}, capacity=200).to_dict()
    study["name"] = study["firm"]["name"] = study["suppliers"][1]["country"] = "<script>alert(2)</script>"
    study["scenarios"] = [{"name": name, "probability": 0.1, "remaining_capacity": {name: 0.1}} for name in HOSTILE]
    return parse_study(study)


_SPREAD = [(22, 114), (20, -103), (51, 17)]
EDGES = {
    "one supplier": lambda: on_globe([(22, 114)]),
    "one place": lambda: on_globe([(48, 9)] * 4, settings={"min_suppliers": 3}),
    "date line": lambda: on_globe([(-18, 178), (-14, -172), (-37, 175), (21, -158)], firm=(-21, -175)),
    "poles": lambda: on_globe([(90, 180), (-90, -180)], firm=(0, 0)),
    "zero capacity": lambda: on_globe(_SPREAD, settings={"demand": 100}, capacity=0),
    "huge capacity": lambda: on_globe(_SPREAD, settings={"demand": 100}, capacity=1e9),
    "millions": lambda: on_globe(_SPREAD, unit_price=4e6),
    "tiny units": lambda: on_globe(_SPREAD, settings={"demand": 0.002}, unit_price=0.003),
    "no risk": lambda: on_globe(_SPREAD, disruption_rate=0),
    "certain disruption": lambda: on_globe(_SPREAD, disruption_probability=1, remaining_capacity=0),
    "free": lambda: on_globe([(48, 9)], settings={"threshold": 0}, unit_price=0, connection_cost=0, disruption_rate=0),
    "long plan": lambda: on_globe(_SPREAD[:2], settings={"periods": 104}),
    "planar": lambda: case("by-hand"),
    "hostile": hostile,
}


@cache
def solved(name):
    """A study of EDGES, or "twenty" with one sampled portfolio, and its front."""
    if name != "twenty":
        study = EDGES[name]()
        return study, solve(study)
    points = [(-40 + 23 * i % 100, -170 + 17 * i) for i in range(20)]
    study = on_globe(points, settings={"max_suppliers": 20, "demand": 1500, "periods": 3}, capacity=100)
    return study, Front("approximate", (evaluate(study, list(study.positions)),), notes=("Costs are sampled.",))
