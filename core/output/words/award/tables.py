"""The award's tables: beside its comparisons, by supplier, by part, by step of budget, and by limit."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil, fsum, inf

from ....joint_award.buyer.cases import Case, Difference
from ....joint_award.buyer.orders import OrderLine, SupplierChange
from ....joint_award.buyer.report import AwardReport
from ....joint_award.buyer.review import Trial
from ....joint_award.buyer.trials import MORE_CAPACITY
from ....study.units import horizon_text
from ...markup import Table
from .. import names
from ..amounts import cost_unit, with_unit, worst_share
from ..numbers import counted, estimated, money, percent, quantity, rough
from ..parts import weeks
from ..wording import capitalised, listing
from .figures import adding_up, bad_year_text, difference_text, whole_costs
from .summary import AWARD, BAD_YEAR, LOWEST, PRESENT, TODAY, share_text

COST_LINES = {
    "purchases": "Purchases",
    "rebates": "Rebates",
    "delivery": "Duty, freight, defects and ordering",
    "holding": "Holding extra stock",
    "one_off": names.SPREAD_OUT,
    "unmet": names.UNMET,
    "reserve": names.RESERVE,
    "disruptions": names.DISRUPTIONS,
}
TOTAL, AGAINST, SITES, KEEPS = "Total", "Against the award", "Sites in use", "Keeps all limits"
_NOTHING = "–"
_ONLY_JUST = 1.01  # times a rebate's threshold
Name = Callable[[str], str]


def cases(report: AwardReport) -> dict[str, Case]:
    """Return the award and the cases that it is compared with, by their headings."""
    review = report.review
    present = [trial.case for trial in review.tried("present_suppliers")]
    found = {AWARD: review.case, TODAY: review.today, PRESENT: next(iter(present), None), LOWEST: review.lowest_quotes}
    return {heading: case for heading, case in found.items() if case}


def comparison_table(report: AwardReport) -> Table:
    """Return a column for each case. Its lines add up to its expected cost, to the digit."""
    compared, award = cases(report), report.review.case
    costs = [whole_costs(case) for case in compared.values()]
    rows = [
        [label, *(money(each[line]) for each in costs)]
        for line, label in COST_LINES.items()
        if any(each[line] for each in costs)
    ]

    def add(label: str, text: Callable[[Case], str]) -> None:
        rows.append([label, *map(text, compared.values())])

    add(names.EXPECTED_COST, lambda case: money(round(case.total_cost)))
    add(AGAINST, lambda case: _against(award, case))
    if award.bad_year:
        add(BAD_YEAR, bad_year_text)
    add(names.PAID_ONCE, lambda case: money(round(case.paid_once)))
    add(SITES, lambda case: f"{case.sites:,}")
    add(KEEPS, lambda case: "No" if case.breaches else "Yes")
    hints = {
        BAD_YEAR: f"What disruptions add for all parts together in {worst_share(report.study)}, simulated.",
        names.PAID_ONCE: "Qualification, tooling, extra capacity and extra recovery, in full.",
        PRESENT: "The best award that uses only the sites that supply something today, wherever a part has one.",
        LOWEST: "Each part goes to its lowest landed price, up to that offer's capacity.",
    }
    hints = names.hints(report.study) | hints
    return Table([money_heading(report), *compared], rows, hints=hints, strong=[names.EXPECTED_COST])


def money_heading(report: AwardReport) -> str:
    """Return the heading of a table of amounts, such as "EUR a year"."""
    return f"{report.study.currency or 'Amounts'} {horizon_text(report.study)}"


def _against(award: Case, case: Case) -> str:
    if case is award:
        return ""
    more = round(case.total_cost) - round(award.total_cost)
    if case.lower_bound is None or case == award:  # no gap stands between the two figures
        return money(more, signed=True)
    difference = Difference.between(case, award)
    if difference.is_proved:
        return money(more, signed=True)
    return estimated(money(more, signed=True), True) if difference.least else "Within the gap"


def supplier_table(report: AwardReport, most: int | None = None, name: Name = str) -> Table:
    """Return a row for each site, or for the `most` largest and one for the rest. Spend adds up to the purchases."""
    review, changes = report.review, report.suppliers
    before = adding_up([change.spend_before for change in changes], whole_costs(review.baseline)["purchases"])
    after = adding_up([change.spend for change in changes], whole_costs(review.case)["purchases"])
    shown = _shown(len(changes), most)
    rows = [
        [name(change.site), money(old), money(new), *_capacity(change), _parts_text(change), next_step(change, name)]
        for change, old, new in zip(changes[:shown], before, after, strict=False)
    ]
    if rest := len(changes) - shown:
        rows.append([counted(rest, "other site"), money(sum(before[shown:])), money(sum(after[shown:])), *[""] * 4])
    rows.append([TOTAL, money(sum(before)), money(sum(after)), *[""] * 4])
    spend_before = "Spend today" if review.today else "At the lowest quotes"
    headers = ["Supplier", spend_before, "Spend awarded", "Capacity used", "Reserved", "Parts", "Rebate and next break"]
    hints = {
        "Spend awarded": "Price times units, before duty, freight and rebates.",
        "Capacity used": "The units awarded, as a part of the site's capacity for all parts.",
        "Reserved": "What is used, and the spare capacity that is set aside for disruptions elsewhere.",
    }
    kept = [at for at in range(len(headers)) if at < 3 or any(row[at] not in ("", _NOTHING) for row in rows)]
    words = [new for new, old in enumerate(kept) if old >= 5]
    rows = [[row[at] for at in kept] for row in rows]
    return Table([headers[at] for at in kept], rows, hints=hints, strong=[TOTAL], words=words)


def _parts_text(change: SupplierChange) -> str:
    moved = [f"{len(which):,} {verb}" for verb, which in (("won", change.won), ("lost", change.lost)) if which]
    text = f"{len(change.supplies):,}" + (f" ({', '.join(moved)})" if moved else "")
    return f"{text}, backup for {len(change.backs_up):,}" if change.backs_up else text


def _capacity(change: SupplierChange) -> list[str]:
    if not change.capacity:
        return [_NOTHING, _NOTHING]
    used, reserved = (percent(round(units / change.capacity, 3)) for units in (change.awarded, change.reserved))
    return [f"{used} of {quantity(change.capacity)}", reserved]


def next_step(change: SupplierChange, name: Name = str) -> str:
    """Return the rebate that a site's vendor gives, and how far its next rebate and its nearest price break are."""
    said = [f"{percent(change.rebate_rate)} rebate"] if change.rebate_rate else []
    if change.rebate_from and change.vendor_spend < _ONLY_JUST * change.rebate_from:
        said[0] += ", only just reached"
    if step := change.next_rebate:
        group = "" if change.vendor == change.site else f" with {name(change.vendor)}"
        said.append(
            f"{money(ceil(round(step.spend - change.vendor_spend, 2)))} more spend{group} earns {percent(step.rate)}"
        )
    if (line := change.nearest_break) and line.next_break:
        more = quantity(max(ceil(line.next_break.quantity - line.whole_units), 1))
        said.append(f"{more} more of {name(line.part)} earns a price of {_price(line, line.next_break.price)}")
    return "; ".join(said) or _NOTHING


def part_table(report: AwardReport, most: int | None = None, name: Name = str) -> Table:
    """Return a row for each part, or for the first `most` and the rest: by spend, or with products as ranked."""
    by_part: dict[str, list[OrderLine]] = defaultdict(list)
    for line in sorted(report.lines, key=lambda line: -line.share):
        if line.selected:
            by_part[line.part].append(line)
    spend = {part: fsum(line.spend for line in lines) for part, lines in by_part.items()}
    order = sorted(spend, key=lambda part: -spend[part])
    if report.parts.has_margins:  # a cheap part may matter most
        order = [move.part.name for move in report.ranking.moves]
    whole = adding_up([spend[part] for part in order], whole_costs(report.review.case)["purchases"])
    stock, shown = {result.part: result.extra_weeks for result in report.review.results}, _shown(len(order), most)
    rows = [
        [
            name(f"{part} {report.parts.parts[part].description}".strip()),
            _orders_text(report, by_part[part], name),
            weeks(stock[part]) if stock[part] >= 0.05 else _NOTHING,
            money(amount),
        ]
        for part, amount in zip(order[:shown], whole, strict=False)
    ]
    if rest := len(order) - shown:
        rows.append([counted(rest, "other part"), "The workbook lists them.", "", money(sum(whole[shown:]))])
    rows.append([TOTAL, "", "", money(sum(whole))])
    return Table(
        ["Part", "Units a year, and the price that they earn", names.EXTRA_STOCK, "Spend"], rows, 2, strong=[TOTAL]
    )


def _orders_text(report: AwardReport, lines: Sequence[OrderLine], name: Name) -> str:
    said = [
        f"{quantity(line.whole_units or line.units)} from {name(line.site)} at {_price(line, line.price or 0)}"
        for line in lines
        if line.is_ordered
    ]
    if backups := [name(line.site) for line in lines if not line.is_ordered]:
        said.append(f"backup {listing(backups, 3)}")
    if unmet := report.review.case.unmet.get(lines[0].part):
        said.append(f"{percent(unmet)} unmet")
    return "; ".join(said)


def _price(line: OrderLine, price: float) -> str:
    currency = f"{line.currency}\u00a0" if line.rate != 1 else ""
    # A quoted price keeps its digits, so that sums can be redone. A mean of past orders is cut short.
    shown = price if abs(price - round(price, 4)) < 1e-9 else rough(price, 5)
    whole, _, decimals = f"{shown:,.8f}".partition(".")
    return estimated(f"{currency}{whole}.{decimals.rstrip('0'):0<2}", line.price_is_assumed)


def _shown(count: int, most: int | None) -> int:
    """Return how many rows to show in full. A row for the rest always stands for two or more."""
    return count if most is None or count <= most else most - 1


def budget_steps(report: AwardReport) -> list[tuple[float, Case]]:
    """Return the budgets that were tried, rising, each with its award. No budget is infinite.

    A step that buys nothing new is left out, unless it is the set's own budget or the last.
    """
    review, own = report.review, report.parts.limits.budget
    tried = review.tried("budget_step", "budget")
    steps = {inf if trial.kind == "budget" else trial.amount: trial.case for trial in tried if trial.case}
    steps[inf if own is None else own] = review.case
    kept: list[tuple[float, Case]] = []
    for budget, case in sorted(steps.items()):
        if not kept or budget in (own, inf) or case.paid_once > kept[-1][1].paid_once + 0.5:
            kept.append((budget, case))
    return kept


def budget_table(report: AwardReport) -> Table | None:
    """Return what each step of budget buys, or None if there is only one."""
    if len(steps := budget_steps(report)) < 2:
        return None
    own = report.parts.limits.budget
    savings = ["", *(difference_text(Difference.between(low, high)) for (_, low), (_, high) in pairwise(steps))]
    rows, strong = [], []
    for (budget, case), saving in zip(steps, savings, strict=True):
        label = "No limit" if budget == inf else money(budget)
        if case.unmet:
            label += ", with demand unmet"
        if budget == (inf if own is None else own):
            strong.append(label := f"{label} (the award)")
        cost = estimated(money(round(case.total_cost)), not case.is_proved)
        rows.append([label, money(round(case.paid_once)), cost, saving, bad_year_text(case)])
    return Table(["Budget", names.PAID_ONCE, names.EXPECTED_COST, "The step saves", BAD_YEAR], rows, strong=strong)


def limit_table(report: AwardReport) -> Table | None:
    """Return what lifting each limit, or adding capacity at a full site, would save. It is None if none was tried."""
    review, rows = report.review, []
    tried = review.tried("steering", "budget", "stock_budget", "max_sites", "spend_share", "capacity")
    for trial in sorted(tried, key=lambda trial: trial.case.total_cost if trial.case else inf):
        saving = difference_text(Difference.between(review.case, trial.case)) if trial.case else "Not known"
        rows.append([_trial_text(report, trial), saving])
    return Table(["With this one change", with_unit("You would save", cost_unit(report.study))], rows) if rows else None


def _trial_text(report: AwardReport, trial: Trial) -> str:
    parts = report.parts
    if trial.kind == "capacity":
        more = quantity(trial.amount * parts.periods_a_year * MORE_CAPACITY / (1 + MORE_CAPACITY))
        return f"{percent(MORE_CAPACITY)} more capacity at {trial.name} ({more} units a year)"
    if trial.kind == "spend_share":
        return capitalised(f"no rule of {share_text(parts.limits.spend_shares[int(trial.amount)])}")
    lifted = {"steering": "locks or bars", "budget": "limit on the budget", "stock_budget": "limit on the stock budget"}
    return f"No {lifted.get(trial.kind, 'limit on the number of sites')}"
