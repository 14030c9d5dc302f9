"""The source of scenarios that a study describes."""

from math import fsum

import numpy as np

from ..study import Study
from .independent import Independent, own_probabilities
from .listed import Listed
from .source import Source


def source_of(study: Study) -> Source:
    if study.scenarios:
        remaining = np.ones((len(study.scenarios) + 1, len(study.suppliers)))
        for row, scenario in enumerate(study.scenarios):
            for name, fraction in scenario.remaining_capacity.items():
                remaining[row, study.positions[name]] = fraction
        chances = [scenario.probability for scenario in study.scenarios]
        rest = 1 - fsum(chances)
        return Listed(remaining, np.array([*chances, rest if rest > 1e-12 else 0.0]))
    return Independent(np.array([s.remaining_capacity for s in study.suppliers]), own_probabilities(study))
