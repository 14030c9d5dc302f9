"""What hazards add to the time for a whole front: 50 candidates, at most 4 chosen, 30 hazards."""

import time
from collections.abc import Callable, Iterable
from statistics import median

import numpy as np

from core.front.solve import solve
from core.scenarios.build import source_of
from core.scenarios.hazards import Hazards
from core.study import parse_study

from .families import Data, ordinary

HAZARDS = 30
SEEDS = (1, 2, 3)
Causes = Callable[[int, np.random.Generator], Iterable[int]]
LINKS: dict[str, Causes] = {
    "unlinked": lambda h, rng: [],
    "one chain": lambda h, rng: [h - 1][:h],
    "one cause of all": lambda h, rng: [0][:h],
    "all cause one": lambda h, rng: range(h) if h == HAZARDS - 1 else [],
    "up to two random causes each": lambda h, rng: rng.permutation(h)[: rng.integers(3)],
}


def with_hazards(data: Data, causes: Causes, seed: int) -> Data:
    """Overlapping footprints, each around one of the suppliers."""
    rng = np.random.default_rng(seed)
    centres = rng.permutation(len(data["suppliers"]))[:HAZARDS]
    hazards = [
        {"name": f"H{h}", "probability": rng.uniform(0.01, 0.06), "radius": rng.uniform(200, 700)}
        | {key: data["suppliers"][centre][key] for key in ("latitude", "longitude")}
        | {"hit_probability": rng.uniform(0.4, 0.9)}
        for h, centre in enumerate(centres)
    ]
    linked = [hazard | {"caused_by": {f"H{c}": 0.3 for c in causes(h, rng)}} for h, hazard in enumerate(hazards)]
    return data | {"hazards": linked}


def _seconds(data: Data) -> float:
    """Processor time from a fresh study to its proved front, inference included."""
    study, start = parse_study(data), time.process_time()
    if (status := solve(study).status) != "complete":
        raise RuntimeError(f"the front is {status}")
    return time.process_time() - start


def _states(data: Data) -> int:
    source = source_of(parse_study(data))
    assert isinstance(source, Hazards)
    return max(chain.width for chain, _ in source.chains)


def run() -> list[str]:
    _seconds(with_hazards(ordinary(HAZARDS, 2), LINKS["unlinked"], 0))  # loads the libraries
    plain = [_seconds(ordinary(seed=seed)) for seed in SEEDS]
    lines = [
        f"| Links among {HAZARDS} hazards | Seconds (median of {len(SEEDS)} studies) | Times the study without hazards "
        "(median, worst) | Most hazard states held at once |",
        "|---|---:|---:|---:|",
        f"| no hazards | {median(plain):.2f} | 1 | |",
    ]
    for name, causes in LINKS.items():
        studies = [with_hazards(ordinary(seed=seed), causes, seed) for seed in SEEDS]
        seconds = [_seconds(data) for data in studies]
        ratios = [slow / base for slow, base in zip(seconds, plain, strict=True)]
        states = max(map(_states, studies))
        lines.append(f"| {name} | {median(seconds):.2f} | {median(ratios):.1f}, {max(ratios):.1f} | {states:,} |")
    return lines
