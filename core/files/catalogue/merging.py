"""Making a study's earthquake catalogue from the user's files, and adding recorded events to a study."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...history import coverage
from ...history.coverage import date_of
from ...history.earthquakes import Shocks, sequences, stored
from ...history.strikes import Floats
from ...study import Problem, Study, edit, limits, refusal
from ...study.history import HOW_TO_EXPORT, Region
from ...study.problems import some
from ..questions import ImportLog
from .rows import earthquakes_in

_PLACE = "Earthquake catalogue"
_COMPLETE_FROM = 3 * 365 + 1  # the day on which 1973 began


@dataclass(frozen=True)
class _File:
    name: str
    shocks: Shocks


def with_history(study: Study, sources: Sequence[str | os.PathLike[str]] | str) -> tuple[Study, list[Problem]]:
    """Return the study with recorded events switched on, and notes on how the files were read.

    Each source is "cyclones" or the path of a catalogue. The files together replace the study's own catalogue.
    """
    names = [os.fspath(each) for each in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    history, notes = study.history.model_dump(mode="json", exclude_unset=True), list[Problem]()
    if files := {name: _content(name) for name in names if name.casefold() != "cyclones"}:
        history["earthquakes"], notes = catalogue_of(files)
    if any(name.casefold() == "cyclones" for name in names):
        history["cyclones"] = True
    return edit.revise(study, history=history), notes


def catalogue_of(contents: Mapping[str, bytes]) -> tuple[dict[str, Any], list[Problem]]:
    """Read USGS exports, given by name. Return a study's `history.earthquakes`, and notes on how they were read.

    Files of one region add up their years. Files of different regions each keep their own.
    Raises InputError if a file cannot be read, or if a region has less than a year of record.
    """
    log = ImportLog()
    files = [_read(name, content, log) for name, content in contents.items()]
    groups = _by_region(files)
    regions, kept = [], []
    for group in groups:
        place = _PLACE if len(groups) == 1 else f"Catalogue {some([file.name for file in group], 3)}"
        region, shocks = _region_of(group, place, log)
        regions.append(region)
        kept.append(shocks)
    shocks = _merged(kept)
    if (shortest := coverage.years_searched(regions, shocks).min()) < 1:
        short = min(regions, key=lambda region: abs(region.years - shortest))
        place = _PLACE if len(regions) == 1 else f"Catalogue {some(short.files, 3)}"
        span = f"{short.spans[0][0]} to {short.spans[-1][1]}"
        raise refusal(place, f"it covers only about {span}, too short for a rate. {HOW_TO_EXPORT}")
    catalogue = {
        "files": [file.name for file in files],
        "first": str(date_of(shocks.day[0])),
        "last": str(date_of(shocks.day[-1])),
        "years": max(1.0, *(region.years for region in regions)),
        "count": len(shocks.day),
        "smallest": float(shocks.magnitude.min()),
    }
    if all(region.area for region in regions):
        catalogue["areas"] = [region.area for region in regions]
    if len(regions) > 1:
        catalogue["regions"] = [region.model_dump(mode="json") for region in regions]
    return catalogue | {"shocks": stored(shocks)}, log.notes


def _read(path: str, content: bytes, log: ImportLog) -> _File:
    name = Path(path).name.encode(errors="replace").decode().strip()[:100] or "file"
    return _File(name, _in_order(*earthquakes_in(content, name, log)))


def _by_region(files: Sequence[_File]) -> list[list[_File]]:
    """Group the files that are searches of the same region and magnitudes."""
    groups: list[list[_File]] = []
    for file in files:
        alike = [group for group in groups if any(coverage.same_search(file.shocks, each.shocks) for each in group)]
        groups = [group for group in groups if group not in alike]
        groups.append([*(each for group in alike for each in group), file])
    return groups


def _region_of(files: Sequence[_File], place: str, log: ImportLog) -> tuple[Region, Shocks]:
    """Merge the files of one region. Return what they cover, and the shocks that count."""
    shocks = _merged([file.shocks for file in files])
    if repeated := sum(len(file.shocks.day) for file in files) - len(shocks.day):
        log.routine(place, f"{repeated:,} rows repeat others, and count once.")
    if coverage.is_thin_before(shocks.day, _COMPLETE_FROM):
        first_kept = int(shocks.day.searchsorted(_COMPLETE_FROM))
        shocks = _in_order(_table(shocks)[first_kept:], shocks.place[first_kept:])
        log.note(place, "the years before 1973 are far from complete, so they were left out.")
    # Aftershocks would make the usual gap between events look shorter than it is, so only main shocks count here.
    days = np.unique(np.concatenate([shocks.day[[0, -1]], shocks.day[np.unique(shocks.event)]]))
    holes = coverage.holes_in(days, [(file.shocks.day[0], file.shocks.day[-1]) for file in files])
    region = Region(
        files=tuple(file.name for file in files),
        area=coverage.area_of(shocks.latitude, shocks.longitude),
        smallest=float(shocks.magnitude.min()),
        spans=tuple((date_of(start), date_of(end)) for start, end in coverage.searched_spans(days, holes)),
    )
    if holes:
        missing = some([f"{date_of(start)} to {date_of(end)}" for start, end in holes], 3)
        log.note(
            place, f"it has nothing from {missing}. That time is not counted, which leaves {region.years:.3g} years."
        )
    if coverage.is_uneven(days, holes):
        cause = "some years have far fewer earthquakes than others, so the rates may be too low"
        log.note(place, f"{cause}. Export every file with the same magnitudes and region.")
    span = f"from {date_of(shocks.day[0])} to {date_of(shocks.day[-1])}"
    log.routine(place, f"{len(shocks.day):,} earthquakes {span} count as {region.years:.3g} years of record.")
    return region, shocks


def _merged(parts: Sequence[Shocks]) -> Shocks:
    """Join lists of shocks. One that is in several, to the minute and the kilometre, counts once.

    A shock that was revised between two exports stays twice, but the two then form one event.
    """
    table, places = np.vstack([_table(part) for part in parts]), [place for part in parts for place in part.place]
    day, latitude, longitude, _, magnitude = table.T
    identity = np.round(np.column_stack([day * 1440, latitude * 100, longitude * 100, magnitude * 10]))
    rows = np.unique(identity, axis=0, return_index=True)[1]
    if len(parts) == 1 and len(rows) == len(table):
        return parts[0]
    return _in_order(table[rows], [places[row] for row in rows])


def _table(shocks: Shocks) -> Floats:
    return np.column_stack([shocks.day, shocks.latitude, shocks.longitude, shocks.depth, shocks.magnitude])


def _in_order(table: Floats, places: Sequence[str]) -> Shocks:
    """Sort rows of (day, latitude, longitude, depth, magnitude) by time, and group them into events."""
    order = np.argsort(table[:, 0], kind="stable")
    day, latitude, longitude, depth, magnitude = table[order].T
    event = sequences(day, latitude, longitude, magnitude)
    return Shocks(day, latitude, longitude, depth, magnitude, [places[row] for row in order], event)


def _content(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        remedy = "Give the word cyclones, or the path of an earthquake catalogue."
        raise refusal(f"History “{path}”", f"it cannot be opened: {cause}. {remedy} {HOW_TO_EXPORT}") from None
