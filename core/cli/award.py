"""The `award` command."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..files.loading import load_parts
from ..joint_award.buyer.report import AwardReport
from ..joint_award.buyer.reviewing import Reviewing
from ..joint_award.solving import GAP
from ..output.charts.style import shortened
from ..output.words import parts_caveats
from ..output.words.award import summary, tables
from ..study import refusal
from ..study.parts import Limits, PartSet, edits
from ..study.parts.award_edits import with_spend_share
from ..workers.cluster import check_pool_options, own_pool
from .running import interruptible, loading_options, result_files, write_file
from .terminal import print_json, print_lines, print_table, progress, tell, tell_notes

_SHARE_KEYS = ("share", "spend_share", "spend_shares")
_NAME_WIDTH = 60


def run(options: Namespace) -> None:
    """Award all parts of the file together, print the award or its JSON, and write the files that were asked for."""
    csv, workbook, brief = result_files(options)
    check_pool_options(options.workers, options.scheduler, options.time_limit)
    parts = _with_limits(load_parts(options.file, **loading_options(options)), options.limit)
    tell_notes(parts.notes, everything=options.verbose)
    work = _solved(parts, options)
    assert work.award is not None
    report = work.review and AwardReport(parts, work.review)
    if report:
        tell_cautions(report, options)
    else:
        tell("Warning", [*summary.shortfalls(work.award), *work.award.notes])
    if options.json:
        print_json(work.award.to_dict())
    elif report:
        _print(report)
    if report and (csv or workbook or brief):
        _write(report, csv, workbook, brief)
    elif csv or workbook or brief:
        tell("Warning", ["there is no award yet, so no file was written."])


def tell_cautions(report: AwardReport, options: Namespace) -> None:
    """Tell on standard error what the award leaves unmet, what to check, and what was assumed."""
    tell("Warning", [*summary.shortfalls(report.review.award), *summary.cautions(report)])
    tell_notes(parts_caveats.assumptions(report.ranking), everything=options.verbose)
    tell("Note", summary.terms_not_given(report))


def _solved(parts: PartSet, options: Namespace) -> Reviewing:
    """Find the award, and as many of its comparisons as the output needs."""
    work = Reviewing(parts, gap=GAP if options.gap is None else options.gap, time_limit=options.time_limit)
    compared = not options.json or options.xlsx or options.brief
    stages = [work.solve if compared or options.csv else work.search]
    if compared:
        stages += [work.compare, work.explore] if options.explore else [work.compare]
    with own_pool(options.workers, options.scheduler) as pool, interruptible() as interrupted:
        for stage in stages:
            for step in stage(pool, interrupted):
                progress(f"{step.words}. Ctrl+C keeps the best.")
            if work.review is None:
                break
    return work


def _print(report: AwardReport) -> None:
    print_table(tables.part_table(report, name=lambda name: shortened(name, _NAME_WIDTH)))
    print_table(tables.supplier_table(report))
    for table in (tables.budget_table(report), tables.limit_table(report)) if report.review.explored else ():
        if table:
            print_table(table)
    print_table(tables.comparison_table(report))
    closing_lines = [summary.steering_cost(report), summary.verdict(report), summary.timing(report)]
    print_lines(*summary.comparison_notes(report), *filter(None, closing_lines))


def _write(report: AwardReport, csv: Path | None, workbook: Path | None, brief: Path | None) -> None:
    # Imported here, so that a run without files need not wait for pandas.
    from ..output.exports.award import joint_csv, joint_workbook
    from ..output.exports.award_brief import award_brief

    if csv:
        write_file(csv, joint_csv(report))
    if workbook:
        write_file(workbook, joint_workbook(report))
    if brief:
        write_file(brief, award_brief(report).encode())


def _with_limits(parts: PartSet, limits: Iterable[tuple[str, Any]]) -> PartSet:
    """Return the set with the keys and values of --limit."""
    plain = [name for name in Limits.model_fields if name != "spend_shares"]
    for key, value in limits:
        kind, *group = (word.strip() for word in key.split(":", 2))
        if kind in _SHARE_KEYS and group:
            parts = with_spend_share(parts, group[0], "".join(group[1:]), value)
        elif key in plain or (key == "spend_shares" and value is None):
            parts = edits.change_limits(parts, {key: value if key in plain else []})
        else:
            forms = f"{', '.join(plain)}, share:COLUMN or share:COLUMN:VALUE"
            raise refusal("--limit", f"“{key}” is not a limit. Give {forms}, as in share:country=40%.")
    return parts
