"""The tables of plans that the pages, the brief and the command line share."""

from collections.abc import Callable, Mapping, Sequence

from ...analysis.accounts import UNPAID_PARTS, accounts, paid_once
from ...analysis.changes import extra_stock, stock_cover
from ...analysis.distribution import risk_of
from ...analysis.fronts import Fronts
from ...analysis.highlights import highlight_of
from ...analysis.recommendation import same_plan
from ...analysis.roles import Member, members
from ...analysis.shortage import simulated_shortage
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study
from ...study.units import horizon_text, time_unit
from ..charts.style import plan_colours
from ..markup import Table
from . import names
from .amounts import cost_unit, extra_stock_text, fill_rate_text, has_stock, with_unit
from .numbers import distance, estimated, money, percent, quantity, unit_money
from .plans import OTHER_SUPPLIERS, choice_letter, investment_text, largest_first, share_text, with_share
from .wording import cost_text, tail_text

Rungs = Sequence[Portfolio]  # the steps of one choice, or one plan alone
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


def front_table(study: Study, front: Front) -> Table:
    """Tabulate the portfolios of the segregation front, or the choices of the tail front."""
    if front.against == "tail":
        return choices_table(study, Fronts.of(front))
    points = front.portfolios
    runs = {f"{number} {highlight_of(points, p)}".strip(): (p,) for number, p in enumerate(points, start=1)}
    return _plans_table(study, "Portfolio", runs, with_distance=True)


def choices_table(study: Study, fronts: Fronts) -> Table:
    """Tabulate the ladder. Steps that differ little share a row, with ranges."""
    runs = {choice_letter(position): rungs for position, rungs in enumerate(fronts.choices)}
    if fronts.choice_of(fronts.recommended) is None:
        runs[names.RECOMMENDED] = (fronts.recommended,)
    if (other := fronts.fallback) and not any(same_plan(other, rung) for rung in fronts.ladder):
        runs[OTHER_SUPPLIERS] = (other,)
    return _plans_table(study, "Choice", runs, with_distance=False)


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
            unit_money(member.landed_cost),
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
            row += [share_text(plan, name).capitalize(), quantity(member.normal_units), unit_money(member.landed_cost)]
            row += [money(member.investment), investment_text(study, member)]
        else:
            row += ["Dropped", "0", "–", "0", ""]
        rows.append(row)
    headers = ["Supplier"] if today is None else ["Supplier", "Today"]
    headers += ["Share", _units_header(study), names.LANDED, names.PAID_ONCE, "For"]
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
    return Table(["Paid for", "Units × unit cost", "Amount"], rows, strong=[total])


def _plans_table(study: Study, noun: str, runs: Mapping[str, Rungs], *, with_distance: bool) -> Table:
    """Tabulate runs of plans by label, with each figure as a range from a run's first plan to its last."""
    least = min((rungs[0].total_cost for rungs in runs.values()), default=0.0)

    def ranged(write: Callable[[Portfolio], str]) -> Callable[[Rungs], str]:
        return lambda rungs: _range(write(rungs[0]), write(rungs[-1]))

    def stock(rungs: Rungs) -> str:
        first, last = (extra_stock_text(study, plan.extra_stock) for plan in (rungs[0], rungs[-1]))
        if first == last:
            return first
        low, high = (round(stock_cover(study, extra_stock(study, plan)), 1) for plan in (rungs[0], rungs[-1]))
        return f"{low:,g} to {high:,g} {time_unit(study)}s"

    def award(rungs: Rungs) -> str:
        first, last = rungs[0], rungs[-1]
        shares = {name: _range(share_text(first, name), share_text(last, name)) for name in largest_first(first)}
        return ", ".join(with_share(name, share) for name, share in shares.items())

    columns = {
        "Award": award,
        with_unit(names.EXPECTED_COST, cost_unit(study)): ranged(cost_text),
        "Over the cheapest": ranged(lambda plan: money(plan.total_cost - least, signed=True)),
        names.BAD_YEAR: ranged(tail_text),
    }
    if has_stock(study):
        columns[names.EXTRA_STOCK] = stock
    if with_distance:
        columns[names.DISTANCE] = ranged(lambda plan: distance(plan.dispersion, study.planar))
    columns[names.FILL_RATE] = ranged(lambda plan: fill_rate_text(study, plan))
    rows = [[label, *(write(rungs) for write in columns.values())] for label, rungs in runs.items()]
    return Table([noun, *columns], rows, 2, hints=names.hints(study))


def _range(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def _with_country(study: Study, name: str) -> str:
    country = study.supplier(name).country
    return f"{name} ({country})" if country and country != name else name


def _units_header(study: Study) -> str:
    return f"Units {horizon_text(study)}".strip()
