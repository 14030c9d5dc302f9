"""The tables of plans that the pages, the brief and the command line share."""

from collections.abc import Callable, Mapping, Sequence

from ...analysis.accounts import UNPAID_PARTS, accounts, paid_once
from ...analysis.distribution import risk_of
from ...analysis.fronts import Fronts
from ...analysis.roles import Member, members
from ...analysis.shortage import simulated_shortage
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study
from ...study.units import horizon_text
from ..charts.style import plan_colours
from ..markup import Table
from . import names
from .amounts import cost_unit, extra_stock_text, fill_rate_text, has_stock, per_unit, with_unit
from .numbers import distance, estimated, money, percent, quantity, shown_change, unit_money
from .plans import investment_text, largest_first, row_name, share_text, with_share
from .wording import cost_text, tail_text

_PART_NAMES = COST_PARTS | {
    "purchasing": "Purchases, with duty",
    "transport": "Freight",
    "connection": "Tooling and set-up",
    "disruption": names.RESERVE,
    "excess": names.PENALTY,
}


def headline(study: Study, plan: Portfolio) -> dict[str, str]:
    """Return a plan's main figures, by name."""
    figures = {
        names.EXPECTED_COST: cost_text(plan),
        names.BAD_YEAR: tail_text(plan),
        names.PAID_ONCE: money(paid_once(study, plan)),
    }
    if has_stock(study):
        figures[names.EXTRA_STOCK] = extra_stock_text(study, plan.extra_stock)
    figures[names.SHORTAGE_CHANCE] = shortage_chance_text(study, plan)
    if plan.segregation is not None:
        figures[names.DISTANCE] = distance(plan.segregation, study.planar)
    return figures


def shortage_chance_text(study: Study, plan: Portfolio) -> str:
    """Write the model's chance of a shortage, or the simulated one where the model's would mislead.

    It would if it is 0 and simulated years run short or, over time, if theirs is more than half as large again.
    """
    risk = risk_of(study, plan)
    if study.settings.over_time or risk.shortage_chance == 0:
        simulated = simulated_shortage(study, plan)
        if simulated and simulated > 1.5 * risk.shortage_chance:
            return f"{percent(simulated)} simulated"
    return estimated(percent(risk.shortage_chance), risk.sampled)


def front_table(study: Study, front: Front, fronts: Fronts | None = None) -> Table:
    """Tabulate the plans of one Pareto front. With `fronts`, which hold it, they are numbered as on the pages."""
    fronts = fronts or Fronts.of(front)
    if front.against == "tail":
        return choices_table(study, fronts)
    return _plans_table(study, fronts, front.portfolios, with_distance=True)


def choices_table(study: Study, fronts: Fronts) -> Table:
    """Tabulate the plans of the bad-year front that are worth telling apart, and the best with other suppliers."""
    return _plans_table(study, fronts, fronts.shortlist, with_distance=False)


def suppliers_table(study: Study, team: Sequence[Member]) -> Table:
    """Tabulate each supplier's share, role and landed cost, and what is paid there once."""
    team = sorted(team, key=lambda member: -member.normal_share)
    colours = plan_colours(study, sorted((member.supplier for member in team), key=study.positions.__getitem__))
    rows = [
        [
            _with_country(study, member.supplier),
            percent(member.normal_share),
            quantity(member.normal_units),
            "Primary, idle" if member.idle and member.role == "Primary" else member.role,
            per_unit(study, member.landed_cost),
            money(member.investment),
            investment_text(study, member) or "–",
            percent(member.disruption_probability),
        ]
        for member in team
    ]
    headers = ["Supplier", "Share", _units_header(study), "Role", names.LANDED, names.PAID_ONCE, "For"]
    dots = [colours[member.supplier] for member in team]
    return Table([*headers, "Chance of disruption"], rows, 1, dots, names.hints(study), words=(3, 6))


def decision_table(study: Study, plan: Portfolio, today: Mapping[str, float] | None) -> Table:
    """Tabulate who gets what, beside what each supplier has today if that is known."""
    team = {member.supplier: member for member in members(study, plan)}
    rows = []
    for name in dict.fromkeys([*largest_first(plan), *(today or ())]):
        row = [_with_country(study, name)]
        if today is not None:
            row.append(percent(today[name]) if name in today else "–")
        if member := team.get(name):
            row += [
                share_text(plan, name).capitalize(),
                quantity(member.normal_units),
                per_unit(study, member.landed_cost),
            ]
            row += [money(member.investment), investment_text(study, member)]
        else:
            row += ["Dropped", "0", "–", "0", ""]
        rows.append(row)
    headers = ["Supplier"] if today is None else ["Supplier", "Today"]
    headers += ["Share", _units_header(study), names.LANDED, names.PAID_ONCE, "For"]
    if not any(row[-1] for row in rows):  # nothing is paid once
        return Table(headers[:-2], [row[:-2] for row in rows])
    return Table(headers, rows, words=(len(headers) - 1,))


def cost_parts(plan: Portfolio) -> list[tuple[str, float]]:
    """Return the parts of the expected cost that are not zero: largest first, and those that nobody is paid last."""
    parts = sorted(plan.cost_breakdown.items(), key=lambda part: (part[0] in UNPAID_PARTS, -part[1]))
    return [(_PART_NAMES[part], amount) for part, amount in parts if amount]


def cost_table(plan: Portfolio) -> Table:
    """Tabulate the expected cost, part by part."""
    rows = [[name, money(amount), percent(amount / plan.total_cost)] for name, amount in cost_parts(plan)]
    rows.append([names.EXPECTED_COST, cost_text(plan), ""])
    return Table(["Part", "On average", "Of the total"], rows, strong=[names.EXPECTED_COST])


def cash_table(study: Study, plan: Portfolio) -> Table:
    """Tabulate the cash of normal times, in steps that can be redone by hand."""
    books, settings = accounts(study, plan), study.settings
    rows = []
    for member in sorted(members(study, plan), key=lambda member: -member.normal_share):
        if member.normal_share:
            working = f"{quantity(member.normal_units)} × {unit_money(member.landed_cost)}"
            rows.append([member.supplier, working, money(member.normal_spend)])
    held = f"{quantity(plan.extra_stock)} × {unit_money((settings.holding_cost or 0) * settings.horizon)}"
    for part, amount in books.normal_parts.items():
        if part not in ("purchasing", "transport"):  # those two are in the landed costs
            rows.append([_PART_NAMES[part], held if part == "holding" else "", money(amount)])
    total = names.normal_cash(study)
    rows.append([total, "", money(books.normal_cash)])
    return Table(["Paid for", "Units × exact unit cost", "Amount"], rows, strong=[total])


def _plans_table(study: Study, fronts: Fronts, plans: Sequence[Portfolio], *, with_distance: bool) -> Table:
    least = min((plan.total_cost for plan in plans), default=0.0)
    columns: dict[str, Callable[[Portfolio], str]] = {
        "Plan": lambda plan: row_name(fronts, plan),
        "Award": lambda plan: ", ".join(with_share(name, share_text(plan, name)) for name in largest_first(plan)),
        with_unit(names.EXPECTED_COST, cost_unit(study)): cost_text,
        "Over the cheapest": lambda plan: money(shown_change(least, plan.total_cost), signed=True),
        names.BAD_YEAR: tail_text,
    }
    if has_stock(study):
        columns[names.EXTRA_STOCK] = lambda plan: extra_stock_text(study, plan.extra_stock)
    if with_distance:
        columns[names.DISTANCE] = lambda plan: distance(plan.dispersion, study.planar)
    columns[names.FILL_RATE] = lambda plan: fill_rate_text(study, plan)
    rows = [[write(plan) for write in columns.values()] for plan in plans]
    return Table(list(columns), rows, 2, hints=names.hints(study))


def _with_country(study: Study, name: str) -> str:
    country = study.supplier(name).country
    return f"{name} ({country})" if country and country != name else name


def _units_header(study: Study) -> str:
    return f"Units {horizon_text(study)}".strip()
