"""The source of scenarios that a study describes, under its evidence."""

from dataclasses import dataclass, field
from functools import lru_cache
from math import fsum

import numpy as np

from ..study import Study
from .independent import Independent, own_probabilities
from .listed import Listed
from .network import hit_probabilities, impossible_evidence, network_of
from .source import Floats, Source


def source_of(study: Study) -> Source:
    """Raises InputError if the evidence is impossible or the hazards are too entangled for exact inference."""
    return _source(_Key(study.fingerprint, study))


def listed_scenarios(study: Study) -> tuple[Floats, Floats]:
    """τ as [scenario, supplier] and the probabilities given the evidence. The last row is "no disruption"."""
    remaining = np.ones((len(study.scenarios) + 1, len(study.suppliers)))
    for row, scenario in enumerate(study.scenarios):
        for name, fraction in scenario.remaining_capacity.items():
            remaining[row, study.positions[name]] = fraction
    chances = [scenario.probability for scenario in study.scenarios]
    rest = 1 - fsum(chances)
    probability = np.array([*chances, rest if rest > 1e-12 else 0.0])
    for name, down in study.evidence.suppliers.items():
        probability *= (remaining[:, study.positions[name]] < 1) == down
    if not probability.any():
        raise impossible_evidence()
    return remaining, probability / probability.sum() if study.evidence.suppliers else probability


@dataclass(frozen=True)
class _Key:
    fingerprint: str
    study: Study = field(compare=False)


@lru_cache(maxsize=8)
def _source(key: _Key) -> Source:
    study = key.study
    if study.scenarios:
        return Listed(*listed_scenarios(study))
    known = [study.positions[name] for name in study.evidence.suppliers]
    down = np.array(list(study.evidence.suppliers.values()), dtype=float)
    chance = own_probabilities(study)
    if not study.hazards and (chance[known] == 1 - down).any():
        raise impossible_evidence()
    chance[known] = down
    own = Independent(np.array([s.remaining_capacity for s in study.suppliers]), chance)
    if not study.hazards:
        return own

    from .hazards import Hazards

    hits = hit_probabilities(study)
    network = network_of(study, hits, study.evidence)
    hits[:, known] = 0  # their state is given, whatever the hazards do
    return Hazards(own, hits, network)
