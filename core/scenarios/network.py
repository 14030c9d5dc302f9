"""A study's hazards, imported nodes and evidence as one Bayesian network of small tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter

import numpy as np

from ..places.countries import country_key
from ..places.distance import distances
from ..study import Evidence, InputError, Study, refusal
from .independent import own_probabilities
from .ordering import components, links_of, narrow_order
from .source import Floats, down_patterns

Causes = Mapping[int, Floats]  # by variable, the chance that it sets the effect off in each of its states
_CAUSES_AT_ONCE = 3
_MOST_VARIABLES = 4_000


def impossible_evidence() -> InputError:
    return refusal(
        "Evidence",
        "what is supposed cannot happen in this study: its probability is zero. Drop one of the suppositions, or "
        "give it a cause with a probability above zero.",
    )


def too_entangled() -> InputError:
    return refusal(
        "Hazards",
        "they are too entangled for exact probabilities. Remove some links between them, merge hazards that always "
        "come together, or ask about fewer suppliers at once.",
    )


def hit_probabilities(study: Study) -> Floats:
    """Return [hazard, supplier]: the chance that the hazard, once it occurs, disrupts the supplier."""
    hits = np.zeros((len(study.hazards), len(study.suppliers)))
    placed = np.array([i for i, supplier in enumerate(study.suppliers) if supplier.point], dtype=np.intp)
    points = np.array([supplier.point for supplier in study.suppliers if supplier.point])
    countries = np.array([country_key(supplier.country or "") for supplier in study.suppliers], dtype=object)
    for row, hazard in zip(hits, study.hazards, strict=True):
        if hazard.point is not None and hazard.radius is not None:
            within = distances([hazard.point], points, planar=study.planar)[0] <= hazard.radius
            row[placed[within]] = hazard.hit_probability
        if hazard.country and hazard.country.strip():
            row[countries == country_key(hazard.country)] = hazard.hit_probability
        for name, chance in hazard.affects.items():
            row[study.positions[name]] = chance
    return hits


@dataclass
class Network:
    """Variables are numbered, parents first. A hazard's states are 0 for quiet and 1 for active."""

    parents: list[tuple[int, ...]] = field(default_factory=list)
    tables: list[Floats] = field(default_factory=list)  # an axis for each parent, then one for the variable
    seen: dict[int, Floats] = field(default_factory=dict)  # evidence, as the likelihood of each state
    hazards: list[int] = field(default_factory=list)  # the variable of each of the study's hazards
    blows: dict[int, dict[int | None, int]] = field(default_factory=dict)  # see `network_of`
    perils: dict[int, tuple[int, list[int]]] = field(default_factory=dict)  # see `_add_perils`

    def add(self, parents: Iterable[int], table: Floats) -> int:
        """Add a variable with its table of probabilities, and return its number."""
        if len(self.tables) == _MOST_VARIABLES:
            raise too_entangled()
        self.parents.append(tuple(parents))
        self.tables.append(table)
        return len(self.tables) - 1

    def add_noisy_or(self, leak: float, causes: Causes) -> int:
        """Add a variable with P(quiet) = (1 − leak)·Π (1 − chance) over its causes, and return its number.

        Many causes are chained one at a time, so that no table is large.
        """
        if len(causes) > _CAUSES_AT_ONCE:
            first, *others = causes
            so_far = self.add_noisy_or(leak, {first: causes[first]})
            for cause in others:
                so_far = self.add_noisy_or(0.0, {so_far: _when_active(1.0), cause: causes[cause]})
            return so_far
        quiet, active = np.array(1 - leak), np.array(leak)
        for chance in causes.values():
            quiet, active = quiet[..., None] * (1 - chance), active[..., None] + quiet[..., None] * chance
        return self.add(causes, np.stack([quiet, active], axis=-1))

    def observe(self, variable: int, likelihood: Iterable[float]) -> None:
        """Add evidence on a variable. Raises InputError if it contradicts what is known of it."""
        combined = self.seen.get(variable, 1.0) * np.fromiter(likelihood, float)
        if not combined.any():
            raise impossible_evidence()
        self.seen[variable] = combined / combined.max()

    def parts(self, wanted: Iterable[int]) -> list[set[int]]:
        """Return the independent groups of variables that bear on `wanted` or on the evidence."""
        needed = {*wanted, *self.seen}
        for variable in reversed(range(len(self.tables))):
            if variable in needed:
                needed.update(self.parents[variable])
        return components(links_of((*self.parents[variable], variable) for variable in needed), needed)


def network_of(study: Study, hits: Floats, evidence: Evidence, *, explain: bool = False) -> Network:
    """Return the study's network under some evidence.

    Suppliers are left out, except as evidence: one that is not observed says nothing about the hazards.

    To `explain`, `blows[supplier][hazard]` is a variable for each way in which a supplier that is down may have been
    hit, with None for a disruption of its own. The recorded perils are numbered on from the hazards.
    """
    network = Network()
    nodes = _add_imported(network, study)
    states = {node.name: node.states for node in study.network}
    row_of = {hazard.name: row for row, hazard in enumerate(study.hazards)}
    causes = {
        row: {row_of[name]: chance for name, chance in hazard.caused_by.items() if chance}
        for row, hazard in enumerate(study.hazards)
    }
    known = {study.positions[name]: down for name, down in evidence.suppliers.items()}
    reached = {i: {int(row): hits[row, i] for row in np.flatnonzero(hits[:, i])} for i in known}
    rank = _ranks(causes, [reached[i] for i, down in known.items() if down])
    variables: dict[int, int] = {}

    def ranked(chances: Mapping[int, float]) -> dict[int, Floats]:
        return {variables[row]: _when_active(chances[row]) for row in sorted(chances, key=rank.__getitem__)}

    for row in TopologicalSorter(causes).static_order():
        hazard, inputs = study.hazards[row], ranked(causes[row])
        if hazard.node is not None:
            inputs[nodes[hazard.node]] = np.array([float(state == hazard.state) for state in states[hazard.node]])
        variables[row] = network.add_noisy_or(hazard.probability, inputs)
    network.hazards = [variables[row] for row in range(len(study.hazards))]

    for name, happened in evidence.hazards.items():
        network.observe(variables[row_of[name]], (not happened, happened))
    own = own_probabilities(study)
    recorded = (
        _add_perils(network, replace(study, evidence=evidence)) if study.history.on and any(known.values()) else {}
    )
    for supplier, down in known.items():
        if down and explain:
            blows: dict[int | None, int] = {None: network.add_noisy_or(own[supplier], {})}
            blows.update(recorded.get(supplier, {}).items())
            for row in sorted(reached[supplier], key=rank.__getitem__):
                blows[row] = network.add_noisy_or(0.0, ranked({row: reached[supplier][row]}))
            network.blows[supplier] = blows
            network.observe(network.add_noisy_or(0.0, dict.fromkeys(blows.values(), _when_active(1.0))), (0, 1))
        elif down:
            stopped = dict.fromkeys(recorded.get(supplier, {}).values(), _when_active(1.0))
            network.observe(network.add_noisy_or(own[supplier], ranked(reached[supplier]) | stopped), (0, 1))
        elif own[supplier] == 1:
            raise impossible_evidence()
        else:  # every hazard missed it, which is evidence on each of them separately
            for row, chance in reached[supplier].items():
                network.observe(variables[row], (1, 1 - chance))
    return network


def _add_perils(network: Network, study: Study) -> dict[int, dict[int, int]]:
    """Add, for each peril, a variable whose states say which of the suppliers that are down it stopped.

    `network.perils` gets that variable and those suppliers. The result has, by supplier and peril, whether it did.
    """
    from ..history.perils import perils_of
    from .recorded import stoppages_given, struck_among

    found: dict[int, dict[int, int]] = {}
    for row, peril in enumerate(perils_of(study), len(study.hazards)):
        stoppages = stoppages_given(study, [peril])
        if struck := struck_among(study, stoppages):
            variable = network.add((), stoppages.chances(np.array([struck]))[:, 0])
            network.perils[row] = variable, struck
            for supplier, stopped in zip(struck, down_patterns(len(struck)).T, strict=True):
                found.setdefault(supplier, {})[row] = network.add_noisy_or(0.0, {variable: stopped.astype(float)})
    return found


def _when_active(chance: float) -> Floats:
    return np.array([0.0, chance])


def _add_imported(network: Network, study: Study) -> dict[str, int]:
    nodes = {node.name: node for node in study.network}
    variables: dict[str, int] = {}
    for name in TopologicalSorter({node.name: node.parents for node in study.network}).static_order():
        node = nodes[name]
        table = np.array(node.table).reshape([len(nodes[each].states) for each in (*node.parents, name)])
        variables[name] = network.add((variables[p] for p in node.parents), table / table.sum(axis=-1, keepdims=True))
    return variables


def _ranks(causes: Mapping[int, Iterable[int]], reached: Iterable[Iterable[int]]) -> dict[int, int]:
    """Return a rank for each hazard, with linked ones close together. Chaining causes by it keeps tables small."""
    effects = {**causes, **dict(enumerate(reached, start=len(causes)))}
    links = links_of([cause, effect] for effect, its_causes in effects.items() for cause in (effect, *its_causes))
    sizes = dict.fromkeys(links, 2)
    order = (row for part in components(links, links) for row in narrow_order(part, links, sizes))
    return {row: rank for rank, row in enumerate(order)}
