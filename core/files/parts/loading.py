"""A file with many parts as a set, with what a command or a program adds to it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...study import InputError, Problem, Study, edit, refusal
from ...study.parts import PartSet
from ...study.parts import edits as part_edits
from ..questions import Routine
from ..reading import file_bytes
from .reading import read_parts

Where = str | os.PathLike[str]


def load_parts(
    path: Where,
    *,
    settings: Mapping[str, Any] | None = None,
    firm: tuple[float, float] | None = None,
    primaries: Sequence[str] | None = None,
    merge: Sequence[Where] | Where | None = None,
    choices: Mapping[str, str] | None = None,
    rates: Mapping[str, float] | None = None,
    part: str | None = None,
    history: Sequence[Where] | Where = (),
) -> PartSet:
    """As `load`, for all the parts of a table, or only for `part`."""
    settings = dict(settings or {})
    if rates and isinstance(before := settings.get("exchange_rates") or {}, Mapping):
        settings["exchange_rates"] = {str(code).strip().upper(): rate for code, rate in {**before, **rates}.items()}
    second = [(Path(each).name, file_bytes(each)) for each in _listed(merge)]
    parts = read_parts((Path(path).name, file_bytes(path)), choices or {}, settings, second).require()
    if part is not None:
        parts = part_edits.only_part(parts, str(part))
    if isinstance(settings.get("exchange_rates"), Mapping):
        settings["exchange_rates"] = parts.settings.exchange_rates | settings["exchange_rates"]
    parts = part_edits.change_settings(parts, settings) if settings else parts
    if primaries is not None:
        parts = part_edits.with_primaries(parts, [primaries] if isinstance(primaries, str) else primaries)
    sites, notes = parts.site_study, list[Problem]()
    if firm:
        sites = edit.change_firm(sites, sites.place(firm))
    if history:
        from ..catalogue import with_history

        sites, notes = with_history(sites, _listed(history))
    return replace(parts, firm=sites.firm, history=sites.history, notes=(*parts.notes, *notes, *_breaks_taken(parts)))


def load_part(path: Where, **options: Any) -> tuple[Study, list[Problem]]:
    """The study of the `part` among the options, which a table of one part can do without, and what to say of it."""
    parts = load_parts(path, **options)
    name, *others = parts.parts
    if others:
        remedy = f"Pick one, as with --part “{name}”, or solve them all with the command “parts”."
        rivals = "If the rows are rival suppliers of one part after all, add --choose part=none."
        raise refusal(
            "File", f"it has {len(parts.parts):,} parts, such as “{name}” and “{others[0]}”. {remedy} {rivals}"
        )
    if problems := parts.obstacles(name):
        raise InputError(Problem(f"Part “{name}”, {problem.place}", problem.message) for problem in problems)
    return parts.study(name), [*parts.notes, *parts.notes_on(name)]


def _listed(paths: Sequence[Where] | Where | None) -> list[Where]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths or ())


def _breaks_taken(parts: PartSet) -> list[Problem]:
    stepped = [part for part in parts.parts.values() if any(offer.breaks for offer in part.offers.values())]
    if not stepped or len(parts.parts) == 1:
        return []
    text = f"{len(stepped):,} parts have them, and each site's price is the one that a year's volume reaches."
    return [Routine("Price breaks", f"{text} For example, “{stepped[0].name}”: {parts.notes_on(stepped[0].name)[-1]}")]
