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
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


def history_sheet(study: Study) -> dict[str, list[list[Any]]]:
    """The catalogue is too long for one cell, so it runs over several rows."""
    if not study.history.model_fields_set:
        return {}
    data = study.history.model_dump(mode="json", exclude_unset=True)
    rows: list[list[Any]] = [["Field", "Value"], *([[_CYCLONES, data["cyclones"]]] if "cyclones" in data else [])]
    text = json.dumps(data["earthquakes"]).replace("_x", "\\u005fx") if "earthquakes" in data else ""
    rows += [[_CATALOGUE, _EDGE + text[at : at + _CELL_LENGTH] + _EDGE] for at in range(0, len(text), _CELL_LENGTH)]
    return {HISTORY_SHEET: rows}


def history_from_sheet(rows: Sequence[Sequence[Any]]) -> dict[str, Any]:
    cells = [(text_of(row[0]), text_of(row[1])) for row in rows[1:] if len(row) > 1]
    data: dict[str, Any] = {}
    if (flag := dict(cells).get(_CYCLONES)) is not None:
        data["cyclones"] = _FLAGS.get(flag.casefold(), flag)
    if text := "".join(value[1:-1] for field, value in cells if field == _CATALOGUE):
        try:
            data["earthquakes"] = json.loads(text)
        except (ValueError, RecursionError):
            message = "its earthquake catalogue is damaged. Delete those rows, and add the USGS file again."
            raise refusal(f"Sheet “{HISTORY_SHEET}”", message) from None
    return data
