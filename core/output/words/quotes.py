"""Every quote's landed cost, why each loser lost, and what to do if talks with a winner fail."""

from collections.abc import Sequence

from ...analysis.accounts import accounts
from ...analysis.alternatives import Alternative, by_landed_cost
from ...analysis.fronts import Fronts
from ...analysis.prices import earned_costs, earned_price
from ...analysis.recommendation import least_noticeable
from ...model.portfolio import Portfolio
from ...study import Study, Supplier
from ...study.landed import Landed
from ...study.units import duration_text
from ..markup import Table
from . import names
from .amounts import cash, per_unit, with_unit
from .numbers import estimated, money, percent, rough, unit_money
from .plans import plan_text, share_text
from .verdicts import cost_change, difference, fallback_text
from .wording import listing, sentence

MOST_QUOTES = 40  # on a page; the workbook has them all
Quote = tuple[Supplier, Landed | None]  # the landed cost is None if the exchange rate is missing


def quotes(study: Study, plan: Portfolio, most: int | None = None) -> list[Quote]:
    """Return the winners and the cheapest losers, `most` in all, ordered by landed cost."""
    ranked = by_landed_cost(study, plan)
    losers = [s.name for s in ranked if s.name not in plan.suppliers]
    if most is not None:
        losers = losers[: max(most - len(plan.suppliers), 0)]
    shown = {*plan.suppliers, *losers}
    suppliers = [s for s in ranked if s.name in shown]
    return list(zip(suppliers, earned_costs(study, plan, suppliers), strict=True))


def landed_table(study: Study, plan: Portfolio) -> Table:
    """Tabulate the steps from each quoted price to its landed cost. ≈ marks a figure that was assumed."""
    rows = [_landed_row(study, plan, *quote) for quote in quotes(study, plan, MOST_QUOTES)]
    headers = list(rows[0])
    if all(study.exchange_rate(supplier) == 1 for supplier in study.suppliers):
        headers.remove("Exchange rate")
        headers.remove(with_unit("Price", study.currency))
    if not any(supplier.lead_time for supplier in study.suppliers):
        headers.remove("Lead time")
    cells = [[row[header] for header in headers] for row in rows]
    return Table(headers, cells, hints=names.hints(study), strong=plan.suppliers)


def landed_note(study: Study) -> str:
    """Return the note under the table of landed costs."""
    unit = f"in {study.currency} per unit" if study.currency else "per unit"
    note = f"Duty, freight and landed cost are {unit}. Tooling is paid once. ≈ marks an assumed figure."
    if study.settings.over_time and any(supplier.breaks for supplier in study.suppliers):
        note += " With price breaks, a winner has the price for its award, and a loser the best it can reach."
    if (rest := len(study.suppliers) - MOST_QUOTES) > 0:
        note += f" The {rest:,} dearest of the other quotes are in the workbook."
    return note


def losers_table(study: Study, plan: Portfolio, found: Sequence[Alternative]) -> Table:
    """Tabulate why each supplier outside the plan lost."""
    return Table(["Supplier", "Why it lost"], list(reasons(study, plan, found, MOST_QUOTES).items()), 2)


def reasons(study: Study, plan: Portfolio, found: Sequence[Alternative], most: int | None = None) -> dict[str, str]:
    """For each loser, say how its quote compares and, if that was solved, what the best plan with it costs."""
    solved, listed = {each.supplier: each for each in found}, quotes(study, plan, most)
    # A loser is compared with the dearest winner, whose place it would take.
    winners = [(supplier, landed) for supplier, landed in listed if landed and plan.normal_share.get(supplier.name)]

    def reason(supplier: Supplier, landed: Landed | None) -> str:
        if supplier.excluded:
            return "It is excluded."
        if landed is None:
            return "Its exchange rate is missing."
        facts = [_price_gap(study, landed, *winners[-1])] if winners else []
        if supplier.name in solved:
            facts.append(_best_plan_with(study, plan, solved[supplier.name]))
        elif winners:
            facts.append(_drawbacks(supplier, winners[-1][0]))
        return " ".join(facts).strip()

    return {s.name: reason(s, landed) for s, landed in listed if s.name not in plan.suppliers}


def failed_talks(study: Study, fronts: Fronts, plan: Portfolio, found: Sequence[Alternative]) -> list[str]:
    """Describe the best plan without each winner, and the best with other suppliers if that is yet another."""
    without_winners = [each for each in found if each.supplier in plan.suppliers]
    lines = []
    for each in without_winners:
        if each.plan is None:
            lines.append(f"Without {each.supplier}, no plan meets the rules and limits.")
        else:
            best = f"Without {each.supplier}, the {_best(each)} is {plan_text(study, each.plan)}"
            lines.append(f"{sentence(best)} It {difference(study, plan, each.plan)}.")
    described = [set(each.plan.suppliers) for each in without_winners if each.plan]
    is_new = fronts.fallback and set(fronts.fallback.suppliers) not in described
    if is_new and (fallback := fallback_text(study, fronts, plan)):
        lines.append(fallback)
    return lines


def _landed_row(study: Study, plan: Portfolio, supplier: Supplier, landed: Landed | None) -> dict[str, str]:
    """Return one quote's cells, by column."""
    rate, assumed = study.exchange_rate(supplier), supplier.assumed
    earned, is_a_guess = earned_price(study, plan, supplier), "unit_price" in assumed and not supplier.breaks
    amount = unit_money(rough(earned, 4) if is_a_guess else earned)
    quoted = f"{supplier.currency or study.currency or ''}\u00a0{amount}".strip()
    price = duty = freight = total = "–"
    if landed:
        price, total = per_unit(study, landed.price), per_unit(study, landed.total)
        duty = f"{per_unit(study, landed.duty)}\u00a0({percent(supplier.tariff)})" if supplier.tariff else "0"
        freight = estimated(per_unit(study, landed.freight), "freight" in assumed)
    return {
        "Supplier": supplier.name,
        "Quoted price": estimated(quoted, is_a_guess),
        "Exchange rate": "–" if rate is None else f"{rate:.6g}",
        with_unit("Price", study.currency): price,
        "Duty": duty,
        "Freight": freight,
        names.LANDED: total,
        "Tooling": estimated(money(supplier.one_off_cost), "connection_cost" in assumed),
        "Lead time": estimated(
            duration_text(study, supplier.lead_time or 0).replace(" ", "\u00a0"), "lead_time" in assumed
        ),
        "Share": share_text(plan, supplier.name).capitalize() if supplier.name in plan.normal_share else "–",
    }


def _price_gap(study: Study, landed: Landed, winner: Supplier, winning: Landed) -> str:
    """Compare a loser's landed cost with a winner's."""
    gap = landed.total - winning.total
    if abs(gap) <= 1e-9 * winning.total:
        incumbent = ", which has the business today" if winner.current_share else ""
        return sentence(f"its landed cost is the same as that of {winner.name}{incumbent}")
    amount = f"{study.currency or ''} {per_unit(study, abs(gap))}".strip()
    return sentence(f"its landed cost is {amount} a unit {'above' if gap > 0 else 'below'} that of {winner.name}")


def _drawbacks(loser: Supplier, winner: Supplier) -> str:
    """List the terms in which a loser's quote is worse than a winner's. It is "" if there is none."""
    checks = {
        "dearer tooling": loser.one_off_cost > winner.one_off_cost,
        "a longer lead time": (loser.lead_time or 0) > (winner.lead_time or 0),
        "less capacity": loser.capacity < winner.capacity,
        "more disruptions": loser.disruption_rate > winner.disruption_rate,
        "more defects": loser.defect_rate > winner.defect_rate,
    }
    worse = [words for words, holds in checks.items() if holds]
    return f"It has {listing(worse, len(checks))}." if worse else ""


def _best_plan_with(study: Study, plan: Portfolio, alternative: Alternative) -> str:
    """Say what the best plan with a loser costs, and which part of the cost is the main cause."""
    if (other := alternative.plan) is None:
        return "No plan with it meets the rules and limits."
    best = "The best plan with it" if alternative.proved else "The best plan found with it"
    if not other.normal_share[alternative.supplier]:
        best += " keeps it as a backup and"
    noticeable = least_noticeable(plan.total_cost)
    if other.total_cost - plan.total_cost <= noticeable:
        return f"{best} {difference(study, plan, other)}."
    ours, theirs = accounts(study, plan), accounts(study, other)
    gaps = {
        "running costs": theirs.normal_cash - ours.normal_cash,
        "unmet demand": theirs.normal_shortage - ours.normal_shortage,
        "one-off costs": theirs.one_off_share - ours.one_off_share,
        "disruptions": theirs.disruptions - ours.disruptions,
        "reserve or penalty": theirs.reserve + theirs.penalty - ours.reserve - ours.penalty,
    }
    cause = max(gaps, key=gaps.__getitem__)
    rises = [f"{cash(study, gap)} more in {part}" for part, gap in gaps.items() if gap > noticeable or part == cause]
    text = f"{best} {cost_change(study, plan, other)}: {listing(rises)}"
    if savings := {part: -gap for part, gap in gaps.items() if gap < -noticeable}:
        text += f", against only {cash(study, sum(savings.values()))} less in {listing(list(savings))}"
    if (safer_by := plan.tail - other.tail) > noticeable:
        return f"{text}. It would cut a bad year by {cash(study, safer_by)}."
    return f"{text}."


def _best(alternative: Alternative) -> str:
    return "best plan" if alternative.proved else "best plan found"
