"""One catalogue from the user's files, and a study with history."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...history import coverage
from ...history.earthquakes import Shocks, sequences, stored
from ...study import Problem, Study, edit, limits, refusal
from ...study.problems import some
from ..questions import ImportLog
from .rows import HOW_TO_GET, earthquakes_in

_COMPLETE_FROM = 3 * 365 + 1  # the day on which 1973 began


def with_history(study: Study, sources: Sequence[str | os.PathLike[str]] | str) -> tuple[Study, list[Problem]]:
    """Each source is “cyclones” or a catalogue's file. The files together replace the study's own catalogue."""
    names = [os.fspath(each) for each in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    history, notes = study.history.model_dump(mode="json", exclude_unset=True), list[Problem]()
    if files := {name: _content(name) for name in names if name.casefold() != "cyclones"}:
        history["earthquakes"], notes = catalogue_of(files)
    if any(name.casefold() == "cyclones" for name in names):
        history["cyclones"] = True
    return edit.revise(study, history=history), notes


def catalogue_of(files: Mapping[str, bytes]) -> tuple[dict[str, Any], list[Problem]]:
    """A study's `history.earthquakes`, from the contents of files by name, and what to know about them."""
    log, place = ImportLog(), "Earthquake catalogue"
    names = [Path(name).name.encode(errors="replace").decode().strip()[:100] or "file" for name in files]
    tables, places = zip(*map(earthquakes_in, files.values(), names, [log] * len(files)), strict=True)
    table, labels = np.vstack(tables), [label for some_labels in places for label in some_labels]
    # One that was revised between two exports stays twice, and becomes one event with itself.
    rows = np.unique(np.round(table[:, [0, 1, 2, 4]] * [1440, 100, 100, 10]), axis=0, return_index=True)[1]
    if repeated := len(table) - len(rows):
        log.routine(place, f"{repeated:,} rows repeat others, and count once.")
    rows = rows[np.argsort(table[rows, 0], kind="stable")]
    if coverage.is_thin_before(table[rows, 0], _COMPLETE_FROM):
        rows = rows[table[rows, 0] >= _COMPLETE_FROM]
        log.note(place, "the years before 1973 are far from complete, so they were left out.")
    day, north, east, depth, magnitude = table[rows].T
    event = sequences(day, north, east, magnitude)
    days = np.unique(np.concatenate([day[[0, -1]], day[np.unique(event)]]))
    holes = coverage.holes_in(days, [(each[:, 0].min(), each[:, 0].max()) for each in tables])
    years = coverage.years_of(days, holes)
    if years < 1:
        raise refusal(place, f"it covers only {_date(day[0])} to {_date(day[-1])}, too short for a rate. {HOW_TO_GET}")
    if holes:
        missing = some([f"{_date(start)} to {_date(end)}" for start, end in holes], 3)
        log.note(place, f"it has nothing from {missing}. That time is not counted, which leaves {years:.3g} years.")
    if coverage.is_uneven(days, holes):
        cause = "some years have far fewer earthquakes than others, so the rates may be too low"
        log.note(place, f"{cause}. Export every file with the same magnitudes and region.")
    areas = [coverage.area_of(each[:, 1], each[:, 2]) for each in tables]
    first, last = _date(day[0]), _date(day[-1])
    log.routine(place, f"{len(rows):,} earthquakes from {first} to {last} count as {years:.3g} years of record.")
    catalogue = {"files": names, "first": first, "last": last, "years": years, "count": len(rows)}
    catalogue |= {"smallest": float(magnitude.min())} | ({"areas": areas} if all(areas) else {})
    shocks = Shocks(day, north, east, depth, magnitude, [labels[row] for row in rows], event)
    return catalogue | {"shocks": stored(shocks)}, log.notes


def _content(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        remedy = "Give the word cyclones, or the path of an earthquake catalogue."
        raise refusal(f"History “{path}”", f"it cannot be opened: {cause}. {remedy} {HOW_TO_GET}") from None


def _date(day: float) -> str:
    return str(np.datetime64(int(day // 1), "D"))
