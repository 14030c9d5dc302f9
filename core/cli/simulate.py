"""The `simulate` command."""

from argparse import Namespace

from ..files.loading import load_study_or_set
from ..joint_award.simulating import awarded, needs_joint_award
from ..many_parts.ranking import Ranking
from ..many_parts.simulating import simulate_ranking, simulate_study, without_lowest_quotes
from ..output.words import years as words
from ..output.words import years_parts
from ..output.words.plans import decision
from ..simulation.result import Simulation
from ..simulation.years import check_request
from ..study import Study, advice
from ..study.parts import PartSet
from .award import tell_cautions
from .parts import solved_ranking
from .running import interruptible, loading_options
from .terminal import print_json, print_lines, print_table, progress, tell, tell_notes


def run(options: Namespace) -> None:
    """Simulate today's award and the recommended plan of the study or the set of parts in `options.file`."""
    check_request(options.years, options.seed)
    found, notes = load_study_or_set(options.file, **loading_options(options))
    if isinstance(found, Study):
        tell_notes([*notes, *advice.warnings(found)], everything=options.verbose)
        study, simulation = found, _simulate_study(found, options)
    else:
        tell_notes(notes, everything=options.verbose)
        study, simulation = found.site_study, _simulate_set(found, options)
    tell("Warning", [*simulation.problems, *words.differences(study, simulation)])
    tell("Note", words.caveats(study, simulation))
    if options.json:
        print_json(simulation.to_dict())
    else:
        _print(study, simulation)


def _simulate_study(study: Study, options: Namespace) -> Simulation:
    with interruptible() as interrupted:
        return simulate_study(
            study, options.years, options.seed, time_limit=options.time_limit, should_stop=interrupted
        )


def _simulate_set(parts: PartSet, options: Namespace) -> Simulation:
    ranking = _joint_ranking(parts, options) if needs_joint_award(parts) else solved_ranking(parts, options)
    return without_lowest_quotes(simulate_ranking(ranking, options.years, options.seed))


def _joint_ranking(parts: PartSet, options: Namespace) -> Ranking:
    with interruptible() as interrupted:
        report = awarded(
            parts,
            scheduler=options.scheduler,
            workers=options.workers,
            time_limit=options.time_limit,
            on_progress=lambda step: progress(f"{step.words}. Ctrl+C keeps the best."),
            should_stop=interrupted,
        )
    tell_cautions(report, options)
    tell("Note", ["The recommended plan is the joint award, since the parts share capacity, costs or limits."])
    return report.ranking


def _print(study: Study, simulation: Simulation) -> None:
    if plan := simulation.plans[-1].portfolio:
        print_lines(f"{words.PLAN_LABELS['recommended']}: {decision(study, plan)}", "")
        print_table(words.years_table(study, simulation))
    else:
        print_lines(*years_parts.bad_year_sentences(study, simulation), "")
        print_table(words.years_table(study, simulation))
        print_lines(f"What each adds to a bad {words.year_word(study)}:", "")
        print_table(years_parts.causes_table(simulation, "Site"))
        print_table(years_parts.causes_table(simulation, "Part"))
    print_lines(words.method_note(study, simulation))
