"""A file or a DataFrame that is parsed once, however many readings are applied to it."""

import hashlib
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from ..study import Study, limits, parse_study, refusal
from ..study.parts import PartSet, is_set, parse_set
from .choices import one_of
from .questions import ImportLog
from .reading import OF_THE_TEXT
from .studies.json_text import is_json, json_data
from .tables.cells import Cell, Worksheet
from .tables.decoding import decoded

if TYPE_CHECKING:
    from pandas import DataFrame

Content = Study | PartSet | list[Worksheet]
Given = Union[str, os.PathLike[str], "DataFrame"]


class Source:
    """The name and bytes of a file. Its kind is told from its content."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.content = name, content
        self._parsed: dict[tuple[str, ...], tuple[Content, ImportLog]] = {}  # by the choices OF_THE_TEXT

    @classmethod
    def of(cls, given: Given) -> "Source":
        """Open a path, or take a DataFrame. Raises InputError if the file cannot be opened."""
        if isinstance(given, str | os.PathLike):
            return cls(Path(given).name, file_bytes(given))
        sheet = _frame_sheet(given)
        source = cls("Table", repr(sheet.rows).encode())
        source._parsed["", ""] = [sheet], ImportLog()
        return source

    @property
    def stem(self) -> str:
        """The file's name without its ending, to name a study by."""
        return Path(self.name).stem.encode(errors="replace").decode().strip()[:100]

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:16]

    def parse(self, log: ImportLog) -> Content:
        """Return a saved study, a saved set of parts, or the sheets of a table. Raises InputError if it is none."""
        way = tuple(log.choices.get(key, "") for key in OF_THE_TEXT)
        if way not in self._parsed:
            self._parsed[way] = self._parse(said := log.scratch()), said
        content, said = self._parsed[way]
        log.adopt(said)
        wanted = log.choices.get("sheet")
        if isinstance(content, list) and any(sheet.too_far and sheet.name == wanted for sheet in content):
            from .workbooks.opening import workbook_sheets

            return workbook_sheets(self.content, wanted)
        return content

    def sheets(self, log: ImportLog) -> list[Worksheet]:
        """Return the sheets. Raises InputError if the file is a saved study or set."""
        if not isinstance(content := self.parse(log), list):
            raise refusal(f"File “{self.name}”", "it is a whole study. Only a table can be merged.")
        return content

    def _parse(self, log: ImportLog) -> Content:
        """The readers of tables take longer to load than a saved study takes to solve, so they are imported late."""
        if len(self.content) > limits.FILE_BYTES:
            remedy = "Save the table alone, with fewer columns or years."
            raise refusal("File", f"it is past the limit of {limits.FILE_BYTES >> 20} MB. {remedy}")
        if not self.content.startswith(b"{"):
            from .studies.workbook import from_sheets, is_study
            from .workbooks.opening import is_workbook, workbook_sheets

            if is_workbook(self.content):
                sheets = workbook_sheets(self.content)
                return from_sheets(sheets) if is_study(sheets) else sheets
        text = decoded(self.content, log)
        if not (is_json(text) or (text.strip() and self.name.casefold().endswith(".json"))):
            from .tables.sheets import SEPARATORS, text_sheet

            chosen = log.choices.get("separator")
            return [text_sheet(text, SEPARATORS[one_of("separator", chosen, SEPARATORS)] if chosen else "")]
        data = json_data(text)
        return parse_set(data) if is_set(data) else parse_study(data)


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a file, up to just past the limit of size. Raises InputError if it cannot be opened."""
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise refusal(f"File “{path}”", f"it cannot be opened: {cause}. Check the path.") from None


def _frame_sheet(frame: "DataFrame") -> Worksheet:
    """Return a DataFrame as a sheet, with a header row for each level of its columns. A named index is a column."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise refusal("File", f"a {type(frame).__name__} cannot be read. Give a path or a pandas DataFrame.")
    if frame.size > limits.CELLS:
        raise refusal("Table", f"it goes past the limit of {limits.CELLS:,} cells. Give fewer columns or rows.")
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def cell(value: Any) -> Cell:
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return ""
        if pd.api.types.is_bool(value):
            return bool(value)
        is_exact = pd.api.types.is_float(value) or (pd.api.types.is_integer(value) and abs(value) < 10**15)
        return float(value) if is_exact else str(value)

    headers = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    return Worksheet("", [[cell(value) for value in row] for row in (*headers, *frame.itertuples(False, None))])
