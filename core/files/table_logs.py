"""Give each table of a file its own choices, and put the right prefix before the keys of its questions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .choices import OF_SECOND, choices_for
from .questions import ImportLog
from .reading import TableReading, table_prefix

# Choices without a prefix hold for all main tables, except these, which are about the first one's own rows.
_OF_THE_FIRST_SHEET = ("sheet", "use", "last_row", "row:", "constant:name")


@dataclass(frozen=True)
class TableLogs:
    """Views of one log, which all gather into it.

    Attributes:
        files: The name of each file.
        has_main: False if even the first file is a second table, for a study or set that is open.
        sheets: How many sheets the files have in all.
    """

    log: ImportLog
    files: Sequence[str]
    has_main: bool
    sheets: int = 1

    def first(self) -> ImportLog:
        return replace(self.log, choices=choices_for(self.log.choices, ""))

    def of_file(self, file: int) -> ImportLog:
        """Return the log for what concerns a whole file, such as its encoding."""
        if not file:
            return self.first()
        return replace(
            self.log, choices=choices_for(self.log.choices, OF_SECOND), prefix=OF_SECOND, file=self.files[file]
        )

    def stacked(self, file: int, sheet: str) -> ImportLog:
        """Return the log of a further main table, which shares its questions with the first."""
        shared = {key: value for key, value in self.first().choices.items() if not key.startswith(_OF_THE_FIRST_SHEET)}
        own = table_prefix(file, sheet)
        return replace(self.log, choices=shared | choices_for(self.log.choices, own), table=own)

    def second(self, file: int, sheet: str) -> ImportLog:
        """Return the log of a table that is joined. "merge:" is meant for all such, and serves if there is only one."""
        own, common = table_prefix(file, sheet), OF_SECOND if self.has_main or file else ""
        is_only = self.sheets <= (2 if self.has_main else 1)
        choices, name = choices_for(self.log.choices, common, own), self.files[file] if file else ""
        return replace(self.log, choices=choices, prefix=common if is_only else own, table=own, file=name)

    def of(self, reading: TableReading, *, is_first: bool) -> ImportLog:
        if reading.use != "main":
            return self.second(reading.file, reading.sheet)
        return self.first() if is_first else self.stacked(reading.file, reading.sheet)
