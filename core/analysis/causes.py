"""Where disruption comes from: for each supplier, and for one scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..history.perils import perils_of
from ..scenarios.build import listed_scenarios, within_window
from ..scenarios.independent import own_probabilities
from ..scenarios.inference import active_chances, joint_posterior
from ..scenarios.network import hit_probabilities, network_of
from ..scenarios.source import Floats
from ..study import Study, durations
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
    """Return the chance of each hazard or listed scenario within the horizon, given the evidence."""
    if study.scenarios:
        chances = listed_scenarios(study)[1][:-1]
    else:
        network = network_of(study, hit_probabilities(study), study.evidence)
        chances = active_chances(network, network.hazards)
    names = [scenario.name for scenario in study.scenarios] or [hazard.name for hazard in study.hazards]
    return dict(zip(names, chances.tolist(), strict=True))


def origins(study: Study) -> Origins:
    """Return the chance that each cause strikes each supplier within the horizon, given the evidence."""
    events = event_probabilities(study)
    chances = np.array(list(events.values()))[:, None]
    if study.scenarios:
        return Origins(tuple(events), np.zeros(len(study.suppliers)), chances * (listed_scenarios(study)[0][:-1] < 1))
    hits = hit_probabilities(study)
    own, by_event = own_probabilities(study), np.vstack([chances * hits, *_by_peril(study, hits)])
    known = [study.positions[name] for name in study.evidence.suppliers]
    own[known], by_event[:, known] = 0, 0
    for supplier, causes in _causes_of_known_failures(study, hits).items():
        own[supplier] = causes.pop(None)
        for hazard, chance in causes.items():
            by_event[hazard, supplier] = chance
    return Origins(_event_names(study), own, by_event)


def probable_causes(study: Study, suppliers: Sequence[str], remaining: Floats) -> list[list[Cause]]:
    """For each possible row of τ [row, supplier], return what most probably struck the suppliers that are down.

    Over time, they are taken to be struck together, which makes a shared cause likelier than it is at once.
    """
    if study.scenarios:
        return [_listed_causes(study, suppliers, row) for row in remaining]
    study = within_window(study, durations.window(study))
    hits = hit_probabilities(study)
    return [_hazard_causes(study, hits, dict(zip(suppliers, row, strict=True))) for row in remaining]


def _listed_causes(study: Study, suppliers: Sequence[str], row: Floats) -> list[Cause]:
    """Return the likeliest listed scenario that leaves the suppliers with this τ, or nothing if none is down."""
    down = tuple(name for name, left in zip(suppliers, row, strict=True) if left < 1)
    if not down:
        return []
    listed, probability = listed_scenarios(study)
    fitting = probability * (listed[:, [study.positions[name] for name in suppliers]] == row).all(axis=1)
    return [Cause(study.scenarios[fitting.argmax()].name, down, float(fitting.max() / fitting.sum()))]


def _event_names(study: Study) -> tuple[str, ...]:
    """Return the names of the hazards, and then of the recorded perils."""
    return *(hazard.name for hazard in study.hazards), *(peril.label for peril in perils_of(study))


def _by_peril(study: Study, hits: Floats) -> Iterator[Floats]:
    """Yield, for each recorded peril, the chance that it stops each supplier, given the evidence."""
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
        # Each supplier is joined with those known to be down, so that its chance can be conditioned on their fate.
        groups = np.column_stack([np.tile(struck, (len(everyone), 1)), everyone])
        up, down = np.split(stoppages.chances(groups), 2)
        yield posterior @ (down / np.maximum(up + down, 1e-300))


def _hazard_causes(study: Study, hits: Floats, remaining: dict[str, float]) -> list[Cause]:
    """Blame each supplier that is down on its likeliest cause, and group those that share one."""
    # A supplier that loses no capacity when disrupted does not show whether it was.
    seen = {name: bool(left < 1) for name, left in remaining.items() if study.supplier(name).remaining_capacity < 1}
    chances = _causes_of_known_failures(supposing(study, suppliers=seen), hits)
    blamed: dict[int | str, dict[str, float]] = {}  # by hazard, or by supplier for a disruption of its own
    for name in (name for name, down in seen.items() if down):
        hazard, chance = max(chances[study.positions[name]].items(), key=lambda cause: cause[1])
        blamed.setdefault(name if hazard is None else hazard, {})[name] = chance
    causes = [
        Cause(_event_names(study)[key] if isinstance(key, int) else None, tuple(struck), min(struck.values()))
        for key, struck in blamed.items()
    ]
    return sorted(causes, key=lambda cause: (-len(cause.suppliers), -cause.probability))


def _causes_of_known_failures(study: Study, hits: Floats) -> dict[int, dict[int | None, float]]:
    """For each supplier that is known to be down, return the chance that each cause struck it.

    Suppliers and hazards are given by position, and None stands for a disruption of the supplier's own.
    """
    if not any(study.evidence.suppliers.values()):
        return {}
    network = network_of(study, hits, study.evidence, explain=True)
    variables = [variable for blows in network.blows.values() for variable in blows.values()]
    chances = dict(zip(variables, active_chances(network, variables).tolist(), strict=True))
    return {i: {hazard: chances[variable] for hazard, variable in blows.items()} for i, blows in network.blows.items()}
