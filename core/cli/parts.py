"""The `parts` command."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ..files.loading import load_parts
from ..many_parts.exposure import distinct, exposures
from ..many_parts.ranking import Ranking
from ..many_parts.solving import solve_parts
from ..output.charts.style import shortened
from ..output.words import parts as words
from ..output.words import parts_caveats as caveats
from ..output.words.parts_exposure import exposure_basis, exposure_table
from ..study.parts import PartSet
from .running import interruptible, loading_options, result_files, write_file
from .terminal import print_json, print_lines, print_table, progress, tell, tell_notes

_CAUSES_SHOWN = 5
_NAME_WIDTH = 60


def run(options: Namespace) -> None:
    """Solve every part of the file, print the ranking or the JSON, and write the files that were asked for."""
    csv, workbook, brief = result_files(options)
    parts = load_parts(options.file, **loading_options(options))
    tell_notes(parts.notes, everything=options.verbose)
    ranking = solved_ranking(parts, options)
    if options.json:
        by_part = {result.part: result for result in ranking.results}
        print_json({"parts": [by_part[name].to_dict() for name in parts.parts]})
    else:
        _print(ranking)
    if csv or workbook or brief:
        _write(ranking, csv, workbook, brief)


def solved_ranking(parts: PartSet, options: Namespace) -> Ranking:
    """Solve the parts as the flags say, and tell the cautions and assumptions on standard error."""
    with interruptible() as interrupted:
        results = solve_parts(
            parts,
            scheduler=options.scheduler,
            workers=options.workers,
            time_limit=options.time_limit,
            on_progress=lambda step: progress(f"{step.words}. Ctrl+C keeps them."),
            should_stop=interrupted,
        )
    ranking = Ranking.of(parts, results)
    cautions = caveats.cautions(ranking)
    tell("Warning", [caution for caution in cautions if caution not in parts.notes])
    warned_of = {caution.place for caution in cautions}
    assumptions = [note for note in caveats.assumptions(ranking) if options.verbose or note.place not in warned_of]
    tell_notes(assumptions, everything=options.verbose)
    tell("Note", [f"{caveats.rule_text(parts)} {caveats.scope_text(ranking)}", caveats.margins_text(parts)])
    if options.verbose:
        for result in results:
            notes = (*parts.notes_on(result.part), *result.warnings)
            tell("Note", [note.within(f"Part “{result.part}”") for note in notes])
    return ranking


def _write(ranking: Ranking, csv: Path | None, workbook: Path | None, brief: Path | None) -> None:
    # Imported here, so that a run without files need not wait for pandas.
    from ..output.exports.parts import award_csv, award_workbook
    from ..output.exports.parts_brief import parts_brief

    if csv:
        write_file(csv, award_csv(ranking))
    if workbook:
        write_file(workbook, award_workbook(ranking))
    if brief:
        write_file(brief, parts_brief(ranking).encode())


def _print(ranking: Ranking) -> None:
    if ranking.moves:
        ranked = list(enumerate(ranking.moves, 1))
        table = words.ranking_table(ranked, [header for header in words.COLUMNS if header != words.MOVE])
        rows = [[rank, shortened(part, _NAME_WIDTH), *rest] for rank, part, *rest in table.rows]
        print_table(replace(table, rows=rows))
        print_lines(*(f"{rank}. {words.part_title(move)}: {words.move_with_note(move)}" for rank, move in ranked), "")
        exposed = distinct(exposures(ranking))[:_CAUSES_SHOWN]
        print_table(exposure_table(ranking, exposed))
        print_lines(exposure_basis(ranking, exposed), "")
    print_lines(*(f"No plan for {result.part}. {' '.join(map(str, result.problems))}" for result in ranking.refused))
    print_lines(
        f"{words.summary(ranking)} {words.outlay(ranking)}".strip(),
        *(f"{name}: {value}" for name, value in words.headline(ranking).items()),
    )
