"""An answer in plain sentences, the same on screen, in the workbook and in the brief. Names are not yet escaped."""

from collections.abc import Callable, Sequence

from ...analysis.highlights import cheapest_reaching, highlight_of, number_on
from ...analysis.recovery import Case, Episode
from ...analysis.roles import Member
from ...analysis.tail import TAIL_LEVEL, Risk
from ...analysis.today import Award
from ...front.result import Front
from ...model.portfolio import Portfolio
from ...study import Study
from .numbers import counted, distance, money, percent, quantity

STATUS_LABELS = {"complete": "Proved complete", "approximate": "Approximate", "partial": "Partial"}
_MEANINGS = {
    "complete": "It is proved that no allowed portfolio beats one on this front in both cost and segregation.",
    "approximate": "Not proved: cheaper or more dispersed portfolios may exist.",
    "partial": "Not proved: the search has not finished, and these are the best portfolios found so far.",
}


def listing(names: Sequence[str], most: int = 5) -> str:
    """Such as "A, B and C", cut short when there are many."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def status_sentences(front: Front) -> list[str]:
    """How far a front can be trusted."""
    sentences = [_MEANINGS[front.status]]
    if front.status != "complete" and front.settled is not None:
        sentences.append(f"{percent(front.settled)} of all portfolios were priced or ruled out.")
    return [*sentences, *front.notes]


def cost_text(portfolio: Portfolio) -> str:
    """The expected cost, with its margin when it comes from a sample."""
    if portfolio.cost_interval is None:
        return money(portfolio.total_cost)
    low, high = portfolio.cost_interval
    return f"{money(portfolio.total_cost)} ± {money((high - low) / 2)}"


def sampling_note(portfolio: Portfolio) -> list[str]:
    sampled = portfolio.cost_interval is not None
    return ["Figures with ± (a 95% confidence interval) or ≈ are estimated from a sample of scenarios."] * sampled


def title(front: Front, portfolio: Portfolio) -> str:
    """Such as "Portfolio 3 (knee)"."""
    number, label = number_on(front.portfolios, portfolio), highlight_of(front.portfolios, portfolio)
    if number is None:
        return "Portfolio off the front"
    unproved = " found" if front.status != "complete" and number in (1, len(front.portfolios)) else ""
    return f"Portfolio {number}" + (f" ({label.lower()}{unproved})" if label else "")


def difference(study: Study, base: Portfolio, other: Portfolio) -> str:
    """Such as "costs 1,200 (2%) more and adds 300 km of segregation"."""
    extra, wider = other.total_cost - base.total_cost, other.segregation - base.segregation
    part = f" ({percent(abs(extra) / base.total_cost)})" if base.total_cost else ""
    cost = f"costs {money(abs(extra))}{part} {'more' if extra > 0 else 'less'}"
    if abs(extra) <= 1e-9 * base.total_cost:
        cost = "costs the same"
    elif _within_sampling_error(base, other):
        cost += ", which is within the sampling error,"
    if abs(wider) <= 1e-9 * base.segregation:
        return f"{cost} and has the same segregation"
    return f"{cost} and {'adds' if wider > 0 else 'gives up'} {distance(abs(wider), study.planar)} of segregation"


def next_step(study: Study, front: Front, portfolio: Portfolio) -> str:
    """What the next portfolio along the front costs and buys."""
    points, number = front.portfolios, number_on(front.portfolios, portfolio)
    if number is None:
        better = cheapest_reaching(points, portfolio.segregation) or points[-1]
        return f"This one is not on the front. {title(front, better)} {difference(study, portfolio, better)}."
    if len(points) == 1:
        known = "There is no trade-off" if front.status == "complete" else "No trade-off has been found"
        return f"{known}: this portfolio is both the cheapest and the most dispersed."
    last = number == len(points)
    other = points[number - 2 if last else number]
    opening = "The front ends here. A step back" if last else "The next step"
    sentence = f"{opening}, to portfolio {number_on(points, other)}, {difference(study, portfolio, other)}"
    return f"{sentence}: it {_swap(portfolio, other)}. {_fill_change(portfolio, other)}".strip()


def idle_warning(team: Sequence[Member], sampled: bool) -> str:
    """Calls out the suppliers that are selected but never ship. Empty if there are none."""
    idle = [member for member in team if member.idle]
    if not idle:
        return ""
    verb, ships, them = ("is", "ships", "it") if len(idle) == 1 else ("are", "ship", "them")
    where = " in any sampled scenario" if sampled else ", even in a disruption"
    return (
        f"{listing([member.supplier for member in idle])} {verb} selected but never {ships}{where}. Keeping {them} "
        f"costs at least {money(sum(member.standing_cost for member in idle))} and protects no supply."
    )


def duty(member: Member) -> str:
    """What a supplier does, as the rest of a sentence that starts with its name."""
    if member.normal_share:
        return f"supplies {percent(member.normal_share)} of demand in normal times"
    return "is selected but never ships" if member.idle else "stands by, and ships only in a disruption"


def investment_text(member: Member) -> str:
    """What to buy at a supplier, with the price of each item. Empty if nothing."""
    capacity, resources = quantity(member.extra_capacity), counted(member.extra_recovery, "recovery resource")
    items = [
        ("Connection", member.connection_cost, member.connection_cost),
        (f"+{capacity} capacity", member.extra_capacity, member.extra_capacity_cost),
        (f"+{resources}", member.extra_recovery, member.extra_recovery_cost),
    ]
    return ", ".join(f"{item} ({money(cost)})" for item, amount, cost in items if amount)


def segregation_axis(study: Study) -> str:
    measure = "sum of distances" if study.settings.segregation == "sum" else "smallest distance"
    return f"Segregation ({measure}{'' if study.planar else ', km'})"


def against_today(study: Study, award: Award, portfolio: Portfolio, risk: Risk) -> str:
    """The saving over today's award, and the change in risk."""

    def change(subject: str, before: float, after: float, show: Callable[[float], str]) -> str:
        if show(before) == show(after):
            return f"{subject} stays at {show(after)}"
        return f"{subject} {'rises' if after > before else 'falls'} from {show(before)} to {show(after)}"

    shortage = change("The chance of a shortage", award.risk.shortage_chance, risk.shortage_chance, percent)
    subject = f"the resilience cost in the worst {1 - TAIL_LEVEL:.0%} of outcomes"
    tail = change(subject, award.risk.cvar, risk.cvar, money)
    return f"Against today's award, it {difference(study, award.portfolio, portfolio)}. {shortage}, and {tail}."


def award_terms(award: Award) -> str:
    """How today's award is priced."""
    shares = listing([f"{name} {percent(share)}" for name, share in award.shares.items()], 8)
    return (
        f"Today's award is {shares}. Those shares hold in normal times, and orders move freely in a disruption. "
        "It adds no capacity, and only the recovery resources that full recovery needs. Connection costs count on "
        "both sides."
    )


def award_caveats(award: Award) -> list[str]:
    """Where the current shares could not be taken as they are."""
    caveats = []
    if abs(award.given_total - 1) > 1e-6:
        caveats.append(f"The current shares add up to {percent(award.given_total)}, and were scaled to 100%.")
    if award.beyond_capacity:
        names = listing(award.beyond_capacity)
        caveats.append(f"Today's share is above the capacity of {names}; the rest counts as a shortage.")
    return caveats


def why_not(study: Study, front: Front, chosen: Portfolio, name: str, including: Front) -> list[str]:
    """What it costs to include a supplier. `including` is the front of the portfolios that do."""
    proved = front.status == including.status == "complete"
    cheapest = including.portfolios[0]
    extra = difference(study, front.portfolios[0], cheapest)
    sentences = [f"Against portfolio 1, the cheapest portfolio {'' if proved else 'found '}with {name} {extra}."]
    if (rival := cheapest_reaching(including.portfolios, chosen.segregation)) is None:
        sentences.append(f"None {'' if proved else 'found '}with it is as dispersed as the chosen portfolio.")
    elif rival is not cheapest or chosen.suppliers != front.portfolios[0].suppliers:
        comparison = difference(study, chosen, rival)
        sentences.append(f"Against the chosen portfolio, the best with it that is at least as dispersed {comparison}.")
    if numbers := [str(n) for n, p in enumerate(front.portfolios, start=1) if name in p.suppliers]:
        sentences.append(f"It is on the front, in portfolio{'s' * (len(numbers) > 1)} {listing(numbers, 8)}.")
    if study.supplier(name).excluded:
        sentences.append("It is marked as excluded; that was lifted for this question.")
    return sentences


def case_name(case: Case) -> str:
    """Says "only", because the chance is that of these members failing while the others do not."""
    return case.name or f"{'Only ' * (not case.hits_all)}{listing(list(case.down), 4)} down"


def case_chance(case: Case, sampled: bool) -> str:
    return f"{'about ' if sampled and not case.name else ''}{percent(case.probability)} chance"


def recovery_time(episode: Episode) -> str:
    periods = episode.time_to_recover
    return "Not within the plan" if periods is None else counted(periods, "period") if periods else "Nothing lost"


def episode_story(episode: Episode) -> str:
    """What happens to supply in one scenario."""
    full, left = float(episode.full_capacity.sum()), float(episode.capacity[:, 0].sum())
    periods, short = episode.time_to_recover, int((episode.shortage > 0).sum())
    back = "is not all back when the plan ends" if periods is None else f"is all back in period {periods + 1}"
    fall = f"Capacity falls from {quantity(full)} to {quantity(left)} and {back}."
    units = float(episode.shortage.sum())
    unmet = (
        f"Supply is short in {counted(short, 'period')}, by {quantity(units)} units in all "
        f"({percent(units / (episode.demand * len(episode.periods)))} of the plan's demand)."
    )
    return f"{'No capacity is lost.' if periods == 0 else fall} {unmet if short else 'Demand is met in every period.'}"


def _swap(base: Portfolio, other: Portfolio) -> str:
    joins = listing([name for name in other.suppliers if name not in base.suppliers], 4)
    leaves = listing([name for name in base.suppliers if name not in other.suppliers], 4)
    return (
        f"replaces {leaves} with {joins}" if joins and leaves else f"brings in {joins}" if joins else f"drops {leaves}"
    )


def _fill_change(base: Portfolio, other: Portfolio) -> str:
    before, after = percent(base.fill_rate), percent(other.fill_rate)
    verb = "rises" if other.fill_rate > base.fill_rate else "falls"
    return "" if before == after else f"The fill rate {verb} from {before} to {after}."


def _within_sampling_error(first: Portfolio, second: Portfolio) -> bool:
    (low, high), (other_low, other_high) = (p.cost_interval or (p.total_cost, p.total_cost) for p in (first, second))
    return low <= other_high and other_low <= high
