"""What a plan is called, what it decides, and what should be said of its suppliers."""

from collections.abc import Mapping, Sequence

from ...analysis.accounts import paid_once
from ...analysis.changes import extra_stock, stock_cover
from ...analysis.fronts import Fronts
from ...analysis.highlights import CHEAPEST, MOST_DISPERSED, number_on
from ...analysis.recommendation import same_plan
from ...analysis.roles import Member, members
from ...model.portfolio import Portfolio
from ...study import Study, advice
from ...study.units import amount_text, cover_text, time_unit
from .amounts import cash
from .moves import as_backups, free_backup_note, more_stock, move_steps
from .numbers import counted, money, percent, quantity
from .wording import capitalised, listing, sentence

SAFEST = "Safest"
OTHER_SUPPLIERS = "Other suppliers"


def plan_name(fronts: Fronts, plan: Portfolio) -> str:
    """Return a name such as "Plan 3", or "" for a plan on neither front.

    The front against distance is numbered first, and the other plans of the bad-year front follow.
    """
    number = number_on(fronts.offered, plan)
    return f"Plan {number}" if number else ""


def title(fronts: Fronts, plan: Portfolio) -> str:
    """Return a heading such as "Recommended plan", "Plan 3" or "Plan 7 (safest)"."""
    if same_plan(plan, fronts.recommended):
        return "Recommended plan"
    if name := plan_name(fronts, plan):
        return name + _tags(fronts, plan)
    return "Plan with other suppliers" if _is_fallback(fronts, plan) else "Plan off the fronts"


def row_name(fronts: Fronts, plan: Portfolio) -> str:
    """Name a plan in a table whose column is headed "Plan", as in "3" or "7 (recommended, safest)"."""
    tags = _tags(fronts, plan, with_recommended=True)
    if number := number_on(fronts.offered, plan):
        return f"{number}{tags}"
    return "Recommended" if same_plan(plan, fronts.recommended) else OTHER_SUPPLIERS


def mention(fronts: Fronts, plan: Portfolio) -> str:
    """Refer to a plan within a sentence, as in "the recommended plan" or "plan 7 (safest)"."""
    if same_plan(plan, fronts.recommended):
        return "the recommended plan"
    if name := plan_name(fronts, plan):
        return name[0].lower() + name[1:] + _tags(fronts, plan)
    return "the plan with other suppliers" if _is_fallback(fronts, plan) else f"the plan with {listing(plan.suppliers)}"


def largest_first(plan: Portfolio) -> list[str]:
    """Return the plan's suppliers, ordered by their share in normal times."""
    return sorted(plan.suppliers, key=lambda name: -plan.normal_share.get(name, 0))


def share_text(plan: Portfolio, name: str) -> str:
    """Return a supplier's share as a percentage, or "backup" or "idle" if it has none."""
    if share := plan.normal_share.get(name):
        return percent(share)
    return "backup" if plan.expected_share[name] else "idle"


def with_share(name: str, share: str) -> str:
    """Put a share after a name. Brackets keep "Supplier 1" apart from its 75%."""
    return f"{name} ({share})" if name[-1].isdigit() else f"{name} {share}"


def award_text(plan: Portfolio, most: int = 8) -> str:
    """Return text such as "Near 75%, Far 25% and Other as a backup"."""
    backups = [name for name in plan.suppliers if not plan.normal_share.get(name) and plan.expected_share[name]]
    shares = [with_share(name, share_text(plan, name)) for name in largest_first(plan) if name not in backups]
    if shares and len(backups) > 1:
        return f"{listing(shares, most)}, backed up by {listing(backups, most)}"
    return listing(shares + [f"{name} as a backup" for name in backups], most)


def plan_text(study: Study, plan: Portfolio) -> str:
    """Describe the award and, where the study offers any, the extra stock."""
    if units := extra_stock(study, plan):
        return f"{award_text(plan)}, with {cover_text(study, units)} of extra stock"
    if study.settings.max_extra_stock:
        return f"{award_text(plan)}, with no extra stock"
    return award_text(plan)


def decision(study: Study, plan: Portfolio) -> str:
    """Say in one sentence who gets what share, how much more stock is held, and what is paid once."""
    team = sorted(members(study, plan), key=lambda member: -member.normal_share)
    clauses = []
    if shares := [f"{percent(member.normal_share)} from {member.supplier}" for member in team if member.normal_share]:
        clauses.append(f"buy {listing(shares, 8)}")
    if backups := [member.supplier for member in team if not member.normal_share]:
        clauses.append(f"keep {as_backups(backups, 5)}")
    if units := extra_stock(study, plan):
        clauses.append(f"hold {more_stock(stock_cover(study, units), time_unit(study))}")
    if paid := paid_once(study, plan):
        clauses.append(f"pay {cash(study, paid)} once")
    return sentence("; ".join(clauses))


def heading(study: Study, plan: Portfolio, today: Mapping[str, float] | None) -> str:
    """Return the title of a brief: the moves from today's shares, or the award if there are no such shares."""
    steps = move_steps(plan, today, study.settings.demand, stock_cover(study, plan.extra_stock), time_unit(study))
    return capitalised("; ".join(steps)) if steps else "Keep today's award"


def assumed_backups(study: Study, plan: Portfolio) -> str:
    """Say which second sources are free or instant only by assumption, and likewise a new main one. It may be ""."""
    notes, main = [free_backup_note(map(study.supplier, plan.suppliers), plan)], study.supplier(largest_first(plan)[0])
    is_a_switch = not main.current_share and any(supplier.current_share for supplier in study.suppliers)
    if is_a_switch and "connection_cost" in main.assumed and not main.one_off_cost:
        notes.append(f"No tooling cost was given for {main.name}, so switching to it is free by assumption.")
    return " ".join(filter(None, notes))


def cautions(study: Study, plan: Portfolio) -> list[str]:
    """Warn of suppliers that never ship, and of awards below a minimum order."""
    team = members(study, plan)
    idle = _idle_warning(study, team, sampled=plan.cost_interval is not None)
    small = advice.below_minimum_order(study, {member.supplier: member.normal_share for member in team})
    return [*([idle] if idle else []), *map(str, small)]


def duty(member: Member) -> str:
    """Say what a supplier does, as the rest of a sentence that starts with its name."""
    if member.normal_share:
        return f"supplies {percent(member.normal_share)} of demand in normal times"
    return "is selected but never ships" if member.idle else "stands by, and ships only in a disruption"


def investment_text(study: Study, member: Member) -> str:
    """List what is paid once at a supplier, with prices if there are several items. It is "" if there is nothing."""
    items = []
    if member.connection_cost:
        items.append(("Tooling and set-up", member.connection_cost))
    if more := member.extra_capacity:
        amount = f"{amount_text(study, 'capacity', more)} of" if study.settings.period else quantity(more)
        items.append((f"+{amount} capacity", member.extra_capacity_cost))
    if member.extra_recovery:
        items.append((f"+{counted(member.extra_recovery, 'recovery resource')}", member.extra_recovery_cost))
    if len(items) == 1:
        return items[0][0]
    return ", ".join(f"{item} ({money(cost)})" for item, cost in items)


def _tags(fronts: Fronts, plan: Portfolio, *, with_recommended: bool = False) -> str:
    """Return what marks a plan out on its front, such as " (cheapest, safest)", or "" if nothing does."""
    ends = {
        "Recommended": fronts.recommended if with_recommended and fronts.tail else None,
        CHEAPEST: fronts.cheapest,
        SAFEST: fronts.safest if fronts.tail else None,
        MOST_DISPERSED: fronts.portfolios[-1] if len(fronts.portfolios) > 1 else None,
    }
    tags = [tag for tag, end in ends.items() if end and same_plan(plan, end)]
    if not tags:
        return ""
    text = ", ".join(tags).lower()
    return f" ({text})" if fronts.status == "complete" else f" ({text} so far)"


def _is_fallback(fronts: Fronts, plan: Portfolio) -> bool:
    return fronts.fallback is not None and same_plan(plan, fronts.fallback)


def _idle_warning(study: Study, team: Sequence[Member], *, sampled: bool) -> str:
    """Say what suppliers that never ship cost. It is "" if every supplier ships in some scenario."""
    idle = [member for member in team if member.idle]
    if not idle:
        return ""
    verb, ships, them = ("is", "ships", "it") if len(idle) == 1 else ("are", "ship", "them")
    where = " in any sampled scenario" if sampled else ", even in a disruption"
    return (
        f"{listing([member.supplier for member in idle])} {verb} selected but never {ships}{where}. Keeping {them} "
        f"costs at least {cash(study, sum(member.standing_cost for member in idle))} and protects no supply."
    )
