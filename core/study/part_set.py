"""Many parts that are bought from one set of sites. Each part is a study of its own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from . import limits
from .bought_part import BoughtPart, Data, ForAllParts, LateDeliveries
from .parse import parse_study
from .problems import InputError, Problem, refusal, suggestion
from .schema import Study
from .sections import PERIODS_A_YEAR
from .units import figure

MOST_PARTS = 5_000
MOST_OFFERS = 50_000
MOST_LINES = 250_000
# What is true of a site whichever part it makes.
SITE_FIELDS = (
    *("latitude", "longitude", "x", "y", "country", "building_code"),
    *("disruption_rate", "disruption_probability", "remaining_capacity", "recovery_time"),
)
ESTIMATED = "Estimated from late deliveries"
_FORMAT = 1
_ONLY_A_BACKUP = "its old price is below today's, so it may only be a backup until you enter a new one."


@dataclass(frozen=True)
class PartSet:
    """`sites` holds all that parts share: the firm, settings, hazards, rules, and each site as a supplier.

    A figure given there holds for every part that has none of its own. A capacity there is the site's for all parts.
    """

    sites: Study
    parts: dict[str, BoughtPart]
    for_all: ForAllParts = field(default_factory=ForAllParts)
    late: dict[str, LateDeliveries] = field(default_factory=dict)  # by site; only an offer until a site takes it
    notes: tuple[Problem, ...] = ()  # how the files were read

    @property
    def name(self) -> str:
        return self.sites.name

    @property
    def periods_a_year(self) -> int:
        return PERIODS_A_YEAR[self.sites.settings.period or "week"]

    @cached_property
    def shared(self) -> Data:
        return given(self.sites)

    @cached_property
    def site_rows(self) -> dict[str, Data]:
        """What was given for each site."""
        return {row["name"]: row for row in self.shared["suppliers"]}

    @cached_property
    def estimated(self) -> dict[str, LateDeliveries]:
        """The sites whose disruption rate is the estimate from their late deliveries."""
        rates = {name: row.get("disruption_rate") for name, row in self.site_rows.items()}
        return {name: late for name, late in self.late.items() if rates.get(name) == late.rate}

    @cached_property
    def foreign_currencies(self) -> list[str]:
        """Those of the prices that need an exchange rate."""
        rows = [*self.site_rows.values(), *(offer for part in self.parts.values() for offer in part.offers.values())]
        return sorted({row["currency"] for row in rows if "currency" in row} - {self.sites.settings.currency})

    def find(self, wanted: str) -> BoughtPart:
        """By name, or else by name or description in any case."""
        if wanted in self.parts:
            return self.parts[wanted]
        for key in ("name", "description"):
            found = [part for part in self.parts.values() if part_key(getattr(part, key)) == part_key(wanted)]
            if len(found) == 1:
                return found[0]
        raise refusal("Part", f"there is no part “{wanted}”. {suggestion(wanted, self.parts)}")

    def obstacles(self, name: str) -> tuple[Problem, ...]:
        """Why a part cannot even be tried."""
        part = self.parts[name]
        if part.problems:
            return part.problems
        if not part.offers:
            return (Problem("Suppliers", "nobody has quoted for it. Add a quote."),)
        if not (
            part.breaks or any((self.site_rows[site] | offer).get("unit_price") for site, offer in part.offers.items())
        ):
            return (Problem("Unit price", "none is given for it, or all are 0. Add what it costs."),)
        return ()

    def notes_on(self, name: str) -> list[Problem]:
        """How a part was read, and which of its price breaks hold."""
        part, volume = self.parts[name], self.volume(self.parts[name])
        why = f"the one that a year's {figure(volume)} units reach" if volume else "the first, as no demand is given"
        steps = {site: self.price_break(part, site) for site in part.breaks}
        return [
            *part.notes,
            *(Problem(site, _ONLY_A_BACKUP) for site, undercuts in part.old_prices.items() if undercuts),
            *(
                Problem(site, f"of its price breaks, {figure(price)} from {figure(quantity)} units was taken: {why}.")
                if not volume or quantity <= volume * (1 + 1e-9)
                else Problem(
                    site, f"a year's volume reaches none of its price breaks. The first, {figure(price)}, was taken."
                )
                for site, (quantity, price) in steps.items()
            ),
        ]

    def study(self, name: str) -> Study:
        """Raises InputError if the part's figures make no study."""
        try:
            return parse_study(self.data(name))
        except InputError as error:
            raise InputError(Problem(f"Part “{name}”, {p.place}", p.message) for p in error.problems) from None

    def data(self, name: str) -> Data:
        """The part's study as plain data, with nothing assumed yet."""
        part, shared = self.parts[name], self.shared
        settings = shared.get("settings", {}) | part.settings
        suppliers = [self._supplier(part, site) for site in part.offers]
        title = f"{self.name} · {name}" if len(self.parts) > 1 or name != self.name else name
        data = shared | {"format": 2, "name": title[: limits.NAME_LENGTH], "suppliers": suppliers}
        return _among(data | {"settings": self._by_rule(settings, suppliers) | settings}, part.offers)

    def volume(self, part: BoughtPart) -> float | None:
        """Its demand a year, if that was given."""
        demand = part.settings.get("demand", self.shared.get("settings", {}).get("demand"))
        return None if demand is None else demand * self.periods_a_year

    def price_break(self, part: BoughtPart, site: str) -> list[float]:
        """The quantity and price of the last break that a year's volume reaches, or else of the first."""
        reached = [step for step in part.breaks[site] if step[0] <= (self.volume(part) or 0) * (1 + 1e-9)]
        return reached[-1] if reached else part.breaks[site][0]

    def _supplier(self, part: BoughtPart, site: str) -> Data:
        own, offer = self.site_rows[site], part.offers[site]
        row = own | ({"unit_price": self.price_break(part, site)[1]} if site in part.breaks else {}) | offer
        row = ({"max_share": 0.0} if part.old_prices.get(site) else {}) | row  # an old price is no saving
        marks = {ESTIMATED: f"λ is {self.estimated[site]}"} if site in self.estimated else {}
        attributes = own.get("attributes", {}) | offer.get("attributes", {}) | marks
        return row | ({"attributes": attributes} if attributes else {})

    def _by_rule(self, settings: Data, suppliers: list[Data]) -> Data:
        values = {}
        if self.for_all.stock_weeks is not None and "demand" in settings:
            values["stock"] = self.for_all.stock_weeks * settings["demand"] * self.periods_a_year / 52
        if self.for_all.shortage_multiple and (price := _usual_price(settings, suppliers)):
            values["shortage_cost"] = self.for_all.shortage_multiple * price
        return {name: float(f"{value:.12g}") for name, value in values.items()}

    def to_dict(self) -> Data:
        def plain(part: BoughtPart) -> Data:
            texts = {key: [[p.place, p.message] for p in getattr(part, key)] for key in ("notes", "problems")}
            return {key: value for key, value in (vars(part) | texts).items() if value}

        return {
            "format": _FORMAT,
            "sites": self.shared,
            "parts": [plain(part) for part in self.parts.values()],
            "for_all": self.for_all.model_dump(exclude_none=True),
            "late": {site: vars(late) for site, late in self.late.items()},
            "notes": [[note.place, note.message] for note in self.notes],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "PartSet":
        if data["format"] > _FORMAT:
            raise refusal("Parts", "they were saved by a newer Second Source. Update this one to open them.")

        def part(row: Data) -> BoughtPart:
            texts: Data = {key: tuple(Problem(*pair) for pair in row.get(key, ())) for key in ("notes", "problems")}
            return BoughtPart(**row | texts)

        return cls(
            parse_study(data["sites"]),
            {row["name"]: part(row) for row in data["parts"]},
            ForAllParts(**data["for_all"]),
            {site: LateDeliveries(**late) for site, late in data["late"].items()},
            tuple(Problem(*pair) for pair in data["notes"]),
        )


def given(study: Study) -> Data:
    """A study as plain data, without the values that were assumed."""

    def own(row: Any) -> Any:
        if not (isinstance(row, dict) and "assumed" in row):
            return row
        return {key: value for key, value in row.items() if key != "assumed" and key not in row["assumed"]}

    return {key: [*map(own, v)] if isinstance(v, list) else own(v) for key, v in study.to_dict().items()}


def part_key(text: str) -> str:
    """Case and spacing do not tell parts apart. Punctuation does: 1.5 mm is not 15 mm."""
    return " ".join(text.casefold().split())


def _usual_price(settings: Data, suppliers: list[Data]) -> float | None:
    """That of today's award, or without one the lowest, in the study's currency."""
    rates = settings.get("exchange_rates", {}) | {None: 1.0, settings.get("currency"): 1.0}
    priced = [
        (row["unit_price"] * rates[row.get("currency")], row)
        for row in suppliers
        if row.get("unit_price") and row.get("currency") in rates
    ]
    if shares := sum(row.get("current_share", 0) for _, row in priced):
        return sum(price * row.get("current_share", 0) for price, row in priced) / shares
    return min((price for price, row in priced if not row.get("excluded")), default=None)


def _among(data: Data, sites: Mapping[str, Any]) -> Data:
    """The study without what it says of other sites."""

    def cut(row: Data, key: str) -> Data:
        return row | {key: {site: v for site, v in row[key].items() if site in sites}} if key in row else row

    columns = {column for row in data["suppliers"] for column in row.get("attributes", ())}
    return data | {
        "hazards": [cut(hazard, "affects") for hazard in data.get("hazards", ())],
        "scenarios": [cut(scenario, "remaining_capacity") for scenario in data.get("scenarios", ())],
        "evidence": cut(data.get("evidence", {}), "suppliers"),
        "groups": [g for g in data.get("groups", ()) if g["column"] in columns or g["column"].casefold() == "country"],
    }
