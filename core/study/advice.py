"""What a valid study still needs before it can be solved, and what to know of it and of its award."""

from collections.abc import Mapping, Sequence
from typing import Literal

from . import limits
from .problems import BY_COMMAND, Problem, some
from .schema import Study
from .sections import Supplier
from .sense import warnings
from .units import figure, horizon_text

__all__ = [
    "below_minimum_order",
    "missing_for",
    "missing_rates",
    "obstacles",
    "time_limit_problems",
    "usual_front",
    "warnings",
]


def obstacles(study: Study, against: str = "segregation") -> list[Problem]:
    """What is missing from a draft for this front. Rules that cannot all hold are found by solving."""
    candidates = [supplier for supplier in study.suppliers if not supplier.excluded]
    found = missing_for(study, candidates, apart=against == "segregation" or study.settings.min_separation > 0)
    if not study.suppliers:
        found.insert(0, Problem("Suppliers", "there are none yet. Upload a list, or add some on the map."))
    if min(study.settings.max_suppliers, len(candidates)) > limits.SELECTED:
        found.append(Problem("Most suppliers", f"a portfolio holds at most {limits.SELECTED}. Lower max_suppliers."))
    return found


def usual_front(study: Study) -> Literal["segregation", "tail"]:
    """What cost is traded against where nobody says: the paper's segregation, unless places are missing for it."""
    return "tail" if any(s.point is None and not s.excluded for s in study.suppliers) else "segregation"


def missing_for(study: Study, suppliers: Sequence[Supplier], *, apart: bool = False) -> list[Problem]:
    """The places and exchange rates that pricing these suppliers needs; with `apart`, their distances too."""
    found = []
    by_distance = [s for s in suppliers if s.freight is None] if study.settings.transport_cost else []
    if study.firm.point is None and (by_distance or not (study.suppliers or study.settings.period)):
        found.append(Problem("Firm", f"it has no place yet. Place it on the map.{BY_COMMAND}give --firm LAT,LON."))
    footprints = any(hazard.radius is not None for hazard in study.hazards)
    needs = {
        "transport by distance (ε)": by_distance,
        "a hazard's footprint": suppliers if footprints else [],
        "the historical record": suppliers if study.history.on else [],
        "the minimum separation" if study.settings.min_separation else "segregation": suppliers if apart else [],
    }
    lacking = {use: [s.name for s in users if s.point is None] for use, users in needs.items()}
    if uses := [use for use, names in lacking.items() if names]:
        unplaced = list(dict.fromkeys(name for names in lacking.values() for name in names))
        way_out = ", and --against tail needs no places" * (uses == ["segregation"])
        cause = f"no place is known for {some(unplaced)}, which {' and '.join(uses)} need{'s' * (len(uses) == 1)}"
        remedy = f"Place, exclude or remove them.{BY_COMMAND}--choose unplaced=exclude leaves them out of a table"
        found.append(Problem("Suppliers", f"{cause}. {remedy}{way_out}."))
    for code in missing_rates(study, suppliers):
        quoted = some([s.name for s in suppliers if s.currency == code], 3)
        own = study.currency or "the study's currency"
        naming, flag = ("", "") if study.currency else (", and name that currency", " --set currency=CODE")
        remedy = f"Enter what 1 {code} is worth in {own}{naming}.{BY_COMMAND}give --rate {code}=VALUE{flag}."
        found.append(Problem("Exchange rates", f"there is none for {code}, the currency of {quoted}. {remedy}"))
    return found


def missing_rates(study: Study, suppliers: Sequence[Supplier]) -> list[str]:
    return sorted({s.currency for s in suppliers if s.currency and study.exchange_rate(s) is None})


def time_limit_problems(seconds: float | None) -> list[Problem]:
    if seconds is None or seconds > 0:
        return []
    return [Problem("Time limit", f"{seconds:g} is out of range. Give a number of seconds above 0.")]


def below_minimum_order(study: Study, normal_share: Mapping[str, float]) -> list[Problem]:
    """The suppliers whose whole award is less than one minimum order. One that only stands by has no award."""
    settings, found = study.settings, []
    span = horizon_text(study) or f"in {settings.periods} periods"
    for name, share in normal_share.items():
        units = share * settings.demand * (settings.periods + settings.quiet_periods)
        least = study.supplier(name).minimum_order or 0
        if share > 1e-6 and units < least * (1 - 1e-6):
            message = (
                f"its award of {figure(units)} units {span} is below its minimum order (MOQ) of {figure(least)}. "
                "Ask it for a smaller lot, or give it a minimum share."
            )
            found.append(Problem(f"Supplier “{name}”", message))
    return found
