"""The files under review, the user's edits to how they are read, and which cells are on the screen."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from core.files.choices import NEEDS_A_PROPOSAL, OF_SECOND, bare_key
from core.files.importing import read_sources
from core.files.meanings import MEANINGS, NONE
from core.files.outcome import Outcome
from core.files.reading import OF_THE_TEXT, Reading
from core.files.reuse import fits
from core.files.source import Source
from core.files.table_view import TableView
from core.storage.readings import RememberedReading
from core.study import Study, edit
from core.study.parts import PartSet, edits

from .contents import contents

Choices = dict[str, str]
Purpose = Literal["new", "add", "merge", "join"]  # "add" and "merge" are to the open study, and "join" to the open set
FILE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
_KINDS = {"add": "suppliers", "merge": "vendors"}
_KINDS_WITH_OFFERS = ("suppliers", "bids", "orders")
_COLUMN_EDITS = ("column", "unit", "currency", "supplier", "break")  # their keys end in a column's label
_CLEARED_BY_EMPTY_TEXT = (*_COLUMN_EDITS, "constant")
_ABOUT_THE_CONTENT = ("row:", "last_row", "accept:", "year_ends", "bad_cells", "constant:name")  # the starts of keys
_AS_THE_FORM_ASKS = {"demand": "1/year"}  # tells the reader that the demand will be for a year; the figure is not used


@dataclass
class Window:
    """What is on the screen. None of it changes how the file is read."""

    table: int = 0  # its position in the outcome's tables
    only: str = ""  # the key of a group of rows, or "" for all
    row_page: int = 0
    column_page: int = 0
    used_columns_only: bool = False
    panel: Literal["", "table", "column", "row"] = ""  # what the open panel is about
    subject: int = 0  # the index of that column, or the number of that row
    new_constant: str = ""  # a meaning that was picked, and has no value yet


@dataclass
class Upload:
    """One review. It is kept in the session state, so it survives a visit to another page.

    Attributes:
        sources: The file, and any that are joined to it.
        choices: The user's edits and answers, as `--choose` takes them, the latest last.
        earlier: The choices before each edit, for Undo.
        rates: Exchange rates that a second table needs, and that the open study or set lacks.
        reused: The remembered reading that the choices start from, if there is one.
        tables: The tables of the latest outcome that had any, so that a faulty edit leaves the sheet on the screen.
        contents: What the latest outcome holds and lacks, in words.
        last_event: The number of the last event from the browser that was carried out.
    """

    sources: list[Source]
    purpose: Purpose = "new"
    key: str = field(default_factory=lambda: secrets.token_hex(6))
    choices: Choices = field(default_factory=dict)
    earlier: list[Choices] = field(default_factory=list)
    rates: dict[str, float | None] = field(default_factory=dict)
    reused: RememberedReading | None = None
    window: Window = field(default_factory=Window)
    tables: list[TableView] = field(default_factory=list)
    contents: dict[str, Any] = field(default_factory=dict)
    last_event: int = 0
    _latest: tuple[object, Outcome] | None = None

    @property
    def name(self) -> str:
        return " + ".join(source.name for source in self.sources)

    @property
    def is_new(self) -> bool:
        """True until the file has been read for its present purpose."""
        return self._latest is None

    @property
    def is_reusing(self) -> bool:
        """True if a remembered reading is in use.

        It is set aside by a change of the sheet, the header or the like, and by a joined file that it does not fit.
        """
        if self.reused is None or any(bare_key(key) in NEEDS_A_PROPOSAL for key in self.choices):
            return False
        joined = enumerate(self.sources[1:], start=1)
        return all(fits(_of_one_file(self.reused.reading, file), source) for file, source in joined)

    @property
    def lasting_edits(self) -> Choices:
        """The edits to the first file that hold for any file with its headers, with those of a reused reading."""
        edits = (self.reused.edits if self.reused and self.is_reusing else {}) | self._edits_to_first_file()
        return {key: value for key, value in edits.items() if not bare_key(key).startswith(_ABOUT_THE_CONTENT)}

    def start_from(self, remembered: Iterable[RememberedReading]) -> None:
        """Reuse the first of these readings that has the file's headers, if any has."""
        self.reused = next((each for each in remembered if fits(each.reading, self.sources[0])), None)

    def outcome(self, base: Study | PartSet | None = None) -> Outcome:
        """Return the result of reading the files, on top of `base` if they are second tables. It is cached."""
        if self._latest is None or self._latest[0] != self._inputs(base):
            outcome = self.read(base=base)
            if stale := _about_missing_columns(self.choices, outcome.tables):
                self.choices = {key: value for key, value in self.choices.items() if key not in stale}
                outcome = self.read(base=base)
            self._show(outcome.tables or self.tables)
            self.contents = contents(outcome, base)
            self._latest = self._inputs(base), outcome
        return self._latest[1]

    def read(self, settings: dict[str, Any] | None = None, base: Study | PartSet | None = None) -> Outcome:
        """Read the files afresh. `settings` are the answers of the form, such as exchange rates."""
        choices, saved = self.choices, None
        if self.reused and self.is_reusing:  # it may have been confirmed with more files than are here
            tables = [table for table in self.reused.reading.tables if table.file < len(self.sources)]
            saved = self.reused.reading.model_copy(update={"tables": tables})
        if self.purpose in _KINDS and saved is None:
            choices = {"kind": _KINDS[self.purpose]} | choices
        if base is None:
            settings = _AS_THE_FORM_ASKS | (settings or {})
        elif rates := {code: rate for code, rate in self.rates.items() if rate}:
            changes = {"exchange_rates": rates | base.settings.exchange_rates}
            base = (
                edit.change_settings(base, changes) if isinstance(base, Study) else edits.change_settings(base, changes)
            )
        return read_sources(self.sources, choices, settings, saved=saved, base=base)

    def edit(self, prefix: str, key: str, value: str) -> None:
        """Record one edit or answer for the table with this prefix. An empty value gives the guess back."""
        self.earlier.append(self.choices)
        if key in NEEDS_A_PROPOSAL:
            self._take_over_remembered_edits()
        choices = {other: kept for other, kept in self.choices.items() if other != prefix + key}
        if key == "sheet" or prefix + key == "separator":  # the other edits were for another table
            choices = {other: kept for other, kept in choices.items() if other.endswith(OF_THE_TEXT)}
        elif key in ("header_row", "layout"):
            choices.pop(f"{prefix}first_row", None)
        if key in ("sheet", "use"):
            self.window = Window(table=self.window.table)
        if value or key.partition(":")[0] in _CLEARED_BY_EMPTY_TEXT:
            choices[prefix + key] = value
        self.choices = choices

    def undo(self) -> None:
        if self.earlier:
            self.choices = self.earlier.pop()

    def use_for(self, purpose: Purpose) -> None:
        """Change what the file is for. The edits to its first table are kept."""
        self.choices = {key: value for key, value in self.choices.items() if not key.startswith(("table:", "kind"))}
        self.purpose, self.earlier, self.window, self._latest = purpose, [], Window(), None

    def join(self, source: Source) -> None:
        """Add a further file, and turn to its sheet. It goes first if the first file has no offers, as with a bill."""
        if self.tables and self.tables[0].reading.kind not in _KINDS_WITH_OFFERS:
            self.sources.insert(0, source)
            self.choices, self.earlier, self.reused, self.window = {}, [], None, Window()
            return
        if self.reused and not fits(_of_one_file(self.reused.reading, len(self.sources)), source):
            self._take_over_remembered_edits()
        self.sources.append(source)
        files = [table.reading.file for table in self.outcome().tables]
        newest = len(self.sources) - 1
        self.window = Window(table=files.index(newest)) if newest in files else Window()

    def drop_joined_files(self) -> None:
        """Go back to the first file alone, without the edits to the others."""
        self.choices = self._edits_to_first_file()
        self.sources, self.earlier, self.window = self.sources[:1], [], Window()

    def _show(self, tables: list[TableView]) -> None:
        """Take new tables, and stay on the same sheet. Its position may change, as those in use are listed first."""
        before, after = ([(each.reading.file, each.reading.sheet) for each in some] for some in (self.tables, tables))
        if 0 < self.window.table < len(before) and before[self.window.table] in after:
            self.window.table = after.index(before[self.window.table])
        self.tables = tables

    def _edits_to_first_file(self) -> Choices:
        others = (OF_SECOND, *(table.prefix for table in self.tables if table.reading.file))
        return {key: value for key, value in self.choices.items() if not key.startswith(others)}

    def _take_over_remembered_edits(self) -> None:
        """Keep the corrections behind a reused reading that is about to be set aside."""
        if self.reused and self.is_reusing:
            self.choices = self.reused.edits | self.choices

    def _inputs(self, base: Study | PartSet | None) -> object:
        return list(self.choices.items()), dict(self.rates), self.purpose, self.reused, len(self.sources), base


def _of_one_file(reading: Reading, file: int) -> Reading:
    """Return what a reading says of one of its files, as if that were the only one."""
    tables = [table.model_copy(update={"file": 0}) for table in reading.tables if table.file == file]
    return Reading(tables=tables)


def _about_missing_columns(choices: Choices, tables: list[TableView]) -> set[str]:
    """Return the keys of edits to columns that are gone, as after a change of the header row."""
    stale = set()
    for table in tables:
        labels = {column.label for column in table.reading.columns}
        for full_key, value in choices.items():
            if not full_key.startswith(table.prefix):
                continue
            key = full_key.removeprefix(table.prefix)
            family, colon, label = key.partition(":")
            if colon and family in _COLUMN_EDITS and label not in labels:
                stale.add(full_key)
            if key in MEANINGS and value not in (NONE, *labels):
                stale.add(full_key)
    return stale
