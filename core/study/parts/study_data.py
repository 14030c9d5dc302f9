"""How the studies of a set are derived from it, as plain data in which nothing is assumed yet."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..fields import specs
from ..makers import joined_makers, maker_key, with_named
from ..price_breaks import break_reached
from ..sections import Settings, listed_names
from ..time_units import periods_in
from .entities import Offer, Part, Site
from .given import Data
from .site_references import groups_among, with_sites_renamed

if TYPE_CHECKING:
    from .part_set import PartSet

ESTIMATED = "Estimated from late deliveries"  # the text column that marks such a site in a part's study
# A set that was saved without the timing of disruptions keeps its answers, and so the limit that was then assumed.
_LIMIT_IN_FORMAT_1 = {"max_suppliers": 3, "assumed": {"max_suppliers": 3}}
# Δ has no effect without a penalty β, so a part with its own Δ assumes the usual one. Sets at once keep their answers.
_BETA = specs(Settings)["excess_weight"].default
_USUAL_PENALTY = {"excess_weight": _BETA, "assumed": {"excess_weight": _BETA}}


class StudyData:
    """Derives the studies of one set, and keeps what they all share."""

    def __init__(self, parts: PartSet) -> None:
        self._set = parts

    def of_part(self, name: str) -> Data:
        """Return one part's study, with its own cost of a unit short rather than a derived one."""
        part = self._set.parts[name]
        suppliers = self._set.supplier_rows(part)
        used = {"demand": self._set.use[name]} if name in self._set.use else {}
        settings = self._given_settings | used | part.settings.given()
        if not settings.keys() & {"disruptions", "max_suppliers"}:
            settings |= _LIMIT_IN_FORMAT_1
        if self._set.over_time and "threshold" in part.settings.given() and "excess_weight" not in settings:
            settings |= _USUAL_PENALTY
        settings = self._settings_by_rule(part, suppliers) | settings
        if self._set.over_time:
            suppliers = [_with_breaks(row, part.offers[row["name"]]) for row in suppliers]
        sections = with_sites_renamed(self._set.shared_sections, {site: site for site in part.offers})
        if makers := self._makers_for(suppliers):
            sections["makers"] = makers
        else:
            sections.pop("makers", None)
        return sections | {
            "name": self._set.study_name(name),
            "settings": settings,
            "suppliers": suppliers,
            "groups": groups_among(sections.get("groups", []), suppliers),
        }

    def _makers_for(self, suppliers: list[Data]) -> list[Data]:
        """Return the makers that one part's study needs: those behind its suppliers, and those that hazards name."""
        names = [name for row in suppliers for name in (row["name"], *listed_names(row.get("maker")))]
        keys = dict.fromkeys(maker_key(name) for name in (*names, *self._causes_named))
        return [self._maker_rows[key] for key in keys if key in self._maker_rows]

    @cached_property
    def _causes_named(self) -> list[str]:
        return [*self._set.evidence.hazards, *(cause for hazard in self._set.hazards for cause in hazard.caused_by)]

    @cached_property
    def _maker_rows(self) -> dict[str, Data]:
        """Every maker that is listed or that a site or an offer names, as plain data by its key."""
        offers = (pair for part in self._set.parts.values() for pair in part.offers.items())
        named = (
            name for site, terms in (*self._set.sites.items(), *offers) for name in listed_names(terms.maker, but=site)
        )
        given = {row["name"]: row for row in self._set.shared_sections.get("makers", ())}
        makers = with_named(self._set.makers, named)
        return {maker_key(maker.name): given.get(maker.name, {"name": maker.name}) for maker in makers}

    def supplier_row(self, part: Part, site: Site, offer: Offer) -> Data:
        """Return an offer laid over its site."""
        row = dict(self._site_rows[site.name])
        if self._set.is_joint or site.name in self._set.present_sites:
            row.pop("qualification_cost", None)
        if offer.breaks:
            row["unit_price"] = break_reached(offer.breaks, self._set.yearly_demand(part) or 0).price
        if offer.undercuts_today:
            row.setdefault("max_share", 0.0)
        row |= offer.supplier_fields()
        if site.maker and offer.maker:
            row["maker"] = joined_makers(site.maker, offer.maker)
        attributes = site.attributes | offer.attributes
        if site.uses_estimate:
            attributes[ESTIMATED] = f"λ is {site.late}"
        if attributes:
            row["attributes"] = attributes
        return row

    @cached_property
    def _site_rows(self) -> dict[str, Data]:
        return {name: site.supplier_fields() for name, site in self._set.sites.items()}

    @cached_property
    def _given_settings(self) -> Data:
        return self._set.settings.given()

    def of_sites(self) -> Data:
        """Return the study that has every site and maker, and no part."""
        own = {"name": self._set.name, "settings": self._given_settings, "suppliers": list(self._site_rows.values())}
        makers = {"makers": list(self._maker_rows.values())} if self._maker_rows else {}
        return own | self._set.shared_sections | makers

    def _settings_by_rule(self, part: Part, suppliers: list[Data]) -> Data:
        """Return the stock and the cost of a unit short that the rules for all parts give this one."""
        values = {}
        if self._set.for_all.stock_weeks is not None and (demand := self._set.yearly_demand(part)):
            values["stock"] = self._set.for_all.stock_weeks * demand / periods_in("year", "week")
        if self._set.for_all.shortage_multiple and (price := self._set.usual_price(suppliers)):
            values["shortage_cost"] = self._set.for_all.shortage_multiple * price
        return {name: float(f"{value:.12g}") for name, value in values.items()}


def _with_breaks(row: Data, offer: Offer) -> Data:
    """Return a supplier's row with the offer's price breaks in place of the one price that was taken from them."""
    if not offer.breaks:
        return row
    return row | {"unit_price": offer.unit_price, "breaks": [list(step) for step in offer.breaks]}
