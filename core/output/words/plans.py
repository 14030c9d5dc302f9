"""What a plan is called, what it decides, and what should be said of its suppliers."""

from collections.abc import Mapping, Sequence

from ...analysis.accounts import paid_once
from ...analysis.fronts import Fronts
from ...analysis.highlights import highlight_of, number_on
from ...analysis.recommendation import same_plan
from ...analysis.roles import Member, members
from ...model.portfolio import Portfolio
from ...study import Study, advice
from ...study.units import amount_text, cover_text
from .amounts import cash
from .numbers import counted, money, percent, quantity
from .wording import listing, sentence

SAFEST, OTHER_SUPPLIERS = "Safest", "Other suppliers"
_NOTICED = 0.005  # of demand; a smaller move is no news


def choice_name(position: int) -> str:
    return f"Choice {chr(ord('A') + position) if position < 26 else position + 1}"


def plan_name(fronts: Fronts, plan: Portfolio) -> str:
    """Its number on the paper's front, or else its letter and step on the tail front. Empty if it is on neither."""
    if number := number_on(fronts.portfolios, plan):
        return f"Portfolio {number}"
    if (position := fronts.choice_of(plan)) is None:
        return ""
    rungs = fronts.choices[position]
    return choice_name(position) + f", step {number_on(rungs, plan)}" * (len(rungs) > 1)


def title(fronts: Fronts, plan: Portfolio) -> str:
    """Such as "Recommended plan", "Portfolio 3 (knee)" or "Choice B (safest)"."""
    if same_plan(plan, fronts.recommended):
        return "Recommended plan"
    if not (name := plan_name(fronts, plan)):
        fallback = fronts.fallback and same_plan(plan, fronts.fallback)
        return "Plan with other suppliers" if fallback else "Plan off the fronts"
    tags = [highlight_of(fronts.portfolios, plan), SAFEST * bool(fronts.tail and same_plan(plan, fronts.safest))]
    label = ", ".join(filter(None, tags)).lower() + " found" * (fronts.status != "complete")
    return f"{name} ({label})" if any(tags) else name


def mention(fronts: Fronts, plan: Portfolio) -> str:
    """The title within a sentence."""
    text = title(fronts, plan)
    if text == "Plan off the fronts":
        return f"the plan with {listing(plan.suppliers)}"
    return "the " * (not text.startswith(("Portfolio", "Choice"))) + text[0].lower() + text[1:]


def largest_first(plan: Portfolio) -> list[str]:
    return sorted(plan.suppliers, key=lambda name: -plan.normal_share.get(name, 0))


def share_text(plan: Portfolio, name: str) -> str:
    share = plan.normal_share.get(name)
    return percent(share) if share else "backup" if plan.expected_share[name] else "idle"


def with_share(name: str, share: str) -> str:
    """Brackets keep "Supplier 1" apart from its 75%."""
    return f"{name} ({share})" if name[-1].isdigit() else f"{name} {share}"


def award_text(plan: Portfolio, most: int = 8) -> str:
    """Such as "Near 75%, Far 25% and Other as a backup"."""
    backups = [name for name in plan.suppliers if share_text(plan, name) == "backup"]
    parts = [with_share(name, share_text(plan, name)) for name in largest_first(plan) if name not in backups]
    if parts and len(backups) > 1:
        return f"{listing(parts, most)}, backed up by {listing(backups, most)}"
    return listing(parts + [f"{name} as a backup" for name in backups], most)


def plan_text(study: Study, plan: Portfolio) -> str:
    """The award and the extra stock, where any is on offer."""
    if plan.extra_stock:
        return f"{award_text(plan)}, with {cover_text(study, plan.extra_stock)} of extra stock"
    return award_text(plan) + ", with no extra stock" * bool(study.settings.max_extra_stock)


def decision(study: Study, plan: Portfolio) -> str:
    """Who gets what share, how much stock, and what is paid once."""
    team = sorted(members(study, plan), key=lambda member: -member.normal_share)
    shares = [f"{percent(m.normal_share)} from {m.supplier}" for m in team if m.normal_share]
    clauses = [f"buy {listing(shares, 8)}"] if shares else []
    if waiting := [m.supplier for m in team if not m.normal_share]:
        clauses.append(f"keep {_as_backups(waiting, 5)}")
    if plan.extra_stock:
        clauses.append(f"hold {more_stock(study, plan.extra_stock)}")
    if paid := paid_once(study, plan):
        clauses.append(f"pay {cash(study, paid)} once")
    return sentence("; ".join(clauses))


def more_stock(study: Study, units: float) -> str:
    """Such as "1.6 more weeks of stock"."""
    return cover_text(study, units).replace(" ", " more ", 1) + " of stock"


def heading(study: Study, plan: Portfolio, today: Mapping[str, float] | None) -> str:
    """The main change from today's shares, as the title of a brief."""
    if today is None:
        regulars = [name for name in largest_first(plan) if plan.normal_share.get(name)] or list(plan.suppliers)
        waiting = [name for name in plan.suppliers if name not in regulars]
        return f"Award the business to {listing(regulars, 3)}" + (
            f", with {_as_backups(waiting, 3)}" if waiting else ""
        )
    gains = {name: plan.normal_share.get(name, 0) - today.get(name, 0) for name in largest_first(plan)}
    moves = []
    if gainers := [name for name, gain in gains.items() if gain > _NOTICED]:
        moves.append(f"move {percent(sum(gains[name] for name in gainers))} of the volume to {listing(gainers, 3)}")
    if new := [name for name in plan.suppliers if name not in (*today, *gainers)]:
        moves.append(f"add {_as_backups(new, 3)}")
    if not moves and any(plan.extra_capacity.values()):
        moves.append(f"add capacity at {listing([name for name, more in plan.extra_capacity.items() if more], 3)}")
    if plan.extra_stock:
        moves.append(f"hold {more_stock(study, plan.extra_stock)}")
    text = listing(moves) or f"keep {listing(largest_first(plan), 3)}"
    return text[0].upper() + text[1:]


def cautions(study: Study, plan: Portfolio) -> list[str]:
    """Suppliers that never ship, and awards below a minimum order."""
    team = members(study, plan)
    small = advice.below_minimum_order(study, {member.supplier: member.normal_share for member in team})
    return [*filter(None, [idle_warning(study, team, plan.cost_interval is not None)]), *map(str, small)]


def idle_warning(study: Study, team: Sequence[Member], sampled: bool) -> str:
    """Empty if every supplier ships in some scenario."""
    idle = [member for member in team if member.idle]
    if not idle:
        return ""
    verb, ships, them = ("is", "ships", "it") if len(idle) == 1 else ("are", "ship", "them")
    where = " in any sampled scenario" if sampled else ", even in a disruption"
    return (
        f"{listing([member.supplier for member in idle])} {verb} selected but never {ships}{where}. Keeping {them} "
        f"costs at least {cash(study, sum(member.standing_cost for member in idle))} and protects no supply."
    )


def duty(member: Member) -> str:
    """What a supplier does, as the rest of a sentence that starts with its name."""
    if member.normal_share:
        return f"supplies {percent(member.normal_share)} of demand in normal times"
    return "is selected but never ships" if member.idle else "stands by, and ships only in a disruption"


def investment_text(study: Study, member: Member) -> str:
    """What is paid once at a supplier. Several items have their prices. Empty if there is nothing."""
    more = member.extra_capacity
    capacity = amount_text(study, "capacity", more) + " of" if study.settings.period else quantity(more)
    items = [
        ("Tooling and set-up", member.connection_cost, member.connection_cost),
        (f"+{capacity} capacity", more, member.extra_capacity_cost),
        (f"+{counted(member.extra_recovery, 'recovery resource')}", member.extra_recovery, member.extra_recovery_cost),
    ]
    bought = [(item, cost) for item, amount, cost in items if amount]
    return ", ".join(item + f" ({money(cost)})" * (len(bought) > 1) for item, cost in bought)


def _as_backups(suppliers: Sequence[str], most: int) -> str:
    return f"{listing(suppliers, most)} as {'a backup' if len(suppliers) == 1 else 'backups'}"
