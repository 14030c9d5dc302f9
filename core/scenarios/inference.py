"""Exact inference on the hazard network, by pyAgrum. It sees numbered variables, never a user's names."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from .network import Network, impossible_evidence, too_entangled
from .source import Floats

_MOST_ENTRIES = 2**23  # in the tables of the junction tree together


def active_chances(network: Network, variables: Sequence[int]) -> Floats:
    """Return the chance that each of some two-state variables, such as hazards, is active given the evidence."""
    chances = {}
    for part in network.parts(variables):
        engine = _engine(network, part)
        for variable in part.intersection(variables):
            chances[variable] = engine.posterior(_name(variable)).toarray()[1]
    return np.array([chances[variable] for variable in variables])


def joint_posterior(network: Network, part: set[int], variables: Sequence[int]) -> Floats:
    """Return the distribution of some variables of one independent part given the evidence, with an axis for each."""
    engine = _engine(network, part, variables)
    names = [_name(variable) for variable in variables]
    if not names:
        return np.ones(())
    table = engine.jointPosterior(set(names)) if len(names) > 1 else engine.posterior(names[0])
    axes = list(reversed(table.names))
    return np.array(table.toarray()).transpose([axes.index(name) for name in names])


def _name(variable: int) -> str:
    return f"v{variable}"


def _engine(network: Network, part: set[int], together: Sequence[int] = ()) -> Any:
    """Return pyAgrum's inference for one part, with the evidence, ready for a joint question on `together`."""
    import pyagrum as gum

    net = gum.BayesNet()
    for variable in sorted(part):
        table = network.tables[variable]
        net.add(gum.RangeVariable(_name(variable), "", 0, table.shape[-1] - 1), variable)
        for parent in reversed(network.parents[variable]):  # pyAgrum varies the first parent fastest
            net.addArc(parent, variable)
        net.cpt(variable).fillWith(table.ravel().tolist())
    _refuse_large(gum, net, network, together)
    engine = gum.LazyPropagation(net)
    engine.setNumberOfThreads(1)
    if len(together) > 1:
        engine.addJointTarget(set(together))
    if observed := sorted(part & network.seen.keys()):
        for variable in observed:
            engine.addEvidence(variable, network.seen[variable].tolist())
        try:
            possible = engine.evidenceProbability() > 0
        except gum.GumException:
            possible = False
        if not possible:
            raise impossible_evidence()
    return engine


def _refuse_large(gum: Any, net: Any, network: Network, together: Sequence[int]) -> None:
    """Raise InputError if exact inference would need too much memory."""
    graph = net.moralGraph()
    for position, first in enumerate(together):
        for second in together[:position]:
            graph.addEdge(first, second)
    tree = gum.JunctionTreeGenerator().junctionTree(graph)
    entries = sum(prod(network.tables[v].shape[-1] for v in tree.clique(clique)) for clique in tree.nodes())
    if entries > _MOST_ENTRIES:
        raise too_entangled()
