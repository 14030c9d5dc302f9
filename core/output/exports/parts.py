"""The award for all parts as a CSV file, a workbook and a one-page brief. docs/parts.md lists the columns."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from ...many_parts.exposure import distinct, exposures
from ...many_parts.ranking import Move, Ranking
from ...study.parts import PartSet
from ..charts.style import shortened
from ..markup import Table, render
from ..words import names
from ..words import parts as words
from ..words import parts_caveats as caveats
from ..words.history import LIMITS, counted_text, history_caveats
from ..words.numbers import counted
from .spreadsheet import csv_bytes, workbook_bytes

_IN_BRIEF = ("Part", words.MOVE, words.SPEND, names.DISRUPTIONS, words.MOVE_COST, words.REMOVED)
_AWARD = ["Rank", "Part", "Description", "Supplier", "Country", "Share today", "Share in the plan", "Units a year"]
_AWARD += ["Unit price", "Currency", "Extra stock of the part", words.MOVE, "Status", "Problems", "Assumed inputs"]
_CAUSES_IN_BRIEF = 4
_CAUTIONS_IN_BRIEF = 4


def award_csv(ranking: Ranking) -> bytes:
    """A row for each part and each supplier that it has, today or in the plan, and one for each unsolved part."""
    return csv_bytes(_award(ranking))


def award_workbook(ranking: Ranking) -> bytes:
    parts = ranking.parts
    exposed = [
        (e.cause.name, e.cause.kind, *(v for b in (e.before, e.after) for v in (b.touched, len(b.short), b.cost)))
        for e in exposures(ranking)
    ]
    figures = [f"{name} {when}" for when in ("before", "after") for name in ("Parts", "Parts short", "Extra cost")]
    notes = [("", "Summary", words.summary(ranking)), ("", "Method", caveats.SEPARATELY)]
    notes += [("", "Recorded events", caveat) for caveat in history_caveats(parts.site_study)]
    notes += [("", n.place, n.text) for n in (*caveats.cautions(ranking), *caveats.assumptions(ranking), *parts.notes)]
    notes += [("", f"Late deliveries of {site}", f"estimated λ: {late}") for site, late in parts.estimated.items()]
    for result in ranking.results:
        said = (*result.problems, *parts.notes_on(result.part), *result.warnings)
        notes += [(result.part, note.place, note.text) for note in said]
    return workbook_bytes(
        {
            "Ranking": pd.DataFrame([_ranked(rank, move) for rank, move in enumerate(ranking.moves, 1)]),
            "Award": _award(ranking),
            "Exposure": pd.DataFrame(exposed, columns=["If this is struck", "Kind", *figures]),
            "Notes": pd.DataFrame(notes, columns=["Part", "About", "Note"]),
        }
    )


def parts_brief(ranking: Ranking) -> str:
    """One self-contained page for a manager."""
    first, cautions = ranking.current[: words.FIRST], caveats.cautions(ranking)
    exposed = distinct(exposures(ranking), _CAUSES_IN_BRIEF)
    more = len(cautions) - _CAUTIONS_IN_BRIEF
    return render(
        "parts_brief.html",
        name=ranking.parts.name,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        title=f"The {counted(len(first), 'part').replace('1 part', 'part')} to fix first" if first else "No plan yet",
        summary=words.summary(ranking),
        figures=words.headline(ranking),
        moves=_short_table(first),
        exposure=words.exposure_table(ranking, exposed) if exposed else None,
        cautions=[f"{each.place}: {each.text}" for each in cautions[:_CAUTIONS_IN_BRIEF]]
        + [f"The workbook has {more:,} more."] * (more > 0),
        basis=caveats.basis(ranking),
        outlay=words.outlay(ranking),
        history=ranking.parts.site_study.history.on and f"{counted_text(ranking.parts.site_study)} {LIMITS[0]}",
        separately=caveats.SEPARATELY,
    )


def parts_json(parts: PartSet) -> bytes:
    """The whole set, as the reader takes it back."""
    return json.dumps(parts.to_dict(), indent=1).encode()


def _short_table(moves: list[Move]) -> Table:
    """Long names are cut, so that the brief keeps to its page."""
    table = words.ranking_table(enumerate(moves, 1), _IN_BRIEF)
    rows = [
        [rank, shortened(part, 64), words.move_text(move, lambda site: shortened(site, 26)), *figures]
        for (rank, part, _, *figures), move in zip(table.rows, moves, strict=True)
    ]
    return replace(table, rows=rows)


def _ranked(rank: int, move: Move) -> dict[str, Any]:
    before, after = move.before, move.after
    return {
        "Rank": rank,
        "Part": move.part.name,
        "Description": move.part.description,
        words.MOVE: words.move_text(move),
        "Compared with": names.TODAY if move.result.has_today else "The lowest quotes",
        "Units a year": move.result.volume,
        words.SPEND: before.spend,
        words.SOURCES: len(before.shares),
        "Quotes": move.quotes,
        words.MOVE_COST: move.cost,
        words.REMOVED: move.risk_removed,
        words.SAVING: move.saving,
        names.PAID_ONCE: after.paid_once,
        f"{names.EXTRA_STOCK}, weeks": move.result.extra_weeks,
        **{
            f"{name} {when}": value
            for when, standing in (("before", before), ("after", after))
            for name, value in (
                (names.EXPECTED_COST, standing.portfolio.total_cost),
                (names.DISRUPTIONS, standing.expected_loss),
                (names.BAD_YEAR, standing.portfolio.tail_cost),
                (
                    f"{names.SURVIVE} in weeks",
                    words.weeks(None) if standing.weeks_to_survive is None else standing.weeks_to_survive,
                ),
            )
        },
        "Status": move.result.status,
    }


def _award(ranking: Ranking) -> pd.DataFrame:
    rows = [row for rank, move in enumerate(ranking.moves, 1) for row in _awarded(ranking.parts, rank, move)]
    for result in ranking.unsolved:
        why = " ".join(map(str, result.problems))
        rows.append(
            [None, result.part, ranking.parts.parts[result.part].description, *[None] * 9, result.status, why, None]
        )
    return pd.DataFrame(rows, columns=_AWARD, dtype=object)


def _awarded(parts: PartSet, rank: int, move: Move) -> Iterator[list[Any]]:
    result, plan = move.result, move.after.shares
    today = move.before.shares if result.has_today else {}
    for supplier in parts.study_data(move.part.name)["suppliers"]:
        if (site := supplier["name"]) in plan or site in today:
            yield [
                *(rank, move.part.name, move.part.description, site, supplier.get("country")),
                *(today.get(site, 0.0) if today else None, plan.get(site, 0.0), plan.get(site, 0.0) * result.volume),
                *(supplier.get("unit_price"), supplier.get("currency", parts.site_study.currency)),
                *(
                    move.after.portfolio.extra_stock,
                    words.move_text(move),
                    result.status,
                    "",
                    ", ".join(result.assumed),
                ),
            ]
