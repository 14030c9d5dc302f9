"""An answer in plain sentences, the same on screen, in the workbook and in the brief. Names are not yet escaped."""

from collections.abc import Sequence

from ..analysis.episodes import Case, Episode
from ..analysis.highlights import cheapest_reaching, highlight_of, number_on
from ..analysis.roles import Member
from ..front.result import Front
from ..model.portfolio import Portfolio
from ..study import Study
from .numbers import counted, distance, money, percent, quantity

STATUS_LABELS = {"complete": "Proved complete", "approximate": "Approximate", "partial": "Partial"}
_MEANINGS = {
    "complete": "Proved for these inputs: no allowed portfolio beats one on this front in both cost and segregation.",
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
    """What to buy at a supplier beyond the connection. Empty if nothing."""
    capacity = (
        f"{quantity(member.extra_capacity)} more units of capacity a period ({money(member.extra_capacity_cost)})"
    )
    resources = f"{counted(member.extra_recovery, 'more recovery resource')} ({money(member.extra_recovery_cost)})"
    return listing([capacity] * bool(member.extra_capacity) + [resources] * bool(member.extra_recovery))


def case_name(case: Case) -> str:
    return case.name or (f"{listing(list(case.down), 4)} down" if case.down else "No disruption")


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
