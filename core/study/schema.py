"""The Study class: all the inputs of one sourcing decision."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..places.countries import country_key
from .fields import specs
from .history import History
from .makers import Maker, MakerHazard, maker_key
from .risks import Evidence, Hazard, NetworkNode, Scenario
from .sections import Firm, Group, Section, Settings, Supplier

FORMAT = 3  # the newest; a study is written in the oldest format that holds it
UNTITLED = "Untitled study"
LISTS: dict[str, type[Section]] = {
    "suppliers": Supplier,
    "makers": Maker,
    "hazards": Hazard,
    "scenarios": Scenario,
    "groups": Group,
    "network": NetworkNode,
}
SINGLES: dict[str, type[Section]] = {"firm": Firm, "settings": Settings, "evidence": Evidence, "history": History}


@dataclass(frozen=True)
class Study:
    """A validated, immutable study with its assumed values filled in. Make one with `parse_study`.

    It may be a draft, with no suppliers or with sites that have no place; solving says what is still missing.
    `makers` has every maker that a supplier names. `hazards` has the `own_hazards`, and then one for each maker.
    """

    name: str
    firm: Firm
    settings: Settings
    suppliers: tuple[Supplier, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    groups: tuple[Group, ...] = ()
    network: tuple[NetworkNode, ...] = ()
    evidence: Evidence = field(default_factory=Evidence)
    history: History = field(default_factory=History)
    makers: tuple[Maker, ...] = ()

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @cached_property
    def planar(self) -> bool:
        """Whether places are x and y rather than latitude and longitude."""
        return any(site.x is not None for site in (self.firm, *self.suppliers, *self.hazards, *self.makers))

    @property
    def own_hazards(self) -> tuple[Hazard, ...]:
        """The hazards that the user described, without those that stand for makers."""
        return tuple(hazard for hazard in self.hazards if not isinstance(hazard, MakerHazard))

    @property
    def axes(self) -> tuple[str, str]:
        """The two fields that hold a place."""
        return ("x", "y") if self.planar else ("latitude", "longitude")

    def place(self, point: Sequence[float]) -> dict[str, float]:
        """Return a point by field name, such as {"latitude": 48.8, "longitude": 9.2}, for use in an edit."""
        return dict(zip(self.axes, point, strict=True))

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each supplier's index in `suppliers`, by name."""
        return {supplier.name: position for position, supplier in enumerate(self.suppliers)}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the values in use. It ignores the study's name and whether a value was assumed."""
        values = self.to_dict(mark_assumed=False) | {"name": ""}
        return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()

    @cached_property
    def format(self) -> int:
        """The oldest format that has every field in use."""
        parts = [*(getattr(self, key) for key in SINGLES), *(part for key in LISTS for part in getattr(self, key))]
        used = {(type(part), name) for part in parts for name in part.model_fields_set}
        formats = [specs(kind)[name].since for kind, name in used if name in specs(kind)]
        if self.history.earthquakes and self.history.earthquakes.regions:
            formats.append(3)
        return max(formats, default=1)

    @cached_property
    def currency(self) -> str | None:
        """The currency of the answer: as set, or else the only one of the quotes that has no exchange rate."""
        unrated = {supplier.currency for supplier in self.suppliers} - self.settings.exchange_rates.keys()
        return self.settings.currency or (unrated.pop() if len(unrated) == 1 else None)

    def exchange_rate(self, supplier: Supplier) -> float | None:
        """Return the factor from a supplier's currency to the study's, or None if that rate was not given."""
        if supplier.currency is None or supplier.currency == self.currency:
            return 1.0
        return self.settings.exchange_rates.get(supplier.currency)

    @property
    def candidates(self) -> list[Supplier]:
        """The suppliers that are not excluded."""
        return [supplier for supplier in self.suppliers if not supplier.excluded]

    @property
    def current_suppliers(self) -> list[Supplier]:
        """Today's suppliers: those with a current share."""
        return [supplier for supplier in self.suppliers if supplier.current_share]

    @property
    def least_remaining_capacity(self) -> dict[str, float]:
        """By supplier's name, the least τ that a disruption leaves it: its own, or that of its worst scenario."""
        if not self.scenarios:
            return {supplier.name: supplier.remaining_capacity for supplier in self.suppliers}
        least = dict.fromkeys(self.positions, 1.0)
        for scenario in self.scenarios:
            for name, left in scenario.remaining_capacity.items():
                least[name] = min(left, least.get(name, 1.0))
        return least

    def supplier(self, name: str) -> Supplier:
        """Return the supplier with this name. Raises KeyError if there is none."""
        return self.suppliers[self.positions[name]]

    def members(self, group: Group) -> dict[str, list[int]]:
        """Return the positions of the suppliers that a group rule limits, by the value that they share."""
        by_country = group.column.casefold() == "country"
        key = country_key if by_country else lambda text: text.strip().casefold()
        spelling: dict[str, str] = {}
        found: dict[str, list[int]] = {}
        for position, supplier in enumerate(self.suppliers):
            value = (supplier.country if by_country else supplier.attributes.get(group.column)) or ""
            if value.strip() and (group.value is None or key(value) == key(group.value)):
                found.setdefault(spelling.setdefault(key(value), value), []).append(position)
        return found

    def to_dict(self, *, mark_assumed: bool = True) -> dict[str, Any]:
        """Return the study as plain data, which `parse_study` reads back.

        Each section lists its assumed values under "assumed". With `mark_assumed=False` they are not marked, so they
        read back as given and no longer follow edits.
        """
        data: dict[str, Any] = {"format": self.format, "name": self.name}
        for key in SINGLES:
            if values := _section_data(getattr(self, key), mark_assumed):
                data[key] = values
        for key in LISTS:
            if (parts := self._saved(key)) or key == "suppliers":
                data[key] = [_section_data(part, mark_assumed) for part in parts]
        return data

    def _saved(self, key: str) -> Sequence[Section]:
        """Return the entries of a list, without those that parsing derives from the others."""
        if key == "makers":
            named = {maker_key(name) for supplier in self.suppliers for name in supplier.makers}
            return [maker for maker in self.makers if not (maker.is_only_a_name and maker_key(maker.name) in named)]
        return self.own_hazards if key == "hazards" else getattr(self, key)


def _section_data(part: Section, mark_assumed: bool) -> dict[str, Any]:
    """Return the fields that are set, with the name first and the marks of assumed values last."""
    values = {key: value for key, value in part.model_dump(mode="json", exclude_unset=True).items() if value != []}
    assumed = values.pop("assumed", None)
    if "name" in values:
        values = {"name": values["name"], **values}
    if assumed and mark_assumed:
        values["assumed"] = assumed
    return values
