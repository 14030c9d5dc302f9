"""One plan against another, in sentences: why it is recommended, what beats it, and what it saves on today."""

from math import inf

from ...analysis.fronts import Fronts
from ...analysis.highlights import cheapest_reaching, number_on
from ...analysis.pins import Appraisal
from ...analysis.recommendation import TAIL_PRECISION, beaten_by, least_noticeable, same_plan, within
from ...analysis.today import Award
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import horizon_text
from . import names
from .amounts import cash, recurring
from .numbers import distance, percent, plural, quantity, shown_change
from .plans import mention, plan_text, with_share
from .wording import listing, sentence


def cost_change(study: Study, base: Portfolio, other: Portfolio) -> str:
    """Compare the expected cost of `other` with that of `base`, as in "costs USD 1,200 (2%) more a year"."""
    extra = shown_change(base.total_cost, other.total_cost)
    if abs(extra) <= least_noticeable(base.total_cost):
        return "costs the same"
    part = f" ({percent(abs(extra) / base.total_cost)})" if base.total_cost else ""
    text = f"costs {cash(study, abs(extra))}{part} {_more_or_less(extra)} {horizon_text(study)}".strip()
    return f"{text} (within the sampling error)" if _within_sampling_error(base, other) else text


def difference(study: Study, base: Portfolio, other: Portfolio) -> str:
    """Compare both costs, as in "costs USD 1,200 (2%) more a year on average, and USD 9,000 less in a bad year"."""
    cost = cost_change(study, base, other)
    if base.tail_cost is None or other.tail_cost is None:
        return cost
    worse = shown_change(base.tail_cost, other.tail_cost)
    if abs(worse) <= max(2 * TAIL_PRECISION * base.tail_cost, least_noticeable(base.tail_cost)):
        return f"{cost} on average, and the same in a bad year"
    return f"{cost} on average, and {cash(study, abs(worse))} {_more_or_less(worse)} in a bad year"


def risk_price(study: Study, risk_weight: float) -> str:
    """Put the weight on the bad-year cost in a buyer's words: "worth 1 a year to take 10 off a bad year"."""
    span = horizon_text(study) or "on average"
    return f"worth 1 {span} to take {quantity(1 / risk_weight)} off a bad year"


def why_recommended(study: Study, fronts: Fronts) -> str:
    """Say why the recommended plan was chosen, with what it trades against the cheapest and the next safer plan."""
    plan, limit = fronts.recommended, fronts.appetite
    found = " found" if fronts.status != "complete" or fronts.awaits_cap else ""
    if limit is not None and not within(plan, limit):
        least = cash(study, plan.tail)
        return f"No plan{found} keeps a bad year within your limit of {cash(study, limit)}; the least is {least}."
    if fronts.keeps_today:
        return f"No plan{found} saves enough on today's award to be worth a change."
    is_cheapest = same_plan(plan, fronts.cheapest)
    if limit is not None and limit < inf and (fronts.cap_binds or fronts.tail is None):
        dearer = recurring(study, shown_change(fronts.cheapest.total_cost, plan.total_cost))
        price = "" if is_cheapest else f", for {dearer} more than the cheapest of all"
        return f"It is the cheapest plan{found} that keeps a bad year within your limit of {cash(study, limit)}{price}."
    if not is_cheapest:
        dearer = recurring(study, shown_change(fronts.cheapest.total_cost, plan.total_cost))
        cut = cash(study, shown_change(plan.tail, fronts.cheapest.tail))
        return (
            f"For {dearer} more than the cheapest plan{found}, it cuts a bad year by {cut}. That pays, by the "
            f"rule that it is {risk_price(study, fronts.risk_weight)}."
        )
    opening = f"It has the lowest expected cost of any plan{found}, disruptions included"
    if fronts.tail is None:
        return f"{opening}."
    if (safer := fronts.next_safer(plan)) is None:
        return f"{opening}, and the lowest bad-year cost too."
    cut = cash(study, shown_change(safer.tail, plan.tail))
    dearer = recurring(study, shown_change(plan.total_cost, safer.total_cost))
    which = "The safest" if same_plan(safer, fronts.safest) else "A safer plan"
    judged = (
        f", which is too dear by the rule that it is {risk_price(study, fronts.risk_weight)}"
        if fronts.risk_weight
        else ""
    )
    return f"{opening}. {which} would cut a bad year by {cut} for {dearer} more{judged}."


def verdict(study: Study, fronts: Fronts, plan: Portfolio) -> str:
    """Say why a plan is recommended, or which plan beats it, or else what it trades against the recommended one."""
    best = fronts.recommended
    if same_plan(plan, best):
        return why_recommended(study, fronts)
    if better := beaten_by(plan, [best]) or beaten_by(plan, fronts.priced):
        text = f"It is beaten by {mention(fronts, better)}, which {difference(study, plan, better)}."
    else:
        text = f"Against the recommended plan, it {difference(study, best, plan)}."
    if fronts.appetite is not None and not within(plan, fronts.appetite):
        text += f" Its bad year is above your limit of {cash(study, fronts.appetite)}."
    return text


def next_step(study: Study, fronts: Fronts, plan: Portfolio) -> str:
    """Say what the next plan along the segregation front costs, and what distance it adds."""
    points, number = fronts.portfolios, number_on(fronts.portfolios, plan)
    if len(points) == 1:
        known = "There is no trade-off" if fronts.status == "complete" else "No trade-off has been found"
        return f"{known}: plan 1 is both the cheapest and the most dispersed."
    if number is None:
        other = cheapest_reaching(points, plan.segregation) or points[-1]
        return f"The chosen plan is not on this front. Plan {number_on(points, other)} {_step(study, plan, other)}."
    last = number == len(points)
    other = points[number - 2 if last else number]
    opening = "No plan is more dispersed. The one before" if last else "The next on the front"
    return sentence(f"{opening}, plan {number_on(points, other)}, {_step(study, plan, other)}: it {swap(plan, other)}")


def fallback_text(study: Study, fronts: Fronts, plan: Portfolio) -> str:
    """Describe the best known plan with other suppliers. It is "" unless `plan` has the recommended suppliers."""
    if (other := fronts.fallback) is None or set(plan.suppliers) != set(fronts.recommended.suppliers):
        return ""
    # The search proves only which set of suppliers is the second cheapest.
    proved = fronts.status == "complete" and not fronts.risk_weight and fronts.appetite is None
    best = f"The best plan {'' if proved else 'found '}with other suppliers is {plan_text(study, other)}"
    return f"{sentence(best)} It {difference(study, plan, other)}."


def against_today(study: Study, today: Appraisal, proposed: Appraisal) -> str:
    """Say how a plan's costs differ from today's, and how much of that is cash."""
    if same_plan(today.portfolio, proposed.portfolio):
        return "It costs the same as today's award."
    before, after = today.accounts, proposed.accounts
    text = f"Against today's award, it {difference(study, today.portfolio, proposed.portfolio)}."
    noticeable = least_noticeable(today.portfolio.total_cost)
    if abs(more := shown_change(before.normal_cash, after.normal_cash)) > noticeable:
        text += f" {names.normal_cash(study)} {'rises' if more > 0 else 'falls'} by {cash(study, abs(more))}."
    if abs(more := after.reserve + after.penalty - before.reserve - before.penalty) > noticeable:
        text += (
            f" The average includes {cash(study, abs(more))} {_more_or_less(more)} in reserve (Φ) and penalty (Δ), "
            "which are allowances and not cash."
        )
    return text


def award_terms(award: Award) -> str:
    """Say how today's award was priced."""
    shares = listing([with_share(name, percent(share)) for name, share in award.shares.items()], 8)
    if award.study.settings.over_time:
        added = "It adds no stock, capacity or recovery resources."
    else:
        added = "It adds no stock or capacity. It buys recovery resources only if a supplier needs them to recover."
    if award.portfolio.cost_breakdown["connection"]:
        added += " Its tooling and set-up count, as in every plan."
    return (
        f"Today's award is {shares}. Those shares hold in normal times, and orders move among these suppliers in a "
        f"disruption. {added}"
    )


def award_caveats(award: Award) -> list[str]:
    """Say where the current shares could not be taken as they were given."""
    caveats = []
    if abs(award.given_total - 1) > 1e-6:
        caveats.append(f"The current shares add up to {percent(award.given_total)}, and were scaled to 100%.")
    if award.beyond_capacity:
        small = listing(award.beyond_capacity)
        caveats.append(f"Today's share is above the capacity of {small}; the rest counts as a shortage.")
    return caveats


def why_not(study: Study, fronts: Fronts, chosen: Portfolio, name: str, including: Fronts) -> list[str]:
    """Say what it costs to include the supplier `name`. `including` holds the fronts on which it is required."""
    found = "" if fronts.status == including.status == "complete" else "found "
    cheapest = including.cheapest
    extra = difference(study, fronts.cheapest, cheapest)
    sentences = [f"Against the cheapest plan of all, the cheapest {found}with {name} {extra}."]
    if including.portfolios and (number_on(fronts.portfolios, chosen) or 1) > 1:  # it was chosen for distance
        if (rival := cheapest_reaching(including.portfolios, chosen.segregation)) is None:
            sentences.append(f"No plan {found}with it is as dispersed as the chosen plan.")
        else:
            step = _step(study, chosen, rival)
            sentences.append(f"Against the chosen plan, the best with it that is at least as dispersed {step}.")
    if numbers := [str(n) for n, p in enumerate(fronts.portfolios, start=1) if name in p.suppliers]:
        sentences.append(f"It is on the front, in {plural(len(numbers), 'plan')} {listing(numbers, 8)}.")
    if study.supplier(name).excluded:
        sentences.append("It is marked as excluded; the exclusion was ignored for this question.")
    return sentences


def swap(base: Portfolio, other: Portfolio) -> str:
    """Say which suppliers change from `base` to `other`, as in "replaces Alder with Birch"."""
    joins = listing([name for name in other.suppliers if name not in base.suppliers], 4)
    leaves = listing([name for name in base.suppliers if name not in other.suppliers], 4)
    if joins and leaves:
        return f"replaces {leaves} with {joins}"
    return f"brings in {joins}" if joins else f"drops {leaves}"


def _step(study: Study, base: Portfolio, other: Portfolio) -> str:
    """Compare two plans in expected cost and in distance apart."""
    cost, wider = cost_change(study, base, other), other.dispersion - base.dispersion
    if abs(wider) <= 1e-9 * base.dispersion:
        return f"{cost} and is as dispersed"
    return f"{cost} and {'adds' if wider > 0 else 'gives up'} {distance(abs(wider), study.planar)} of distance"


def _more_or_less(change: float) -> str:
    return "more" if change > 0 else "less"


def _within_sampling_error(first: Portfolio, second: Portfolio) -> bool:
    """True if the confidence intervals of the two expected costs overlap."""
    (low, high), (other_low, other_high) = (p.cost_interval or (p.total_cost, p.total_cost) for p in (first, second))
    return low <= other_high and other_low <= high
