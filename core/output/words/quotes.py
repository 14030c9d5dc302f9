"""Every quote's landed cost, why each loser lost, and what to do if talks with a winner fail."""

from collections.abc import Sequence

from ...analysis.accounts import accounts
from ...analysis.alternatives import Alternative, by_landed_cost
from ...analysis.fronts import Fronts
from ...analysis.recommendation import same_plan
from ...model.portfolio import Portfolio
from ...study import Study, Supplier
from ...study.landed import Landed, landed_costs
from ...study.units import duration_text
from ..markup import Table
from . import names
from .amounts import cash, with_unit
from .numbers import money, percent, unit_money
from .plans import plan_text
from .verdicts import cost_change, difference, fallback_text
from .wording import listing, sentence

MOST_QUOTES = 40  # on a page; the workbook has them all
_DRAWBACKS = {
    "connection_cost": (1, "dearer tooling"),
    "lead_time": (1, "a longer lead time"),
    "capacity": (-1, "less capacity"),
    "disruption_rate": (1, "more disruptions"),
    "defect_rate": (1, "more defects"),
}
Quote = tuple[Supplier, Landed | None]


def quotes(study: Study, plan: Portfolio, most: int | None = None) -> list[Quote]:
    """The winners, and as many of the cheapest losers as there is room for, by landed cost."""
    ranked = by_landed_cost(study)
    losers = [s.name for s in ranked if s.name not in plan.suppliers]
    shown = {*plan.suppliers, *losers[: None if most is None else max(most - len(plan.suppliers), 0)]}
    suppliers = [s for s in ranked if s.name in shown]
    return list(zip(suppliers, landed_costs(study, suppliers), strict=True))


def landed_table(study: Study, plan: Portfolio) -> Table:
    """From the quoted price to the landed cost. ≈ marks a figure that was assumed."""
    exchanged = any(study.exchange_rate(s) != 1 for s in study.suppliers)
    timed = any(s.lead_time for s in study.suppliers)
    rows = []
    for s, landed in quotes(study, plan, MOST_QUOTES):
        rate = study.exchange_rate(s)
        price = _marked(
            s, "unit_price", f"{s.currency or study.currency or ''}\u00a0{unit_money(s.unit_price)}".strip()
        )
        steps = ["–"] * 4
        if landed:
            duty = f"{unit_money(landed.duty)}\u00a0({percent(s.tariff)})" if s.tariff else "0"
            freight = _marked(s, "freight", unit_money(landed.freight))
            steps = [unit_money(landed.price), duty, freight, unit_money(landed.total)]
        rows.append(
            [s.name, price, *["–" if rate is None else f"{rate:.6g}", steps[0]] * exchanged, *steps[1:]]
            + [_marked(s, "connection_cost", money(s.connection_cost))]
            + [_marked(s, "lead_time", duration_text(study, s.lead_time or 0))] * timed
            + [percent(plan.normal_share[s.name]) if s.name in plan.normal_share else "–"]
        )
    headers = ["Supplier", "Quoted price", *["Exchange rate", with_unit("Price", study.currency)] * exchanged, "Duty"]
    headers += ["Freight", names.LANDED, "Tooling", *["Lead time"] * timed, "Share"]
    return Table(headers, rows, hints=names.hints(study), strong=plan.suppliers)


def landed_note(study: Study) -> str:
    rest = len(study.suppliers) - MOST_QUOTES
    more = f" The {rest:,} dearest of the other quotes are in the workbook." * (rest > 0)
    unit = f"in {study.currency} " if study.currency else ""
    return f"Duty, freight and landed cost are {unit}per unit. Tooling is paid once. ≈ marks an assumed figure.{more}"


def losers_table(study: Study, plan: Portfolio, found: Sequence[Alternative]) -> Table:
    return Table(["Supplier", "Why it lost"], list(reasons(study, plan, found, MOST_QUOTES).items()), 2)


def reasons(study: Study, plan: Portfolio, found: Sequence[Alternative], most: int | None = None) -> dict[str, str]:
    """For each loser: how its quote compares, and what the best plan with it costs if that was worked out."""
    priced, listed = {each.supplier: each for each in found}, quotes(study, plan, most)
    winners = [(landed.total, s) for s, landed in listed if landed and plan.normal_share.get(s.name)]

    def reason(supplier: Supplier, landed: Landed | None) -> str:
        if supplier.excluded or landed is None:
            return "It is excluded." if supplier.excluded else "Its exchange rate is missing."
        facts = [_price_fact(study, landed.total, *winners[-1])] if winners else []
        if supplier.name in priced:
            facts.append(_plan_fact(study, plan, priced[supplier.name]))
        elif winners:
            facts.append(_drawbacks(supplier, winners[-1][1]))
        return " ".join(facts).strip()

    return {s.name: reason(s, landed) for s, landed in listed if s.name not in plan.suppliers}


def failed_talks(study: Study, fronts: Fronts, plan: Portfolio, found: Sequence[Alternative]) -> list[str]:
    """The best plan without each winner, and the best with other suppliers if that is yet another."""
    lines = []
    for each in (each for each in found if each.supplier in plan.suppliers):
        if (other := each.plan) is None:
            lines.append(f"Without {each.supplier}, no plan meets the rules and limits.")
            continue
        best = f"Without {each.supplier}, the best{' found' * (not each.proved)} is {plan_text(study, other)}"
        lines.append(f"{sentence(best)} It {difference(study, plan, other)}.")
    told = [each.plan for each in found if each.plan and each.supplier in plan.suppliers]
    if fronts.fallback and not any(same_plan(other, fronts.fallback) for other in told):
        lines += filter(None, [fallback_text(study, fronts, plan)])
    return lines


def _price_fact(study: Study, landed: float, dearest: float, winner: Supplier) -> str:
    """Against the dearest winner, whose place it would take."""
    if abs(gap := landed - dearest) <= 1e-9 * dearest:
        return sentence(f"it lands at the same cost as {winner.name}")
    amount = f"{study.currency or ''} {unit_money(abs(gap))}".strip()
    return sentence(f"it lands {amount} a unit {'above' if gap > 0 else 'below'} {winner.name}")


def _drawbacks(loser: Supplier, winner: Supplier) -> str:
    worse = [
        words
        for field, (sign, words) in _DRAWBACKS.items()
        if sign * ((getattr(loser, field) or 0) - (getattr(winner, field) or 0)) > 0
    ]
    return f"It has {listing(worse, len(_DRAWBACKS))}." if worse else ""


def _plan_fact(study: Study, plan: Portfolio, priced: Alternative) -> str:
    if (other := priced.plan) is None:
        return "No plan with it meets the rules and limits."
    best = f"The best plan{' found' * (not priced.proved)} with it"
    if other.total_cost <= plan.total_cost:
        return f"{best} {difference(study, plan, other)}."
    ours, theirs = accounts(study, plan), accounts(study, other)
    gaps = {
        "normal cash": theirs.normal_cash - ours.normal_cash,
        "unmet demand": theirs.normal_shortage - ours.normal_shortage,
        "one-off costs": theirs.one_off_share - ours.one_off_share,
        "disruptions": theirs.disruptions - ours.disruptions,
        "reserve or penalty": theirs.reserve + theirs.penalty - ours.reserve - ours.penalty,
    }
    cause, saved = (
        max(gaps, key=gaps.__getitem__),
        [name for name, gap in gaps.items() if gap < -1e-6 * plan.total_cost],
    )
    waits = " keeps it as a backup and" * (not other.normal_share[priced.supplier])
    why = f"{cash(study, gaps[cause])} more in {cause}"
    return f"{best}{waits} {cost_change(study, plan, other)}: {why}" + (
        f", against only {cash(study, -sum(gaps[name] for name in saved))} less in {listing(saved)}." if saved else "."
    )


def _marked(supplier: Supplier, field: str, text: str) -> str:
    return "≈ " * (field in supplier.assumed) + text
