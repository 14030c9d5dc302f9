"""A study's history as a sheet of its workbook, and back."""

import json
from collections.abc import Sequence
from typing import Any

from ...study import Study, refusal
from ..tables.cells import text_of

HISTORY_SHEET = "Recorded events"  # Excel keeps the name “History” for itself
_CYCLONES, _CATALOGUE = "Recorded cyclones", "Earthquake catalogue (do not edit)"
_CELL_LENGTH = 30_000
_EDGE = "|"  # keeps a piece from being trimmed, or read as a number or a formula
FLAG_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def history_sheet(study: Study) -> dict[str, list[list[Any]]]:
    """Return the sheet of recorded events by its name, or nothing for a study without history.

    The earthquake catalogue is too long for one cell, so its JSON runs over several rows.
    """
    if not study.history.model_fields_set:
        return {}
    data = study.history.model_dump(mode="json", exclude_unset=True)
    rows: list[list[Any]] = [["Field", "Value"]]
    if "cyclones" in data:
        rows.append([_CYCLONES, data["cyclones"]])
    if "earthquakes" in data:
        text = json.dumps(data["earthquakes"]).replace("_x", "\\u005fx")  # a workbook takes "_x0041_" for an escape
        pieces = (text[start : start + _CELL_LENGTH] for start in range(0, len(text), _CELL_LENGTH))
        rows += [[_CATALOGUE, _EDGE + piece + _EDGE] for piece in pieces]
    return {HISTORY_SHEET: rows}


def history_from_sheet(rows: Sequence[Sequence[Any]]) -> dict[str, Any]:
    """Return a study's "history" as plain data from its sheet. Raises InputError if the catalogue is damaged."""
    cells = [(text_of(row[0]), text_of(row[1])) for row in rows[1:] if len(row) > 1]
    data: dict[str, Any] = {}
    if (flag := dict(cells).get(_CYCLONES)) is not None:
        data["cyclones"] = FLAG_WORDS.get(flag.casefold(), flag) if flag else False
    if text := "".join(value[1:-1] for field, value in cells if field == _CATALOGUE):
        try:
            data["earthquakes"] = json.loads(text)
        except (ValueError, RecursionError):
            message = "its earthquake catalogue is damaged. Delete those rows, and add the USGS file again."
            raise refusal(f"Sheet “{HISTORY_SHEET}”", message) from None
    return data
