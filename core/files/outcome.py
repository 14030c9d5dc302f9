"""What came of reading a file: the study or set of parts, how it was read, and what is left to ask."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from textwrap import shorten
from typing import Any

from ..study import InputError, Problem, Study, parse_study, refusal
from ..study.parts import PartSet
from .questions import ImportLog, count_of
from .reading import Reading, Use
from .table_view import TableView
from .tables.cells import text_of

_TITLE_LENGTH = 80


@dataclass(frozen=True)
class Summary:
    """What was understood: the suppliers' names, the number of parts, and the spend a year by currency."""

    suppliers: list[str]
    parts: int
    spend: dict[str, float]

    @property
    def text(self) -> str:
        """Words such as "5 suppliers, 184 parts, 4.2 million EUR a year"."""
        pieces = [count_of(len(self.suppliers), "supplier")]
        if self.parts:
            pieces.append(count_of(self.parts, "part"))
        if amounts := [f"{_rounded(amount)} {code}".strip() for code, amount in self.spend.items() if amount]:
            pieces.append(f"{' and '.join(amounts)} a year")
        return ", ".join(pieces)


@dataclass
class Outcome:
    """The result of `read_sources`.

    Attributes:
        reading: How the tables were read, with the defaults of the questions about their format filled in.
        tables: One for each sheet, the main ones first.
        saved: The study, if the file is a saved one and nothing was merged into it.
        data: A table's study as plain data. It is parsed on first use, so that a caller can first add to it.
        parts: The set, unless there are problems or open questions. It lacks the amounts that wait for a rate.
        has_parts: True if the file gives a set of parts rather than one study.
    """

    log: ImportLog
    reading: Reading | None = None
    tables: list[TableView] = field(default_factory=list)
    saved: Study | None = None
    data: dict[str, Any] | None = None
    parts: PartSet | None = None
    has_parts: bool = False

    def tables_in_use(self, use: Use) -> list[TableView]:
        return [view for view in self.tables if view.reading.use == use]

    @property
    def sheets(self) -> list[str]:
        """The names of the first file's sheets."""
        return [view.reading.sheet for view in self.tables if view.reading.sheet and not view.reading.file]

    @property
    def lacking_rates(self) -> list[str]:
        """The currencies of freight and one-off costs that could not be converted."""
        return sorted({code for view in self.tables for records in view.blocks for code in records.terms.lacking})

    @cached_property
    def draft(self) -> Study | None:
        """The study without the amounts that wait for a rate, or None while there are problems or open questions."""
        try:
            if self.log.blocked:
                return None
            return self.saved if self.data is None else parse_study(self.data)
        except InputError as error:
            self.log.problems += error.problems
            return None

    @property
    def study(self) -> Study | None:
        """The study, or None while there are problems, open questions or lacking rates."""
        return None if self.lacking_rates else self.draft

    def require(self) -> Study:
        """Return the study. Raises InputError with every problem and open question."""
        if self.has_parts:
            raise refusal("File", "it has many parts, price breaks or order lines. Open it on its own.")
        if (study := self.study) is None:
            raise self.error()
        return study

    def require_parts(self) -> PartSet:
        """Return the set of parts. Raises InputError with every problem and open question."""
        if not (self.has_parts or self.log.blocked):
            raise refusal("File", "it was read as suppliers of one part.", hint="Add --choose kind=bids.")
        if self.parts is None or self.lacking_rates:
            raise self.error()
        return self.parts

    def error(self) -> InputError:
        """Return the problems, the open questions and the missing rates as one error."""
        asked = [q.for_commands() for q in self.log.questions if q.answer is None and q.default in (None, "refuse")]
        rates = [
            problem for view in self.tables for records in view.blocks for problem in records.terms.rate_problems()
        ]
        return InputError(dict.fromkeys([*self.log.problems, *asked, *rates]))

    def remarks(self) -> list[Problem]:
        """Return what the user should know of a successful reading: the unanswered questions, and then the notes."""
        doubts = [question.for_commands() for question in self.log.questions if question.answer is None]
        return list(dict.fromkeys([*doubts, *self.log.notes]))

    @property
    def title(self) -> str:
        """The first sentence of a lone cell above the main table's header, if there is one."""
        view = self.tables[0] if self.tables else None
        for row in view.sheet.rows[: max(0, view.reading.header_row - 1)] if view and not view.reading.turned else ():
            texts = [text for text in map(text_of, row) if text]
            if len(texts) == 1 and 2 * sum(map(str.isalpha, texts[0])) >= len(texts[0]):
                return shorten(re.split(r"(?<=[a-z]{4})\. ", texts[0])[0], _TITLE_LENGTH, placeholder="")
        return ""

    @cached_property
    def summary(self) -> Summary:
        """What was understood. While a question is open, it counts the names in the rows, and has no spend."""
        if self.parts:
            return Summary(list(self.parts.sites), len(self.parts.parts), _spend(self.parts))
        if study := self.draft:
            return Summary([supplier.name for supplier in study.suppliers], 0, {})
        blocks = [records for view in self.tables_in_use("main") for records in view.blocks]
        names = dict.fromkeys(name for records in blocks for name in records.texts("name").values())
        return Summary(list(names), len({part for records in blocks for part in records.parts.values()}), {})


def _spend(parts: PartSet) -> dict[str, float]:
    """Return a year's purchases at today's shares, or else at the lowest price. Those with a rate are converted."""
    spend: dict[str, float] = defaultdict(float)
    own, rates = parts.settings.currency or "", parts.settings.exchange_rates
    for part in parts.parts.values():
        if part.last_ordered or not (demand := parts.yearly_demand(part)):
            continue
        offers = []  # of each: whether it lacks a rate, its price, its currency and its share
        for row in (row for row in parts.supplier_rows(part) if row.get("unit_price") and not row.get("excluded")):
            code = row.get("currency", own)
            rate = 1.0 if code == own else rates.get(code)
            offers.append(
                (not rate, row["unit_price"] * (rate or 1), own if rate else code, row.get("current_share", 0))
            )
        if offers and not any(share for *_, share in offers):
            offers = [(*min(offers)[:3], 1.0)]
        for _, price, code, share in offers:
            spend[code] += demand * share * price
    return dict(spend)


def _rounded(amount: float) -> str:
    return f"{amount / 1e6:,.1f} million" if amount >= 1e6 else f"{amount:,.0f}"
