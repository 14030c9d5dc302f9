"""The one-page brief on a set of parts."""

from dataclasses import replace
from datetime import date

from ...many_parts.exposure import distinct, exposures
from ...many_parts.ranking import Move, Ranking
from ...many_parts.simulating import simulate_ranking
from ...study import InputError
from ..charts.style import shortened
from ..markup import Table, render
from ..words import names
from ..words import parts as words
from ..words import parts_caveats as caveats
from ..words.history import LIMITS, counted_text
from ..words.parts_exposure import exposure_basis, exposure_table
from ..words.years_parts import bad_year_sentences

_COLUMNS = (words.PART, words.MOVE, words.SPEND, names.DISRUPTIONS, words.MOVE_COST, words.REMOVED)
_MOST_CAUSES = 4
_MOST_CAUTIONS = 4
_CHARACTERS_AT_FULL_SIZE = 1700  # a table of moves with more fits the page only in smaller print


def parts_brief(ranking: Ranking) -> str:
    """Return one self-contained HTML page for a manager. It simulates the set, to give its bad year."""
    first, sites = ranking.current[: words.FIRST], ranking.parts.site_study
    exposed = distinct(exposures(ranking))[:_MOST_CAUSES]
    table, notes = _moves_table(first), [words.move_note(move, _short_name) for move in first]
    characters = sum(len(cell) for row in (*table.rows, notes) for cell in row)
    return render(
        "parts_brief.html",
        name=ranking.parts.name,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        title=_title(len(first)),
        summary=words.summary(ranking),
        outlay=words.outlay(ranking),
        figures=words.headline(ranking),
        moves=table,
        move_notes=notes,
        small_print=characters > _CHARACTERS_AT_FULL_SIZE,
        bad_year=_bad_year(ranking) if first else "",
        exposure=exposure_table(ranking, exposed) if exposed else None,
        exposure_basis=exposure_basis(ranking, exposed),
        cautions=_cautions(ranking),
        basis=caveats.basis(ranking),
        history=f"{counted_text(sites)} {LIMITS[0]}" if sites.history.on else "",
        separately=caveats.scope_text(ranking),
    )


def _title(moves: int) -> str:
    if not moves:
        return "No plan yet"
    return "The part to fix first" if moves == 1 else f"The {moves} parts to fix first"


def _bad_year(ranking: Ranking) -> str:
    try:
        return " ".join(bad_year_sentences(ranking.parts.site_study, simulate_ranking(ranking)))
    except InputError as error:
        return f"It could not be simulated. {error.problems[0].place}: {error.problems[0].text}"


def _cautions(ranking: Ranking) -> list[str]:
    every = caveats.cautions(ranking)
    lines = [f"{caution.place}: {caution.text}" for caution in every[:_MOST_CAUTIONS]]
    if len(every) > _MOST_CAUTIONS:
        lines.append(f"The workbook has {len(every) - _MOST_CAUTIONS:,} more.")
    return lines


def _moves_table(moves: list[Move]) -> Table:
    """Return the table of moves with long names cut short, so that the brief keeps to its page."""
    table = words.ranking_table(enumerate(moves, 1), _COLUMNS)
    rows = [
        [rank, shortened(part, 64), words.move_text(move, _short_name), *figures]
        for (rank, part, _, *figures), move in zip(table.rows, moves, strict=True)
    ]
    return replace(table, rows=rows)


def _short_name(site: str) -> str:
    return shortened(site, 26)
