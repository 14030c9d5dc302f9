"""A rule is stated once: the model, the search and the check of a portfolio all follow its conditions."""

import pytest

from core import evaluate, solve
from core.analysis.picking import broken_rules
from core.study import rules
from core.study.conditions import Count
from tests.random_studies import price_all
from tests.studies import case


@pytest.mark.parametrize("method", ["search", "augmecon"])
def test_a_new_rule_needs_only_its_conditions(method, monkeypatch):
    study = case("over-time-quote-sheet")
    abroad = tuple(study.positions[name] for name in ("Polform Sp. z o.o.", "Buckeye Molding"))
    new = rules.Rule("One of two", "drop it", "settings", "", conditions=(Count("One of two", abroad, least=1),))
    monkeypatch.setattr(rules, "_group_rules", lambda study: [new])
    (plan,) = solve(study, method=method, max_tail_cost=float("inf")).portfolios
    allowed = [priced for members, priced in price_all(study).items() if set(members) & set(abroad)]
    assert plan.suppliers == min(allowed, key=lambda priced: priced.total_cost).suppliers
    (problem,) = broken_rules(study, evaluate(study, ["Plasticos del Norte"]))
    assert str(problem) == "One of two: it has 0 from there; the limit is 1."
