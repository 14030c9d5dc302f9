"""What each command does. Each imports what it needs, so that none waits for a solver that it does not use."""

import atexit
import gc
import warnings
from argparse import Namespace
from importlib import import_module
from itertools import count

from ..files.loading import load_with_notes
from ..output.markup import Table
from ..output.words.numbers import counted, percent
from ..study import Study, advice
from .running import interruptible, loading_options, writable, write_file
from .terminal import print_json, print_table, progress, tell, tell_notes

_WITH_OWN_MODULE = ("parts", "award", "simulate", "exposure")  # these also take a set of parts


def run(options: Namespace) -> None:
    """Run the command that the options name. Raises InputError for bad input."""
    atexit.register(gc.freeze)  # collecting Pyomo's objects on the way out takes a tenth of a short command
    if options.command in _WITH_OWN_MODULE:
        import_module(f".{options.command}", __package__).run(options)
    else:
        commands = {"import": _import, "solve": _solve, "evaluate": _evaluate, "risk": _risk, "sweep": _sweep}
        commands[options.command](_load_study(options), options)


def _load_study(options: Namespace) -> Study:
    """Read FILE as one study, and write what was assumed and what should be checked."""
    study, notes = load_with_notes(options.file, **loading_options(options))
    tell_notes([*notes, *advice.warnings(study)], everything=options.verbose)
    if study.history.on:
        from ..output.words.history import history_notes

        tell("Note", history_notes(study, with_limits=options.verbose or options.command == "risk"))
    return study


def _import(study: Study, options: Namespace) -> None:
    tell("Before solving", advice.obstacles(study))
    print_json(study.to_dict())


def _solve(study: Study, options: Namespace) -> None:
    from ..front.result import Front
    from ..front.solve import solve
    from ..output.words.wording import status_sentences

    def report(so_far: Front) -> None:
        progress(f"{len(so_far.portfolios)} found, {so_far.settled or 0:.0%} settled. Ctrl+C keeps them.")

    out = writable(options.csv, options)
    with interruptible() as interrupted:
        front = solve(
            study,
            against=options.against or "segregation",
            max_tail_cost=options.max_tail_cost,
            method=options.method,
            intervals=options.intervals,
            time_limit=options.time_limit,
            on_progress=report,
            should_stop=interrupted,
        )
    if front.status != "complete":
        tell("Warning", [" ".join(status_sentences(front))])
    if front.portfolios:
        tell("Warning", advice.below_minimum_order(study, front.portfolios[0].normal_share))
    if options.json:
        print_json({key: value for key, value in front.to_dict().items() if key != "dominated"})
    else:
        from .plans import print_front

        print_front(study, front, options.max_tail_cost, time_limit=options.time_limit)
    if out:
        from ..output.exports.portfolios import portfolios_csv

        write_file(out, portfolios_csv(study, front))


def _evaluate(study: Study, options: Namespace) -> None:
    from ..analysis.picking import broken_rules
    from ..front.solve import evaluate
    from ..output.words.wording import sampling_note

    portfolio = evaluate(study, options.supplier, max_tail_cost=options.max_tail_cost)
    tell("Breaks a rule", broken_rules(study, portfolio))
    tell("Warning", advice.below_minimum_order(study, portfolio.normal_share))
    tell("Note", sampling_note(portfolio))
    if options.json:
        print_json(portfolio.to_dict())
    else:
        from .plans import print_priced

        print_priced(study, portfolio)


def _risk(study: Study, options: Namespace) -> None:
    from ..analysis.risk import risk, unplaced_notes
    from ..output.words.history import rates_table

    found = risk(study, options.supplier, options.given)
    tell("Warning", unplaced_notes(study))
    if options.json:
        print_json(found)
        return
    print_table(Table(["Supplier", "Chance of disruption"], [[n, percent(p)] for n, p in found["marginals"].items()]))
    if rows := [[", ".join(s["disrupted"]) or "none", percent(s["probability"])] for s in found["scenarios"]]:
        heading = "Disrupted at some time, not necessarily together" if study.settings.over_time else "Disrupted"
        print_table(Table([heading, "Chance"], rows))
    if study.history.on:
        print_table(rates_table(study))


def _sweep(study: Study, options: Namespace) -> None:
    from ..output.words import names, wording
    from ..output.words import whatif as sweep_words
    from ..output.words.plans import plan_text
    from ..whatif.keys import parse_vary
    from ..whatif.sweep import sweep
    from ..whatif.variants import unused_keys

    finished, vary = count(1), parse_vary(options.vary)
    tell("Warning", unused_keys(study, vary))
    with interruptible() as interrupted, warnings.catch_warnings(action="ignore", category=UserWarning):
        runs = sweep(
            study,
            vary,
            against=options.against,
            scheduler=options.scheduler,
            workers=options.workers,
            time_limit=options.time_limit,
            on_run=lambda _: progress(f"{counted(next(finished), 'run')} finished. Ctrl+C keeps them."),
            should_stop=interrupted,
        )
    tell("Warning", sweep_words.run_problems(study, runs))
    if options.json:
        print_json({"runs": [run.to_dict() for run in runs]})
        return
    aim = names.BAD_YEAR if any(run.against == "tail" for run in runs) else names.DISTANCE
    rows = []
    for run in runs:
        head = [sweep_words.values_text(study, run), run.status]
        for plan in run.portfolios:
            _, second = sweep_words.second_aim(run, plan, study.planar)
            rows.append([*head, plan_text(study, plan), wording.cost_text(plan), second])
        if not run.portfolios:
            rows.append([*head, "", "", ""])
    print_table(Table([sweep_words.keys_text(runs[0]), "Status", "Plan", names.EXPECTED_COST, aim], rows, 3))
