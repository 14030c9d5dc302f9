"""The tables that the pages and the brief share."""

from collections.abc import Callable, Sequence
from itertools import islice

from ...analysis.highlights import highlight_of, number_on
from ...analysis.picking import investment
from ...analysis.pins import Appraisal, Pin
from ...analysis.recovery import Episode
from ...analysis.roles import Member
from ...analysis.tail import TAIL_LEVEL, Risk
from ...analysis.today import Award
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study, Supplier, specs
from ..charts.style import supplier_colours
from ..markup import Table
from .assumptions import inputs, value_text
from .differences import differences
from .numbers import distance, money, percent, quantity
from .wording import STATUS_LABELS, cost_text, investment_text, title

TODAY = "Today's award"
CVAR = f"CVaR ({TAIL_LEVEL:.0%})"
HINTS = {
    "Expected cost": "Total cost over the plan, averaged over the scenarios by their chance.",
    "Segregation": "How far apart the suppliers are. Distance makes it less likely that one event hits several.",
    "Fill rate": "The part of demand that is met, averaged over the scenarios by their chance.",
    "Chance of a shortage": "The chance that some demand goes unmet in at least one period.",
    "Up-front investment": "Connections, extra capacity and extra recovery resources.",
    "Chance above Δ": "The chance that transport, shortage and restoration together cost more than the threshold Δ.",
    CVAR: f"The mean cost of transport, shortage and restoration in the worst {1 - TAIL_LEVEL:.0%} of outcomes.",
    "Role": "Primary: required. Regular: ships in normal times. Backup: ships only in a disruption. Idle: never ships.",
    "Normal share": "Its part of demand while no selected supplier is disrupted.",
    "Expected share": "Its part of demand, averaged over the scenarios by their chance.",
    "Resilience ratio": "Capacity regained so far, over the capacity that was lost.",
}
_DIFFERENCES_SHOWN = 40


def headline(study: Study, portfolio: Portfolio, risk: Risk) -> dict[str, str]:
    about = "≈ " if risk.sampled else ""
    return {
        "Expected cost": cost_text(portfolio),
        "Segregation": distance(portfolio.segregation, study.planar),
        "Fill rate": about + percent(portfolio.fill_rate),
        "Chance of a shortage": about + percent(risk.shortage_chance),
        "Up-front investment": money(investment(portfolio)),
    }


def front_table(study: Study, front: Front) -> Table:
    points = front.portfolios
    rows = [
        [
            f"{number} {highlight_of(points, p)}",
            ", ".join(p.suppliers),
            cost_text(p),
            money(p.total_cost - points[0].total_cost, signed=True),
            distance(p.segregation, study.planar),
            percent(p.fill_rate),
        ]
        for number, p in enumerate(points, start=1)
    ]
    headers = ["Portfolio", "Suppliers", "Expected cost", "Over the cheapest", "Segregation", "Fill rate"]
    return Table(headers, rows, 2, hints=HINTS)


def suppliers_table(study: Study, team: Sequence[Member]) -> Table:
    """Each supplier's role and shares, and what to invest there."""
    fields, colours = specs(Supplier), supplier_colours(study)
    headers = ["Supplier", "Role", "What to invest in", "Investment", "Normal share", "Expected share"]
    rows = [
        [
            member.supplier + (f" ({member.country})" if member.country not in ("", member.supplier) else ""),
            member.role + (", idle" if member.idle and member.role != "Idle" else ""),
            investment_text(member) or "Nothing",
            money(member.investment),
            percent(member.normal_share),
            percent(member.expected_share),
            percent(member.disruption_probability),
        ]
        for member in team
    ]
    headers.append(fields["disruption_probability"].label)
    return Table(headers, rows, 3, [colours[member.supplier] for member in team], HINTS)


def cost_parts(portfolio: Portfolio) -> list[tuple[str, float]]:
    """The parts of the cost that are not zero, largest first."""
    parts = [(label, portfolio.cost_breakdown[part]) for part, label in COST_PARTS.items()]
    return sorted((part for part in parts if part[1]), key=lambda part: -part[1])


def cost_table(portfolio: Portfolio) -> Table:
    rows = [[label, money(amount), percent(amount / portfolio.total_cost)] for label, amount in cost_parts(portfolio)]
    return Table(["Part", "Expected cost", "Of the total"], [*rows, ["Total", cost_text(portfolio), ""]])


def inputs_table(study: Study) -> Table:
    rows = sorted(inputs(study), key=lambda row: not row.assumed)
    return Table(["Input", "Value", ""], [[r.label, r.value, "Assumed" if r.assumed else ""] for r in rows], 3)


def supplier_inputs_table(study: Study, portfolio: Portfolio) -> Table:
    """The inputs that matter most for each selected supplier."""
    fields = ("capacity", "unit_price", "disruption_rate", "disruption_cost", "remaining_capacity", "connection_cost")
    spec = specs(Supplier)
    rows = [
        [s.name, *(value_text(spec[f], getattr(s, f)) + " (assumed)" * (f in s.assumed) for f in fields)]
        for s in map(study.supplier, portfolio.suppliers)
    ]
    return Table(["Supplier", *(spec[field].title for field in fields)], rows)


def periods_table(episode: Episode) -> Table:
    """Who serves what in each period, with the capacity, the shortage and the resilience ratio."""
    rows = [
        [str(period), *map(quantity, [*served, short, capacity]), "–" if ratio != ratio else percent(ratio)]
        for period, served, short, capacity, ratio in zip(
            episode.periods,
            episode.delivered.T.tolist(),
            episode.shortage.tolist(),
            episode.capacity.sum(axis=0).tolist(),
            episode.resilience_ratio.tolist(),
            strict=True,
        )
    ]
    headers = ["Period", *(f"From {name}" for name in episode.suppliers), "Short", "Total capacity", "Resilience ratio"]
    return Table(headers, rows, hints=HINTS)


def front_column(study: Study, front: Front, portfolio: Portfolio, label: str = "") -> Appraisal:
    status = STATUS_LABELS[front.status].lower()
    basis = f"{'On' if number_on(front.portfolios, portfolio) else 'Off'} the front ({status})"
    return Appraisal.of(study, portfolio, label or title(front, portfolio), basis)


def award_column(study: Study, award: Award) -> Appraisal:
    return Appraisal(TODAY, award.portfolio, award.risk, "Today's shares, held in normal times", study.planar)


def side_by_side(columns: Sequence[Appraisal]) -> Table:
    """Portfolios in columns. Each figure after the first column has its change from the first."""

    def row(
        name: str, read: Callable[[Appraisal], float], show: Callable[..., str], sampled: bool = False
    ) -> list[str]:
        cells = []
        for column in columns:
            value, first = read(column), read(columns[0])
            text = ("≈ " if sampled and column.risk.sampled else "") + show(value)
            change = show(value - first, signed=True).replace("%", "\u00a0pt")
            cells.append(text if show(value) == show(first) else f"{text} ({change})")
        return [name, *cells]

    planar = any(column.planar for column in columns)
    rows = [
        ["Suppliers", *(", ".join(column.portfolio.suppliers) for column in columns)],
        row("Expected cost", lambda c: c.portfolio.total_cost, money, True),
        row("Segregation", lambda c: c.portfolio.segregation, lambda v, **how: distance(v, planar, **how)),
        row("Up-front investment", lambda c: investment(c.portfolio), money),
        row("Fill rate", lambda c: c.portfolio.fill_rate, percent, True),
        row("Chance of a shortage", lambda c: c.risk.shortage_chance, percent, True),
        row("Chance above Δ", lambda c: c.risk.excess_chance, percent, True),
        row(CVAR, lambda c: c.risk.cvar, money, True),
        ["Basis", *(c.basis + ("; ≈ marks a sample's estimate" if c.risk.sampled else "") for c in columns)],
    ]
    return Table(["", *(column.label for column in columns)], rows, hints=HINTS)


def differences_table(pins: Sequence[Pin]) -> Table:
    found = differences([pin.inputs for pin in pins])
    rows = [[name, *cells] for name, cells in islice(found, _DIFFERENCES_SHOWN)]
    if rest := sum(1 for _ in found):
        rows.append([f"and {rest:,} more", *[""] * len(pins)])
    return Table(["Input", *(pin.appraisal.label for pin in pins)], rows)
