"""The tables of plans that the pages, the brief and the command line share."""

from collections.abc import Callable, Mapping, Sequence

from ...analysis.accounts import UNPAID_PARTS, accounts, paid_once
from ...analysis.fronts import Fronts
from ...analysis.highlights import highlight_of
from ...analysis.recommendation import same_plan
from ...analysis.roles import Member, members
from ...analysis.tail import Risk
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study
from ...study.units import horizon_text
from ..charts.style import plan_colours
from ..markup import Table
from . import names
from .amounts import cost_unit, extra_stock_text, has_stock, with_unit
from .numbers import distance, money, percent, quantity, unit_money
from .plans import choice_name, investment_text, largest_first, share_text, with_share
from .wording import cost_text, tail_text


def headline(study: Study, plan: Portfolio, risk: Risk) -> dict[str, str]:
    figures = {
        names.EXPECTED_COST: cost_text(plan),
        names.BAD_YEAR: tail_text(plan),
        names.PAID_ONCE: money(paid_once(study, plan)),
    }
    if has_stock(study):
        figures[names.EXTRA_STOCK] = extra_stock_text(study, plan.extra_stock)
    figures[names.SHORTAGE_CHANCE] = "≈ " * risk.sampled + percent(risk.shortage_chance)
    return figures | ({} if plan.segregation is None else {names.DISTANCE: distance(plan.segregation, study.planar)})


def front_table(study: Study, front: Front) -> Table:
    """A row for each portfolio of the paper's front, or for each choice of the tail front."""
    if front.against == "tail":
        return choices_table(study, Fronts.of(front))
    points = front.portfolios
    runs = {f"{number} {highlight_of(points, p)}".strip(): (p,) for number, p in enumerate(points, start=1)}
    return _plans_table(study, "Portfolio", runs)


def choices_table(study: Study, fronts: Fronts) -> Table:
    """Steps that differ little share a row, with ranges."""
    runs = {choice_name(position).split()[1]: rungs for position, rungs in enumerate(fronts.choices)}
    if fronts.capped and fronts.choice_of(fronts.recommended) is None:
        runs["Within the limit"] = (fronts.recommended,)
    if (other := fronts.fallback) and not any(same_plan(other, rung) for rung in fronts.ladder):
        runs["Other suppliers"] = (other,)
    return _plans_table(study, "Choice", runs)


def _plans_table(study: Study, noun: str, runs: Mapping[str, Sequence[Portfolio]]) -> Table:
    least = min((rungs[0].total_cost for rungs in runs.values()), default=0.0)
    columns: dict[str, Callable[[Portfolio], str]] = {
        with_unit(names.EXPECTED_COST, cost_unit(study)): cost_text,
        "Over the cheapest": lambda plan: money(plan.total_cost - least, signed=True),
        names.BAD_YEAR: tail_text,
    }
    if has_stock(study):
        columns[names.EXTRA_STOCK] = lambda plan: extra_stock_text(study, plan.extra_stock)
    if noun == "Portfolio":
        columns[names.DISTANCE] = lambda plan: distance(plan.segregation or 0, study.planar)
    columns[names.FILL_RATE] = lambda plan: percent(plan.fill_rate)

    def award(rungs: Sequence[Portfolio]) -> str:
        shares = {name: [share_text(p, name) for p in rungs] for name in largest_first(rungs[0])}
        return ", ".join(with_share(name, _range(texts)) for name, texts in shares.items())

    rows = [
        [label, award(rungs), *(_range([*map(write, rungs)]) for write in columns.values())]
        for label, rungs in runs.items()
    ]
    return Table([noun, "Award", *columns], rows, 2, hints=names.hints(study))


def _range(texts: Sequence[str]) -> str:
    first, last = texts[0], texts[-1]
    if first == last:
        return first
    first, last = ("0" if text == "None" else text for text in (first, last))
    unit = last.partition(" ")[2]
    return f"{first.removesuffix(f' {unit}') if unit.isalpha() else first} to {last}"


def suppliers_table(study: Study, team: Sequence[Member]) -> Table:
    """Each supplier's role, share and landed cost, and what is paid there once."""
    team = sorted(team, key=lambda member: -member.normal_share)
    colours = plan_colours(study, sorted((member.supplier for member in team), key=study.positions.__getitem__))
    rows = [
        [
            member.supplier + (f" ({member.country})" if member.country not in ("", member.supplier) else ""),
            percent(member.normal_share),
            quantity(member.normal_units),
            member.role + (", idle" if member.idle and member.role != "Idle" else ""),
            unit_money(member.landed_cost),
            money(member.investment),
            investment_text(study, member) or "–",
            percent(member.disruption_probability),
        ]
        for member in team
    ]
    headers = ["Supplier", "Share", _units(study), "Role", names.LANDED, names.PAID_ONCE, "For"]
    dots = [colours[member.supplier] for member in team]
    return Table([*headers, "Chance of disruption"], rows, 1, dots, names.hints(study), words=(3, 6))


def decision_table(study: Study, plan: Portfolio, today: Mapping[str, float] | None) -> Table:
    """Who gets what, beside what each has today."""
    team = {member.supplier: member for member in members(study, plan)}
    rows = []
    for name in dict.fromkeys([*largest_first(plan), *(today or ())]):
        cells = ["Dropped", "0", "–", "0", ""]
        if member := team.get(name):
            share = share_text(plan, name).capitalize()
            cells = [share, quantity(member.normal_units), unit_money(member.landed_cost), money(member.investment)]
            cells.append(investment_text(study, member))
        country = study.supplier(name).country
        before = [] if today is None else [percent(today[name]) if name in today else "–"]
        rows.append([name + f" ({country})" * (country not in (None, "", name)), *before, *cells])
    headers = ["Supplier", *["Today"] * (today is not None), "Share", _units(study)]
    headers += [names.LANDED, names.PAID_ONCE, "For"]
    return Table(headers, rows, words=(len(headers) - 1,))


def _units(study: Study) -> str:
    return f"Units {horizon_text(study)}".strip()


def cost_parts(plan: Portfolio) -> list[tuple[str, float]]:
    """The parts of the expected cost that are not zero, largest first, and those that nobody is paid last."""
    parts = sorted(plan.cost_breakdown.items(), key=lambda part: (part[0] in UNPAID_PARTS, -part[1]))
    return [(_part_name(part), amount) for part, amount in parts if amount]


def cost_table(plan: Portfolio) -> Table:
    rows = [[name, money(amount), percent(amount / plan.total_cost)] for name, amount in cost_parts(plan)]
    total = [names.EXPECTED_COST, cost_text(plan), ""]
    return Table(["Part", "On average", "Of the total"], [*rows, total], strong=total[:1])


def cash_table(study: Study, plan: Portfolio) -> Table:
    """The cash of normal times, in steps that can be redone by hand."""
    books, settings = accounts(study, plan), study.settings
    rows = [
        [
            member.supplier,
            f"{quantity(member.normal_units)} × {unit_money(member.landed_cost)}",
            money(member.normal_spend),
        ]
        for member in sorted(members(study, plan), key=lambda member: -member.normal_share)
        if member.normal_share
    ]
    held = f"{quantity(plan.extra_stock)} × {unit_money((settings.holding_cost or 0) * settings.horizon)}"
    for part, amount in books.normal_parts.items():
        if part not in ("purchasing", "transport"):
            rows.append([_part_name(part), held * (part == "holding"), money(amount)])
    total = [names.normal_cash(study), "", money(books.normal_cash)]
    return Table(["Paid for", "Units × unit cost", "Amount"], [*rows, total], strong=total[:1])


def _part_name(part: str) -> str:
    own = {"disruption": names.RESERVE, "excess": names.PENALTY, "purchasing": "Purchases, with duty"}
    return (own | {"transport": "Freight", "connection": "Tooling and set-up"}).get(part, COST_PARTS[part])
