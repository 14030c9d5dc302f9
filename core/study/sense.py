"""Warnings about inputs that can be solved, but that make no business sense."""

from collections.abc import Collection, Iterator
from math import exp, log
from statistics import median

from .assumptions import decisive_notes
from .history_checks import history_cautions
from .landed import landed_costs
from .over_time import OVER_TIME_SETTINGS
from .problems import Problem, some
from .schema import Study
from .sections import Group
from .time_units import PERIODS_A_YEAR
from .units import amount_text, duration_text, spec_of, yearly


def warnings(study: Study) -> list[Problem]:
    """Return warnings about inputs that are probably not what was meant. Decisive assumed values come first."""
    if not study.candidates:
        return []
    checks = (
        decisive_notes,
        _assumed_prices,
        _price_beside_breaks,
        _inverted_rates,
        _cheap_shortage,
        _normal_shortage,
        _unused_groups,
        _current_shares,
        _limit_below_today,
        _no_risk,
        _idle_disruption_cost,
        _idle_threshold,
        _idle_over_time_settings,
        _stock_meant_as_time,
        _free_stock,
        _useless_lead_times,
        _unpriced_capacity,
        history_cautions,
    )
    return [problem for check in checks for problem in check(study)]


def _stock_meant_as_time(study: Study) -> Iterator[Problem]:
    """Warn of a tiny stock. The first form asks for weeks, while Settings and `--set` take a number as units."""
    stock, a_days_demand = study.settings.stock, yearly(study, study.settings.demand) / PERIODS_A_YEAR["day"]
    if stock and study.settings.period and stock <= PERIODS_A_YEAR["week"] and stock < a_days_demand:
        yield Problem(
            spec_of("stock").heading,
            f"it is {amount_text(study, 'stock', stock)}, less than a day's demand. If you meant a time, write "
            f"“{stock:g} weeks”.",
        )


def _cheap_shortage(study: Study) -> Iterator[Problem]:
    """Warn if going short costs less than buying."""
    candidates = study.candidates
    settings = study.settings
    defect_cost = settings.defect_cost / (settings.demand if settings.as_published else 1)
    dear = [
        s.name
        for s, landed in zip(candidates, landed_costs(study, candidates), strict=True)
        if landed and landed.total + defect_cost * s.defect_rate > settings.shortage_cost
    ]
    if dear:
        who = "any supplier" if len(dear) == len(candidates) else some(dear, 3)
        yield Problem(
            spec_of("shortage_cost").heading,
            f"going short ({settings.shortage_cost:,.10g} a unit) costs less than buying from {who}, so demand may be "
            "left unmet on purpose. Raise it to what a missing unit really costs you.",
        )


def _normal_shortage(study: Study) -> Iterator[Problem]:
    """Warn if no portfolio can meet demand in normal times, for lack of capacity or because of the rules."""
    settings, candidates = study.settings, study.candidates
    primaries = {supplier.name for supplier in candidates if supplier.primary}

    def best_cover(shares: dict[str, float], required: Collection[str] = ()) -> float:
        """Return the part of demand that the best portfolio covers: the required suppliers, then the largest."""
        ranked = sorted(shares, key=lambda name: (name in required, shares[name]), reverse=True)
        return sum(shares[name] for name in ranked[: settings.max_suppliers])

    able = {
        s.name: (s.capacity + (0 if s.expansion_cost is None else s.max_expansion)) / settings.demand
        for s in candidates
    }
    if (cover := best_cover(able, primaries)) < 1 - 1e-9:
        yield Problem(
            "Demand (D)",
            f"the largest plan covers only {cover:.1%} of {amount_text(study, 'demand', settings.demand)}, so "
            "there is a shortage even in normal times. Check the units of demand and capacity, or allow more "
            "suppliers.",
        )
        return
    allowed = {s.name: min(able[s.name], 1 if s.max_share is None else s.max_share) for s in candidates}
    cover = best_cover(allowed, primaries)
    for group in study.groups:
        cover = min(cover, best_cover(_shares_under(study, group, allowed)))
    if cover < 1 - 1e-9:
        yield Problem(
            "Sourcing rules",
            f"they let a plan cover at most {cover:.1%} of demand, which forces a shortage in normal times. "
            "Raise a maximum share, or allow more suppliers.",
        )


def _shares_under(study: Study, group: Group, allowed: dict[str, float]) -> dict[str, float]:
    """Return the part of demand that each candidate can get under a group rule, if each group's largest go first."""
    shares = dict(allowed)
    for positions in study.members(group).values():
        members = {study.suppliers[i].name for i in positions} & allowed.keys()
        room = 1.0 if group.max_share is None else group.max_share
        for count, name in enumerate(sorted(members, key=lambda name: -allowed[name])):
            is_full = group.max_suppliers is not None and count >= group.max_suppliers
            shares[name] = 0 if is_full else min(allowed[name], room)
            room -= shares[name]
    return shares


def _unused_groups(study: Study) -> Iterator[Problem]:
    """Warn of a group rule that applies to no supplier."""
    for number, group in enumerate(study.groups, start=1):
        if not study.members(group):
            wanted = "a value" if group.value is None else f"“{group.value}”"
            yield Problem(f"Group {number}", f"no supplier has {wanted} in “{group.column}”. Check the spelling.")


def _current_shares(study: Study) -> Iterator[Problem]:
    """Warn if today's shares do not add up to 100%."""
    total = sum(supplier.current_share or 0 for supplier in study.suppliers)
    if total and abs(total - 1) > 0.005:
        yield Problem("Current share", f"the shares add up to {total:.1%}. Make them add up to 100%.")


def _no_risk(study: Study) -> Iterator[Problem]:
    """Warn if nothing can disrupt any candidate."""
    candidates = study.candidates
    own = any(s.disruption_rate if s.disruption_probability is None else s.disruption_probability for s in candidates)
    if not (own or study.hazards or study.scenarios or study.history.on):
        yield Problem("Disruption rate (λ)", "no supplier can be disrupted, so backups are worthless. Set some rates.")


def _idle_disruption_cost(study: Study) -> Iterator[Problem]:
    """Warn if disruption costs are given, but the confidence budgets no disruption at any supplier."""
    candidates = study.candidates
    settings = study.settings
    costly = [s for s in candidates if s.disruption_cost and "disruption_cost" not in s.assumed]
    means = [
        s.disruption_rate * settings.horizon * (s.resource_per_unit if settings.as_published else 1) for s in costly
    ]
    if means and exp(-max(means)) >= settings.confidence:
        yield Problem(
            "Disruption cost (Φ)",
            f"it has no effect, since at a confidence (α) of {100 * settings.confidence:g}% no supplier is budgeted "
            "even one disruption. Raise α, the disruption rates or the risk horizon.",
        )


def _assumed_prices(study: Study) -> Iterator[Problem]:
    """Warn of candidates that have no price of their own."""
    candidates = study.candidates
    unquoted = [s.name for s in candidates if not s.is_quoted and s.old_price is None]
    if not (study.settings.period and unquoted):
        return
    if len(unquoted) == len(candidates):
        price = amount_text(study, "unit_price", candidates[0].unit_price, candidates[0])
        yield Problem(
            "Unit price",
            f"none is given, so every supplier costs an assumed {price}. Enter prices, and any freight and tooling: "
            "without them, a further or more distant supplier costs nothing.",
        )
    else:
        yield Problem(
            "Unit price",
            f"none is given for {some(unquoted, 3)}, which could win on the others' median. Get a quote, or exclude "
            f"{'it' if len(unquoted) == 1 else 'them'}.",
        )


def _price_beside_breaks(study: Study) -> Iterator[Problem]:
    """Warn of a given unit price that is none of the supplier's price breaks, since only one of the two counts."""
    names = [s.name for s in study.candidates if s.breaks and all(s.unit_price != step.price for step in s.breaks)]
    if names:
        counting = "the breaks count" if study.settings.over_time else "the unit price counts"
        text = f"for {some(names, 3)} they differ from the unit price, and only {counting}. Keep one of the two."
        yield Problem(spec_of("breaks").heading, text, field="breaks", names=tuple(names))


def _inverted_rates(study: Study) -> Iterator[Problem]:
    """Warn of a rate that puts its quotes over 4 times from the others, while its inverse puts them within 2 times."""
    quoted = [s for s in study.candidates if s.unit_price and s.is_quoted]
    own = [s.unit_price for s in quoted if s.currency in (None, study.currency)]
    for code, rate in study.settings.exchange_rates.items():
        if own and (foreign := [s.unit_price for s in quoted if s.currency == code]):
            log_ratio = log(median(foreign)) - log(median(own))
            gap_as_given, gap_if_inverted = abs(log_ratio + log(rate)), abs(log_ratio - log(rate))
            if gap_as_given > log(4) and gap_if_inverted < log(2):
                worth = f"{rate:g} {study.currency}" if study.currency else f"{rate:g}"
                yield Problem(
                    "Exchange rates",
                    f"at 1 {code} = {worth}, the quotes in {code} are far from the others. If the rate is the wrong "
                    f"way round, enter {1 / rate:.4g}.",
                )


def _free_stock(study: Study) -> Iterator[Problem]:
    """Warn if stock is almost free to refill, or free to hold."""
    candidates = study.candidates
    settings = study.settings
    cheapest = min((cost.total for cost in landed_costs(study, candidates) if cost), default=0)
    if (settings.stock or settings.max_extra_stock) and (settings.refill_cost or 0) < cheapest / 2:
        yield Problem(
            "Refill cost",
            f"stock is refilled at {amount_text(study, 'refill_cost', settings.refill_cost or 0)}, far below the "
            f"lowest landed cost of {amount_text(study, 'refill_cost', cheapest)}, so a disruption would save money. "
            "Raise it to what replacing a unit costs.",
        )
    if settings.max_extra_stock and not settings.holding_cost and cheapest:
        yield Problem("Holding cost", "extra stock is free to hold, so any amount is as good. Enter what it costs.")


def _useless_lead_times(study: Study) -> Iterator[Problem]:
    """Warn of lead times that outlast a disruption at once. Over time, a disruption has no fixed length."""
    candidates = study.candidates
    periods = study.settings.periods
    if study.settings.over_time:
        return
    if late := [s.name for s in candidates if (s.lead_time or 0) >= periods]:
        yield Problem(
            "Lead time",
            f"nothing extra from {some(late, 3)} arrives within the {duration_text(study, periods)} that a disruption "
            "is followed, so it is no use as a backup. Check its unit, or lengthen the disruption (T).",
        )


def _unpriced_capacity(study: Study) -> Iterator[Problem]:
    """Warn of extra capacity that has no price, and so is not on offer."""
    candidates = study.candidates
    if unpriced := [s.name for s in candidates if s.max_expansion and s.expansion_cost is None]:
        yield Problem(
            spec_of("expansion_cost").heading,
            f"none is given for {some(unpriced, 3)}, so the extra capacity there is not on offer. Enter its price.",
        )


def _idle_threshold(study: Study) -> Iterator[Problem]:
    """Warn if only one of the threshold Δ and its penalty β is given."""
    assumed, weight = study.settings.assumed, study.settings.excess_weight
    if "excess_weight" in assumed and not weight and "threshold" not in assumed:
        yield Problem(
            spec_of("threshold").heading,
            "it has no effect while the penalty above it (β) is 0. Enter a penalty, such as 0.5.",
        )
    elif study.settings.period and weight and "threshold" in assumed:
        yield Problem(
            spec_of("threshold").heading,
            f"the penalty (β) starts at an assumed {amount_text(study, 'threshold', assumed['threshold'])}. Enter "
            "your own limit.",
        )


def _idle_over_time_settings(study: Study) -> Iterator[Problem]:
    """Warn of a spread or an overlap in a study that is at once only because it does not say otherwise."""
    settings = study.settings
    for name in OVER_TIME_SETTINGS:
        if settings.is_given(name) and not settings.is_given("disruptions"):
            yield Problem(
                spec_of(name).heading,
                "it has no effect while disruptions strike at once. Count them over time.",
                field=name,
                hint="On the command line, give --set disruptions=over_time.",
            )


def _limit_below_today(study: Study) -> Iterator[Problem]:
    """Warn of an assumed limit that forces a plan to drop some of today's suppliers."""
    limit, today = study.settings.max_suppliers, len(study.current_suppliers)
    if "max_suppliers" in study.settings.assumed and limit < today:
        yield Problem(
            spec_of("max_suppliers").heading,
            f"it is assumed to be {limit}, but you buy from {today} today, so every plan drops some. Enter your own.",
            field="max_suppliers",
            hint="On the command line, give --set max_suppliers=NUMBER.",
        )
