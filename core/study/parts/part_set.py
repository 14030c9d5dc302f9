"""The set of parts."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import fsum

from ..history import History
from ..limits import NAME_LENGTH
from ..makers import Maker
from ..parse import parse_study
from ..problems import InputError, Problem, refusal, suggestion
from ..risks import Evidence, Hazard, NetworkNode, Scenario
from ..schema import LISTS, SINGLES, Study
from ..sections import PERIODS_A_YEAR, Firm, Group, Settings
from .entities import ForAllParts, GivenSettings, Part, Site, part_key
from .given import Data, given_in
from .late_deliveries import LateDeliveries, observed_spread
from .margins import derived_costs
from .notes import notes_on
from .products import Product, Sales, flatten
from .saving import oldest_format, set_data
from .shared_terms import Limits, Rebate, Vendor
from .study_data import ESTIMATED as ESTIMATED
from .study_data import StudyData

MOST_PARTS = 5_000
MOST_OFFERS = 100_000
MOST_LINES = 250_000
# The sections of a study that a set keeps just as a study does, under the same names.
SHARED_SECTIONS = tuple(key for key in (*SINGLES, *LISTS) if key not in ("settings", "suppliers"))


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
        is_joint: Whether the parts are awarded together. A site's qualification is then counted once for them all, and
            is left out of their studies. This is not saved.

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
    is_joint: bool = field(default=False, compare=False)

    def as_joint(self) -> "PartSet":
        """Return the set as a joint award prices it, in which no single part bears a site's qualification."""
        return self if self.is_joint else replace(self, is_joint=True)

    @cached_property
    def present_sites(self) -> frozenset[str]:
        """The sites that supply some part today, and so need no qualification."""
        return frozenset(
            site
            for part in self.parts.values()
            for site, offer in part.offers.items()
            if (self.sites[site].current_share if offer.current_share is None else offer.current_share)
        )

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
        return _parsed(name, self.study_data(name))

    def study_without_margins(self, name: str) -> Study:
        """Return the same as `study`, but with the part's own cost of a unit short in place of a derived one."""
        if name not in self._studies_without_margins:
            self._studies_without_margins[name] = _parsed(name, self._data.of_part(name))
        return self._studies_without_margins[name]

    @cached_property
    def _studies_without_margins(self) -> dict[str, Study]:
        return {}

    @cached_property
    def _data(self) -> StudyData:
        return StudyData(self)

    @cached_property
    def site_study(self) -> Study:
        """A study with every site as a supplier and no part, for working out which hazards reach which sites.

        Like a part's study it is derived, and never edited or solved. Deriving it raises InputError if the sites,
        settings and hazards contradict each other.
        """
        return parse_study(self._data.of_sites())

    @cached_property
    def shared_sections(self) -> Data:
        """The firm, hazards and other `SHARED_SECTIONS` as plain data, without assumed values."""
        sections = {key: getattr(self, key) for key in SHARED_SECTIONS}
        data = given_in(Study(name=self.name, settings=Settings(), **sections))
        return {key: data[key] for key in SHARED_SECTIONS if key in data}

    def study_data(self, name: str) -> Data:
        """Return one part's study as plain data, with nothing assumed yet."""
        data = self._data.of_part(name)
        if name in self.derived_costs:
            data["settings"].pop("shortage_cost", None)
            data["settings"]["derived_shortage_cost"] = self.derived_costs[name]
        return data

    def study_name(self, name: str) -> str:
        """Return the name of one part's study."""
        if len(self.parts) == 1 and name == self.name:
            return name
        return f"{self.name} · {name}"[:NAME_LENGTH]

    def supplier_rows(self, part: Part) -> list[Data]:
        """Return the suppliers of a part's study as plain data: each offer laid over its site.

        An offer with price breaks has the unit price that the whole year's demand reaches.
        """
        return [self._data.supplier_row(part, self.sites[site], offer) for site, offer in part.offers.items()]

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
        return set_data(self, self._data.of_sites())


def shared_sections_of(study: Study) -> Data:
    """Return a study's `SHARED_SECTIONS` as a set holds them: without what is derived from the makers' names."""
    makers = tuple(maker for maker in study.makers if not maker.is_only_a_name)
    return {key: getattr(study, key) for key in SHARED_SECTIONS} | {"hazards": study.own_hazards, "makers": makers}


def _parsed(name: str, data: Data) -> Study:
    try:
        return parse_study(data)
    except InputError as error:
        raise error.within(f"Part “{name}”") from None
