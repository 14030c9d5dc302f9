"""The `simulate` command."""

from argparse import Namespace

from ..many_parts.simulating import load_study_or_set, simulate_set, simulate_study
from ..output.words import years as words
from ..output.words import years_parts
from ..output.words.plans import decision
from ..simulation.result import Simulation
from ..simulation.years import check_request
from ..study import Study, advice
from .running import interruptible, loading_options
from .terminal import print_json, print_lines, print_table, progress, tell, tell_notes


def run(options: Namespace) -> None:
    """Simulate today's award and the recommended plan of the study or the set of parts in `options.file`."""
    check_request(options.years, options.seed)
    found, notes = load_study_or_set(options.file, **loading_options(options))
    study = found if isinstance(found, Study) else found.site_study
    tell_notes([*notes, *advice.warnings(study)] if found is study else notes, everything=options.verbose)
    with interruptible() as interrupted:
        if isinstance(found, Study):
            simulation = simulate_study(
                found, options.years, options.seed, time_limit=options.time_limit, should_stop=interrupted
            )
        else:
            simulation = simulate_set(
                found,
                options.years,
                options.seed,
                scheduler=options.scheduler,
                workers=options.workers,
                time_limit=options.time_limit,
                on_progress=lambda step: progress(f"{step.words}. Ctrl+C simulates those that are solved."),
                should_stop=interrupted,
            )
    tell("Warning", [*simulation.problems, *words.differences(study, simulation)])
    tell("Note", words.caveats(study, simulation))
    if options.json:
        print_json(simulation.to_dict())
    else:
        _print(study, simulation)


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
