"""The brief as sheets of the results workbook, with figures as numbers."""

from typing import Any

from ...analysis.fronts import Fronts
from ...analysis.prices import earned_price
from ...model.portfolio import Portfolio
from ...study import Study
from ...study.units import unit_of
from ..words import names, quotes
from ..words.amounts import money_note, with_unit
from ..words.comparison import figure_rows
from ..words.history import history_caveats
from ..words.wording import STATUS_LABELS
from .groundwork import Groundwork
from .spreadsheet import Rows, tidied
from .summary import LESS_CHANGE, Summary, summary

Formats = dict[tuple[str, int, int], dict[str, Any]]
_WRAPPED = {"text_wrap": True, "valign": "top"}


def decision_sheets(
    study: Study, fronts: Fronts, plan: Portfolio, work: Groundwork, outdated: bool
) -> tuple[dict[str, Rows], Formats]:
    """Return the sheets Decision, Comparison and Quotes for one plan, and the formats of their cells."""
    first = summary(study, fronts, plan, work.alternatives, outdated=outdated)
    sheets = {
        "Decision": _decision(study, fronts, plan, first, work),
        "Comparison": _comparison(first),
        "Quotes": _quotes(study, plan, first, work),
    }
    formats: Formats = {
        ("Decision", row, column): _WRAPPED for row in range(len(sheets["Decision"])) for column in (0, 1)
    }
    for row, cells in enumerate(sheets["Comparison"]):
        for column, cell in enumerate(cells):
            if isinstance(cell, float):
                formats["Comparison", row, column] = {"num_format": _number_format(cell, unit=cells[1])}
    return sheets, formats


def _number_format(number: float, unit: str) -> str:
    if unit == "fraction":
        return "0.0%" if number >= 0.01 or not number else "0.00#%"  # a small chance must not read as none
    return "#,##0" if abs(number) >= 1000 else "#,##0.0#"


def _decision(study: Study, fronts: Fronts, plan: Portfolio, first: Summary, work: Groundwork) -> Rows:
    topics = {
        "Study": [first.scope],
        "Decision": [first.decision, *first.terms],
        "Why": first.reasons,
        LESS_CHANGE: [first.less_change],
        "Simulated years": first.simulated,
        first.loss_heading: [first.loss],
        "What could change the decision": [first.exposure, *work.tipping],
        "If talks fail": quotes.failed_talks(study, fronts, plan, work.alternatives),
        "Caution": first.cautions,
        "Recorded history": history_caveats(study),
        STATUS_LABELS[fronts.status]: [first.proof],
        "Reading the figures": [money_note(study), *first.notes, f"“Total cost” is the {names.EXPECTED_COST.lower()}."],
    }
    return [["Brief", first.heading], *([topic, text] for topic, texts in topics.items() for text in texts if text)]


def _comparison(first: Summary) -> Rows:
    rows: Rows = [["Figure", "Unit", *(column.label for column in first.columns)]]
    for name in dict.fromkeys(name for column in reversed(first.columns) for name in column.portfolio.suppliers):
        shares = [column.portfolio.normal_share.get(name, 0.0) for column in first.columns]
        rows.append([f"Share of {name}", "fraction", *map(tidied, shares)])
    for row in figure_rows(first.columns):
        cells = zip(row.numbers, row.texts, strict=True)
        rows.append([row.name, row.unit, *(text if number is None else tidied(number) for number, text in cells)])
    return rows


def _quotes(study: Study, plan: Portfolio, first: Summary, work: Groundwork) -> Rows:
    reasons = quotes.reasons(study, plan, work.alternatives)
    lead, capacity = unit_of(study, "lead_time"), unit_of(study, "capacity")
    headers = ["Supplier", "Country", "Quoted price", "Quoted in", "Exchange rate", with_unit("Price", study.currency)]
    headers += ["Duty rate", "Duty", "Freight", names.LANDED, "Tooling", with_unit("Lead time", lead.name)]
    rows: Rows = [[*headers, with_unit("Capacity", capacity.name), "Today", "Share", "Why it lost"]]
    for s, landed in quotes.quotes(study, plan):
        quoted = [s.name, s.country, earned_price(study, plan, s), s.currency or study.currency, study.exchange_rate(s)]
        steps = [landed.price, s.tariff or 0, landed.duty, landed.freight, landed.total] if landed else [None] * 5
        terms = [s.one_off_cost, lead.shown(s.lead_time), capacity.shown(s.capacity)]
        award = [(first.today or {}).get(s.name), plan.normal_share.get(s.name), reasons.get(s.name)]
        rows.append([tidied(cell) for cell in (*quoted, *steps, *terms, *award)])
    return rows
