"""Parts while they are being read: plain values that become a validated set at the end."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...study import Problem, Supplier, specs
from ...study.parts import PartSet, parse_set

Data = dict[str, Any]
SITE_FIELDS = tuple(name for name, spec in specs(Supplier).items() if spec.shared and name != "name")


@dataclass(frozen=True)
class BoughtPart:
    """One part, under the keys of a saved set."""

    name: str
    description: str = ""
    settings: Data = field(default_factory=dict)
    offers: dict[str, Data] = field(default_factory=dict)  # by site
    breaks: dict[str, list[list[float]]] = field(default_factory=dict)  # by site: [from this quantity, price], rising
    notes: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    old_prices: dict[str, bool] = field(default_factory=dict)  # by former source: whether it undercuts today's
    last_ordered: str = ""


def drafts_of(parts: PartSet) -> dict[str, BoughtPart]:
    """Return the parts of a set as drafts, by name."""
    return {row["name"]: BoughtPart(**row) for row in parts.to_dict()["parts"]}


def site_rows(parts: PartSet) -> dict[str, Data]:
    """Return what was given for each site, by name."""
    return {name: site.supplier_fields() for name, site in parts.sites.items()}


def set_of(data: Data, drafts: Iterable[BoughtPart]) -> PartSet:
    """Return the set that has these parts, and all else from `data`."""
    return parse_set(data | {"parts": [vars(draft) for draft in drafts]}, keep_bad_parts=True)
