"""The one-page brief on a joint award, to be signed."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from math import ceil

from ...joint_award.buyer.report import AwardReport
from ...study import Problem
from ..charts.style import shortened
from ..markup import Table, render
from ..words.amounts import money_note, worst_share
from ..words.award import summary, tables
from ..words.history import LIMITS, counted_text

_MOST_ROWS = 8  # of suppliers, and of parts
_MOST_CAUTIONS = 3
_PRINT_SIZE, _LINES_AT_THAT_SIZE, _LETTERS_IN_A_LINE = 10.5, 62, 135  # pixels; on A4 and on Letter
_short = partial(shortened, most=34)


def award_brief(report: AwardReport) -> str:
    """Return one self-contained HTML page for a manager. Each of its tables adds up to the digit."""
    first = _lines(summary.shortfalls(report.review.award))
    comparison = tables.comparison_table(report)
    suppliers = tables.supplier_table(report, _MOST_ROWS, _short)
    parts = tables.part_table(report, _MOST_ROWS, _short)
    compared = " ".join([*summary.comparison_notes(report), summary.LIKE_FOR_LIKE])
    protection = summary.protection(report)
    before_signing = _before_signing(report)
    return render(
        "award_brief.html",
        name=report.parts.name,
        date=f"{date.today():%d %B %Y}".lstrip("0"),
        title=summary.title(report),
        first=first,
        verdict=summary.verdict(report),
        protection=protection,
        comparison=comparison,
        compared=compared,
        suppliers=suppliers,
        parts=parts,
        before_signing=before_signing,
        print_size=_print_size([comparison, suppliers, parts], [*first, protection, compared, *before_signing]),
    )


def _before_signing(report: AwardReport) -> list[str]:
    study, cautions = report.study, _lines(summary.cautions(report))
    if len(cautions) > _MOST_CAUTIONS:
        cautions[_MOST_CAUTIONS:] = [f"The workbook has {len(cautions) - _MOST_CAUTIONS:,} more cautions."]
    amounts = f"{money_note(study)} A bad year is {worst_share(study)}, simulated for all parts together."
    if years := study.settings.investment_years:
        amounts += f" One-off costs are spread over {years:g} {'year' if years == 1 else 'years'}."
    lines = [
        *cautions,
        summary.timing(report),
        f"{summary.limits_text(report.parts)} {summary.steering_cost(report)}",
        " ".join(summary.exchange_rates(report)),
        " ".join([summary.assumptions(report), *summary.terms_not_given(report)]),
        f"{counted_text(study)} {LIMITS[0]}" if study.history.on else "",
        amounts,
    ]
    return [line.strip() for line in lines if line.strip()]


def _lines(problems: Sequence[Problem]) -> list[str]:
    return [f"{problem.place}: {problem.text}" for problem in problems]


def _print_size(shown: Sequence[Table], paragraphs: Sequence[str]) -> float:
    """Return the size of print at which the brief keeps to one page. Smaller print also makes longer lines."""
    rows = [sum(map(len, row)) for table in shown for row in (table.headers, *table.rows)]
    lines = sum(0.3 + ceil(letters / (0.75 * _LETTERS_IN_A_LINE)) for letters in rows)
    lines += sum(ceil(len(paragraph) / _LETTERS_IN_A_LINE) for paragraph in paragraphs)
    return round(_PRINT_SIZE * min(1.0, _LINES_AT_THAT_SIZE / lines) ** 0.75, 1)
