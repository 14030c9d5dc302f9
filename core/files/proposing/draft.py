"""A table while its reading is being proposed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..figures.stated_units import is_converted
from ..meanings import MEANINGS, NONE
from ..questions import Cells, ImportLog
from ..reading import Column, TableReading, Use
from ..tables.table import Table
from ..tables.units import WrittenUnit, unit_in, unit_keys
from ..vocabulary import tokens_of
from .headers import BRACKETS, Recognised, recognise, unit_of

# A header that names the first of a pair also gives the unit of the second.
_SAME_UNITS = {("tariff", "duty_amount"), ("freight", "freight_share"), ("demand", "product_demand")}
_NAMED = {"part": "parts", "name": "suppliers", "assembly": "products"}
_THRESHOLD = re.compile(r"[$€£¥]?\d[\d.,' ]*?(?:[.,' ]\d{3}|000| ?(?:[kKmM]|million)\b)(?![.,' ]?\d)")


@dataclass(frozen=True)
class Header(Column):
    """A column with what its header says. `words` are the header without the name of its block."""

    words: str = ""
    recognised: Recognised | None = None

    @property
    def field(self) -> str:
        """The field that its header names, if any."""
        return self.recognised.field if self.recognised else ""

    @property
    def whose(self) -> str:
        """Whom its header speaks of: "supplier", "site", "plant", "buyer" or nobody."""
        return self.recognised.whose if self.recognised else ""

    @property
    def strength(self) -> int:
        """How sure its field is, or 0 if it has none."""
        return self.recognised.strength if self.recognised else 0


Headers = dict[str, Header]  # by meaning


@dataclass(frozen=True)
class FoundTable(Table):
    """A table as it was found. `score` says how much it looks like a list of suppliers."""

    columns: Sequence[Header]
    score: int = 0
    block_rows: dict[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def has_blocks(self) -> bool:
        return any(column.supplier or column.price_break for column in self.columns)


@dataclass
class Draft:
    """The proposal for one table so far. `meanings` are by column index, and `settled` are those that the user gave."""

    table: FoundTable
    log: ImportLog
    settled: dict[int, str]
    kind: str = "suppliers"
    meanings: dict[int, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    fill_down: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    headings: str = NONE
    joined: set[str] = field(default_factory=set)  # the meanings that a second table adds

    @property
    def fields(self) -> Headers:
        """By meaning, the first column that has it."""
        columns = reversed(self.table.columns)
        return {self.meanings[column.index]: column for column in columns if column.index in self.meanings}

    def has(self, *meanings: str) -> bool:
        """Return True if the rows get one of these meanings, from a column or in any other way."""
        constants = (key.removeprefix("constant:") for key in self.log.choices if key.startswith("constant:"))
        given = {*self.meanings.values(), *self.constants, *constants, *self.joined, self.headings}
        return not given.isdisjoint(meanings) or ("name" in meanings and any(c.supplier for c in self.table.columns))

    def lacks(self, *meanings: str) -> bool:
        """Return True if the rows get none of these meanings, and the user has not said that they do without."""
        return not self.has(*meanings) and self.log.choices.keys().isdisjoint(meanings)

    def unused(self) -> list[Header]:
        return [c for c in self.table.columns if c.index not in self.meanings and c.index not in self.settled]

    def give(self, column: Header, meaning: str) -> None:
        self.meanings[column.index] = meaning

    def take(self, *meanings: str) -> None:
        """Take these meanings from their columns, unless the user gave them."""
        self.meanings = {i: m for i, m in self.meanings.items() if m not in meanings or self.settled.get(i) == m}

    def place(self, *columns: Header) -> Cells:
        """Return the table as a place in which these columns are marked."""
        return replace(self.table.place(), columns=tuple(column.index for column in columns))

    def ask_about_headings(self, meaning: str, *, is_likely: bool) -> None:
        """Ask whether the lone cells over groups of rows give this meaning to the rows under them."""
        options = {key: f"They name the {_NAMED[key]}" for key in dict.fromkeys([meaning, "part", "name"])}
        text = f"the headings over the rows {'were taken to' if is_likely else 'may'} name the {_NAMED[meaning]}."
        place, default = self.table.place([min(self.table.rows)]), meaning if is_likely else None
        answer = self.log.ask("headings", place, text, options | {NONE: "They are only titles"}, default, rewrite=True)
        self.headings = answer or NONE

    def offer_to_fill_down(self, meaning: str, column: Column, numbers: Iterable[int]) -> None:
        """Have these rows repeat the cell above in a column, unless the user says not."""
        place, text = self.table.place(sorted(numbers), column), "it is empty, and was taken from the row above."
        options = {"yes": "They go with the row above", "no": "Leave them empty"}
        if self.log.ask(f"fill_down:{meaning}", place, text, options, "yes", rewrite=True) == "yes":
            self.fill_down.append(meaning)

    def reading(self, file: int, use: Use) -> TableReading:
        table = self.table
        return TableReading.model_validate(
            {
                "file": file, "sheet": table.sheet.name, "use": use, "kind": self.kind, "turned": table.sheet.turned,
                "header_row": table.header_row, "first_row": table.first_row,
                "columns": [with_meaning(c, self.meanings.get(c.index, NONE)) for c in table.columns],
                "constants": self.constants, "block_rows": table.block_rows, "headings": self.headings,
                "fill_down": self.fill_down, "answers": self.answers,
            }
        )  # fmt: skip


def with_meaning(column: Column, meaning: str) -> Column:
    """Return a plain column with this meaning, and with the unit that its header then gives."""
    words = column.words if isinstance(column, Header) else column.label
    known = column.recognised if isinstance(column, Header) else recognise(words)
    plain = Column(column.index, column.label, meaning, "", "", "", column.supplier, column.price_break, column.written)
    if meaning in ("latitude", "longitude"):
        return replace(plain, unit=unit_of(words))
    if meaning in ("quantity", "received_quantity"):
        unit = unit_in(unit_of(words))
        is_a_measure = (unit.measure or unit.count or unit.scale_word) and not unit.time
        return replace(plain, unit=unit_of(words) if is_a_measure else "")
    if meaning == "rebate_rate":  # a header such as "Rebate above 500,000" gives the threshold
        return replace(plain, unit=found[0] if (found := _THRESHOLD.search(words)) else "")
    if meaning == "value":
        return replace(plain, unit=f"{unit_in(words).currency} {unit_in(unit_of(words)).scale_word}".strip())
    if meaning == NONE or not is_converted(meaning):
        return plain
    if known and (known.field == meaning or (known.field, meaning) in _SAME_UNITS):
        return replace(plain, unit=known.unit, language=known.language)
    return replace(plain, unit=_understood_words(words, MEANINGS[meaning].dimension.is_duration))


def _understood_words(header: str, is_duration: bool) -> str:
    """Return the unit in a header that names no field: its brackets, and the other words that are understood."""
    bare = BRACKETS.sub(" ", header)
    unit = unit_in(bare, duration=is_duration)
    known = [word for word in tokens_of(bare, unit_keys()) if word not in unit.unknown]
    known = [word for word in known if not (unit.count and word[0].isdigit())]
    words = " ".join([*known, *("".join(parts) for parts in BRACKETS.findall(header))])
    return "" if unit_in(words, duration=is_duration) == WrittenUnit() else words
