"""The joint award as a CSV file and a workbook. docs/award.md lists the columns."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...joint_award.buyer.orders import OrderLine, SupplierChange
from ...joint_award.buyer.report import AwardReport
from ...many_parts.exposure import exposures
from ..markup import Table
from ..words import names
from ..words import parts as part_words
from ..words.award import summary, tables
from ..words.award.figures import whole_costs
from ..words.numbers import rough
from .parts import exposure_sheets, notes_sheet, ranking_sheet
from .spreadsheet import csv_bytes, workbook_bytes

Row = dict[str, Any]
_COLUMNS = [
    *("Part", "Description", "Supplier", "Vendor", "Country", "Role", "Share today", "Share in the plan"),
    *("Units a year", "Whole units", "Unit price", "Quoted", "Currency", "Exchange rate", "Spend", "Rebate rate"),
    *("Price break", "Minimum order", "Capacity reserved a year", "Site capacity a year", "Extra capacity a year"),
    *(names.PAID_ONCE, "Extra stock of the part", part_words.MOVE, "Status", "Problems", "Assumed inputs"),
]
_ORDER_COLUMNS = [
    *("Supplier", "Vendor", "Part", "Description", "Role", "Whole units", "Unit price", "Quoted", "Currency"),
    *("Price break", "Minimum order", "Capacity reserved a year", "Extra capacity a year", names.PAID_ONCE),
]
_DROPPED = "Dropped"


def joint_csv(report: AwardReport) -> bytes:
    """Return a CSV file with a row for each part and supplier, today's or the award's, and one for a part left out."""
    return csv_bytes(_by_part(report))


def joint_workbook(report: AwardReport) -> bytes:
    """Return a workbook with the totals, the orders, the award by part and by supplier, and all that lies behind it."""
    by_part, ranking = _by_part(report), report.ranking
    orders = by_part[by_part["Role"].notna() & (by_part["Role"] != _DROPPED)].sort_values("Supplier", kind="stable")
    sheets = {
        "Summary": _summary(report),
        "Orders": orders[_ORDER_COLUMNS],
        "By part": by_part,
        "By supplier": pd.DataFrame([_supplier_row(report, change) for change in report.suppliers]),
    }
    for title, table in (("Budget", tables.budget_table(report)), ("Limits", tables.limit_table(report))):
        if table:
            sheets[title] = _as_shown(table)
    exposed = exposures(ranking)
    sheets |= {"Ranking": ranking_sheet(ranking)} | exposure_sheets(ranking, exposed)
    notes = pd.DataFrame([("", *note) for note in _notes(report)], columns=["Part", "About", "Note"])
    return workbook_bytes(sheets | {"Notes": pd.concat([notes, notes_sheet(ranking, exposed)]).drop_duplicates()})


def _by_part(report: AwardReport) -> pd.DataFrame:
    parts, award = report.parts, report.review.award
    of_part: dict[str, Row] = {
        move.part.name: {
            "Extra stock of the part": round(move.after.portfolio.extra_stock, 2),
            part_words.MOVE: part_words.move_with_note(move),
            "Status": award.status,
            "Assumed inputs": ", ".join(move.result.assumed),
        }
        for move in report.ranking.moves
    }
    for part, share in report.review.case.unmet.items():
        of_part[part]["Problems"] = f"{share:.2%} of its demand is awarded to nobody."
    rows: list[Row] = [row | of_part[line.part] for line in report.lines if (row := _line_row(report, line))]
    rows += [
        {"Part": part.part, "Status": "left out", "Problems": " ".join(f"{p.place}: {p.text}" for p in part.problems)}
        for part in award.parts
        if part.plan is None
    ]
    rows = [row | {"Description": parts.parts[row["Part"]].description} for row in rows]
    return pd.DataFrame([[row.get(column) for column in _COLUMNS] for row in rows], columns=_COLUMNS, dtype=object)


def _line_row(report: AwardReport, line: OrderLine) -> Row | None:
    """Return a line's columns, or None for a lowest quote that neither has the part today nor gets it."""
    site, has_today = report.parts.sites[line.site], line.part not in report.review.without_today
    if not (line.selected or has_today):
        return None
    vendor = site.vendor or site.name
    return {
        "Part": line.part,
        "Supplier": line.site,
        "Vendor": vendor,
        "Country": site.country,
        "Role": "Regular" if line.is_ordered else "Backup" if line.selected else _DROPPED,
        "Share today": _tidy(line.share_before, 9) if has_today else None,
        "Share in the plan": _tidy(line.share, 9),
        "Units a year": _tidy(line.units, 4),
        "Whole units": line.whole_units,
        "Unit price": None if line.price is None else float(f"{line.price:.10g}"),
        "Quoted": "No" if line.price_is_assumed else "Yes",
        "Currency": line.currency,
        "Exchange rate": line.rate,
        "Spend": _tidy(line.spend),
        "Rebate rate": report.review.after.vendors[vendor].rate,
        "Price break": line.price_from,
        "Minimum order": line.minimum_order,
        "Capacity reserved a year": _tidy(line.reserved, 4),
        "Site capacity a year": _tidy(site.capacity and site.capacity * report.parts.periods_a_year, 4),
        "Extra capacity a year": _tidy(line.extra_capacity, 4),
        names.PAID_ONCE: _tidy(line.paid_once),
    }


def _supplier_row(report: AwardReport, change: SupplierChange) -> Row:
    return {
        "Supplier": change.site,
        "Vendor": change.vendor,
        "Spend today" if report.review.today else "Spend at the lowest quotes": _tidy(change.spend_before),
        "Spend awarded": _tidy(change.spend),
        "Rebate rate": change.rebate_rate,
        "Rebate": _tidy(change.rebate_rate * change.spend),
        "Qualification": change.qualification,
        "Units a year": _tidy(change.awarded),
        "Capacity reserved a year": None if change.capacity is None else _tidy(change.reserved),
        "Site capacity a year": _tidy(change.capacity),
        "Parts supplied": ", ".join(change.supplies),
        "Parts won": ", ".join(change.won),
        "Parts lost": ", ".join(change.lost),
        "Backup for": ", ".join(change.backs_up),
        "Rebate and next break": tables.next_step(change),
    }


def _summary(report: AwardReport) -> pd.DataFrame:
    columns = {}
    for heading, case in tables.cases(report).items():
        columns[heading] = {tables.COST_LINES[line]: amount for line, amount in whole_costs(case).items()} | {
            names.EXPECTED_COST: round(case.total_cost),
            "No award costs less than": None if case.lower_bound is None else int(case.least_cost),
            f"{summary.BAD_YEAR} (simulated)": rough(case.bad_year.value) if case.bad_year else None,
            names.PAID_ONCE: round(case.paid_once),
            summary.STOCK_VALUE: round(case.stock_value),
            tables.SITES: case.sites,
            tables.KEEPS: "No" if case.breaches else "Yes",
        }
    return pd.DataFrame(columns, dtype=object).reset_index(names=tables.money_heading(report))


def _as_shown(table: Table) -> pd.DataFrame:
    """Keep a table as text, since many of its figures are ranges or estimates."""
    return pd.DataFrame(table.rows, columns=table.headers)


def _notes(report: AwardReport) -> Iterator[tuple[str, str]]:
    yield from ((problem.place, problem.text) for problem in summary.shortfalls(report.review.award))
    yield "Award", summary.verdict(report)
    yield from ((problem.place, problem.text) for problem in summary.cautions(report))
    yield from (("Limits", text) for text in (summary.limits_text(report.parts), summary.steering_cost(report)) if text)
    yield "Timing", summary.timing(report)
    yield from (("Exchange rate", text) for text in summary.exchange_rates(report))
    yield from (("Not given", text) for text in summary.terms_not_given(report))
    yield from (("Comparisons", text) for text in (summary.LIKE_FOR_LIKE, *summary.comparison_notes(report)))


def _tidy(amount: float | None, decimals: int = 2) -> float | None:
    return None if amount is None else round(amount, decimals) + 0.0
