"""What a valid study still needs before it can be solved, and warnings about it and its award."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from . import limits
from .problems import Problem, some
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
    """Return what a draft lacks before the front against "segregation" or "tail" can be solved.

    Rules that cannot all hold are not among them: those are found by solving.
    """
    candidates = study.candidates
    found = missing_for(study, candidates, apart=against == "segregation" or study.settings.min_separation > 0)
    if not study.suppliers:
        found.insert(0, Problem("Suppliers", "there are none yet. Upload a list, or add some on the map."))
    if min(study.settings.max_suppliers, len(candidates)) > limits.SELECTED:
        found.append(Problem("Most suppliers", f"a plan holds at most {limits.SELECTED}. Lower max_suppliers."))
    return found


def usual_front(study: Study) -> Literal["segregation", "tail"]:
    """Return what cost is traded against by default: the paper's segregation, unless a candidate has no place."""
    return "tail" if any(supplier.point is None for supplier in study.candidates) else "segregation"


def missing_for(study: Study, suppliers: Sequence[Supplier], *, apart: bool = False) -> list[Problem]:
    """Return the places and exchange rates that are missing for pricing these suppliers.

    With `apart`, the distances between them are needed too. The problems have the codes "unplaced_firm", "unplaced"
    and "missing_rate"; the last two name their suppliers.
    """
    rates = [_rate_problem(study, suppliers, code) for code in missing_rates(study, suppliers)]
    return [*_missing_places(study, suppliers, apart), *rates]


def _missing_places(study: Study, suppliers: Sequence[Supplier], apart: bool) -> Iterator[Problem]:
    settings = study.settings
    by_distance = [s for s in suppliers if s.freight is None] if settings.transport_cost else []
    is_empty_paper_study = not (study.suppliers or settings.period)
    if study.firm.point is None and (by_distance or is_empty_paper_study):
        hint = "On the command line, give --firm LAT,LON."
        yield Problem("Firm", "it has no place yet. Place it on the map.", code="unplaced_firm", hint=hint)
    footprints = any(hazard.radius is not None for hazard in study.hazards)
    needs = {
        "transport by distance (ε)": by_distance,
        "a hazard's footprint": suppliers if footprints else [],
        "the historical record": suppliers if study.history.on else [],
        "the minimum separation" if settings.min_separation else "segregation": suppliers if apart else [],
    }
    lacking = {use: [s.name for s in placed if s.point is None] for use, placed in needs.items()}
    if uses := [use for use, names in lacking.items() if names]:
        unplaced = tuple(dict.fromkeys(name for names in lacking.values() for name in names))
        verb = "needs" if len(uses) == 1 else "need"
        text = f"no place is known for {some(unplaced)}, which {' and '.join(uses)} {verb}."
        hint = "On the command line, --choose unplaced=exclude leaves them out of a table"
        hint += ", and --against tail needs no places." if uses == ["segregation"] else "."
        yield Problem("Suppliers", f"{text} Place, exclude or remove them.", code="unplaced", names=unplaced, hint=hint)


def _rate_problem(study: Study, suppliers: Sequence[Supplier], code: str) -> Problem:
    names = tuple(supplier.name for supplier in suppliers if supplier.currency == code)
    if study.currency:
        remedy, flags = f"Enter what 1 {code} is worth in {study.currency}.", f"--rate {code}=VALUE"
    else:
        remedy = f"Enter what 1 {code} is worth in the study's currency, and name that currency."
        flags = f"--rate {code}=VALUE --set currency=CODE"
    return Problem(
        "Exchange rates",
        f"there is none for {code}, the currency of {some(names, 3)}. {remedy}",
        code="missing_rate",
        field="exchange_rates",
        names=names,
        hint=f"On the command line, give {flags}.",
    )


def missing_rates(study: Study, suppliers: Sequence[Supplier]) -> list[str]:
    """Return the codes of the currencies that these suppliers quote in and the study has no exchange rate for."""
    return sorted({s.currency for s in suppliers if s.currency and study.exchange_rate(s) is None})


def time_limit_problems(seconds: float | None) -> list[Problem]:
    """Return a problem if a time limit is given and is not above 0."""
    if seconds is None or seconds > 0:
        return []
    return [Problem("Time limit", f"{seconds:g} is out of range. Give a number of seconds above 0.")]


def below_minimum_order(study: Study, normal_share: Mapping[str, float]) -> list[Problem]:
    """Return a warning for each supplier whose award over the horizon is less than its minimum order.

    `normal_share` is the award, by supplier's name. A supplier that only stands by has no award, and gets no warning.
    """
    settings, found = study.settings, []
    span = horizon_text(study) or f"in {settings.periods} periods"
    for name, share in normal_share.items():
        units = share * settings.demand * settings.horizon_periods
        least = study.supplier(name).minimum_order or 0
        if share > 1e-6 and units < least * (1 - 1e-6):
            message = (
                f"its award of {figure(units)} units {span} is below its minimum order (MOQ) of {figure(least)}. "
                "Ask it for a smaller lot, or give it a minimum share."
            )
            found.append(Problem(f"Supplier “{name}”", message, code="below_minimum_order", names=(name,)))
    return found
