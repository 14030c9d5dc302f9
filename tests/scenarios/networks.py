"""Small hazard studies, and their probabilities worked out the slow, plain way."""

from itertools import product
from math import prod

import numpy as np

from core.study import parse_study


def study_with(hazards, own, **sections):
    """Suppliers S0, S1, ... in a row on a plane, with these chances of a disruption of their own."""
    suppliers = [
        {"name": f"S{i}", "x": 10.0 * i, "y": 0, "disruption_probability": chance} for i, chance in enumerate(own)
    ]
    return parse_study({"firm": {"x": 0, "y": 0}, "suppliers": suppliers, "hazards": hazards} | sections)


def random_study(seed, *, evidence):
    """Up to 8 linked hazards on 4 suppliers, with certain and impossible events and at times an imported network."""
    rng = np.random.default_rng(seed)

    def chance():
        return float(rng.choice([0, 1, 1e-7, rng.random()], p=[0.08, 0.08, 0.04, 0.8]))

    def some(prefix, count, share):
        return [f"{prefix}{i}" for i in range(count) if rng.random() < share]

    count, linked = rng.integers(1, 9), rng.choice([0.1, 0.3, 0.8])
    hazards = [
        {
            "name": f"H{h}",
            "probability": chance(),
            "caused_by": {name: chance() for name in some("H", h, linked)},
            "affects": {name: chance() for name in some("S", 4, 0.5)},
        }
        for h in range(count)
    ]
    sections = {}
    if seed % 3 == 0:
        sections["network"] = [
            {"name": "b", "states": ["u", "v"], "parents": ["a"], "table": rng.dirichlet([1, 1], 3).tolist()},
            {"name": "a", "states": ["x", "y", "z"], "table": rng.dirichlet([1, 1, 1], 1).tolist()},
        ]
        hazards[0] |= {"node": "a", "state": "y"}
        hazards[-1] |= {"node": "b", "state": "u"}
    if evidence:
        sections["evidence"] = {
            "hazards": {name: bool(rng.random() < 0.7) for name in some("H", count, 0.2)},
            "suppliers": {name: bool(rng.random() < 0.7) for name in some("S", 4, 0.3)},
        }
    return study_with([hazards[h] for h in rng.permutation(count)], [chance() for _ in range(4)], **sections)


def brute_force(study):
    """Weights [hazard state, supplier pattern], both as bit masks; zero where the evidence is contradicted."""

    def either(leak, chances):
        """(P(quiet), P(active)) of a noisy-OR, without the cancellation in 1 − P(quiet)."""
        quiet, active = 1 - leak, leak
        for chance in chances:
            quiet, active = quiet * (1 - chance), active + quiet * chance
        return np.array([quiet, active])

    def allowed(known, name):
        return np.array([known.get(name) is not True, known.get(name) is not False])

    nodes = {node.name: node for node in study.network}
    worlds = []
    for states in product(*(node.states for node in study.network)):
        value, weight = dict(zip(nodes, states, strict=True)), 1.0
        for node in study.network:
            row = list(product(*(nodes[p].states for p in node.parents))).index(tuple(value[p] for p in node.parents))
            weight *= node.table[row][node.states.index(value[node.name])]
        worlds.append((value, weight))

    def given(hazard, active, value):
        chances = [chance for cause, chance in hazard.caused_by.items() if cause in active]
        chances += [1.0] if hazard.node and value[hazard.node] == hazard.state else []
        both = either(hazard.probability, chances) * allowed(study.evidence.hazards, hazard.name)
        return both[int(hazard.name in active)]

    table = []
    for mask in range(2 ** len(study.hazards)):
        active = {hazard.name: hazard for bit, hazard in enumerate(study.hazards) if mask >> bit & 1}
        row = sum(weight * prod(given(h, active, value) for h in study.hazards) for value, weight in worlds)
        for s in study.suppliers:
            both = either(s.disruption_probability, [hazard.affects.get(s.name, 0) for hazard in active.values()])
            row = np.outer(both * allowed(study.evidence.suppliers, s.name), row).ravel()
        table.append(row)
    return np.array(table)
