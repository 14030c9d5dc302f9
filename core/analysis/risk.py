"""How likely suppliers are to be disrupted, alone and together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import expm1, log1p
from typing import Any

import numpy as np

from ..scenarios.build import source_of
from ..scenarios.source import Flags, Floats, Ints, Source, UpOrDown, down_patterns
from ..study import Evidence, Problem, Study, durations, refusal
from ..study.edit import require_names
from ..study.problems import some
from .distribution import chance_in_horizon

_MOST_NAMED = 20  # 2^20 scenarios
_CELLS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Pair:
    """Two suppliers that fail together more often than they would by chance."""

    first: str
    second: str
    together: float  # the chance that they are struck together at some time within the horizon
    by_chance: float  # the same, if they failed independently


def risk(study: Study, suppliers: Sequence[str] = (), given: Sequence[str] = ()) -> dict[str, Any]:
    """Work out how likely suppliers are to be disrupted within the horizon.

    Args:
        study: The study.
        suppliers: Names of suppliers whose joint scenarios are wanted.
        given: Names of hazards that are supposed to have happened, on top of the study's own evidence.

    Returns:
        "marginals", each supplier's probability; "scenarios", the possible sets of the named suppliers that are
        disrupted, likeliest first; and with recorded history "rates", the stoppages a year by peril and supplier. In a
        study over time, the suppliers of a scenario are each disrupted at some time, not necessarily together.

    Raises:
        InputError: If a name is unknown, the evidence is impossible, or too many suppliers are named.
    """
    require_names("supplier", suppliers, study.positions)
    study = supposing(study, hazards=dict.fromkeys(given, True))
    members = sorted({study.positions[name] for name in suppliers})
    scenarios = []
    if members:
        names = np.array([study.suppliers[i].name for i in members], dtype=object)
        down, probability = _failure_patterns(study, members)
        order = np.argsort(-probability, kind="stable")[: np.count_nonzero(probability)]
        scenarios = [{"disrupted": names[down[s]].tolist(), "probability": float(probability[s])} for s in order]
    marginals = dict(zip(study.positions, disruption_probabilities(study).tolist(), strict=True))
    return {"marginals": marginals, "scenarios": scenarios} | ({"rates": rates(study)} if study.history.on else {})


def rates(study: Study) -> dict[str, dict[str, float]]:
    """Return, by recorded peril, the stoppages a year of each supplier that has a place."""
    from ..history.perils import perils_of

    return {
        peril.name: {s.name: rate for s, rate in zip(study.suppliers, peril.rates.tolist(), strict=True) if s.point}
        for peril in perils_of(study)
    }


def unplaced_notes(study: Study) -> list[Problem]:
    """Warn of suppliers whose risk is understated, because a footprint or the record needs a place to reach them."""
    uses = ["the historical record"] if study.history.on else []
    if any(hazard.radius is not None for hazard in study.hazards):
        uses.append("a hazard's footprint")
    names = [supplier.name for supplier in study.suppliers if supplier.point is None]
    if not (uses and names):
        return []
    cause = f"no place is known for {some(names, 20)}, so their risk leaves out {' and '.join(uses)}"
    return [Problem("Suppliers", f"{cause}. Give them a town or coordinates.", code="unplaced", names=tuple(names))]


def supposing(
    study: Study, *, hazards: Mapping[str, bool] | None = None, suppliers: Mapping[str, bool] | None = None
) -> Study:
    """Return the study with more evidence. Impossible evidence raises only once probabilities are asked for."""
    if not (hazards or suppliers):
        return study
    require_names("hazard", hazards or {}, [hazard.name for hazard in study.hazards])
    require_names("supplier", suppliers or {}, study.positions)
    known = study.evidence
    more = Evidence(hazards={**known.hazards, **(hazards or {})}, suppliers={**known.suppliers, **(suppliers or {})})
    return replace(study, evidence=more)


def without_evidence(study: Study) -> Study:
    """Return the study with nothing supposed."""
    return replace(study, evidence=Evidence()) if suppositions(study) else study


def suppositions(study: Study) -> list[str]:
    """Word the study's evidence as clauses, such as "Typhoon has happened"."""
    known = study.evidence
    return [f"{name} has {'' if happened else 'not '}happened" for name, happened in known.hazards.items()] + [
        f"{name} is {'down' if down else 'running'}" for name, down in known.suppliers.items()
    ]


def disruption_probabilities(study: Study, window: float = 1.0) -> Floats:
    """Return each supplier's chance of a disruption from any cause, within this part of the horizon."""
    return _all_down(source_of(study, window), np.arange(len(study.suppliers))[:, None])


def pairs(study: Study, members: Sequence[int]) -> list[Pair]:
    """Return the pairs among these suppliers, given by position, that tend to fail together, closest tie first."""
    window, chosen = durations.window(study), np.array(members, dtype=np.intp)
    couples = chosen[np.column_stack(np.triu_indices(len(chosen), 1))]
    together = _all_down(source_of(study, window), couples)
    by_chance = disruption_probabilities(study, window)[couples].prod(axis=1)
    linked = np.flatnonzero(together > by_chance * (1 + 1e-9))
    names = list(study.positions)
    return [
        Pair(
            first=names[couples[row, 0]],
            second=names[couples[row, 1]],
            together=chance_in_horizon(float(together[row]), window),
            by_chance=chance_in_horizon(float(by_chance[row]), window),
        )
        for row in linked[np.argsort((by_chance - together)[linked], kind="stable")]
    ]


def chance_within(horizon: float, return_period: float) -> float:
    """Return the chance within `horizon` years of a random event that comes once in `return_period` years."""
    return -expm1(-horizon / return_period)


def return_period(horizon: float, chance: float) -> float | None:
    """Return the inverse of `chance_within`, or None for something impossible or certain."""
    return -horizon / log1p(-chance) if 0 < chance < 1 else None


def _all_down(source: Source, groups: Ints) -> Floats:
    """For each row of suppliers' positions, return the probability that all of them are disrupted."""
    step = max(1, _CELLS_AT_ONCE // source.rows(groups.shape[1]))
    chances = np.empty(len(groups))
    for start in range(0, len(groups), step):
        rows = slice(start, start + step)
        if isinstance(source, UpOrDown):
            chances[rows] = source.joint(groups[rows])[:, -1]
        else:
            remaining, probability = source.batch(groups[rows])
            chances[rows] = ((remaining < 1).all(axis=2) * probability).sum(axis=1)
    return np.minimum(chances, 1)


def _failure_patterns(study: Study, members: list[int]) -> tuple[Flags, Floats]:
    """Return who is disrupted, however hard, as [pattern, member], and each pattern's probability."""
    source = source_of(study)
    if not isinstance(source, UpOrDown):
        patterns = source.patterns(members)
        down, inverse = np.unique(patterns.remaining < 1, axis=0, return_inverse=True)
        return down, np.bincount(inverse.ravel(), patterns.probability).astype(float)
    if len(members) > _MOST_NAMED:
        raise refusal("Suppliers", f"{len(members)} have too many scenarios to list. Name at most {_MOST_NAMED}.")
    return down_patterns(len(members)), source.joint(np.array([members], dtype=np.intp))[0]
