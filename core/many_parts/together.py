"""The risk that moves remove where there are products, which is only true of all the moves together.

A product is lost once, so protecting one part saves nothing while another part of it runs out at the same time. Parts
that do so form a group, and what their moves remove is counted for the group.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import fsum

from ..products.years import PlayedSet
from ..scenarios.ordering import components, links_of
from ..study.parts import PartSet


@dataclass(frozen=True)
class Counted:
    """One part's share of the set's simulated losses. Each figure adds up over the parts. Money is for the horizon.

    Attributes:
        risk_before: Its share of the mean loss before the moves.
        removed: Its share of what its group's moves take off the mean loss.
        bad_year_before, bad_year_after: What it adds to the set's bad year.
        group: The parts that run short together, this one among them.
        source: The site or maker that the group depends on.
        removed_by_group: The sum of `removed` over the group.
    """

    risk_before: float
    removed: float
    bad_year_before: float
    bad_year_after: float
    group: tuple[str, ...]
    source: str
    removed_by_group: float


def count_together(
    parts: PartSet, before: PlayedSet, after: PlayedSet, sources: Mapping[str, str], moved: set[str]
) -> dict[str, Counted]:
    """Split the simulated losses, and the fall in them, over the parts.

    Args:
        parts: The set.
        before, after: The same years, without the moves and with all of them.
        sources: By part, the site or maker on which it depends most before the moves.
        moved: The parts whose plan changes.
    """
    risks = before.mean_by_part
    groups = _groups(parts, {name: sources[name] for name in risks if before.shortage_chances[name]})
    grouped = {name for group in groups for name in group}
    groups += [(name,) for name in risks if name not in grouped]
    removed = dict.fromkeys(risks, 0.0)
    parts_in: dict[str, set[str]] = defaultdict(set)
    for name in moved & risks.keys():
        for product in parts.users.get(name, ()):
            parts_in[product].add(name)
    for group in groups:
        # A part that stays as it is takes over the loss of one that was protected. That counts against those moves.
        neighbours = (each for name in group for product in parts.users.get(name, ()) for each in parts_in[product])
        credited = [name for name in group if name in moved] or sorted(set(neighbours)) or list(group)
        fall = fsum(risks[name] - after.mean_by_part[name] for name in group)
        total = fsum(risks[name] for name in credited)
        for name in credited:
            removed[name] += fall * (risks[name] / total if total else 1 / len(credited))
    (_, bad_before), (_, bad_after) = before.bad_year_shares, after.bad_year_shares
    counted = {}
    for group in groups:
        by_group = fsum(removed[name] for name in group)
        for name in group:
            bad_years = bad_before.get(name, 0.0), bad_after.get(name, 0.0)
            counted[name] = Counted(risks[name], removed[name], *bad_years, group, sources[name], by_group)
    return counted


def _groups(parts: PartSet, sources: Mapping[str, str]) -> list[tuple[str, ...]]:
    """Return the parts that are linked by having the same source and going into the same product."""
    names: Sequence[str] = list(sources)
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, name in enumerate(names):
        for product in parts.users.get(name, ()):
            members[sources[name], product].append(number)
    links = links_of([numbers[0], number] for numbers in members.values() for number in numbers[1:])
    return [tuple(names[number] for number in sorted(group)) for group in components(links, links)]
