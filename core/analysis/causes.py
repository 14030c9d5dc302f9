"""Where disruption comes from: for each supplier, and for one scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..history.perils import perils_of
from ..scenarios.build import listed_scenarios
from ..scenarios.independent import own_probabilities
from ..scenarios.inference import active_chances, joint_posterior
from ..scenarios.network import hit_probabilities, network_of
from ..scenarios.source import Floats
from ..study import Study
from .risk import supposing


@dataclass(frozen=True)
class Origins:
    """The chance that each cause strikes each supplier. Hazards can strike together, so their chances overlap."""

    events: tuple[str, ...]  # the study's hazards, and recorded perils, or its listed scenarios
    own: Floats  # [supplier]
    by_event: Floats  # [event, supplier]


@dataclass(frozen=True)
class Cause:
    """The likeliest reason why some suppliers are down."""

    event: str | None  # a hazard, a peril or a listed scenario; None for a disruption of the supplier's own
    suppliers: tuple[str, ...]
    probability: float  # that it struck each of them; the least of these, if they differ


def event_probabilities(study: Study) -> dict[str, float]:
    """The chance of each hazard or listed scenario, given the evidence."""
    if study.scenarios:
        chances = listed_scenarios(study)[1][:-1]
    else:
        network = network_of(study, hit_probabilities(study), study.evidence)
        chances = active_chances(network, network.hazards)
    names = [scenario.name for scenario in study.scenarios] or [hazard.name for hazard in study.hazards]
    return dict(zip(names, chances.tolist(), strict=True))


def origins(study: Study) -> Origins:
    events = event_probabilities(study)
    chances = np.array(list(events.values()))[:, None]
    if study.scenarios:
        return Origins(tuple(events), np.zeros(len(study.suppliers)), chances * (listed_scenarios(study)[0][:-1] < 1))
    hits = hit_probabilities(study)
    own, by_event = own_probabilities(study), np.vstack([chances * hits, *_by_peril(study, hits)])
    known = [study.positions[name] for name in study.evidence.suppliers]
    own[known], by_event[:, known] = 0, 0
    for supplier, blows in _blows(study, hits).items():
        own[supplier] = blows.pop(None)
        for hazard, chance in blows.items():
            by_event[hazard, supplier] = chance
    return Origins(_events(study), own, by_event)


def probable_causes(study: Study, suppliers: Sequence[str], remaining: Floats) -> list[list[Cause]]:
    """For each possible row of τ [S, k] of these suppliers, what most probably struck those that are down."""
    members = [study.positions[name] for name in suppliers]
    if study.scenarios:
        listed, probability = listed_scenarios(study)
        weights = [probability * (listed[:, members] == row).all(axis=1) for row in remaining]
        return [
            [Cause(study.scenarios[weight.argmax()].name, down, float(weight.max() / weight.sum()))] if down else []
            for row, weight in zip(remaining, weights, strict=True)
            for down in [tuple(name for name, left in zip(suppliers, row, strict=True) if left < 1)]
        ]
    hits = hit_probabilities(study)
    return [_hazard_causes(study, hits, dict(zip(suppliers, row, strict=True))) for row in remaining]


def _events(study: Study) -> tuple[str, ...]:
    return *(hazard.name for hazard in study.hazards), *(peril.label for peril in perils_of(study))


def _by_peril(study: Study, hits: Floats) -> Iterator[Floats]:
    """For each recorded peril, the chance that it stops each supplier, given the evidence."""
    if not study.history.on:
        return
    from ..scenarios.recorded import stoppages_given

    network, everyone = network_of(study, hits, study.evidence), np.arange(len(study.suppliers))
    for row, peril in enumerate(perils_of(study), len(study.hazards)):
        stoppages = stoppages_given(study, [peril])
        if row not in network.perils:
            yield -np.expm1(-stoppages.means)
            continue
        variable, struck = network.perils[row]
        posterior = joint_posterior(network, next(p for p in network.parts([variable]) if variable in p), [variable])
        up, down = np.split(stoppages.chances(np.column_stack([np.tile(struck, (len(everyone), 1)), everyone])), 2)
        yield posterior @ (down / np.maximum(up + down, 1e-300))


def _hazard_causes(study: Study, hits: Floats, remaining: dict[str, float]) -> list[Cause]:
    # A supplier that loses no capacity when disrupted does not show whether it was.
    seen = {name: bool(left < 1) for name, left in remaining.items() if study.supplier(name).remaining_capacity < 1}
    blows = _blows(supposing(study, suppliers=seen), hits)
    blamed: dict[int | str, dict[str, float]] = {}  # by hazard, or by supplier for a disruption of its own
    for name in (name for name, down in seen.items() if down):
        hazard, chance = max(blows[study.positions[name]].items(), key=lambda blow: blow[1])
        blamed.setdefault(name if hazard is None else hazard, {})[name] = chance
    causes = [
        Cause(_events(study)[key] if isinstance(key, int) else None, tuple(struck), min(struck.values()))
        for key, struck in blamed.items()
    ]
    return sorted(causes, key=lambda cause: (-len(cause.suppliers), -cause.probability))


def _blows(study: Study, hits: Floats) -> dict[int, dict[int | None, float]]:
    """For each supplier that is known to be down, the chance that each hazard struck it, or (None) its own trouble."""
    if not any(study.evidence.suppliers.values()):
        return {}
    network = network_of(study, hits, study.evidence, explain=True)
    variables = [variable for blows in network.blows.values() for variable in blows.values()]
    chances = dict(zip(variables, active_chances(network, variables).tolist(), strict=True))
    return {i: {hazard: chances[variable] for hazard, variable in blows.items()} for i, blows in network.blows.items()}
