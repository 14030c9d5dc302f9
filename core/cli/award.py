"""The `award` command."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..award.solving import GAP, solve_award
from ..files.loading import load_parts
from ..output.words.numbers import money, percent
from ..study import refusal
from ..study.parts import Limits, PartSet, edits
from ..study.parts.award_edits import with_spend_share
from .running import interruptible, loading_options
from .terminal import print_json, print_lines, progress, tell, tell_notes

_SHARE_KEYS = ("share", "spend_share", "spend_shares")


def run(options: Namespace) -> None:
    """Award all parts of the file together, and print the award or its JSON."""
    parts = _with_limits(load_parts(options.file, **loading_options(options)), options.limit)
    tell_notes(parts.notes, everything=options.verbose)
    with interruptible() as interrupted:
        award = solve_award(
            parts,
            gap=GAP if options.gap is None else options.gap,
            scheduler=options.scheduler,
            workers=options.workers,
            time_limit=options.time_limit,
            on_progress=lambda step: progress(f"{step.words}. Ctrl+C keeps the best."),
            should_stop=interrupted,
        )
    tell("Warning", award.notes)
    if options.json:
        print_json(award.to_dict())
        return
    for part in award.parts:
        shares = part.plan.normal_share.items() if part.plan else ()
        said = [f"{percent(share)} from {site}" for site, share in shares] or map(str, part.problems)
        print_lines(f"{part.part}: {', '.join(said)}")
    if award.total_cost is not None:
        print_lines(f"Expected cost: {money(award.total_cost)}, at most {money(award.gap)} above the best possible.")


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
