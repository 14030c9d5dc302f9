"""A reading: the plain, saveable description of how a file's tables are read."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..study import InputError, Problem
from .meanings import KINDS, MEANINGS, NONE, SENSES

Use = Literal["main", "join", "none"]
CURRENT = "current"  # as a block's supplier: the one that the column of today's suppliers names in each row
OF_THE_TEXT = ("encoding", "separator")  # the choices that decide how a text file becomes cells
_LAST_ROW, _LAST_COLUMN = 2**24, 2**14


@dataclass(frozen=True)
class Column:
    """How one column is read.

    Attributes:
        index: Its position in the sheet, from 0.
        label: Its header, made unique. Edits and messages name it by this.
        meaning: A key of MEANINGS, or NONE if it is not used.
        unit: Words for the unit of its figures, such as "per 100 pcs" or "days". A cell's own unit comes first.
        currency: The code or sign of its amounts, if the header settles it.
        language: The language of its header, which decides what a word such as "mil" means.
        supplier: The supplier whose block it is in; empty if it holds for all suppliers.
        price_break: The quantity from which its price holds, or "#1", "#2" and so on if a column gives that.
        written: Its cells in the header rows, by which it is found in another file.
    """

    __pydantic_config__ = ConfigDict(extra="forbid")

    index: int
    label: str
    meaning: str = NONE
    unit: str = ""
    currency: str = ""
    language: str = ""
    supplier: str = ""
    price_break: str = ""
    written: tuple[str, ...] = ()


Fields = Mapping[str, Column]  # by meaning


class TableReading(BaseModel):
    """How one sheet is read. Rows are numbered from 1, as a spreadsheet shows them.

    Attributes:
        file: 0 for the first file, and 1 or more for those that are merged into it.
        use: Tables that are "main" are read as one, those that "join" add to the result, and the rest are ignored.
        kind: A key of KINDS.
        turned: True if the sheet is transposed first, because it has a column for each supplier.
        header_row: The first row of the header, or 0 if there is none. The header ends before `first_row`.
        last_row: The last row of the table, or None for the end of the sheet.
        columns: The columns of the table that hold anything.
        constants: By meaning, a cell that holds for every row, such as the one supplier of a quote.
        block_rows: By the label in its first cell, the meaning and unit of a row with one value for each supplier.
        values: By meaning and text, what a status or a kind of partner means. SENSES lists the possibilities.
        headings: The meaning of the headings that stand over groups of rows, if they have one.
        fill_down: The meanings whose empty cells repeat the row above.
        rows: Single rows to "skip" or "keep", whatever the other rules say.
        answers: The remaining choices, such as "decimal:capacity", by the keys in choices.py.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    file: int = Field(default=0, ge=0)
    sheet: str = ""
    use: Use = "none"
    kind: str = "suppliers"
    turned: bool = False
    header_row: int = Field(default=1, ge=0, le=_LAST_ROW)
    first_row: int = Field(default=2, ge=1, le=_LAST_ROW)
    last_row: int | None = None
    columns: list[Column] = []
    constants: dict[str, str] = {}
    block_rows: dict[str, tuple[str, str]] = {}
    values: dict[str, dict[str, str]] = {}
    headings: Literal["part", "name", "assembly", "none"] = "none"
    fill_down: list[str] = []
    rows: dict[int, Literal["skip", "keep"]] = {}
    answers: dict[str, str] = {}

    @model_validator(mode="after")
    def _check_names(self) -> "TableReading":
        meanings = {*self.constants, *self.fill_down, *(column.meaning for column in self.columns)}
        meanings |= {meaning for meaning, _ in self.block_rows.values()}
        senses = {(meaning, sense) for meaning, texts in self.values.items() for sense in texts.values()}
        unknown = [*(meanings - {*MEANINGS, NONE}), *({self.kind} - KINDS.keys())]
        unknown += [sense for meaning, sense in senses if sense not in SENSES.get(meaning, ())]
        if unknown:
            raise ValueError(f"“{min(unknown)}” is not known")
        if self.first_row <= self.header_row or not all(0 <= column.index < _LAST_COLUMN for column in self.columns):
            raise ValueError("the rows must come after the header, and columns count from 0")
        return self

    @property
    def prefix(self) -> str:
        """What stands before the key of an edit that is meant for this table alone."""
        return table_prefix(self.file, self.sheet)

    def columns_for(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]


class Reading(BaseModel):
    """How a file, and any that are merged into it, is read.

    Attributes:
        content: A digest of the files that it was made for. Row numbers hold only for those.
        encoding: The code page of a text file that is not Unicode.
        separator: The name of a text file's separator, if the user chose it.
        tables: One for each sheet, the main ones first.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: Literal[1] = 1
    content: str = ""
    encoding: str = ""
    separator: str = ""
    tables: list[TableReading]

    @property
    def signature(self) -> str:
        """A digest of the headers of the tables in use, which is the same for the next export of the same report."""
        headers = {json.dumps(sorted(c.written for c in table.columns)) for table in self.tables if table.use != "none"}
        return hashlib.sha256("\n".join(sorted(headers)).encode()).hexdigest()

    @property
    def text_choices(self) -> dict[str, str]:
        """The choices with which a text file gives the cells that it was made for."""
        return {key: value for key in OF_THE_TEXT if (value := getattr(self, key))}

    def to_json(self) -> str:
        return json.dumps({"format": self.format} | self.model_dump(exclude_defaults=True), indent=1)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Reading":
        """Parse a saved reading. Raises InputError if it is damaged, or is something else."""
        try:
            return cls.model_validate_json(text.removeprefix(b"\xef\xbb\xbf") if isinstance(text, bytes) else text)
        except ValidationError as error:
            remedy = "Correct it, or save the reading again."
            faults = ((", ".join(["Reading", *map(str, each["loc"])]), each["msg"]) for each in error.errors()[:5])
            raise InputError(Problem(place, f"{cause}. {remedy}") for place, cause in faults) from None


def table_prefix(file: int, sheet: str) -> str:
    return f"table:{file + 1}/{sheet}:" if file else f"table:{sheet}:"
