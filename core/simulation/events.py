"""Random draws of the events that can stop a site.

Every draw comes from a random stream that is named after what it decides, such as one hazard or one site. So adding a
site, a hazard or a plan leaves all other draws as they were. Time is counted in horizons, from 0.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from math import sqrt

import numpy as np

from ..scenarios.ordering import components, links_of
from ..scenarios.source import Flags, Floats, Ints
from ..study import Study


@dataclass(frozen=True)
class Events:
    """Occurrences of something. Two that have the same time are one event."""

    time: Floats
    score: Floats  # standard normal; a higher score means a longer recovery

    def __len__(self) -> int:
        return len(self.time)

    def take(self, chosen: Ints | Flags) -> "Events":
        return Events(self.time[chosen], self.score[chosen])

    @classmethod
    def joined(cls, groups: Sequence["Events"]) -> "Events":
        """All events of the groups, each once, in order of time."""
        time, first = np.unique(np.concatenate([group.time for group in groups]), return_index=True)
        return cls(time, np.concatenate([group.score for group in groups])[first])


@dataclass(frozen=True)
class Dice:
    """The random streams for `count` horizons under one seed."""

    count: int
    seed: int

    def stream(self, *name: str | int) -> np.random.Generator:
        """Return a generator that depends only on the seed and the name."""
        digest = hashlib.sha256(json.dumps([self.seed, *name]).encode()).digest()
        return np.random.default_rng(int.from_bytes(digest[:16]))

    def poisson_process(self, rate: float, *name: str) -> Events:
        """Draw events at `rate` per horizon. Under one name, a higher rate keeps the events of a lower one."""
        mean = rate * self.count
        gaps = self.stream(*name, "count").standard_exponential(int(mean + 10 * sqrt(mean)) + 50)
        return self.scattered(int(np.searchsorted(np.cumsum(gaps), mean)), *name)

    def scattered(self, number: int, *name: str | int) -> Events:
        """Draw `number` events at times that are uniform over all horizons."""
        time = self.count * self.stream(*name, "time").random(number)
        return Events(time, self.stream(*name, "length").standard_normal(number))

    def thinned(self, events: Events, chance: float, *name: str) -> Events:
        """Keep each event with the given chance."""
        return events.take(self.stream(*name).random(len(events)) < chance)


class HazardEvents:
    """When each of a study's hazards occurs. One that is set off by another shares that one's start and length."""

    def __init__(self, study: Study, dice: Dice) -> None:
        self._study, self._dice = study, dice
        self._hazards = {hazard.name: hazard for hazard in study.hazards}
        self._drawn: dict[str, Events] = {}

    def of(self, name: str) -> Events:
        """Return the occurrences of one hazard, drawing those of its causes first."""
        causes: dict[str, list[str]] = {}
        waiting = [name]
        while waiting:
            if (each := waiting.pop()) not in causes and each not in self._drawn:
                causes[each] = [cause for cause, chance in self._hazards[each].caused_by.items() if chance]
                waiting += causes[each]
        for each in TopologicalSorter(causes).static_order():
            if each not in self._drawn:
                self._drawn[each] = self._draw(each, causes[each])
        return self._drawn[name]

    def _draw(self, name: str, causes: list[str]) -> Events:
        hazard, dice = self._hazards[name], self._dice
        groups = [dice.poisson_process(hazard.occurrences, "hazard", name)]
        for cause in causes:
            groups.append(dice.thinned(self._drawn[cause], hazard.caused_by[cause], "sets off", cause, name))
        if hazard.node is not None:
            states = next(node.states for node in self._study.network if node.name == hazard.node)
            in_state = self._node_states[hazard.node] == states.index(hazard.state or "")
            groups.append(self._network_moments(hazard.node).take(in_state))
        return Events.joined(groups)

    @cached_property
    def _node_states(self) -> dict[str, np.ndarray]:
        """The state of each node of the imported network in each horizon. A network has no time within a horizon."""
        nodes = {node.name: node for node in self._study.network}
        states: dict[str, np.ndarray] = {}
        for name in TopologicalSorter({node.name: node.parents for node in nodes.values()}).static_order():
            row = np.zeros(self._dice.count, dtype=np.intp)
            for parent in nodes[name].parents:
                row = row * len(nodes[parent].states) + states[parent]
            bounds = np.cumsum(nodes[name].table, axis=1)
            drawn = self._dice.stream("node", name).random(self._dice.count) * bounds[row, -1]
            states[name] = np.zeros(self._dice.count, dtype=np.min_scalar_type(bounds.shape[1]))
            for bound in bounds.T[:-1]:
                states[name] += drawn >= bound[row]
        return states

    def _network_moments(self, node_name: str) -> Events:
        """One event in each horizon, shared by all nodes that are linked to this one."""
        names = sorted(node.name for node in self._study.network)
        number = {name: position for position, name in enumerate(names)}
        links = links_of([number[name] for name in (node.name, *node.parents)] for node in self._study.network)
        linked = next(part for part in components(links, links) if number[node_name] in part)
        stream, count = self._dice.stream("network", names[min(linked)]), self._dice.count
        return Events(np.arange(count) + stream.random(count), stream.standard_normal(count))
