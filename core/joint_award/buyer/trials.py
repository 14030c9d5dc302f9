"""Which other terms are worth trying for an award, and the set of parts under each."""

from math import floor, log10

from ...study.parts import PartSet, award_edits, edits
from ..present_sites import assuming_as, with_present_sites_only
from ..result import SiteAccount
from .review import Review, Trial

MORE_CAPACITY = 0.1  # of a full site's own
_FULL = 0.999  # of a site's capacity
_MOST_SITES_TRIED = 4
_BUDGET_STEPS = (0.75, 0.5, 0.25, 0.0)  # of what is paid once without a budget


def is_full(site: SiteAccount) -> bool:
    """Return whether all of a site's capacity is reserved."""
    return site.capacity is not None and site.reserved >= _FULL * site.capacity


def comparisons(parts: PartSet, review: Review) -> list[Trial]:
    """Return the trials that belong beside the award: today's suppliers only, and no locks or bars."""
    steered = award_edits.locks(parts) or award_edits.bars(parts)
    return [*([Trial("steering")] if steered else []), *([Trial("present_suppliers")] if review.today else [])]


def limit_trials(parts: PartSet, review: Review) -> list[Trial]:
    """Return a trial without each limit, and one with more capacity for the full sites where that promises most."""
    limits, sites = parts.limits, review.after.sites
    found = [Trial(kind) for kind in ("budget", "stock_budget", "max_sites") if getattr(limits, kind) is not None]
    found += [Trial("spend_share", amount=position) for position in range(len(limits.spend_shares))]
    full = {name: site.capacity or 0.0 for name, site in sites.items() if is_full(site)}
    promising = sorted(full, key=lambda name: -(sites[name].capacity_worth or 0.0) * full[name])[:_MOST_SITES_TRIED]
    return found + [Trial("capacity", name, (1 + MORE_CAPACITY) * full[name]) for name in promising]


def budget_trials(parts: PartSet, review: Review) -> list[Trial]:
    """Return budgets in round figures, from what is paid once without one down to nothing.

    Where the set has a budget, call this once the trial without it is done.
    """
    unlimited = [trial.case for trial in review.tried("budget") if trial.case]
    most = max(case.paid_once for case in (review.case, *unlimited))
    if most < 1:
        return []
    step = 10.0 ** (floor(log10(most)) - 1)
    amounts = dict.fromkeys(step * round(share * most / step) for share in _BUDGET_STEPS)
    return [Trial("budget_step", amount=amount) for amount in amounts if amount != parts.limits.budget]


def is_the_award(parts: PartSet, review: Review, trial: Trial) -> bool:
    """Return whether a trial only narrows the choice and still allows the award, so that it needs no solve."""
    if trial.kind == "present_suppliers":
        return review.after.sites.keys() <= parts.present_sites
    is_lower = parts.limits.budget is None or trial.amount <= parts.limits.budget
    return trial.kind == "budget_step" and is_lower and review.case.paid_once <= trial.amount


def set_for(parts: PartSet, trial: Trial) -> PartSet:
    """Return the set under a trial's terms. What is assumed stays as it is in `parts`, so that costs compare."""
    match trial.kind:
        case "present_suppliers":
            return with_present_sites_only(parts)
        case "steering":
            changed = award_edits.admit(award_edits.unlock(parts, parts.parts), award_edits.bars(parts))
        case "capacity":
            changed = edits.change_sites(parts, {trial.name: {"capacity": trial.amount}})
        case "budget_step":
            return edits.change_limits(parts, {"budget": trial.amount})
        case "spend_share":
            kept = [rule.given() for at, rule in enumerate(parts.limits.spend_shares) if at != trial.amount]
            return edits.change_limits(parts, {"spend_shares": kept})
        case limit:
            return edits.change_limits(parts, {limit: None})
    return assuming_as(parts, changed)
