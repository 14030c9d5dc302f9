"""Portfolios that the analyst asks for: a hand-picked one, or the best that include a given supplier."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from ..front.solve import evaluate
from ..model.portfolio import Portfolio
from ..places.distance import distances
from ..study import InputError, Problem, Settings, Study, Supplier, specs
from ..study.edit import require_names
from ..study.parse import parse_study
from ..study.problems import some
from ..study.rules import rules_of, without
from .accounts import paid_once

_SLACK = 1e-9


def hand_picked(study: Study, names: Sequence[str]) -> tuple[Study, Portfolio, list[Problem]]:
    """The study that it could be priced under, the portfolio, and the rules that it breaks.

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
    """The rules of selection and the budget that a portfolio breaks, and those on shares if they are given."""
    found = [*_selection(study, portfolio), *_separation(study, portfolio.suppliers)]
    for group in study.groups:
        for value, positions in study.members(group).items():
            inside = [name for name in portfolio.suppliers if study.positions[name] in positions]
            place = f"Limit for {group.column} “{value}”"
            if group.max_suppliers is not None and len(inside) > group.max_suppliers:
                found.append(Problem(place, f"it has {len(inside)} from there; the limit is {group.max_suppliers}."))
            held = sum(shares[name] for name in inside) if shares else 0.0
            if group.max_share is not None and held > group.max_share + _SLACK:
                found.append(Problem(place, f"the group has {held:.1%} of demand; the limit is {group.max_share:.1%}."))
    for name, share in (shares or {}).items():
        for field, sign in (("min_share", -1), ("max_share", 1)):
            if (limit := getattr(study.supplier(name), field)) is not None and sign * (share - limit) > _SLACK:
                label = specs(Supplier)[field].label
                found.append(Problem(label, f"“{name}” has {share:.1%} of demand; the limit is {limit:.1%}."))
    return found


def requiring(study: Study, name: str) -> Study:
    """The study in which every portfolio includes this supplier. Every other value stays as it is."""
    return _marking(study, name, primary=True, excluded=False)


def excluding(study: Study, name: str) -> Study:
    return _marking(study, name, primary=False, excluded=True)


def _marking(study: Study, name: str, **flags: bool) -> Study:
    require_names("supplier", [name], study.positions)
    data = study.to_dict(mark_assumed=False)
    data["suppliers"][study.positions[name]] |= flags
    return parse_study(data)


def _selection(study: Study, portfolio: Portfolio) -> Iterator[Problem]:
    settings, names, fields = study.settings, portfolio.suppliers, specs(Settings) | specs(Supplier)
    if missing := [s.name for s in study.suppliers if s.primary and s.name not in names]:
        yield Problem(fields["primary"].label, f"it leaves out {some(missing)}.")
    if barred := [name for name in names if study.supplier(name).excluded]:
        yield Problem(fields["excluded"].label, f"it includes {some(barred)}.")
    if len(names) > settings.max_suppliers:
        yield Problem(fields["max_suppliers"].label, f"it has {len(names)}; the limit is {settings.max_suppliers}.")
    if len(names) < (settings.min_suppliers or 1):
        yield Problem(fields["min_suppliers"].label, f"it has {len(names)}; the limit is {settings.min_suppliers}.")
    if settings.budget is not None and (spent := paid_once(study, portfolio)) > settings.budget * (1 + 1e-6):
        yield Problem(fields["budget"].label, f"it invests {spent:,.9g}; the limit is {settings.budget:,.12g}.")


def _separation(study: Study, names: Sequence[str]) -> Iterator[Problem]:
    points = [study.supplier(name).point or (0.0, 0.0) for name in names]
    apart, least = distances(points, points, planar=study.planar), study.settings.min_separation
    for (a, first), (b, second) in combinations(enumerate(names), 2):
        if apart[a, b] < least * (1 - _SLACK):
            gap = f"{apart[a, b]:,.5g}{'' if study.planar else ' km'}"
            message = f"“{first}” and “{second}” are {gap} apart; the limit is {least:,.12g}."
            yield Problem(specs(Settings)["min_separation"].label, message)
