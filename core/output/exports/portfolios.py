"""A front as a CSV file or a workbook. docs/files.md lists the columns."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from ...analysis.highlights import highlight_of, number_on
from ...analysis.recovery import cases, episode, worst_cases
from ...analysis.roles import members
from ...analysis.tail import TAIL_LEVEL, spread
from ...front.result import Front
from ...model.portfolio import COST_PARTS, Portfolio
from ...study import Study, Supplier, specs
from ..words.assumptions import inputs
from ..words.wording import case_name, status_sentences
from .spreadsheet import csv_bytes, workbook_bytes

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
_RECOVERY_COLUMNS = {
    "period": "Period",
    "supplier": "Supplier",
    "capacity": "Capacity",
    "full_capacity": "Full capacity",
    "delivered": "Delivered",
    "demand": "Demand",
    "period_shortage": "Shortage in the period",
    "resilience_ratio": "Resilience ratio",
}
_ALLOCATION = ["Portfolio", *_MEMBER_COLUMNS.values(), "Assumed inputs"]
_SUMMARY = ["Highlight", "Total cost", "Cost low (95%)", "Cost high (95%)", "Segregation", "Fill rate", "Status"]


def portfolios_csv(study: Study, front: Front, portfolios: Sequence[Portfolio] | None = None) -> bytes:
    """A row for each supplier of each portfolio, by default the whole front."""
    rows = [
        row | _summary(front, portfolio)
        for portfolio in (front.portfolios if portfolios is None else portfolios)
        for row in _allocation(study, front, portfolio)
    ]
    return csv_bytes(_table(rows, [*_ALLOCATION, *_SUMMARY]))


def results_workbook(study: Study, front: Front, portfolios: Sequence[Portfolio] | None = None) -> bytes:
    """The whole front, and the costs, allocation and recovery of some of its portfolios, by default all."""
    chosen = front.portfolios if portfolios is None else portfolios
    points = [_heading(front, portfolio) | _summary(front, portfolio) for portfolio in front.portfolios]
    allocation = [row for portfolio in chosen for row in _allocation(study, front, portfolio)]
    about = [("Study", study.name, ""), ("Status", front.status, ""), ("Method", front.method, "")]
    about += [("Note", sentence, "") for sentence in status_sentences(front)]
    about += [(row.label, row.value, "assumed" if row.assumed else "") for row in inputs(study)]
    return workbook_bytes(
        {
            "Front": _table(points, ["Portfolio", "Suppliers", *_SUMMARY]),
            "Portfolios": _table([_costs(study, front, portfolio) for portfolio in chosen]),
            "Allocation": _table(allocation, _ALLOCATION),
            "Recovery": _recovery(study, front, chosen),
            "Assumptions": pd.DataFrame(about, columns=["Input", "Value", "Assumed"]),
        }
    )


def _table(rows: list[dict[str, Any]], columns: list[str] | None = None) -> pd.DataFrame:
    """Twelve significant digits drop the solver's rounding noise, and are all shown by Excel."""
    tidy = [{key: float(f"{v:.12g}") if isinstance(v, float) else v for key, v in row.items()} for row in rows]
    return pd.DataFrame(tidy, columns=columns, dtype=object)


def _heading(front: Front, portfolio: Portfolio) -> dict[str, Any]:
    number = number_on(front.portfolios, portfolio)
    return {"Portfolio": number or "off the front", "Suppliers": "; ".join(portfolio.suppliers)}


def _summary(front: Front, portfolio: Portfolio) -> dict[str, Any]:
    low, high = portfolio.cost_interval or (None, None)
    label = highlight_of(front.portfolios, portfolio)
    values = (label, portfolio.total_cost, low, high, portfolio.segregation, portfolio.fill_rate, front.status)
    return dict(zip(_SUMMARY, values, strict=True))


def _allocation(study: Study, front: Front, portfolio: Portfolio) -> list[dict[str, Any]]:
    return [
        _heading(front, portfolio)
        | {label: asdict(member)[field] for field, label in _MEMBER_COLUMNS.items()}
        | {"Assumed inputs": "; ".join(specs(Supplier)[f].label for f in study.supplier(member.supplier).assumed)}
        for member in members(study, portfolio)
    ]


def _costs(study: Study, front: Front, portfolio: Portfolio) -> dict[str, Any]:
    risk = spread(study, portfolio).risk(study.settings.threshold)
    return (
        _heading(front, portfolio)
        | {"Total cost": portfolio.total_cost}
        | {label: portfolio.cost_breakdown[part] for part, label in COST_PARTS.items()}
        | {
            "Chance of a shortage": risk.shortage_chance,
            "Chance above Δ": risk.excess_chance,
            "Mean resilience cost": risk.mean,
            f"CVaR ({TAIL_LEVEL:.0%})": risk.cvar,
            "Scenarios": "sampled" if risk.sampled else "all",
        }
    )


def _recovery(study: Study, front: Front, portfolios: Sequence[Portfolio]) -> pd.DataFrame:
    rows_each = sum(len(portfolio.suppliers) for portfolio in portfolios) * study.settings.periods
    count = min(_SCENARIOS_EACH, max(1, _RECOVERY_ROWS // max(rows_each, 1)))
    rows: list[dict[str, Any]] = []
    for portfolio in portfolios:
        for case in worst_cases(cases(study, portfolio, spread(study, portfolio)), count):
            heading = _heading(front, portfolio) | {"Scenario": case_name(case), "Chance": case.probability}
            table = episode(study, portfolio, case.down).table().rename(columns=_RECOVERY_COLUMNS)
            rows += [heading | row for row in table.to_dict("records")]
    return _table(rows, ["Portfolio", "Scenario", "Chance", *_RECOVERY_COLUMNS.values()])
