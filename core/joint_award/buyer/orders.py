"""An award as the lines of orders, and as what changes for each supplier."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import floor, fsum

from ...study.parts import PartSet, Rebate
from ...study.price_breaks import PriceBreak, break_reached
from ..result import Accounts, PartAward, SiteAccount
from .review import Review

_TRACE = 1e-3  # of a part's demand
_NO_UNITS = 1e-3  # the solver's noise, in units a year
_UNUSED = SiteAccount((), 0.0, 0.0, 0.0, None, 0.0)


@dataclass(frozen=True)
class OrderLine:
    """One part at one site, in the award or before it. Quantities are units a year, and money is for the horizon.

    Attributes:
        share_before: Today's or, where the part has no current shares, that of the lowest quotes.
        selected: Whether the award uses the site for this part. A backup is selected, and has a share of 0.
        whole_units: `units`, rounded so that the part's demand is met and no break or rebate is lost.
        price: What these units earn, in `currency` and before duty. It is None if the site is not selected.
        rate: What one unit of `currency` is worth in the set's.
        price_from: The quantity of the price break that holds, if there are breaks.
        next_break: The next one with a lower price that the part's demand could reach.
        reserved: The capacity that is set aside, where the site's is shared.
    """

    part: str
    site: str
    share_before: float
    share: float
    selected: bool
    units: float
    whole_units: int
    price: float | None
    price_is_assumed: bool
    currency: str | None
    rate: float
    spend: float
    price_from: float | None
    next_break: PriceBreak | None
    minimum_order: float | None
    reserved: float | None
    extra_capacity: float
    paid_once: float

    @property
    def is_ordered(self) -> bool:
        """False for a backup, also if the solver left it a trace of less than one unit."""
        return self.whole_units > 0 or self.share > _TRACE


@dataclass(frozen=True)
class SupplierChange:
    """What the award means for one site. Quantities are units a year, and money is for the horizon.

    Attributes:
        won, lost: The parts of which it has a share only after, or only before.
        backs_up: The parts for which it is only a backup.
        vendor_spend, rebate_rate, next_rebate: For its vendor, with all of that one's sites.
        rebate_from: The least spend that earns that rate, or None without a rebate.
        nearest_break: The line whose next price break needs the least further share of its quantity.
    """

    site: str
    vendor: str
    spend_before: float
    spend: float
    supplies: tuple[str, ...]
    won: tuple[str, ...]
    lost: tuple[str, ...]
    backs_up: tuple[str, ...]
    awarded: float
    reserved: float
    capacity: float | None
    qualification: float
    vendor_spend: float
    rebate_rate: float
    rebate_from: float | None
    next_rebate: Rebate | None
    nearest_break: OrderLine | None


def order_lines(parts: PartSet, review: Review) -> list[OrderLine]:
    """Return a line for each part and site that the award or its baseline uses. `parts` is the priced set."""
    pairs = zip(review.before.parts, review.after.parts, strict=True)
    rounding = _ways_to_round(parts, review.after)
    return [line for before, after in pairs for line in _lines_of(parts, before, after, rounding)]


def supplier_changes(parts: PartSet, review: Review, lines: Sequence[OrderLine]) -> list[SupplierChange]:
    """Return the change for each site that has any of the `lines`, by the larger of its two spends."""
    by_site: dict[str, list[OrderLine]] = defaultdict(list)
    for line in lines:
        by_site[line.site].append(line)
    changes = [_change(parts, review, site, own) for site, own in by_site.items()]
    return sorted(changes, key=lambda change: -max(change.spend, change.spend_before))


def _ways_to_round(parts: PartSet, accounts: Accounts) -> dict[str, int]:
    """Return 1 for each site whose rebate rounding down could lose, and -1 for one that rounding up could overload."""
    ways = {}
    for name, site in accounts.sites.items():
        if site.capacity is not None and (site.capacity - site.awarded) * parts.periods_a_year < len(site.parts):
            ways[name] = -1
    for name, account in accounts.vendors.items():
        vendor = parts.vendors[name]
        one_of_each = fsum(part.prices.get(site, 0.0) for part in accounts.parts for site in vendor.sites)
        if vendor.rebate_rate(account.spend - one_of_each * parts.site_study.settings.horizon) < account.rate:
            ways |= dict.fromkeys(vendor.sites, 1)
    return ways


def _whole_units(units: Mapping[str, float], rounding: Mapping[str, int]) -> dict[str, int]:
    """Round one part's units by site, up or down as `_ways_to_round` asks, and otherwise by the largest remainder."""
    whole = {site: floor(amount + _NO_UNITS) for site, amount in units.items()}
    broken = [site for site in units if units[site] - whole[site] > _NO_UNITS]
    for site in sorted(broken, key=lambda site: (-rounding.get(site, 0), whole[site] - units[site])):
        if rounding.get(site) == 1 or sum(whole.values()) < round(fsum(units.values())):
            whole[site] += 1
    return whole


def _lines_of(parts: PartSet, before: PartAward, after: PartAward, rounding: Mapping[str, int]) -> Iterator[OrderLine]:
    assert before.plan is not None and after.plan is not None
    study, plan, per_year = parts.study(after.part), after.plan, parts.periods_a_year
    demand, shares = study.settings.demand * per_year, plan.normal_share
    whole = _whole_units({site: share * demand for site, share in shares.items()}, rounding)
    for supplier in study.suppliers:
        site = supplier.name
        if site not in shares and site not in before.plan.suppliers:
            continue
        selected, units = site in shares, shares.get(site, 0.0) * demand
        rate = study.exchange_rate(supplier) or 1.0
        earned = break_reached(supplier.breaks, units + 1e-9 * demand) if supplier.breaks and selected else None
        cheaper = [step for step in supplier.breaks if earned and step.price < earned.price and step > earned]
        extra_capacity = plan.extra_capacity.get(site, 0.0)
        investment = extra_capacity * (supplier.expansion_cost or 0.0)
        investment += plan.extra_recovery.get(site, 0) * (supplier.recovery_investment_cost or 0.0)
        yield OrderLine(
            after.part,
            site,
            before.plan.normal_share.get(site, 0.0),
            shares.get(site, 0.0),
            selected,
            units,
            whole.get(site, 0),
            after.prices[site] / rate if selected else None,
            not supplier.is_quoted,
            supplier.currency or study.currency,
            rate,
            after.spend.get(site, 0.0),
            earned.quantity if earned else None,
            next((step for step in cheaper if step.quantity <= demand * (1 + 1e-9)), None),
            supplier.minimum_order,
            plan.reserved_capacity[site] * per_year if site in plan.reserved_capacity else None,
            extra_capacity * per_year,
            supplier.connection_cost + investment if selected else 0.0,
        )


def _change(parts: PartSet, review: Review, name: str, lines: Sequence[OrderLine]) -> SupplierChange:
    site, per_year = parts.sites[name], parts.periods_a_year
    account, vendor = review.after.sites.get(name, _UNUSED), parts.vendors[site.vendor or name]
    with_vendor = review.after.vendors[vendor.name]
    now = [line for line in lines if line.is_ordered]
    better = [step for step in vendor.rebates if step.spend > with_vendor.spend and step.rate > with_vendor.rate]
    breaks = [(line.next_break.quantity / line.units, line.part, line) for line in now if line.next_break]
    return SupplierChange(
        name,
        vendor.name,
        review.before.sites.get(name, _UNUSED).spend,
        account.spend,
        tuple(line.part for line in now),
        tuple(line.part for line in now if not line.share_before),
        tuple(line.part for line in lines if line.share_before and not line.is_ordered),
        tuple(line.part for line in lines if line.selected and not line.is_ordered),
        account.awarded * per_year,
        account.reserved * per_year,
        None if site.capacity is None else site.capacity * per_year,
        account.qualification,
        with_vendor.spend,
        with_vendor.rate,
        next((step.spend for step in vendor.rebates if step.rate == with_vendor.rate > 0), None),
        better[0] if better else None,
        min(breaks)[-1] if breaks else None,
    )
