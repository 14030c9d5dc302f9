"""The one reader, for the dashboard and the command line: from a file's bytes to a study."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..study import InputError, Problem, Study, limits, parse_study, refusal
from ..study.problems import suggestion
from .questions import ImportLog
from .studies.json_text import is_json, study_from_json
from .studies.workbook import from_sheets, is_study
from .suppliers.headers import FIELDS
from .suppliers.supplier_list import SupplierList, read_list
from .tables.decoding import decoded
from .tables.sheets import is_workbook, text_sheet, workbook_sheets

CHOICES = {
    "sheet": "The sheet to read.",
    "header_row": "The number of the header's row.",
    "encoding": "The code page of a text file that is not Unicode, such as cp1250.",
    "FIELD": "The column for a field, by its header, or none.",
    "decimal:FIELD": "point or comma: the decimal mark in that field's column.",
    "scale:FIELD": "percent or fraction: what a number without a % sign means there.",
    "coordinates_are": "swapped, west-positive or as-given.",
    "misplaced": "keep or look-up: for points far from their stated country.",
    "bad_cells": "refuse or assume: for cells that cannot be used.",
    "duplicates": "keep or drop: for rows that are exactly the same.",
    "strays": "skip or keep: for rows that look like totals or notes.",
}


@dataclass
class Reading:
    """What came of a file. `study` is None while there are problems or open questions."""

    log: ImportLog
    study: Study | None = None
    found: SupplierList | None = None  # for a supplier table, as against a whole study
    sheets: list[str] = field(default_factory=list)

    def require(self, prefix: str = "") -> Study:
        """The study, or else InputError with every problem and open question."""
        if self.study is not None:
            return self.study
        asked = [q for q in self.log.questions if q.answer is None and q.default in (None, "refuse")]
        raise InputError([*self.log.problems, *(question.for_commands(prefix) for question in asked)])

    def remarks(self, prefix: str = "") -> list[Problem]:
        """What the user should know of a successful reading."""
        offers = [question.for_commands(prefix) for question in self.log.questions if question.answer is None]
        return [*offers, *self.log.notes]


def read_file(path: str | os.PathLike[str], choices: Mapping[str, str] | None = None) -> Reading:
    try:
        with open(path, "rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise refusal(f"File “{path}”", f"it cannot be opened: {cause}. Check the path.") from None
    return read(content, Path(path).name, choices)


def read(content: bytes, file_name: str, choices: Mapping[str, str] | None = None) -> Reading:
    """The kind of file is told by its content. `choices` answers questions, by the keys in CHOICES."""
    reading = Reading(ImportLog({key: str(value) for key, value in (choices or {}).items()}))
    try:
        reading.study = _study(content, file_name, reading)
    except InputError as error:
        reading.log.problems += error.problems
    return reading


def _study(content: bytes, file_name: str, reading: Reading) -> Study | None:
    log = reading.log
    known = [key.replace("FIELD", field) for key in CHOICES for field in (FIELDS if "FIELD" in key else [""])]
    if unknown := [key for key in log.choices if key not in known]:
        raise InputError(Problem(f"Choice “{key}”", f"it is not known. {suggestion(key, known)}") for key in unknown)
    if len(content) > limits.FILE_BYTES:
        raise refusal("File", f"it is past the limit of {limits.FILE_BYTES >> 20} MB. Save the supplier list alone.")
    if is_workbook(content):
        sheets = workbook_sheets(content)
        if is_study(sheets):
            return from_sheets(sheets)
        reading.sheets = [sheet.name for sheet in sheets]
    elif is_json(text := decoded(content, log)) or (text.strip() and file_name.casefold().endswith(".json")):
        return study_from_json(text)
    else:
        sheets = [text_sheet(text)]
    reading.found = read_list(sheets, log)
    if log.blocked:
        return None
    name = Path(file_name).stem.encode(errors="replace").decode().strip()[:100]
    return parse_study({"name": name, "suppliers": list(reading.found.suppliers.values())})
