"""A file as a study, with what a command or a program adds to it."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from ..study import Problem, Study, edit, refusal
from ..study.assumptions import assumption_notes
from .reading import read_file
from .suppliers.merging import merged

_OF_MERGE = "merge:"
Path = str | os.PathLike[str]


def load(
    path: Path,
    *,
    settings: Mapping[str, Any] | None = None,
    firm: tuple[float, float] | None = None,
    primaries: Sequence[str] | None = None,
    merge: Path | None = None,
    choices: Mapping[str, str] | None = None,
) -> Study:
    """Read a study or a supplier table. What was assumed, or should be checked, is given as one UserWarning.

    `settings`, `firm` and `primaries` replace the file's. `merge` is a second table whose figures are added by name.
    `choices` answers what a table leaves open. Raises InputError with every problem and open question.
    """
    study, notes = load_with_notes(path, settings, firm, primaries, merge, choices or {})
    if notes:
        warnings.warn("\n".join(map(str, notes)), stacklevel=2)
    return study


def load_with_notes(
    path: Path,
    settings: Mapping[str, Any] | None,
    firm: tuple[float, float] | None,
    primaries: Sequence[str] | None,
    merge: Path | None,
    choices: Mapping[str, str],
) -> tuple[Study, list[Problem]]:
    of_merge = {k.removeprefix(_OF_MERGE): v for k, v in choices.items() if merge and k.startswith(_OF_MERGE)}
    reading = read_file(path, {k: v for k, v in choices.items() if not (merge and k.startswith(_OF_MERGE))})
    study, notes = reading.require(), reading.remarks()
    if merge is not None:
        second = read_file(merge, of_merge)
        second.require(_OF_MERGE)
        if second.found is None:
            raise refusal(f"File “{merge}”", "it is a whole study. Only a supplier table can be merged.")
        study, more = merged(study, second.found)
        notes += [*second.remarks(_OF_MERGE), *more]
    if settings:
        study = edit.change_settings(study, settings)
    if firm is not None:
        axes = ("x", "y") if study.planar else ("latitude", "longitude")
        study = edit.change_firm(study, dict(zip(axes, firm, strict=True)))
    if primaries is not None:
        study = edit.set_primaries(study, [primaries] if isinstance(primaries, str) else primaries)
    return study, notes + assumption_notes(study)
