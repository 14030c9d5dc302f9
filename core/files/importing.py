"""The entry point for the dashboard, the commands and `load`: propose a reading, apply it, and check the result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..study import InputError, Study, refusal
from ..study.parts import PartSet
from ..study.parts.margins import product_warnings
from .choices import NEEDS_A_PROPOSAL, bare_key, check_choices
from .outcome import Outcome
from .questions import ImportLog
from .reading import OF_THE_TEXT, Reading, TableReading
from .source import Given, Source
from .table_logs import TableLogs
from .table_view import TableView

Choices = Mapping[str, str]
Settings = Mapping[str, Any]
# The defaults of these questions describe a file's format, and so are saved with its reading.
_OF_THE_FORMAT = (
    *("decimal:", "scale:", "time:", "factor:", "word:", "sign:", "dates", "discounts"),
    *("volumes", "capacity_for", "breaks_per", "same_number", "uncoded"),
)
_ONLY_IF_ASKED = ("time:", "word:", "sign:")


def read(content: bytes, file_name: str, choices: Choices | None = None, settings: Settings | None = None) -> Outcome:
    """Read one file from its bytes, as `read_sources` does."""
    return read_sources([Source(file_name, content)], choices, settings)


def read_file(path: Given, choices: Choices | None = None, settings: Settings | None = None) -> Outcome:
    """Read one file or DataFrame, as `read_sources` does. Raises InputError if the file cannot be opened."""
    return read_sources([Source.of(path)], choices, settings)


def read_sources(
    sources: Sequence[Source],
    choices: Choices | None = None,
    settings: Settings | None = None,
    *,
    saved: Reading | None = None,
    base: Study | PartSet | None = None,
    many_parts: bool = False,
) -> Outcome:
    """Read a file, with any that are merged into it. Bad input raises nothing: it is in the outcome's log.

    Args:
        sources: The file, and then the second files.
        choices: Answers and edits, by the keys in choices.py. Of two that clash, the later holds.
        settings: Figures are converted to the period, currency and exchange rates among these, if any.
        saved: A reading to apply instead of proposing one. A choice of another table or kind sets it aside.
        base: An open study or set, to which all the sources are joined.
        many_parts: If true, the table is never read as rival suppliers of one part.
    """
    outcome = Outcome(ImportLog({key: str(value) for key, value in (choices or {}).items()}))
    try:
        check_choices(outcome.log.choices)
        if saved and any(bare_key(key) in NEEDS_A_PROPOSAL for key in outcome.log.choices):
            outcome.log.note("Reading", "the saved one was set aside, since a choice changes what the table is.")
            saved = None
        _read(outcome, sources, settings or {}, saved, base, many_parts)
    except InputError as error:
        outcome.log.problems += error.problems
    if outcome.reading:
        outcome.reading = outcome.reading.model_copy(update={"tables": [_with_defaults(v) for v in outcome.tables]})
    if outcome.parts and outcome.log.blocked:
        outcome.parts = None
    elif outcome.parts and outcome.tables:
        of_today = product_warnings(outcome.parts)  # they are worked out afresh after each edit, so they are not kept
        notes = [*outcome.parts.notes, *(note for note in outcome.remarks() if note not in of_today)]
        outcome.parts = replace(outcome.parts, notes=tuple(dict.fromkeys(notes)))
    return outcome


def _read(
    outcome: Outcome, sources: Sequence[Source], settings: Settings, saved: Reading | None,
    base: Study | PartSet | None, many_parts: bool,
) -> None:  # fmt: skip
    log = outcome.log
    if saved:
        log.choices = {**saved.text_choices, **log.choices}
    logs = TableLogs(log, [source.name for source in sources], has_main=base is None)
    first = sources[0].sheets(logs.first()) if base else sources[0].parse(logs.first())
    if not isinstance(first, list):
        base, first = first, []
    if isinstance(base, Study):
        if many_parts:
            raise refusal(
                f"File “{sources[0].name}”",
                "it is one study, not a table of parts. Use the command “solve”, without --part.",
            )
        outcome.saved = base
    elif base:
        outcome.has_parts, outcome.parts = True, base
    files = [first, *(source.sheets(logs.of_file(file)) for file, source in enumerate(sources) if file)]
    if not any(files):
        return
    for source, sheets in zip(sources[1:], files[1:], strict=True):
        if not any(sheet.too_far or any(map(any, sheet.rows)) for sheet in sheets):
            raise refusal(f"File “{source.name}”", "there is nothing in it to read. Export it again, or leave it out.")
    from .applying.apply import apply_reading  # a saved study is solved in less time than these take to load
    from .proposing.proposal import propose
    from .reuse import refitted

    logs = replace(logs, sheets=sum(map(len, files)) + (0 if first else 1))
    content = " ".join(source.digest for source in sources)
    tables = refitted(saved, files, content, logs) if saved else propose(files, logs, base, many_parts=many_parts)
    encoding, separator = (logs.first().choices.get(key, "") for key in OF_THE_TEXT)
    outcome.reading = Reading(content=content, encoding=encoding, separator=separator, tables=tables)
    for position, table in enumerate(tables):
        own = logs.of(table, is_first=not position)
        sheet = next(sheet for sheet in files[table.file] if sheet.name == table.sheet)
        outcome.tables.append(TableView(table, sheet, own.table, replace(own, choices=table.answers)))
    outcome.has_parts |= tables[0].use == "main" and tables[0].kind in ("bids", "orders")
    if log.problems or any(
        question.open and bare_key(question.key) in ("name", "constant:name", "places_of", "latitude", "longitude")
        for question in log.questions
    ):
        return  # all else depends on the answer
    apply_reading(outcome, sources[0].stem, settings, base)
    for key in logs.first().choices if not (log.blocked or saved) else ():
        if key.startswith(_ONLY_IF_ASKED) and not log.asked(key):
            log.note(f"Choice “{key}”", "it has no effect, since the file leaves no such question open.")


def _with_defaults(view: TableView) -> TableReading:
    """Return the view's reading with the defaults that were used for its format as its answers."""
    asked = {
        question.key.removeprefix(view.log.prefix): question
        for question in view.log.questions
        if question.key.startswith(view.log.prefix)
    }
    defaults = {
        key: q.default for key, q in asked.items() if view.blocks and q.default and key.startswith(_OF_THE_FORMAT)
    }
    return view.reading.model_copy(update={"answers": defaults | view.reading.answers})
