"""A file as a study, with what a command or a program adds to it."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from ..study import Problem, Settings, Study, Supplier, edit, parse_study, refusal, specs
from ..study.assumptions import DECISIVE, assumption_notes, decisive_notes
from ..study.units import names_a_time
from .questions import Assumed
from .reading import Reading, read_file

_WEIGHTY = ("unit_price", "capacity")  # to assume these is no routine
_OF_MERGE = "merge:"
Path = str | os.PathLike[str]
Data = dict[str, Any]


def load(
    path: Path,
    *,
    settings: Mapping[str, Any] | None = None,
    firm: tuple[float, float] | None = None,
    primaries: Sequence[str] | None = None,
    merge: Path | None = None,
    choices: Mapping[str, str] | None = None,
    rates: Mapping[str, float] | None = None,
    part: str | None = None,
    history: Sequence[Path] | Path = (),
) -> Study:
    """Read a study or a supplier table. What was assumed, or should be checked, is given as one UserWarning.

    `settings`, `firm` and `primaries` replace the file's. `merge` is a second table whose figures are added by name.
    `choices` answers what a table leaves open. `rates` gives what one unit of each currency is worth in the study's.
    `part` picks one part of a table that has several. `history` adds "cyclones", or an earthquake catalogue's file.
    Raises InputError with every problem and open question.
    """
    study, notes = load_with_notes(path, settings, firm, primaries, merge, choices, rates, part, history)
    if notes:
        warnings.warn("\n".join(map(str, notes)), stacklevel=2)
    return study


def load_with_notes(
    path: Path,
    settings: Mapping[str, Any] | None = None,
    firm: tuple[float, float] | None = None,
    primaries: Sequence[str] | None = None,
    merge: Path | None = None,
    choices: Mapping[str, str] | None = None,
    rates: Mapping[str, float] | None = None,
    part: str | None = None,
    history: Sequence[Path] | Path = (),
) -> tuple[Study, list[Problem]]:
    """The notes start with an assumed demand and cost of a unit short, and end with the routine assumptions."""
    choices, settings = choices or {}, dict(settings or {})
    of_merge = {k.removeprefix(_OF_MERGE): v for k, v in choices.items() if merge and k.startswith(_OF_MERGE)}
    told = _with_rates(settings, rates)
    reading = read_file(path, {k: v for k, v in choices.items() if not (merge and k.startswith(_OF_MERGE))}, told)
    if reading.has_parts or part is not None:
        from .parts.loading import load_part

        flags: Data = {"settings": settings, "firm": firm, "primaries": primaries, "rates": rates, "history": history}
        one, notes = load_part(path, merge=merge, choices=choices, part=part, **flags)
        return one, with_assumptions_told(one, notes)
    if reading.lacking_rates or (reading.data is None and reading.saved is None):
        raise reading.error()
    notes = [*reading.remarks(), *_not_converted(reading, settings)]
    study = reading.saved
    if merge is not None:
        study, more = _merged(reading.require(), merge, of_merge, told, rates)
        notes += more
    if study is None or settings or rates or firm is not None or primaries is not None:
        study = _with_flags(study.to_dict() if study else reading.data or {}, settings, rates, firm, primaries)
    if history:
        from .catalogue import with_history

        study, more = with_history(study, [history] if isinstance(history, str | os.PathLike) else history)
        notes += more
    return study, with_assumptions_told(study, notes)


def with_assumptions_told(study: Study, notes: Sequence[Problem]) -> list[Problem]:
    titles = {specs(Settings)[name].title for name in DECISIVE}
    assumed = assumption_notes(study)
    decisive = decisive_notes(study) or [note for note in assumed if note.place in titles]
    weighty = [note for note in assumed if note.place in (specs(Supplier)[name].title for name in _WEIGHTY)]
    routine = [
        Assumed(note.place, note.message) for note in assumed if note.place not in titles and note not in weighty
    ]
    return [*decisive, *notes, *weighty, *routine]


def _with_rates(settings: Mapping[str, Any], rates: Mapping[str, float] | None) -> Data:
    if not rates or not isinstance(before := settings.get("exchange_rates") or {}, Mapping):
        return dict(settings)
    return {
        **settings,
        "exchange_rates": {str(code).strip().upper(): rate for code, rate in {**before, **rates}.items()},
    }


def _not_converted(reading: Reading, settings: Mapping[str, Any]) -> list[Problem]:
    """A saved study's figures are in its own period and currency, and a setting only renames those."""
    if (study := reading.saved) is None:
        return []
    return [
        Problem(specs(Settings)[name].title, f"the file's figures are for {own}, and now count as for {new} unchanged.")
        for name, own in (("period", study.settings.period), ("currency", study.settings.currency))
        if own and (new := settings.get(name)) and str(new).casefold() != own.casefold()
    ]


def _merged(
    study: Study, path: Path, choices: Mapping[str, str], told: Data, rates: Mapping[str, float] | None
) -> tuple[Study, list[Problem]]:
    from .suppliers.merging import merged, terms_for

    second = read_file(path, choices, _with_rates(told | terms_for(study), rates))
    second.require(_OF_MERGE)
    if second.found is None:
        raise refusal(f"File “{path}”", "it is a whole study. Only a supplier table can be merged.")
    study, notes = merged(study, second.found)
    return study, [*second.remarks(_OF_MERGE), *notes]


def _with_flags(
    data: Data,
    settings: Data,
    rates: Mapping[str, float] | None,
    firm: tuple[float, float] | None,
    primaries: Sequence[str] | None,
) -> Study:
    """All in one parse, since that is most of the time that a long list takes."""
    own = data.get("settings", {})
    marks = {"assumed": {name: value for name, value in own.get("assumed", {}).items() if name not in settings}}
    timed = {name: value for name, value in settings.items() if names_a_time(name, value)}
    own = _with_rates(own | marks | {name: value for name, value in settings.items() if name not in timed}, rates)
    if timed and ("demand" in timed or (own.get("demand") and "demand" not in own["assumed"])):
        alone = parse_study({"settings": {name: own.get(name) for name in ("period", "demand")}})
        worked_out = edit.change_settings(alone, timed).settings
        own, timed = own | {name: getattr(worked_out, name) for name in timed}, {}
    data = data | {"settings": own}
    if firm is not None:
        sites = [data.get("firm", {}), *data["suppliers"], *data.get("hazards", ())]
        axes = ("x", "y") if any("x" in site for site in sites) else ("latitude", "longitude")
        data["firm"] = data.get("firm", {}) | dict(zip(axes, firm, strict=True))
    if primaries is not None:
        names = [primaries] if isinstance(primaries, str) else primaries
        edit.require_names("supplier", names, {row["name"] for row in data["suppliers"]})
        data["suppliers"] = [
            row | {"primary": row["name"] in names} if row.get("primary") or row["name"] in names else row
            for row in data["suppliers"]
        ]
    study = parse_study(data)
    return edit.change_settings(study, timed) if timed else study  # weeks of stock, of a demand that is assumed
