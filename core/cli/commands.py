"""What each command does. Each imports what it needs, so that none waits for a solver that it does not use."""

from argparse import Namespace
from importlib import import_module
from itertools import count
from typing import Any

from ..files.loading import load_with_notes
from ..output.markup import Table
from ..output.words.numbers import counted, percent
from ..study import Study, advice, refusal
from .running import interruptible, writable, write_file
from .terminal import print_json, print_lines, print_table, progress, tell


def run(options: Namespace) -> None:
    if options.command == "parts":
        import_module(".parts", __package__).run(options)
        return
    if len(options.merge) > 1:
        raise refusal("--merge", "it is given more than once, which only the parts command takes. Give one table.")
    more: dict[str, Any] = {"rates": dict(options.rate), "part": options.part, "history": options.history}
    study, notes = load_with_notes(
        options.file,
        settings=dict(options.set),
        firm=options.firm,
        primaries=options.primary,
        merge=next(iter(options.merge), None),
        choices=dict(options.choose),
        **{name: value for name, value in more.items() if value},
    )
    tell("Note", notes)
    tell("Warning", advice.warnings(study))
    commands = {"import": _import, "solve": _solve, "evaluate": _evaluate, "risk": _risk, "sweep": _sweep}
    commands[options.command](study, options)


def _import(study: Study, options: Namespace) -> None:
    tell("Before solving", advice.obstacles(study))
    print_json(study.to_dict())


def _solve(study: Study, options: Namespace) -> None:
    from ..front.result import Front
    from ..front.solve import solve
    from ..output.words import tables, wording

    def report(so_far: Front) -> None:
        progress(f"{len(so_far.portfolios)} found, {so_far.settled or 0:.0%} settled. Ctrl+C keeps them.")

    out = writable(options.csv, options)
    tail: dict[str, Any] = {"against": options.against, "max_tail_cost": options.max_tail_cost}
    with interruptible() as interrupted:
        front = solve(
            study,
            method=options.method,
            intervals=options.intervals,
            time_limit=options.time_limit,
            on_progress=report,
            should_stop=interrupted,
            **{name: value for name, value in tail.items() if value is not None},
        )
    if front.status != "complete":
        tell("Warning", [" ".join(wording.status_sentences(front))])
    if options.json:
        print_json({key: value for key, value in front.to_dict().items() if key != "dominated"})
    else:
        print_table(tables.front_table(study, front))
        print_lines(f"Status: {front.status}. {wording.status_sentences(front)[0]}")
    if out:
        from ..output.exports.portfolios import portfolios_csv

        write_file(out, portfolios_csv(study, front))


def _evaluate(study: Study, options: Namespace) -> None:
    from ..analysis.picking import broken_rules
    from ..analysis.roles import members
    from ..analysis.tail import spread
    from ..front.solve import evaluate
    from ..output.words import tables, wording

    portfolio = evaluate(study, options.supplier, max_tail_cost=options.max_tail_cost)
    tell("Breaks a rule", broken_rules(study, portfolio))
    tell("Note", wording.sampling_note(portfolio))
    if options.json:
        print_json(portfolio.to_dict())
        return
    figures = tables.headline(study, portfolio, spread(study, portfolio).risk(study.settings.threshold))
    print_table(Table(list(figures), [list(figures.values())], 0))
    print_table(tables.suppliers_table(study, members(study, portfolio)))
    print_table(tables.cost_table(portfolio))


def _risk(study: Study, options: Namespace) -> None:
    from ..analysis.risk import risk

    found = risk(study, options.supplier, options.given)
    if options.json:
        print_json(found)
        return
    print_table(Table(["Supplier", "Chance of disruption"], [[n, percent(p)] for n, p in found["marginals"].items()]))
    if rows := [[", ".join(s["disrupted"]) or "none", percent(s["probability"])] for s in found["scenarios"]]:
        print_table(Table(["Disrupted", "Chance"], rows))


def _sweep(study: Study, options: Namespace) -> None:
    from ..output.words import whatif as sweep_words
    from ..output.words import wording
    from ..whatif.keys import parse_vary
    from ..whatif.sweep import sweep

    finished = count(1)
    with interruptible() as interrupted:
        runs = sweep(
            study,
            parse_vary(options.vary),
            against=options.against,
            scheduler=options.scheduler,
            workers=options.workers,
            time_limit=options.time_limit,
            on_run=lambda _: progress(f"{counted(next(finished), 'run')} finished. Ctrl+C keeps them."),
            should_stop=interrupted,
        )
    tell("Warning", [f"{sweep_words.run_label(study, run)}: {problem}" for run in runs for problem in run.problems])
    if options.json:
        print_json({"runs": [run.to_dict() for run in runs]})
        return
    aim = "Bad-year cost" if any(run.against == "tail" for run in runs) else "Segregation"
    rows = [
        [sweep_words.values_text(study, run), run.status]
        + (
            [", ".join(p.suppliers), wording.cost_text(p), sweep_words.second_aim(run, p, study.planar)[1]]
            if p
            else [""] * 3
        )
        for run in runs
        for p in run.portfolios or [None]
    ]
    print_table(Table([sweep_words.keys_text(runs[0]), "Status", "Suppliers", "Expected cost", aim], rows, 3))
