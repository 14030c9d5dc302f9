"""The set of parts, and how each part's study is derived from it."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from math import fsum

from ..history import History
from ..limits import NAME_LENGTH
from ..makers import Maker, joined_makers, maker_key, with_named
from ..parse import parse_study
from ..price_breaks import break_reached
from ..problems import InputError, Problem, refusal, suggestion
from ..risks import Evidence, Hazard, NetworkNode, Scenario
from ..schema import LISTS, SINGLES, Study
from ..sections import PERIODS_A_YEAR, Firm, Group, Settings, listed_names
from ..time_units import periods_in
from .entities import ForAllParts, GivenSettings, Offer, Part, Site, part_key
from .given import Data, given_in
from .late_deliveries import LateDeliveries, observed_spread
from .margins import derived_costs
from .notes import notes_on
from .products import Product, Sales, flatten
from .saving import oldest_format, set_data
from .shared_terms import Limits, Rebate, Vendor
from .site_references import groups_among, with_sites_renamed

MOST_PARTS = 5_000
MOST_OFFERS = 100_000
MOST_LINES = 250_000
ESTIMATED = "Estimated from late deliveries"  # the text column that marks such a site in a part's study
# The sections of a study that a set keeps just as a study does, under the same names.
SHARED_SECTIONS = tuple(key for key in (*SINGLES, *LISTS) if key not in ("settings", "suppliers"))
# A set that was saved without the timing of disruptions keeps its answers, and so the limit that was then assumed.
_LIMIT_IN_FORMAT_1 = {"max_suppliers": 3, "assumed": {"max_suppliers": 3}}


@dataclass(frozen=True)
class PartSet:
    """Many parts that are bought from one set of sites. It is immutable; make one with `parse_set`.

    Attributes:
        sites: By name.
        parts: By name, in the order of the file.
        settings: They hold for every part that has no figure of its own, and always include a calendar.
        for_all: Rules that give each part its own stock and cost of a unit short.
        notes: How the files were read.
        rebates: By vendor, for those that give any. Like the `limits`, they only count in a joint award.
        products: By name. Their bills may name parts that the set lacks.
        stop_together: The groups of parts that share their products' margins, as they would stop together under some
            award. None stands for today's award.
        makers: Those of which more than the name was given. `site_study.makers` has all.

    The other attributes are those of a study, and hold for all parts.
    """

    name: str
    sites: dict[str, Site]
    parts: dict[str, Part]
    settings: GivenSettings
    for_all: ForAllParts = field(default_factory=ForAllParts)
    notes: tuple[Problem, ...] = ()
    rebates: dict[str, tuple[Rebate, ...]] = field(default_factory=dict)
    limits: Limits = field(default_factory=Limits)
    products: dict[str, Product] = field(default_factory=dict)
    stop_together: tuple[tuple[str, ...], ...] | None = None
    firm: Firm = field(default_factory=Firm)
    hazards: tuple[Hazard, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    groups: tuple[Group, ...] = ()
    network: tuple[NetworkNode, ...] = ()
    evidence: Evidence = field(default_factory=Evidence)
    history: History = field(default_factory=History)
    makers: tuple[Maker, ...] = ()

    @property
    def period(self) -> str:
        """The length of one period, such as "week"."""
        return self.settings.period or "week"

    @property
    def periods_a_year(self) -> int:
        return PERIODS_A_YEAR[self.period]

    @property
    def over_time(self) -> bool:
        """True if disruptions start at any time and vary in length, and False if they strike at once."""
        return self.settings.disruptions == "over_time"

    @property
    def lengths_vary(self) -> bool:
        """False if every disruption is taken to last exactly its recovery time."""
        return self.over_time and self.settings.recovery_spread != 0

    @property
    def has_prices(self) -> bool:
        """False if no part has a price, so that all are assumed."""
        return bool(self._priced_parts)

    @cached_property
    def vendors(self) -> dict[str, Vendor]:
        """The companies behind the sites, by name."""
        sites = defaultdict(list)
        for site in self.sites.values():
            sites[site.vendor or site.name].append(site.name)
        return {name: Vendor(name, tuple(names), self.rebates.get(name, ())) for name, names in sites.items()}

    @property
    def late(self) -> dict[str, LateDeliveries]:
        """The estimates from late deliveries by site, whether or not they are used."""
        return {name: site.late for name, site in self.sites.items() if site.late}

    @property
    def estimated(self) -> dict[str, LateDeliveries]:
        """The estimates from late deliveries that are used, by site."""
        return {name: late for name, late in self.late.items() if self.sites[name].uses_estimate}

    @property
    def observed_spread(self) -> float | None:
        """The `recovery_spread` that the late deliveries show, or None if they show too few lengths."""
        return observed_spread(self.late.values())

    @cached_property
    def foreign_currencies(self) -> list[str]:
        """The currencies of the prices that need an exchange rate."""
        offers = (offer for part in self.parts.values() for offer in part.offers.values())
        quoted = {terms.currency for terms in (*self.sites.values(), *offers)}
        return sorted(code for code in quoted if code and code != self.settings.currency)

    def find(self, wanted: str) -> Part:
        """Return the part with this name, or else the only one whose name or description it is in any case.

        Raises:
            InputError: If there is none.
        """
        if wanted in self.parts:
            return self.parts[wanted]
        for attribute in ("name", "description"):
            found = [part for part in self.parts.values() if part_key(getattr(part, attribute)) == part_key(wanted)]
            if len(found) == 1:
                return found[0]
        raise refusal("Part", f"there is no part “{wanted}”. {suggestion(wanted, self.parts)}")

    @cached_property
    def bills(self) -> dict[str, dict[str, float]]:
        """By product, the quantity of each part in one unit, with sub-assemblies flattened."""
        bought = {name for name, part in self.parts.items() if part.offers}
        return flatten({name: product.parts for name, product in self.products.items()}, bought)

    @cached_property
    def use(self) -> dict[str, float]:
        """By part, the units that the products use in a period. Parts that no product uses are left out."""
        use: dict[str, float] = defaultdict(float)
        for name, product in self.products.items():
            for part, quantity in self.bills[name].items() if product.demand else ():
                use[part] += quantity * (product.demand or 0)
        return dict(use)

    @cached_property
    def sold(self) -> dict[str, Sales]:
        """The products that count: those with a volume and a margin."""
        figures = {name: (product.demand, product.margin) for name, product in self.products.items()}
        return {
            name: Sales(demand, margin) for name, (demand, margin) in figures.items() if demand and margin is not None
        }

    @cached_property
    def users(self) -> dict[str, dict[str, float]]:
        """For each of the set's parts that goes into a `sold` product, its quantity in each such product."""
        users: dict[str, dict[str, float]] = defaultdict(dict)
        for product in self.sold:
            for part, quantity in self.bills[product].items():
                users[part][product] = quantity
        return {name: users[name] for name in self.parts if name in users}

    @property
    def has_margins(self) -> bool:
        """True if some part goes into a product with a volume and a margin, so that shortages count as lost margin."""
        return bool(self.users)

    @cached_property
    def derived_costs(self) -> dict[str, float]:
        """By part, the cost of a unit short that follows from the margins of the products that use it."""
        return derived_costs(self)

    def yearly_demand(self, part: Part) -> float | None:
        """Return the part's demand in units a year: its own, or what the products use, or the set's, or None."""
        demand = part.settings.demand or self.use.get(part.name) or self.settings.demand
        return None if demand is None else demand * self.periods_a_year

    def is_unused(self, part: Part) -> bool:
        """Return True if there are products, none needs the part, and no demand is given for it either."""
        return self.has_margins and self.yearly_demand(part) is None

    def obstacles(self, name: str) -> tuple[Problem, ...]:
        """Return the reasons why a part cannot be solved at all, if there are any."""
        part = self.parts[name]
        if part.problems:
            return part.problems
        if not part.offers:
            return (Problem("Suppliers", "nobody has quoted for it. Add a quote."),)
        if self.has_prices and name not in self._priced_parts:  # an assumed price cannot be ranked with real ones
            return (Problem("Unit price", "none is given for it, or all are 0. Add what it costs."),)
        return ()

    @cached_property
    def _priced_parts(self) -> set[str]:
        return {
            name
            for name, part in self.parts.items()
            if any(row.get("unit_price") or row.get("old_price") for row in self.supplier_rows(part))
        }

    def notes_on(self, name: str) -> list[Problem]:
        """Return how a part was read, which of its old prices count, which price breaks hold, and what it stops."""
        return notes_on(self, self.parts[name])

    def study(self, name: str) -> Study:
        """Return one part's study, with its assumed values filled in.

        Raises:
            InputError: If the part's figures contradict each other.
        """
        return self._parsed(name, self.study_data(name))

    def study_without_margins(self, name: str) -> Study:
        """Return the same as `study`, but with the part's own cost of a unit short in place of a derived one."""
        if name not in self._studies_without_margins:
            self._studies_without_margins[name] = self._parsed(name, self._data_without_margins(name))
        return self._studies_without_margins[name]

    @cached_property
    def _studies_without_margins(self) -> dict[str, Study]:
        return {}

    @staticmethod
    def _parsed(name: str, data: Data) -> Study:
        try:
            return parse_study(data)
        except InputError as error:
            raise error.within(f"Part “{name}”") from None

    @cached_property
    def site_study(self) -> Study:
        """A study with every site as a supplier and no part, for working out which hazards reach which sites.

        Like a part's study it is derived, and never edited or solved. Deriving it raises InputError if the sites,
        settings and hazards contradict each other.
        """
        return parse_study(self.site_study_data())

    @cached_property
    def shared_sections(self) -> Data:
        """The firm, hazards and other `SHARED_SECTIONS` as plain data, without assumed values."""
        sections = {key: getattr(self, key) for key in SHARED_SECTIONS}
        data = given_in(Study(name=self.name, settings=Settings(), **sections))
        return {key: data[key] for key in SHARED_SECTIONS if key in data}

    def study_data(self, name: str) -> Data:
        """Return one part's study as plain data, with nothing assumed yet."""
        data = self._data_without_margins(name)
        if name in self.derived_costs:
            data["settings"].pop("shortage_cost", None)
            data["settings"]["derived_shortage_cost"] = self.derived_costs[name]
        return data

    def _data_without_margins(self, name: str) -> Data:
        part = self.parts[name]
        suppliers = self.supplier_rows(part)
        used = {"demand": self.use[name]} if name in self.use else {}
        settings = self._given_settings | used | part.settings.given()
        if not settings.keys() & {"disruptions", "max_suppliers"}:
            settings |= _LIMIT_IN_FORMAT_1
        settings = self._settings_by_rule(part, suppliers) | settings
        if self.over_time:
            suppliers = [_with_breaks(row, part.offers[row["name"]]) for row in suppliers]
        sections = with_sites_renamed(self.shared_sections, {site: site for site in part.offers})
        if makers := self._makers_for(suppliers):
            sections["makers"] = makers
        else:
            sections.pop("makers", None)
        return sections | {
            "name": self.study_name(name),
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
        return [*self.evidence.hazards, *(cause for hazard in self.hazards for cause in hazard.caused_by)]

    @cached_property
    def _maker_rows(self) -> dict[str, Data]:
        """Every maker that is listed or that a site or an offer names, as plain data by its key."""
        offers = (pair for part in self.parts.values() for pair in part.offers.items())
        named = (name for site, terms in (*self.sites.items(), *offers) for name in listed_names(terms.maker, but=site))
        given = {row["name"]: row for row in self.shared_sections.get("makers", ())}
        makers = with_named(self.makers, named)
        return {maker_key(maker.name): given.get(maker.name, {"name": maker.name}) for maker in makers}

    def study_name(self, name: str) -> str:
        """Return the name of one part's study."""
        if len(self.parts) == 1 and name == self.name:
            return name
        return f"{self.name} · {name}"[:NAME_LENGTH]

    def supplier_rows(self, part: Part) -> list[Data]:
        """Return the suppliers of a part's study as plain data: each offer laid over its site.

        An offer with price breaks has the unit price that the whole year's demand reaches.
        """
        return [self._supplier_row(part, self.sites[site], offer) for site, offer in part.offers.items()]

    def _supplier_row(self, part: Part, site: Site, offer: Offer) -> Data:
        row = dict(self._site_rows[site.name])
        row.pop("qualification_cost", None)  # it is paid once for all parts, so no single part bears it
        if offer.breaks:
            row["unit_price"] = break_reached(offer.breaks, self.yearly_demand(part) or 0).price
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
        return {name: site.supplier_fields() for name, site in self.sites.items()}

    @cached_property
    def _given_settings(self) -> Data:
        return self.settings.given()

    def site_study_data(self) -> Data:
        """Return the `site_study` as plain data, with nothing assumed yet."""
        own = {"name": self.name, "settings": self._given_settings, "suppliers": list(self._site_rows.values())}
        makers = {"makers": list(self._maker_rows.values())} if self._maker_rows else {}
        return own | self.shared_sections | makers

    def _settings_by_rule(self, part: Part, suppliers: list[Data]) -> Data:
        """Return the stock and the cost of a unit short that the rules for all parts give this one."""
        values = {}
        if self.for_all.stock_weeks is not None and (demand := self.yearly_demand(part)):
            values["stock"] = self.for_all.stock_weeks * demand / periods_in("year", "week")
        if self.for_all.shortage_multiple and (price := self.usual_price(suppliers)):
            values["shortage_cost"] = self.for_all.shortage_multiple * price
        return {name: float(f"{value:.12g}") for name, value in values.items()}

    def exchange_rate(self, currency: str | None) -> float | None:
        """Return the factor from a currency to the set's, or None if that rate was not given."""
        if currency is None or currency == self.settings.currency:
            return 1.0
        return self.settings.exchange_rates.get(currency)

    def usual_price(self, suppliers: list[Data]) -> float | None:
        """Return the mean price of today's award, or without one the lowest price, in the set's currency."""
        priced = [
            (row["unit_price"] * rate, row)
            for row in suppliers
            if row.get("unit_price") and (rate := self.exchange_rate(row.get("currency")))
        ]
        if shares := fsum(row.get("current_share", 0) for _, row in priced):
            return fsum(price * row.get("current_share", 0) for price, row in priced) / shares
        return min((price for price, row in priced if not row.get("excluded")), default=None)

    @cached_property
    def format(self) -> int:
        """The oldest format of a set of parts that holds this one."""
        return oldest_format(self)

    def to_dict(self) -> Data:
        """Return the set as plain data, in the oldest format that holds it. `parse_set` reads it back."""
        return set_data(self)


def shared_sections_of(study: Study) -> Data:
    """Return a study's `SHARED_SECTIONS` as a set holds them: without what is derived from the makers' names."""
    makers = tuple(maker for maker in study.makers if not maker.is_only_a_name)
    return {key: getattr(study, key) for key in SHARED_SECTIONS} | {"hazards": study.own_hazards, "makers": makers}


def _with_breaks(row: Data, offer: Offer) -> Data:
    """Return a supplier's row with the offer's price breaks in place of the one price that was taken from them."""
    if not offer.breaks:
        return row
    return row | {"unit_price": offer.unit_price, "breaks": [list(step) for step in offer.breaks]}
