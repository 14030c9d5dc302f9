"""The source of scenarios that a study describes, under its evidence."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import fsum
from typing import TypeVar

import numpy as np

from ..study import Evidence, Study
from ..study.sections import Section
from .independent import Independent, own_probabilities
from .listed import Listed
from .network import hit_probabilities, impossible_evidence, network_of
from .source import Floats, Source, UpOrDown

S = TypeVar("S", bound=Section)


def source_of(study: Study, window: float = 1.0) -> Source:
    """Return the distribution of failures within the horizon, or within the part `window` of it.

    Raises InputError if the evidence is impossible or the hazards are too entangled for exact inference.
    """
    return _source(study, window)


def listed_scenarios(study: Study) -> tuple[Floats, Floats]:
    """Return τ as [scenario, supplier], and the probabilities given the evidence. The last row is "no disruption"."""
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


def within_window(study: Study, window: float) -> Study:
    """Return the study with its horizon, and every probability that is given for the horizon, cut to a window."""

    def cut(section: S, field: str) -> S:
        value = getattr(section, field)
        return section if value is None else section.model_copy(update={field: value * window})

    return replace(
        study,
        settings=cut(study.settings, "horizon"),
        suppliers=tuple(cut(supplier, "disruption_probability") for supplier in study.suppliers),
        hazards=tuple(hazard.within(window) for hazard in study.hazards),
        scenarios=tuple(cut(scenario, "probability") for scenario in study.scenarios),
    )


@lru_cache(maxsize=8)
def _source(study: Study, window: float) -> Source:
    if window < 1:
        study = within_window(study, window)
    if study.scenarios:
        return Listed(*listed_scenarios(study))
    if study.history.on:
        return _with_history(study)
    return _with_hazards(study, _own(study), list(range(len(study.suppliers))))


def _own(study: Study) -> Independent:
    """Return the suppliers' own risks. One that the evidence speaks of is certain to be up or down."""
    known = [study.positions[name] for name in study.evidence.suppliers]
    down = np.array(list(study.evidence.suppliers.values()), dtype=float)
    chance = own_probabilities(study)
    if not study.hazards and (chance[known] == 1 - down).any():
        raise impossible_evidence()
    chance[known] = down
    return Independent(np.array([s.remaining_capacity for s in study.suppliers]), chance)


def _with_hazards(study: Study, own: Independent, sites: list[int], given: Sequence[int] = ()) -> UpOrDown:
    """Add the study's hazards to the suppliers' own risks.

    `sites` has, for each entry of `own`, the supplier that it stands for. The entries `given` are known to be down.
    """
    if not study.hazards:
        return own

    from .hazards import Hazards

    hits = hit_probabilities(study)
    network, hits = network_of(study, hits, study.evidence), hits[:, sites]
    hits[:, [*given, *(study.positions[name] for name in study.evidence.suppliers)]] = 0  # whatever the hazards do
    return Hazards(own, hits, network)


def _with_history(study: Study) -> Source:
    """Return the source of a study with recorded events.

    A supplier that is supposed down may have been stopped by an event or by a hazard, so the two are no longer
    independent. A copy of that supplier is therefore added, and the distribution is conditioned on it being down.
    """
    from .recorded import GivenDown, Recorded, stoppages_given, struck_among

    stoppages = stoppages_given(study)
    struck = struck_among(study, stoppages)
    sites = [*range(len(study.suppliers)), *struck]
    others = {name: down for name, down in study.evidence.suppliers.items() if study.positions[name] not in struck}
    rest = replace(study, evidence=Evidence(hazards=study.evidence.hazards, suppliers=others))
    own = _own(rest)
    chance, remaining = own.chance[sites], np.append(own.remaining, np.zeros(len(struck)))
    chance[struck] = 1
    unknown = [None if name in study.evidence.suppliers else site for name, site in study.positions.items()]
    stoppages = stoppages.of_sites([*unknown, *struck])
    source = _with_hazards(rest, Recorded(remaining, chance, stoppages), sites, struck)
    return GivenDown(source, len(struck)) if struck else source
