"""What a valid study still needs before it can be solved, and what in it makes no business sense."""

from collections.abc import Iterator, Sequence
from math import exp

from . import limits
from .landed import landed_costs
from .parts import Group, Supplier
from .problems import Problem, some
from .schema import Study


def obstacles(study: Study, against: str = "segregation") -> list[Problem]:
    """What is missing from a draft for this front. Rules that cannot all hold are found by solving."""
    candidates = [supplier for supplier in study.suppliers if not supplier.excluded]
    found = missing_for(study, candidates, apart=against == "segregation" or study.settings.min_separation > 0)
    if not study.suppliers:
        found.insert(0, Problem("Suppliers", "there are none yet. Upload a list, or add some on the map."))
    if min(study.settings.max_suppliers, len(candidates)) > limits.SELECTED:
        found.append(Problem("Most suppliers", f"a portfolio holds at most {limits.SELECTED}. Lower max_suppliers."))
    return found


def missing_for(study: Study, suppliers: Sequence[Supplier], *, apart: bool = False) -> list[Problem]:
    """The places and exchange rates that pricing these suppliers needs; with `apart`, their distances too."""
    found = []
    by_distance = [s for s in suppliers if s.freight is None] if study.settings.transport_cost else []
    if study.firm.point is None and (by_distance or not (study.suppliers or study.settings.period)):
        found.append(Problem("Firm", "it has no place yet. Place it on the map, or give --firm LAT,LON to a command."))
    footprints = any(hazard.radius is not None for hazard in study.hazards)
    needs = {
        "transport by distance (ε)": by_distance,
        "a hazard's footprint": suppliers if footprints else [],
        "the minimum separation" if study.settings.min_separation else "segregation": suppliers if apart else [],
    }
    lacking = {use: [s.name for s in users if s.point is None] for use, users in needs.items()}
    if uses := [use for use, names in lacking.items() if names]:
        unplaced = list(dict.fromkeys(name for names in lacking.values() for name in names))
        way_out = " Cost against a bad year's cost (--against tail) needs no places." * (uses == ["segregation"])
        cause = f"no place is known for {some(unplaced)}, which {' and '.join(uses)} need{'s' * (len(uses) == 1)}"
        found.append(Problem("Suppliers", f"{cause}. Place, exclude or remove them.{way_out}"))
    for code in missing_rates(study, suppliers):
        quoted = some([s.name for s in suppliers if s.currency == code], 3)
        own = study.currency or "the study's currency"
        remedy = f"Enter what 1 {code} is worth in {own}, or give --rate {code}=VALUE to a command."
        remedy += "" if study.currency else " Name the study's currency too, as in --set currency=USD."
        found.append(Problem("Exchange rates", f"there is none for {code}, the currency of {quoted}. {remedy}"))
    return found


def missing_rates(study: Study, suppliers: Sequence[Supplier]) -> list[str]:
    return sorted({s.currency for s in suppliers if s.currency and study.exchange_rate(s) is None})


def time_limit_problems(seconds: float | None) -> list[Problem]:
    if seconds is None or seconds > 0:
        return []
    return [Problem("Time limit", f"{seconds:g} is out of range. Give a number of seconds above 0.")]


def warnings(study: Study) -> list[Problem]:
    """Inputs that can be solved, but that are probably not what was meant."""
    candidates = [supplier for supplier in study.suppliers if not supplier.excluded]
    checks = (_cheap_shortage, _normal_shortage, _unused_groups, _current_shares, _no_risk, _idle_costs)
    return [problem for check in checks for problem in check(study, candidates)] if candidates else []


def _cheap_shortage(study: Study, candidates: list[Supplier]) -> Iterator[Problem]:
    settings = study.settings
    defect_cost = settings.defect_cost / (settings.demand if settings.as_published else 1)
    dear = [
        s.name
        for s, landed in zip(candidates, landed_costs(study, candidates), strict=True)
        if landed and landed.total + defect_cost * s.defect_rate > settings.shortage_cost
    ]
    if dear:
        who = "any supplier" if len(dear) == len(candidates) else some(dear, 3)
        yield Problem(
            "Shortage cost (φ)",
            f"going short ({settings.shortage_cost:,.10g} a unit) costs less than buying from {who}, so demand may be "
            "left unmet on purpose. Raise it to what a missing unit really costs you.",
        )


def _normal_shortage(study: Study, candidates: list[Supplier]) -> Iterator[Problem]:
    settings = study.settings

    def most(shares: list[tuple[float, bool]]) -> float:
        ranked = sorted(shares, key=lambda entry: (entry[1], entry[0]), reverse=True)
        return sum(share for share, _ in ranked[: settings.max_suppliers])

    able = {s.name: (s.capacity + s.max_expansion) / settings.demand for s in candidates}
    allowed = {s.name: min(able[s.name], 1 if s.max_share is None else s.max_share) for s in candidates}
    if (cover := most([(able[s.name], s.primary) for s in candidates])) < 1 - 1e-9:
        yield Problem(
            "Demand (D)",
            f"the largest portfolio covers only {cover:.1%} of it, so there is a shortage even in normal times. "
            "Check the units of demand and capacity, or allow more suppliers.",
        )
        return
    cover = most([(allowed[s.name], s.primary) for s in candidates])
    for group in study.groups:
        cover = min(cover, most([(share, False) for share in _shares_under(study, group, allowed)]))
    if cover < 1 - 1e-9:
        yield Problem(
            "Sourcing rules",
            f"they let a portfolio cover at most {cover:.1%} of demand, which forces a shortage in normal times. "
            "Raise a maximum share, or allow more suppliers.",
        )


def _shares_under(study: Study, group: Group, allowed: dict[str, float]) -> list[float]:
    """What each candidate can add to the cover of demand when its group is filled largest first."""
    shares = dict(allowed)
    for positions in study.members(group).values():
        names = sorted({study.suppliers[i].name for i in positions} & allowed.keys(), key=lambda n: -allowed[n])
        room = 1.0 if group.max_share is None else group.max_share
        for count, name in enumerate(names):
            shares[name] = (
                0 if group.max_suppliers is not None and count >= group.max_suppliers else min(allowed[name], room)
            )
            room -= shares[name]
    return list(shares.values())


def _unused_groups(study: Study, _: list[Supplier]) -> Iterator[Problem]:
    for number, group in enumerate(study.groups, start=1):
        if not study.members(group):
            wanted = "a value" if group.value is None else f"“{group.value}”"
            yield Problem(f"Group {number}", f"no supplier has {wanted} in “{group.column}”. Check the spelling.")


def _current_shares(study: Study, _: list[Supplier]) -> Iterator[Problem]:
    total = sum(supplier.current_share or 0 for supplier in study.suppliers)
    if total and abs(total - 1) > 0.005:
        yield Problem("Current share", f"the shares add up to {total:.1%}. Make them add up to 100%.")


def _no_risk(study: Study, candidates: list[Supplier]) -> Iterator[Problem]:
    own = any(s.disruption_rate if s.disruption_probability is None else s.disruption_probability for s in candidates)
    if not (own or study.hazards or study.scenarios):
        yield Problem("Disruption rate (λ)", "no supplier can be disrupted, so backups are worthless. Set some rates.")


def _idle_costs(study: Study, candidates: list[Supplier]) -> Iterator[Problem]:
    settings = study.settings
    costly = [s for s in candidates if s.disruption_cost and "disruption_cost" not in s.assumed]
    means = [
        s.disruption_rate * settings.horizon * (s.resource_per_unit if settings.as_published else 1) for s in costly
    ]
    if means and exp(-max(means)) >= settings.confidence:
        yield Problem(
            "Disruption cost (Φ)",
            f"it has no effect, since at a confidence (α) of {100 * settings.confidence:g}% no supplier is budgeted "
            "even one disruption. Raise α, the disruption rates or the risk horizon.",
        )
