"""Load a file as a study or a set of parts, with what a command or a program adds to it."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..study import InputError, Problem, Settings, Study, edit, parse_study, refusal, specs
from ..study.assumptions import DECISIVE, assumption_notes, decisive_notes
from ..study.over_time import over_time_note
from ..study.parts import PartSet, edits
from ..study.units import names_a_time
from .importing import read_sources
from .outcome import Outcome
from .questions import Assumed, Routine
from .reading import Reading
from .source import Given, Source, file_bytes

_WEIGHTY = ("unit_price", "capacity")  # an assumed value of these is a warning, and not routine
FilePath = str | os.PathLike[str]
Data = dict[str, Any]


def load(
    path: Given,
    *,
    settings: Mapping[str, Any] | None = None,
    firm: tuple[float, float] | None = None,
    primaries: Sequence[str] | None = None,
    merge: Given | None = None,
    choices: Mapping[str, str] | None = None,
    rates: Mapping[str, float] | None = None,
    part: str | None = None,
    history: Sequence[FilePath] | FilePath = (),
    reading: FilePath | None = None,
    save_reading: FilePath | None = None,
) -> Study:
    """Read a study or a supplier table. What was assumed, or should be checked, is given as one UserWarning.

    Args:
        path: A file, or a pandas DataFrame.
        settings, firm, primaries: They replace the file's own.
        merge: A second table, whose figures are added by name.
        choices: Answers to what a table leaves open, and edits to how it is read.
        rates: What one unit of each currency is worth in the study's.
        part: The one part to take from a table that has several.
        history: "cyclones", or the file of an earthquake catalogue, or a list of these.
        reading: A saved reading, by which the table is read.
        save_reading: Where to save how the table was read, even if a question is still open.

    Raises:
        InputError: With every problem and open question.
    """
    options = _Options(settings, firm, primaries, merge, choices, rates, part, history, reading, save_reading)
    study, notes = _study_of(_read(path, options, many_parts=part is not None), options)
    if notes:
        warnings.warn("\n".join(map(str, notes)), stacklevel=2)
    return study


def load_with_notes(path: Given, *given: Any, **named: Any) -> tuple[Study, list[Problem]]:
    """Return what `load` does, and its notes. An assumed demand comes first, and the routine assumptions last."""
    options = _Options(*given, **named)
    return _study_of(_read(path, options, many_parts=options.part is not None), options)


def load_parts(path: Given, **named: Any) -> PartSet:
    """Read all the parts of a table or a saved set, or only `part`. The arguments and errors are those of `load`."""
    options = _Options(**named)
    return _set_of(_read(path, options, many_parts=True), options)


def load_study_or_set(path: Given, **named: Any) -> tuple[Study | PartSet, Sequence[Problem]]:
    """Return a set if the file has parts and none is picked, and else a study, with its notes. See `load`."""
    options = _Options(**named)
    outcome = _read(path, options, many_parts=options.part is not None)
    if outcome.has_parts and options.part is None:
        parts = _set_of(outcome, options)
        return parts, parts.notes
    return _study_of(outcome, options)


def with_assumptions_told(study: Study, notes: Sequence[Problem]) -> list[Problem]:
    """Return the notes with those on the study's assumed values around them, the weightiest first."""
    assumed = assumption_notes(study)
    decisive = decisive_notes(study) or [note for note in assumed if note.field in DECISIVE]
    weighty = [note for note in assumed if note.field in _WEIGHTY]
    routine = [note for note in assumed if note.field not in (*DECISIVE, *_WEIGHTY)]
    return [*decisive, *notes, *weighty, *(Assumed(n.place, n.text, code=n.code, field=n.field) for n in routine)]


@dataclass(frozen=True)
class _Options:
    """The arguments of `load`."""

    settings: Mapping[str, Any] | None = None
    firm: tuple[float, float] | None = None
    primaries: Sequence[str] | None = None
    merge: Sequence[Given] | Given | None = None
    choices: Mapping[str, str] | None = None
    rates: Mapping[str, float] | None = None
    part: str | None = None
    history: Sequence[FilePath] | FilePath = ()
    reading: FilePath | None = None
    save_reading: FilePath | None = None


def _read(path: Given, options: _Options, *, many_parts: bool) -> Outcome:
    saved = None if options.reading is None else Reading.from_json(file_bytes(options.reading))
    sources = [Source.of(each) for each in [path, *_listed(options.merge)]]
    settings, out = _with_rates(options.settings or {}, options.rates), options.save_reading
    tables = [each for each in [path, *_listed(options.merge)] if isinstance(each, str | os.PathLike)]
    if out is not None and os.path.exists(out) and any(os.path.samefile(out, table) for table in tables):
        raise refusal(f"File “{out}”", "it is a table that is being read. Save the reading under another name.")
    outcome = read_sources(sources, options.choices, settings, saved=saved, many_parts=many_parts)
    if outcome.reading is None and not outcome.log.blocked and (saved or out is not None):
        raise refusal("Reading", "the file is a saved study or set, and only a table has a reading. Leave that out.")
    if out is not None and outcome.reading:
        try:
            Path(out).write_text(outcome.reading.to_json(), encoding="utf-8")
        except OSError as error:
            raise refusal(f"File “{out}”", f"it cannot be written: {error.strerror}. Check the path.") from None
    return outcome


def _study_of(outcome: Outcome, options: _Options) -> tuple[Study, list[Problem]]:
    if outcome.has_parts or options.part is not None:
        study, notes = _only_study(_set_of(outcome, options))
        return study, with_assumptions_told(study, notes)
    if outcome.log.blocked or outcome.lacking_rates:
        raise outcome.error()
    saved, settings = outcome.saved, dict(options.settings or {})
    if saved and not (settings or options.rates or options.primaries is not None):
        study = saved
    else:
        study = _with_settings(saved.to_dict() if saved else outcome.data or {}, settings, options)
    study, notes = _with_firm_and_history(study, options)
    notes = [*outcome.remarks(), *_not_converted(saved, settings), *_timing_note(outcome, study, options), *notes]
    return study, with_assumptions_told(study, notes)


def _set_of(outcome: Outcome, options: _Options) -> PartSet:
    parts, settings = outcome.require_parts(), _with_rates(options.settings or {}, options.rates)
    if options.part is not None:
        parts = edits.only_part(parts, str(options.part))
    if isinstance(settings.get("exchange_rates"), Mapping):
        settings["exchange_rates"] = parts.settings.exchange_rates | settings["exchange_rates"]
    parts = edits.change_settings(parts, settings) if settings else parts
    if options.primaries is not None:
        parts = edits.with_primaries(parts, _listed(options.primaries))
    sites, notes = _with_firm_and_history(parts.site_study, options)
    notes += _timing_note(outcome, sites, options)
    stepped = [name for name, part in parts.parts.items() if any(offer.breaks for offer in part.offers.values())]
    if stepped and len(parts.parts) > 1:
        text = f"{len(stepped):,} parts have them. For example, “{stepped[0]}”: {parts.notes_on(stepped[0])[-1]}"
        notes.append(Routine("Price breaks", text))
    return replace(parts, firm=sites.firm, history=sites.history, notes=(*parts.notes, *notes))


def _with_firm_and_history(study: Study, options: _Options) -> tuple[Study, list[Problem]]:
    if options.firm is not None:
        study = edit.change_firm(study, study.place(options.firm))
    if not options.history:
        return study, []
    from .catalogue import with_history

    return with_history(study, _listed(options.history))


def _timing_note(outcome: Outcome, study: Study, options: _Options) -> list[Problem]:
    """Return the note that a table counts disruptions over time, unless the caller said so."""
    is_news = study.settings.over_time and "disruptions" not in (options.settings or {})
    return [over_time_note(study)] if is_news and outcome.tables_in_use("main") else []


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def _with_rates(settings: Mapping[str, Any], rates: Mapping[str, float] | None) -> Data:
    if not rates or not isinstance(before := settings.get("exchange_rates") or {}, Mapping):
        return dict(settings)
    return {
        **settings,
        "exchange_rates": {str(code).strip().upper(): rate for code, rate in {**before, **rates}.items()},
    }


def _not_converted(study: Study | None, settings: Mapping[str, Any]) -> list[Problem]:
    """Return a warning if a setting only renames the period or the currency of a saved study's figures."""
    if study is None:
        return []
    return [
        Problem(specs(Settings)[name].title, f"the file's figures are for {own}, and now count as for {new} unchanged.")
        for name, own in (("period", study.settings.period), ("currency", study.settings.currency))
        if own and (new := settings.get(name)) and str(new).casefold() != own.casefold()
    ]


def _with_settings(data: Data, settings: Data, options: _Options) -> Study:
    """Parse a study with the caller's settings, rates and primaries. One parse is most of a long list's time."""
    own = data.get("settings", {})
    marks = {"assumed": {name: value for name, value in own.get("assumed", {}).items() if name not in settings}}
    timed = {name: value for name, value in settings.items() if names_a_time(name, value)}
    own = _with_rates(
        own | marks | {name: value for name, value in settings.items() if name not in timed}, options.rates
    )
    if timed and ("demand" in timed or (own.get("demand") and "demand" not in own["assumed"])):
        alone = parse_study({"settings": {name: own.get(name) for name in ("period", "demand")}})
        worked_out = edit.change_settings(alone, timed).settings
        own, timed = own | {name: getattr(worked_out, name) for name in timed}, {}
    data = data | {"settings": own}
    if options.primaries is not None:
        names = _listed(options.primaries)
        edit.require_names("supplier", names, {row["name"] for row in data["suppliers"]})
        data["suppliers"] = [
            row | {"primary": row["name"] in names} if row.get("primary") or row["name"] in names else row
            for row in data["suppliers"]
        ]
    study = parse_study(data)
    return edit.change_settings(study, timed) if timed else study  # weeks of stock, of a demand that is assumed


def _only_study(parts: PartSet) -> tuple[Study, list[Problem]]:
    """Return the study of a set's only part, and the notes on it. Raises InputError if it has several."""
    name, *others = parts.parts
    if others:
        hint = (
            f"Pick one, as with --part “{name}”, or solve them all with the command “parts”. "
            "If the rows are rival suppliers of one part after all, add --choose part=none."
        )
        raise refusal("File", f"it has {len(parts.parts):,} parts, such as “{name}” and “{others[0]}”.", hint=hint)
    if problems := parts.obstacles(name):
        raise InputError(problems).within(f"Part “{name}”")
    return parts.study(name), [*parts.notes, *parts.notes_on(name)]
