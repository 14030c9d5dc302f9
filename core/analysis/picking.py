"""Portfolios that the analyst asks for: a hand-picked one, or the best that include a given supplier."""

from collections.abc import Mapping, Sequence

from ..front.solve import evaluate
from ..model.portfolio import Portfolio
from ..study import InputError, Problem, Settings, Study, Supplier, specs
from ..study.edit import require_names
from ..study.parse import parse_study
from ..study.rules import rules_of, without
from .accounts import paid_once


def hand_picked(study: Study, names: Sequence[str]) -> tuple[Study, Portfolio, list[Problem]]:
    """Price the named suppliers. Return the study that was used, the portfolio, and the rules that it breaks.

    A budget or minimum shares that these suppliers cannot meet are lifted, so that there is always a price.
    """
    rules = rules_of(study)
    for fields in ((), ("budget",), ("min_share", "max_share"), ("budget", "min_share", "max_share")):
        lifted = [rule for rule in rules if rule.field in fields]
        relaxed = without(study, lifted) if lifted else study
        try:
            portfolio = evaluate(relaxed, names)
        except InputError as error:
            refused = error
            continue
        problems = broken_rules(study, portfolio)
        if "min_share" in fields:
            message = "these suppliers cannot all be given theirs, so it is priced without the suppliers' share rules."
            problems.append(Problem(specs(Supplier)["min_share"].label, message))
        return relaxed, portfolio, problems
    raise refused


def broken_rules(study: Study, portfolio: Portfolio, shares: Mapping[str, float] | None = None) -> list[Problem]:
    """Return how a portfolio breaks the rules of selection and the budget, and those on shares if `shares` is given."""
    selected = [study.positions[name] for name in portfolio.suppliers]
    award = {study.positions[name]: share for name, share in (shares or {}).items()}
    problems = [
        Problem(condition.place, breach, field=rule.field)
        for rule in rules_of(study)
        for condition in rule.conditions
        for breach in condition.breaches(study, selected, award)
    ]
    budget, spent = study.settings.budget, paid_once(study, portfolio)
    if budget is not None and spent > budget * (1 + 1e-6):
        message = f"it invests {spent:,.9g}; the limit is {budget:,.12g}."
        problems.append(Problem(specs(Settings)["budget"].label, message, field="budget"))
    return problems


def requiring(study: Study, name: str) -> Study:
    """Return the study with this supplier as a primary. Every other value stays as it is."""
    return _marking(study, name, primary=True, excluded=False)


def excluding(study: Study, name: str) -> Study:
    """Return the study with this supplier excluded. Every other value stays as it is."""
    return _marking(study, name, primary=False, excluded=True)


def _marking(study: Study, name: str, **flags: bool) -> Study:
    require_names("supplier", [name], study.positions)
    data = study.to_dict(mark_assumed=False)
    data["suppliers"][study.positions[name]] |= flags
    return parse_study(data)
