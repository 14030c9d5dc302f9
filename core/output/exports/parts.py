"""The plans of parts solved alone as a CSV file and a workbook, and the set as JSON. docs/parts.md has the columns."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...many_parts.exposure import Exposure, exposures
from ...many_parts.ranking import Move, Ranking
from ...many_parts.results import PartResult
from ...study import Supplier
from ...study.parts import PartSet
from ...study.price_breaks import break_reached
from ..words import names
from ..words import parts as words
from ..words import parts_caveats as caveats
from ..words.history import history_caveats
from ..words.parts_exposure import exposure_basis, exposure_rows
from .spreadsheet import csv_bytes, workbook_bytes

Row = dict[str, Any]
_AWARD_COLUMNS = [
    *("Rank", "Part", "Description", "Supplier", "Country", "Share today", "Share in the plan", "Units a year"),
    *("Unit price", "Currency", "Extra stock of the part", words.MOVE, "Status", "Problems", "Assumed inputs"),
    "Share in the cheapest plan",
]


def award_csv(ranking: Ranking) -> bytes:
    """Return a CSV file with a row for each part and supplier, today's or a plan's, and one for each unsolved part."""
    return csv_bytes(_award_sheet(ranking))


def award_workbook(ranking: Ranking) -> bytes:
    """Return a workbook with the ranking, the award, the exposure and all notes."""
    exposed = exposures(ranking)
    return workbook_bytes(
        {
            "Ranking": ranking_sheet(ranking),
            "Award": _award_sheet(ranking),
            **exposure_sheets(ranking, exposed),
            "Notes": notes_sheet(ranking, exposed),
        }
    )


def parts_json(parts: PartSet) -> bytes:
    """Return the whole set as a JSON file that can be opened again."""
    return json.dumps(parts.to_dict(), indent=1).encode()


def ranking_sheet(ranking: Ranking) -> pd.DataFrame:
    return pd.DataFrame([_ranking_row(rank, move) for rank, move in enumerate(ranking.moves, 1)])


def _ranking_row(rank: int, move: Move) -> Row:
    row = {
        "Rank": rank,
        "Part": move.part.name,
        "Description": move.part.description,
        words.MOVE: words.move_with_note(move),
        "Compared with": names.TODAY if move.result.has_today else "The lowest quotes",
        "Units a year": move.result.volume,
        words.SPEND: move.before.spend,
        words.SOURCES: len(move.before.shares),
        "Quotes": move.quotes,
        words.MOVE_COST: move.cost,
        words.REMOVED: move.risk_removed,
        words.SAVING: move.saving,
        names.PAID_ONCE: move.after.paid_once,
        f"{names.EXTRA_STOCK}, weeks": move.result.extra_weeks,
    }
    risks = move.risk_before, move.risk_before - move.risk_removed if move.counted else move.after.expected_loss
    for when, standing, risk in zip(("before", "after"), (move.before, move.after), risks, strict=True):
        survives = standing.weeks_to_survive
        row |= {
            f"{names.EXPECTED_COST} {when}": standing.portfolio.total_cost,
            f"{names.DISRUPTIONS} {when}": risk,
            f"{names.BAD_YEAR} {when}": standing.portfolio.tail_cost,
            f"{names.SURVIVE} in weeks {when}": words.survival_text(move, None) if survives is None else survives,
        }
    row["Status"] = move.result.status
    if move.parts.has_margins:
        row["Products"] = ", ".join(move.parts.users.get(move.part.name, ()))
        row["Works together with"] = ", ".join(part for part in move.group if part != move.part.name)
        row["Cost of a unit short, derived"] = (
            move.result.derived_shortage_cost or move.study.settings.derived_shortage_cost
        )
    return row


def _award_sheet(ranking: Ranking) -> pd.DataFrame:
    rows = [row for rank, move in enumerate(ranking.moves, 1) for row in _award_rows(rank, move)]
    rows += [_unsolved_row(ranking.parts, result) for result in ranking.unsolved]
    cells = [[row.get(column) for column in _AWARD_COLUMNS] for row in rows]
    return pd.DataFrame(cells, columns=_AWARD_COLUMNS, dtype=object)


def _award_rows(rank: int, move: Move) -> Iterator[Row]:
    result, plan = move.result, move.after.shares
    today = move.before.shares if result.has_today else {}
    cheapest = result.plan.normal_share if result.plan else {}
    text = words.move_with_note(move)
    for supplier in move.study.suppliers:
        site = supplier.name
        if site in plan or site in today or site in cheapest:
            units = plan.get(site, 0.0) * result.volume
            yield {
                "Rank": rank,
                "Part": move.part.name,
                "Description": move.part.description,
                "Supplier": site,
                "Country": supplier.country,
                "Share today": today.get(site, 0.0) if today else None,
                "Share in the plan": plan.get(site, 0.0),
                "Units a year": units,
                "Unit price": _price(supplier, units),
                "Currency": supplier.currency or move.parts.site_study.currency,
                "Extra stock of the part": move.after.portfolio.extra_stock,
                words.MOVE: text,
                "Status": result.status,
                "Problems": "",
                "Assumed inputs": ", ".join(result.assumed),
                "Share in the cheapest plan": cheapest.get(site, 0.0),
            }


def _price(supplier: Supplier, yearly_units: float) -> float | None:
    """Return the unit price at which these units are counted, or None if nothing is known of the site's own."""
    if supplier.breaks:
        return break_reached(supplier.breaks, yearly_units).price
    return supplier.unit_price if supplier.is_quoted or supplier.old_price is not None else None


def _unsolved_row(parts: PartSet, result: PartResult) -> Row:
    return {
        "Part": result.part,
        "Description": parts.parts[result.part].description,
        "Status": result.status,
        "Problems": " ".join(map(str, result.problems)),
    }


def exposure_sheets(ranking: Ranking, exposed: list[Exposure]) -> dict[str, pd.DataFrame]:
    """Return the sheet of what each cause would stop and, with products, that of each product that it stops."""
    return {title: pd.DataFrame(rows) for title, rows in exposure_rows(ranking, exposed).items()}


def notes_sheet(ranking: Ranking, exposed: list[Exposure]) -> pd.DataFrame:
    parts = ranking.parts
    rows = [
        ("", "Summary", words.summary(ranking)),
        ("", "Method", f"{caveats.choice_text(ranking)} {caveats.scope_text(ranking)}"),
        ("", "Cost of a unit short", caveats.margins_text(parts)),
        ("", "Exposure", exposure_basis(ranking, exposed)),
    ]
    rows += [("", "Recorded events", caveat) for caveat in history_caveats(parts.site_study)]
    general = (*caveats.cautions(ranking), *caveats.assumptions(ranking), *parts.notes)
    rows += [("", note.place, note.text) for note in general]
    rows += [("", f"Late deliveries of {site}", f"estimated λ: {late}") for site, late in parts.estimated.items()]
    for result in ranking.results:
        notes = (*result.problems, *parts.notes_on(result.part), *result.warnings)
        rows += [(result.part, note.place, note.text) for note in notes]
    return pd.DataFrame(rows, columns=["Part", "About", "Note"])
