"""From a file with many parts, and its second tables, to a set of parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...study import InputError, Problem, limits, refusal
from ...study.parts import PartSet
from ...study.parts import edits as part_edits
from ...study.problems import BY_COMMAND
from ..choices import check_choices
from ..questions import ImportLog
from ..reading import is_saved_set
from ..studies.json_text import is_json
from ..studies.workbook import is_study
from ..suppliers.merging import terms_for
from ..suppliers.terms import TOLD, Terms
from ..tables.cells import Sheet
from ..tables.decoding import decoded
from ..tables.sheets import text_sheet
from ..workbooks.opening import is_workbook, workbook_sheets
from .columns import part_columns
from .gathering import Gathering
from .joining import with_items, with_order_headers, with_quotes, with_vendors
from .late_deliveries import COVER_DAYS, LATE_DELIVERIES, cover_days, late_deliveries
from .saved_sets import saved_set
from .shapes import Layout, are_orders, main_sheets

OF_SECOND = "merge:"
_OF_STOCK = ("stock", "stock_weeks")
File = tuple[str, bytes]  # its name and content


@dataclass
class PartsReading:
    """`parts` is None while there are problems or open questions, and lacks the amounts that wait for a rate."""

    log: ImportLog
    parts: PartSet | None = None
    terms: list[Terms] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # as in Gathering
    columns: dict[str, str] = field(default_factory=dict)

    @property
    def lacking_rates(self) -> list[str]:
        return sorted({code for terms in self.terms for code in terms.lacking})

    def require(self) -> PartSet:
        if self.parts is not None and not self.lacking_rates:
            return self.parts
        asked = [q.for_commands() for q in self.log.questions if q.answer is None and q.default in (None, "refuse")]
        rates = [problem for terms in self.terms for problem in terms.rate_problems()]
        raise InputError(dict.fromkeys([*self.log.problems, *asked, *rates]))


def read_parts(
    file: File, choices: Mapping[str, str], settings: Mapping[str, Any] | None = None, second: Sequence[File] = ()
) -> PartsReading:
    """Other sheets of a workbook, and the `second` files, are joined. Their choices begin with "merge:"."""
    reading = PartsReading(ImportLog({key: str(value) for key, value in choices.items()}))
    try:
        check_choices({key.removeprefix(OF_SECOND): value for key, value in choices.items()})
        reading.parts = _read(file, second, settings or {}, reading)
    except InputError as error:
        reading.log.problems += error.problems
    return _with_remarks(reading)


def join(parts: PartSet, file: File, choices: Mapping[str, str]) -> PartsReading:
    """A set that is open already, with a second table."""
    reading = PartsReading(ImportLog(dict(choices)))
    try:
        for sheet in _sheets(file, reading.log):
            parts = _joined(parts, sheet, file[0], reading) or parts
        reading.parts = parts
    except InputError as error:
        reading.log.problems += error.problems
    return _with_remarks(reading)


def _sheets(file: File, log: ImportLog) -> list[Sheet]:
    name, content = file
    if len(content) > limits.FILE_BYTES:
        raise refusal(
            f"File “{name}”", f"it is past the limit of {limits.FILE_BYTES >> 20} MB. Export fewer columns or years."
        )
    if is_workbook(content):
        if not is_study(sheets := workbook_sheets(content)):
            return sheets
    elif not is_json(text := decoded(content, log)):
        return [text_sheet(text)]
    raise refusal(f"File “{name}”", "it is one study, not a table of parts. Solve it as it is, without --part.")


def _read(file: File, second: Sequence[File], settings: Mapping[str, Any], reading: PartsReading) -> PartSet | None:
    log, told = (
        reading.log,
        {"period": "week"} | {key: value for key, value in settings.items() if key in TOLD and value},
    )
    others: list[tuple[Sheet, str]] = []
    for each in second:
        others += [(sheet, each[0]) for sheet in _sheets(each, _second_log(log))]
    gathering = Gathering(Path(file[0]).stem.encode(errors="replace").decode().strip()[:100] or "Parts", log, told)
    reading.terms, reading.labels, reading.columns = gathering.terms, gathering.labels, gathering.columns
    if is_saved_set(file[1]):
        parts: PartSet | None = saved_set(file[1])
    else:
        sheets = _sheets(file, log)
        main = main_sheets(sheets, log)
        others += [(sheet, "") for sheet in sheets if sheet not in main and sheet.rows and not sheet.hidden]
        if main[1:]:
            log.note(
                "Sheets",
                f"{len(main)} with the same headers were read as one.{BY_COMMAND}pick one with --choose sheet=NAME.",
            )
        for sheet in main:
            gathering.add(_with_headers(Layout.of(sheet, log), others, log))
        parts = gathering.parts()
    if parts is None:
        return None
    sites = list(parts.sites)
    for sheet, source in others:
        parts = _joined(parts, sheet, source, reading) or parts
    stocked = part_edits.change_settings(parts, {key: settings[key] for key in _OF_STOCK if key in settings})
    names = dict(zip(sites, parts.sites, strict=False))  # a vendor master may have renamed some
    late = late_deliveries(gathering.lines, cover_days(stocked)) if gathering.lines else {}
    estimates = {names[site]: {"late": found} for site, found in late.items()}
    return _offered(part_edits.change_sites(parts, estimates), log) if late else parts


def _with_headers(layout: Layout, others: list[tuple[Sheet, str]], log: ImportLog) -> Layout:
    """Takes a table with a row for each order, if there is one, out of the others."""
    if layout.tables[1:] or "order" not in part_columns(layout.tables[0], ImportLog(log.choices)):
        return layout
    for entry in [entry for entry in others if any(entry[0].rows)]:
        table = Layout.of(entry[0], ImportLog(), bare_names=False).tables[0]
        if lines := with_order_headers(layout.tables[0], table, log):
            others.remove(entry)
            return replace(layout, tables=[lines])
    return layout


def _second_log(log: ImportLog) -> ImportLog:
    return ImportLog(
        {key.removeprefix(OF_SECOND): value for key, value in log.choices.items() if key.startswith(OF_SECOND)}
    )


def _joined(parts: PartSet, sheet: Sheet, source: str, reading: PartsReading) -> PartSet | None:
    """`source` names a second file. A sheet of the first file, or of a second workbook, may be about anything."""
    log, told, found = _second_log(reading.log), terms_for(parts.site_study), None
    if any(map(any, sheet.rows)) and log.choices.get("sheet", sheet.name) == sheet.name:
        layout = Layout.of(sheet, log, bare_names=False)
        table = layout.tables[0]
        own = part_columns(table, ImportLog(log.choices))
        fields = {column.recognised.field for column in table.columns if column.recognised}
        named = any(c.recognised and c.recognised.whose == "supplier" for c in table.columns) or layout.wide
        if "part" in own and named and "unit_price" in fields and not are_orders(own):
            gathering = Gathering(parts.name, log, told)
            gathering.add(layout)
            reading.terms += gathering.terms
            found = with_quotes(parts, more, log) if (more := gathering.parts()) else parts
        elif not are_orders(own):
            found = with_items(parts, table, log, told) or with_vendors(parts, table, log, told)
    place = ", ".join(filter(None, [source and f"File “{source}”", sheet.name and f"Sheet “{sheet.name}”"]))
    if found is None:
        text = "it lists none of the sites or parts by their name or number, so nothing was taken from it."
        (reading.log.note if sheet.name else reading.log.refuse)(place, text)
        return None

    def named_by(problem: Problem) -> Problem:
        return replace(problem, place=f"File “{source}”, {problem.place}") if source else problem

    reading.log.notes += map(named_by, log.notes)
    reading.log.problems += map(named_by, log.problems)
    reading.log.questions += [replace(question, key=OF_SECOND + question.key) for question in log.questions]
    return found


def _offered(parts: PartSet, log: ImportLog) -> PartSet:
    """With the estimates from late deliveries, if the user takes them."""
    count = sum(estimate.incidents for estimate in parts.late.values())
    worst = max(parts.late, key=lambda site: parts.late[site].rate)
    text = (
        f"{'once' if count == 1 else f'{count:,} times'} a site was later than stock would cover "
        f"({COVER_DAYS:g} days, where no stock is given). That gives an estimate of each site's disruption rate and "
        f"recovery time, the highest being “{worst}” with {parts.late[worst]}."
    )
    options = {"offer": "Keep the assumed rates", "use": "Use the estimates"}
    used = log.ask("late_deliveries", LATE_DELIVERIES, f"{text} They are not used.", options, "offer") == "use"
    if used:
        log.note(LATE_DELIVERIES, text)
    return part_edits.with_estimates(parts, used)


def _with_remarks(reading: PartsReading) -> PartsReading:
    log = reading.log
    if log.blocked or reading.parts is None:
        return replace(reading, parts=None)
    offers = [question.for_commands() for question in log.questions if question.answer is None]
    notes = tuple(dict.fromkeys([*reading.parts.notes, *offers, *log.notes]))
    return replace(reading, parts=replace(reading.parts, notes=notes))
