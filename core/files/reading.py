"""The one reader, for the dashboard and the command line: from a file's bytes to a study."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..study import InputError, Problem, Study, limits, parse_study, refusal
from .questions import ImportLog
from .studies.json_text import is_json, study_from_json
from .tables.decoding import decoded

if TYPE_CHECKING:
    from .suppliers.supplier_list import SupplierList

_ONLY_IF_ASKED = ("time:", "word:", "sign:", "status:")


@dataclass
class Reading:
    """What came of a file. A table's study is parsed on first use, so that a caller can first add to its `data`."""

    log: ImportLog
    saved: Study | None = None  # a whole study, as against a supplier table
    found: "SupplierList | None" = None
    data: dict[str, Any] | None = None  # of a table that raises no question but, at most, for exchange rates
    sheets: list[str] = field(default_factory=list)
    has_parts: bool = False  # many parts, price breaks or order lines, which parts/loading.py reads

    @property
    def lacking_rates(self) -> list[str]:
        """The currencies of freight and one-off costs that could not be converted."""
        return sorted(self.found.terms.lacking) if self.found and self.found.terms else []

    @cached_property
    def draft(self) -> Study | None:
        """The study, without any amounts that wait for an exchange rate."""
        try:
            return self.saved if self.data is None else parse_study(self.data)
        except InputError as error:
            self.log.problems += error.problems
            return None

    @property
    def study(self) -> Study | None:
        """None while there are problems, open questions or lacking rates."""
        return None if self.lacking_rates else self.draft

    def require(self, prefix: str = "") -> Study:
        """The study, or else InputError with every problem and open question."""
        if (study := self.study) is None:
            raise self.error(prefix)
        return study

    def error(self, prefix: str = "") -> InputError:
        asked = [q for q in self.log.questions if q.answer is None and q.default in (None, "refuse")]
        rates = self.found.terms.rate_problems() if self.found and self.found.terms else []
        return InputError([*self.log.problems, *(question.for_commands(prefix) for question in asked), *rates])

    def remarks(self, prefix: str = "") -> list[Problem]:
        """What the user should know of a successful reading."""
        offers = [question.for_commands(prefix) for question in self.log.questions if question.answer is None]
        return [*offers, *self.log.notes]


def is_saved_set(content: bytes) -> bool:
    """Return True if the content is a JSON object with the key "sites", which no study has."""
    if b'"sites"' not in content:
        return False
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        return False
    return isinstance(data, dict) and "sites" in data


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise refusal(f"File “{path}”", f"it cannot be opened: {cause}. Check the path.") from None


def read_file(
    path: str | os.PathLike[str], choices: Mapping[str, str] | None = None, settings: Mapping[str, Any] | None = None
) -> Reading:
    return read(file_bytes(path), Path(path).name, choices, settings)


def read(
    content: bytes, file_name: str, choices: Mapping[str, str] | None = None, settings: Mapping[str, Any] | None = None
) -> Reading:
    """The kind of file is told by its content. `choices` answers questions, by the keys in choices.py.

    A table's figures are converted to the period, currency and exchange_rates among the `settings`, if any.
    """
    reading = Reading(ImportLog({key: str(value) for key, value in (choices or {}).items()}))
    try:
        _read(content, file_name, reading, settings or {})
    except InputError as error:
        reading.log.problems += error.problems
    return reading


def _read(content: bytes, file_name: str, reading: Reading, settings: Mapping[str, Any]) -> None:
    """The readers of tables take longer to load than a saved study takes to solve, so each is loaded when needed."""
    log = reading.log
    if log.choices:
        from .choices import check_choices

        check_choices(log.choices)
    if len(content) > limits.FILE_BYTES:
        raise refusal("File", f"it is past the limit of {limits.FILE_BYTES >> 20} MB. Save the supplier list alone.")
    if content.startswith(b"{") and not is_saved_set(content) and is_json(text := decoded(content, log)):
        reading.saved = study_from_json(text)
    else:
        _read_any(content, file_name, reading, settings)


def _read_any(content: bytes, file_name: str, reading: Reading, settings: Mapping[str, Any]) -> None:
    from .parts import shapes
    from .studies.workbook import from_sheets, is_study
    from .suppliers.supplier_list import read_list
    from .tables.choosing import best_table, lists_criteria
    from .tables.sheets import text_sheet
    from .workbooks.opening import is_workbook, workbook_sheets

    log = reading.log
    if is_workbook(content):
        sheets = workbook_sheets(content)
        if is_study(sheets):
            reading.saved = from_sheets(sheets)
            return
        if any(sheet.too_far and sheet.name == log.choices.get("sheet") for sheet in sheets):
            sheets = workbook_sheets(content, log.choices["sheet"])
        reading.sheets = [sheet.name for sheet in sheets]
    elif is_saved_set(content):
        sheets = []
    elif is_json(text := decoded(content, log)) or (text.strip() and file_name.casefold().endswith(".json")):
        reading.saved = study_from_json(text)
        return
    else:
        sheets = [text_sheet(text)]
    if not sheets or (shapes.holds_parts(sheets, log) and not lists_criteria(sheets, log)):
        reading.has_parts = True
        raise refusal("File", "it has many parts, price breaks or order lines. Open it on its own.")
    reading.found = found = read_list(best_table(sheets, log), sheets, log, settings)
    asked = {question.key for question in log.questions}
    for key in (key for key in log.choices if key.startswith(_ONLY_IF_ASKED) and key not in asked):
        log.note(f"Choice “{key}”", "it has no effect, since the file leaves no such question open.")
    if not log.blocked:
        name = Path(file_name).stem.encode(errors="replace").decode().strip()[:100]
        reading.data = {"name": name, "settings": found.settings, "suppliers": list(found.suppliers.values())}
