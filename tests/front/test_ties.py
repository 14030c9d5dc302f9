"""Equal quotes take no business from today's suppliers, and suppliers that differ never count as equal."""

import pytest

from core import parse_study, solve
from core.front.space import cost_kinds
from core.model.instance import Instance
from core.study import Supplier, specs


def equal_quotes(shares, **settings):
    suppliers = [
        {"name": name, "x": 0, "y": 0, "unit_price": 10, "disruption_rate": 0, "current_share": share}
        for name, share in zip("ABC", shares, strict=True)
    ]
    settings = {"period": "month", "demand": 100, "shortage_cost": 50} | settings
    return parse_study({"firm": {"x": 0, "y": 0}, "settings": settings, "suppliers": suppliers})


@pytest.mark.parametrize("disruptions", ["at_once", "over_time"])
@pytest.mark.parametrize("method", ["search", "augmecon"])
@pytest.mark.parametrize("against", ["segregation", "tail"])
def test_a_tie_keeps_todays_award(disruptions, method, against):
    for shares, most, award in (((0, 0, 1), 1, {"C": 1}), ((0, 0.3, 0.7), 3, {"B": 0.3, "C": 0.7})):
        study = equal_quotes(shares, max_suppliers=most, disruptions=disruptions)
        (plan,) = solve(study, method=method, against=against).portfolios
        assert plan.normal_share == pytest.approx(award)


# These say where a supplier is or what it sold before, and change no cost here.
NO_COST = {"latitude", "longitude", "x", "y", "old_price", "best_year"}


@pytest.mark.parametrize("disruptions", ["at_once", "over_time"])
@pytest.mark.parametrize(
    "field", [name for name, spec in specs(Supplier).items() if spec.numeric and name not in NO_COST]
)
def test_suppliers_that_differ_in_any_figure_are_not_of_one_kind(field, disruptions):
    alike = {"unit_price": 10, "expansion_cost": 1, "max_expansion": 5, "recovery_investment_cost": 1, "lead_time": 0}
    alike |= {"disruption_rate": 1, "disruption_cost": 1, "freight": 0, "connection_cost": 0, "capacity": 100}
    alike |= {"defect_rate": 0, "order_cost": 0}
    if field == "minimum_order" and disruptions == "at_once":
        pytest.skip("at once, an award below it is only pointed out")
    if field == "recovery_resources":
        alike[field] = 100
    other = 50 if field == "recovery_resources" else 0.5
    suppliers = [alike | {"name": "A"}, alike | {"name": "B"}, alike | {"name": "C", field: other}]
    settings = {"period": "month", "demand": 100, "disruptions": disruptions}
    study = parse_study({"settings": settings, "suppliers": suppliers})
    assert cost_kinds(Instance.of(study)).tolist() == [0, 0, 1]
