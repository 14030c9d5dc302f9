"""Plans as a CSV file or a workbook. docs/files.md lists the columns, which programs rely on: new ones go last."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ...analysis.accounts import accounts, paid_once
from ...analysis.cases import Case, cases, worst_cases
from ...analysis.changes import extra_stock
from ...analysis.distribution import TAIL_LEVEL, risk_of
from ...analysis.fronts import Fronts
from ...analysis.highlights import number_on
from ...analysis.lengths import ONE_IN_TEN, lengths
from ...analysis.recommendation import same_plan
from ...analysis.recovery import recovery_timeline
from ...analysis.roles import Member, members
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study, Supplier, specs
from ...study.units import amount_text
from ..words import names
from ..words.amounts import stock_text
from ..words.assumptions import inputs
from ..words.plans import plan_name, share_text, title
from ..words.recovery import case_name
from ..words.wording import status_sentences
from .decision_sheets import decision_sheets
from .groundwork import Groundwork
from .released_labels import highlight_cell, portfolio_cell
from .spreadsheet import Rows, csv_of_rows, sheets_bytes, tidied

_SCENARIOS_EACH = 10
_RECOVERY_ROWS = 60_000
_MEMBER_COLUMNS = {
    "supplier": "Supplier",
    "country": "Country",
    "role": "Role",
    "normal_share": "Share in normal times",
    "expected_share": "Expected share",
    "disruption_probability": "Chance of disruption",
    "distance_to_firm": "Distance to firm",
    "capacity": "Capacity",
    "extra_capacity": "Extra capacity",
    "extra_recovery": "Extra recovery resources",
    "connection_cost": "Connection cost",
    "extra_capacity_cost": "Cost of extra capacity",
    "extra_recovery_cost": "Cost of extra recovery",
    "investment": "Investment",
}
_PURCHASE_COLUMNS = {"landed_cost": names.LANDED, "normal_units": "Units in normal times"}
_YEARLY_COLUMNS = {"capacity": "Capacity a year", "extra_capacity": "Extra capacity a year"}  # with a calendar
_PURCHASES = [*_PURCHASE_COLUMNS.values(), *_YEARLY_COLUMNS.values()]
_RECOVERY_COLUMNS = {
    "period": "Period",
    "supplier": "Supplier",
    "capacity": "Capacity",
    "full_capacity": "Full capacity",
    "delivered": "Delivered",
    "demand": "Demand",
    "period_shortage": "Shortage in the period",
    "resilience_ratio": "Resilience ratio",
    "can_arrive": "Can arrive",
    "period_from_stock": "From stock in the period",
    "stock_left": "Stock left",
}
# The parts that stock adds come last, so that the other columns keep their places.
_PART_COLUMNS = {part: label for part, label in COST_PARTS.items() if part not in ("holding", "refill")}
_ALLOCATION = ["Portfolio", *_MEMBER_COLUMNS.values(), "Assumed inputs"]
_SUMMARY = ["Highlight", "Total cost", "Cost low (95%)", "Cost high (95%)", "Segregation", "Fill rate", "Status"]
_PLAN = [names.BAD_YEAR, names.EXTRA_STOCK, names.PAID_ONCE, names.RECOMMENDED, "Currency", "Period length"]
# These are for people: each says its figure in the units that were typed.
_IN_WORDS = ["Plan", "Share, in words", "Capacity, in words", "Extra capacity, in words", "Extra stock, in words"]
Record = dict[str, Any]


def portfolios_csv(study: Study, found: Front | Fronts, portfolios: Sequence[Portfolio] | None = None) -> bytes:
    """Write a CSV file with a row for each supplier of each plan, by default those on the fronts."""
    fronts = Fronts.of(found)
    records = [
        record | _summary(study, fronts, plan)
        for plan in (fronts.offered if portfolios is None else portfolios)
        for record in _allocation(study, fronts, plan)
    ]
    return csv_of_rows(_rows(records, [*_ALLOCATION, *_SUMMARY, *_PLAN, *_PURCHASES, *_IN_WORDS]))


def results_workbook(
    study: Study,
    found: Front | Fronts,
    portfolios: Sequence[Portfolio] | None = None,
    chosen: Portfolio | None = None,
    work: Groundwork | None = None,
    *,
    outdated: bool = False,
) -> bytes:
    """Write the results as an XLSX file.

    It has the fronts; the costs, allocation and recovery of the `portfolios`, by default all on the fronts; and what
    the brief says of the `chosen` plan, by default the recommended one. `work` and `outdated` are as for the brief.
    """
    fronts = Fronts.of(found)
    plans = fronts.offered if portfolios is None else portfolios
    about: Rows = [["Input", "Value", "Assumed"], ["Study", study.name, ""], ["Status", fronts.status, ""]]
    about += [["Method", fronts.solved[0].method, ""], *(["Note", text, ""] for text in status_sentences(fronts))]
    about += [[row.label, row.value, "assumed" if row.assumed else ""] for row in inputs(study)]

    def front_rows(points: Sequence[Portfolio]) -> Rows:
        records = [_heading(fronts, plan) | _summary(study, fronts, plan) for plan in points]
        return _rows(records, ["Portfolio", "Suppliers", *_SUMMARY, *_PLAN, "Plan"])

    allocation = [record for plan in plans for record in _allocation(study, fronts, plan)]
    costs = [_costs(study, fronts, plan) for plan in plans]
    sheets = {
        "Front": front_rows(fronts.portfolios or fronts.offered),
        "Portfolios": _rows(costs, list(costs[0]) if costs else ["Portfolio"]),
        "Allocation": _rows(allocation, [*_ALLOCATION, *_PURCHASES, *_IN_WORDS]),
        "Recovery": _recovery(study, fronts, plans),
        "Assumptions": about,
    }
    if fronts.portfolios and fronts.ladder:
        sheets["Bad-year front"] = front_rows(fronts.ladder)
    more, formats = decision_sheets(study, fronts, chosen or fronts.recommended, work or Groundwork(), outdated)
    return sheets_bytes(sheets | more, formats)


def _rows(records: Sequence[Record], columns: list[str]) -> Rows:
    """Lay records out under these headers."""
    return [list(columns), *([tidied(record[column]) for column in columns] for record in records)]


def _heading(fronts: Fronts, plan: Portfolio) -> Record:
    """Return the cells that identify a plan."""
    name = plan_name(fronts, plan) or title(fronts, plan)
    return {"Portfolio": portfolio_cell(fronts, plan), "Suppliers": "; ".join(plan.suppliers), "Plan": name}


def _summary(study: Study, fronts: Fronts, plan: Portfolio) -> Record:
    """Return the cells of `_SUMMARY` and `_PLAN`."""
    low, high = plan.cost_interval or (None, None)
    return {
        "Highlight": highlight_cell(fronts.portfolios, plan),
        "Total cost": plan.total_cost,
        "Cost low (95%)": low,
        "Cost high (95%)": high,
        "Segregation": plan.segregation,
        "Fill rate": plan.fill_rate,
        "Status": fronts.solved[0].status if number_on(fronts.portfolios, plan) else fronts.status,
        names.BAD_YEAR: plan.tail_cost,
        names.EXTRA_STOCK: plan.extra_stock,
        names.PAID_ONCE: paid_once(study, plan),
        names.RECOMMENDED: "yes" if same_plan(plan, fronts.recommended) else "",
        "Currency": study.currency,
        "Period length": study.settings.period,
    }


def _allocation(study: Study, fronts: Fronts, plan: Portfolio) -> list[Record]:
    """Return a record for each supplier of a plan."""
    count = study.settings.periods_a_year
    return [
        _heading(fronts, plan)
        | {label: count * getattr(member, field) if count else None for field, label in _YEARLY_COLUMNS.items()}
        | {label: asdict(member)[field] for field, label in (_MEMBER_COLUMNS | _PURCHASE_COLUMNS).items()}
        | {"Assumed inputs": "; ".join(specs(Supplier)[f].label for f in study.supplier(member.supplier).assumed)}
        | _in_words(study, plan, member)
        for member in members(study, plan)
    ]


def _in_words(study: Study, plan: Portfolio, member: Member) -> Record:
    """Return a supplier's figures with their units, such as "7,000 units a year"."""
    return {
        "Share, in words": share_text(plan, member.supplier),
        "Capacity, in words": amount_text(study, "capacity", member.capacity),
        "Extra capacity, in words": amount_text(study, "capacity", member.extra_capacity),
        "Extra stock, in words": stock_text(study, extra_stock(study, plan)),
    }


def _costs(study: Study, fronts: Fronts, plan: Portfolio) -> Record:
    """Return a plan's row of the sheet Portfolios."""
    risk, books, heading = risk_of(study, plan), accounts(study, plan), _heading(fronts, plan)
    return (
        {column: heading[column] for column in ("Portfolio", "Suppliers")}
        | {"Total cost": plan.total_cost}
        | {label: plan.cost_breakdown[part] for part, label in _PART_COLUMNS.items()}
        | {
            "Chance of a shortage": risk.shortage_chance,
            "Chance above Δ": risk.excess_chance,
            "Mean resilience cost": risk.mean,
            f"CVaR ({TAIL_LEVEL:.0%})": risk.cvar,
            "Scenarios": "sampled" if risk.sampled else "all",
            "Holding extra stock": plan.cost_breakdown.get("holding", 0.0),
            "Refilling stock": plan.cost_breakdown.get("refill", 0.0),
            names.normal_cash(study): books.normal_cash,
            names.DISRUPTIONS: books.disruptions,
            names.BAD_YEAR: plan.tail_cost,
            names.PAID_ONCE: books.paid_once,
            "Plan": heading["Plan"],
        }
    )


def _recovery(study: Study, fronts: Fronts, plans: Sequence[Portfolio]) -> Rows:
    """Follow each plan through its weightiest scenarios, as many as keep the sheet near `_RECOVERY_ROWS` rows."""
    records: list[Record] = []
    for plan in plans:
        ranked = cases(study, plan)
        rows_each = sum(len(_scenario(study, plan, case)) for case in worst_cases(ranked, 1))
        count = min(_SCENARIOS_EACH, max(1, _RECOVERY_ROWS // len(plans) // max(rows_each, 1)))
        heading = _heading(fronts, plan)
        records += [heading | row for case in worst_cases(ranked, count) for row in _scenario(study, plan, case)]
    return _rows(records, ["Portfolio", "Scenario", "Chance", *_RECOVERY_COLUMNS.values(), "Plan"])


def _scenario(study: Study, plan: Portfolio, case: Case) -> list[Record]:
    """Return a scenario's rows at its usual length and, where lengths vary, as a long disruption."""

    def rows(name: str, chance: float, length: float) -> list[Record]:
        table = recovery_timeline(study, plan, case.down, length).table().rename(columns=_RECOVERY_COLUMNS)
        return [{"Scenario": name, "Chance": chance} | row for row in table.to_dict("records")]

    found = rows(case_name(case), case.probability, 1.0)
    if long := lengths(study).get("long"):
        found += rows(f"{case_name(case)}, long (one in ten)", case.probability * ONE_IN_TEN, long)
    return found
