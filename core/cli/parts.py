"""The `parts` command."""

from argparse import Namespace
from dataclasses import replace

from ..files.parts.loading import load_parts
from ..many_parts.exposure import distinct, exposures
from ..many_parts.ranking import Ranking
from ..many_parts.solving import solve_parts
from ..output.charts.style import shortened
from ..output.words import parts as words
from ..output.words import parts_caveats as caveats
from ..study import Problem
from .running import interruptible, writable, write_file
from .terminal import print_json, print_lines, print_table, progress, tell, tell_notes

_CAUSES_SHOWN = 5
_NAME_WIDTH = 60


def run(options: Namespace) -> None:
    outputs = [writable(path, options) for path in (options.csv, options.xlsx, options.brief)]
    parts = load_parts(
        options.file,
        settings=dict(options.set),
        firm=options.firm,
        primaries=options.primary,
        merge=options.merge,
        choices=dict(options.choose),
        rates=dict(options.rate),
        part=options.part,
        history=options.history,
    )
    tell_notes(parts.notes, everything=options.verbose)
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
    tell("Warning", caveats.cautions(ranking))
    tell_notes(caveats.assumptions(ranking), everything=options.verbose)
    tell("Note", [caveats.SEPARATELY])
    if options.verbose:
        said = {result.part: (*parts.notes_on(result.part), *result.warnings) for result in results}
        tell("Note", [Problem(f"Part “{name}”", str(note)) for name, notes in said.items() for note in notes])
    if options.json:
        print_json({"parts": [result.to_dict() for result in results]})
    else:
        _print(ranking)
    if any(outputs):
        from ..output.exports.parts import award_csv, award_workbook, parts_brief

        for out, content in zip(outputs, (award_csv, award_workbook, lambda r: parts_brief(r).encode()), strict=True):
            if out:
                write_file(out, content(ranking))


def _print(ranking: Ranking) -> None:
    if ranking.moves:
        table = words.ranking_table(
            enumerate(ranking.moves, 1), [header for header in words.COLUMNS if header != words.MOVE]
        )
        rows = [[rank, shortened(part, _NAME_WIDTH), *rest] for rank, part, *rest in table.rows]
        print_table(replace(table, rows=rows))
        print_lines(
            *(f"{rank}. {words.part_title(m)}: {words.move_text(m)}." for rank, m in enumerate(ranking.moves, 1)), ""
        )
        print_table(words.exposure_table(ranking, distinct(exposures(ranking), _CAUSES_SHOWN)))
    print_lines(*(f"No plan for {r.part}. {' '.join(map(str, r.problems))}" for r in ranking.unsolved))
    print_lines(
        f"{words.summary(ranking)} {words.outlay(ranking)}".strip(),
        *(f"{name}: {value}" for name, value in words.headline(ranking).items()),
    )
