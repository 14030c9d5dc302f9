"""Propose a reading for a whole file: which sheets are the main table, and which are joined to it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ...study import Study
from ...study.parts import PartSet
from ...study.problems import some
from ..building.sites import SUPPLIER_NUMBER
from ..choices import edited, one_of
from ..meanings import KINDS, NAMES, NONE, PLACES, SETTINGS
from ..names import SiteFinder, item_key, parts_by_key
from ..questions import ImportLog
from ..reading import TableReading, Use
from ..table_logs import TableLogs
from ..tables.cells import Worksheet
from ..vocabulary import has_word_starting
from .bills import find_bill, gives_margins, is_bill
from .break_blocks import with_break_blocks
from .choosing import best_table, wanted_sheets
from .columns import draft_of, take_names_for_parts
from .completing import complete, find_headings, find_months, find_years
from .draft import Draft, Header
from .finding import MOST_TURNED, find_table
from .kinds import are_orders, chosen_kind, holds_parts, settle_kind_of_parts, settle_ledger
from .part_columns import part_columns, part_meanings
from .site_terms import maker_column
from .supplier_blocks import supplier_blocks
from .values import with_senses

_HEAD_ROWS = 120
_JOINS_NOTHING = "lists none of the sites or parts by their name or number, so nothing was taken from it."
_OF_A_VENDOR = ("site_capacity", "capacity", "qualification_cost", "lead_time", "disruption_rate", "status")
_Sheets = Sequence[Sequence[Worksheet]]  # of each file


def propose(files: _Sheets, logs: TableLogs, base: Study | PartSet | None, *, many_parts: bool) -> list[TableReading]:
    """Return a reading of each sheet, the main ones first, with the user's choices applied.

    Args:
        files: The sheets of the first file, and of each that is merged into it.
        logs: It gives each table's choices, and gathers the questions.
        base: The study or set to which all the tables are joined, if none of them is the main one.
        many_parts: If true, the main table is never read as rival suppliers of one part.
    """
    proposal = _Proposal(files, logs)
    if base is None:
        proposal.add_main(many_parts)
    if isinstance(base, PartSet) or (base is None and proposal.drafts[0][2].kind in ("bids", "orders")):
        proposal.add_second_tables_of_parts(base)
    else:
        proposal.add_second_lists()
    return proposal.readings()


@dataclass
class _Proposal:
    files: _Sheets
    logs: TableLogs
    drafts: list[tuple[int, Use, Draft]] = field(default_factory=list)  # each with its file and its use

    def others(self) -> list[tuple[int, Worksheet]]:
        """Return the sheets that have no draft yet, each with its file."""
        taken = {(file, draft.table.sheet.name) for file, _, draft in self.drafts}
        every = ((file, sheet) for file, sheets in enumerate(self.files) for sheet in sheets)
        return [(file, sheet) for file, sheet in every if (file, sheet.name) not in taken and any(map(any, sheet.rows))]

    def use_of(self, file: int, sheet: Worksheet) -> str | None:
        """Return the use that the user gave a sheet."""
        choices = self.logs.second(file, sheet.name).choices
        if choices.get("sheet", sheet.name) != sheet.name:
            return NONE
        return one_of("use", choices["use"], ("main", "join", NONE)) if "use" in choices else None

    def add_main(self, many_parts: bool) -> None:
        log, sheets = self.logs.first(), self.files[0]
        kind, (best, *alike) = chosen_kind(log), _ranked_for_parts(wanted_sheets(sheets, log), log)
        tried = None if kind in ("suppliers", "vendors") else _parts_draft(best, log.scratch(), bare_names=True)
        if tried and (kind or many_parts or (not _lists_criteria(sheets, log) and holds_parts(tried, log))):
            log.adopt(tried.log)
            self.drafts.append((0, "main", replace(tried, log=replace(log, choices=tried.log.choices))))
        else:
            alike = []
            self.drafts.append((0, "main", main := draft_of(best_table(sheets, log), log, with_parts=False)))
            if tried:
                settle_ledger(main, tried)
        for file, sheet in self.others():
            if (self.use_of(file, sheet) or ("main" if any(sheet is each for each in alike) else None)) == "main":
                self._stack(file, sheet)

    def _stack(self, file: int, sheet: Worksheet) -> None:
        log, first = self.logs.stacked(file, sheet.name), self.drafts[0][2]
        text = f"it was read as more rows of “{first.table.sheet.name}”."
        options = {"main": "Read them as one", "join": "Join it as a second table", NONE: "Leave it out"}
        replace(log, prefix=log.table).ask("use", f"Sheet “{sheet.name}”", text, options, "main", rewrite=True)
        if first.has("part", "quantity", "price_break") or first.table.has_blocks:
            self.drafts.append((file, "main", _parts_draft(sheet, log, bare_names=True)))
        else:
            self.drafts.append((file, "main", draft_of(best_table([sheet], log), log, with_parts=False)))

    def add_second_lists(self) -> None:
        """Of each further file, merge the table that is most like a list; of the first, those that the user joins."""
        for _, _, draft in self.drafts:
            complete(draft)
        for file, sheets in enumerate(self.files):
            free = [sheet for own, sheet in self.others() if own == file]
            chosen = [sheet for sheet in free if self.use_of(file, sheet) == "join"]
            if not chosen and sheets and not any(own == file for own, _, _ in self.drafts):
                name = best_table(sheets, self.logs.of_file(file)).sheet.name
                chosen = [sheet for sheet in sheets if sheet.name == name]
            for sheet in chosen:
                log = self.logs.second(file, sheet.name)
                draft = draft_of(best_table([sheet], log), log, with_parts=False)
                draft.kind = "suppliers" if chosen_kind(log) == "suppliers" else "vendors"
                complete(draft)
                self.drafts.append((file, "join", draft))

    def add_second_tables_of_parts(self, base: PartSet | None) -> None:
        mains = [draft for _, _, draft in self.drafts]
        candidates = [
            (file, _parts_draft(sheet, self.logs.second(file, sheet.name).scratch(), bare_names=False))
            for file, sheet in self.others()
            if (self.use_of(file, sheet) or (NONE if sheet.hidden else "join")) == "join"
        ]
        headers = [(file, draft) for file, draft in candidates if _are_order_headers(draft, mains)]
        for file, draft in headers:
            self._join(file, draft, "order_headers")
            for main in mains:
                main.joined |= set(draft.meanings.values())
                if draft.has("name") and (name := main.fields.get("name")) and name.whose == "plant":
                    main.take("name")
        known = _Known(base)
        for main in mains:
            if any(draft.has("per_assembly") for _, draft in candidates):
                main.joined.add("product_demand")
            complete(main)
        for draft in [*mains, *(draft for _, draft in headers)]:
            known.add(draft)
        others = [entry for entry in candidates if not any(entry[1] is own for _, own in headers)]
        for _, draft in others:
            known.add_products(draft)
        idle = defaultdict(list)  # by file, the sheets that fit nothing
        for file, draft in others:
            sheet = draft.table.sheet
            if kind := known.kind_of(draft):
                self._join(file, draft, kind)
                known.add(draft)
            elif sheet.name:
                idle[file].append(sheet.name)
            else:
                self.logs.second(file, "").refuse(draft.table.place(), f"it {_JOINS_NOTHING}")
        for file, names in idle.items():
            place = f"Sheet{'s' if names[1:] else ''} {some(names, 12)}"
            self.logs.of_file(file).note(place, f"{'each' if names[1:] else 'it'} {_JOINS_NOTHING}")

    def _join(self, file: int, draft: Draft, kind: str) -> None:
        sheet = draft.table.sheet
        draft.kind = kind
        if kind == "bids":
            settle_kind_of_parts(draft)
        complete(draft)
        log = self.logs.second(file, sheet.name)
        log.adopt(draft.log)
        draft.log = replace(log, choices=draft.log.choices)
        if not file and self.drafts:
            text = f"it was joined to the main table as: {KINDS[draft.kind].label.lower()}."
            options = {"join": "Join it", NONE: "Leave it out"}
            replace(log, prefix=log.table).ask("use", draft.table.place(), text, options, "join", rewrite=True)
        self.drafts.append((file, "join", draft))

    def readings(self) -> list[TableReading]:
        readings: list[TableReading] = []
        for file, use, draft in self.drafts:
            log = self.logs.of(reading := draft.reading(file, use), is_first=not readings)
            readings.append(with_senses(edited(reading, log), draft.table, log))
        for file, sheet in self.others():
            if table := find_table(replace(sheet, rows=sheet.rows[:_HEAD_ROWS])):
                readings.append(Draft(table, ImportLog(), {}).reading(file, "none"))
        return readings


def _parts_draft(sheet: Worksheet, log: ImportLog, *, bare_names: bool) -> Draft:
    """Return the draft of a sheet, read as a table of parts."""
    table = supplier_blocks(sheet, log, bare_names=bare_names) or best_table([sheet], log)
    draft = draft_of(with_break_blocks(table, log), log, with_parts=True)
    take_names_for_parts(draft)
    find_headings(draft)
    find_years(draft)
    find_months(draft)
    find_bill(draft)
    if bare_names:
        settle_kind_of_parts(draft)
    return draft


def _ranked_for_parts(sheets: Sequence[Worksheet], log: ImportLog) -> list[Worksheet]:
    """Return the sheet that is most like a table of parts, and then any others with the very same headers."""
    ranked = []
    for sheet in sheets if len(sheets) > 1 else ():
        head, quiet = replace(sheet, rows=sheet.rows[:_HEAD_ROWS]), log.scratch()
        if table := supplier_blocks(head, quiet, bare_names=False) or find_table(head):
            own, fields = part_columns(table, quiet), {column.field for column in table.columns}
            is_named = bool(fields & {"name", "supplier_id"}) or "order" in own or table.has_blocks
            marks = ["part" in own, is_named, "unit_price" in fields or "value" in own, "quantity" in own and is_named]
            is_a_bill = "per_assembly" in own or has_word_starting("bill", sheet.name)  # its maker and cost are no bids
            header = sheet.rows[min(table.first_row - 1, len(sheet.rows)) - 1]  # a chosen first row may be past the end
            ranked.append(((not sheet.hidden, sum(marks) - 1.5 * is_a_bill, table.score), header, sheet))
    if not ranked:
        return list(sheets[:1])
    _, header, best = max(ranked, key=lambda entry: entry[0])
    return [best, *(sheet for _, own, sheet in ranked if own == header and sheet is not best and not sheet.hidden)]


def _lists_criteria(sheets: Sequence[Worksheet], log: ImportLog) -> bool:
    """Return True if price, lead time and so on run down the table, even if that column is headed "Item"."""
    if "part" in log.choices or any(len(sheet.rows) > MOST_TURNED for sheet in sheets):
        return False
    return best_table(sheets, log.scratch()).sheet.turned


def _are_order_headers(draft: Draft, mains: Sequence[Draft]) -> bool:
    if kind := chosen_kind(draft.log):
        return kind == "order_headers"
    return draft.has("order") and not draft.has("part") and any(main.has("order") for main in mains)


class _Known:
    """The parts and suppliers named so far, by which a further table is recognised."""

    def __init__(self, base: PartSet | None) -> None:
        self.parts, sites = ({*parts_by_key(base)}, base.sites.values()) if base else (set(), ())
        self.sites = {text for site in sites for text in (site.name, site.attributes.get(SUPPLIER_NUMBER)) if text}

        self.products = {*map(item_key, base.products)} if base else set()

    def add_products(self, draft: Draft) -> None:
        self.products.update(map(item_key, set(draft.table.texts(draft.fields.get("assembly")).values())))

    def add(self, draft: Draft) -> None:
        self.add_products(draft)
        self.sites.update(filter(None, [draft.constants.get("name"), *(c.supplier for c in draft.table.columns)]))
        for column in draft.table.columns:
            if draft.meanings.get(column.index) in ("name", "supplier_id"):
                self.sites.update(draft.table.texts(column).values())
            elif draft.meanings.get(column.index) in ("part", "description"):
                self.parts.update(map(item_key, set(draft.table.texts(column).values())))

    def kind_of(self, draft: Draft) -> str | None:
        """Return what a second table adds, or None. The column that it is joined by gets its meaning."""
        self._choose_key(draft)
        if kind := chosen_kind(draft.log):
            return kind
        if are_orders(draft):
            return None
        names_suppliers = any(column.supplier or column.whose == "supplier" for column in draft.table.columns)
        if draft.has("part") and names_suppliers and draft.has("unit_price"):
            return "bids"
        if kind := self._kind_behind_the_parts(draft):
            return kind
        keys = ["part", "description"]
        if draft.has("part") and self._joins(draft, keys, self.parts, lambda text: item_key(text) in self.parts):
            name = draft.fields.get("name")
            if name and name.recognised and not name.recognised.whose and not draft.has("description"):
                draft.give(name, "description")
            return "items"
        if (which := draft.log.asked("name")) and which.open:
            return "vendors"  # the answer will show whether it names any site
        named = [meaning for meaning in NAMES if draft.has(meaning)]
        if draft.has("rebate_rate") and len(named) == 1 and not draft.has(*PLACES, *_OF_A_VENDOR):
            return "rebates"
        finder = SiteFinder(self.sites, ImportLog())
        numbers = {site for site in self.sites if any(map(str.isdigit, site))}
        keys = ["supplier_id", "name", "parent_company"]
        return "vendors" if self._joins(draft, keys, numbers, lambda text: bool(finder.candidates(text))) else None

    def _choose_key(self, draft: Draft) -> None:
        """Of several columns of part numbers, take the one that names most of the known parts and products."""
        if not (now := draft.fields.get("part")) or now.index in draft.settled:
            return
        known = self.parts | self.products
        others = [column for column in draft.unused() if "part" in part_meanings(column.words)]
        best = max([now, *others], key=lambda column: len(known & {*map(item_key, draft.table.texts(column).values())}))
        draft.take("part")
        draft.give(best, "part")

    def _kind_behind_the_parts(self, draft: Draft) -> str | None:
        """Return "bill", "products" or "makers" for a table of one of these kinds."""
        fields, maker = draft.fields, maker_column(draft)
        if not draft.has("per_assembly", "level"):
            key = next((column for column in draft.table.columns if self._names_products(draft, column)), None)
            if key and draft.lacks("assembly", "part", "name"):
                draft.give(key, "assembly")
            if key or gives_margins(draft):
                return "products"
        if is_bill(draft):
            return "bill"
        if not maker or draft.has(*SETTINGS):
            return None
        places = [column.index for meaning, column in fields.items() if meaning in PLACES]
        is_master = fields.get("name", maker) != maker and not draft.has("part")
        if is_master and (draft.has(*_OF_A_VENDOR[:4]) or min(places, default=maker.index) < maker.index):
            return None  # its places and figures are the supplier's
        names = {*map(item_key, draft.table.texts(maker).values())}
        is_only_name = fields.get("name") == maker and not draft.has("part")
        return None if is_only_name and names & {*map(item_key, self.sites)} else "makers"

    def _names_products(self, draft: Draft, column: Header) -> bool:
        if not self.products or draft.meanings.get(column.index, "part") not in ("part", "name"):
            return False
        names = {*map(item_key, draft.table.texts(column).values())}
        is_unique = len(names) > 0.9 * len(draft.table.rows)
        return is_unique and 2 * len(names & self.products - self.parts) > len(names)

    @staticmethod
    def _joins(draft: Draft, meanings: list[str], codes: set[str], is_known: Callable[[str], bool]) -> bool:
        """Return True if a column with one of the `meanings` names something known.

        Failing that, a column without repeats that holds half of the known `codes` gets the first meaning.
        """

        def matches(column: Header) -> int:
            return sum(map(is_known, set(draft.table.texts(column).values())))

        if any(matches(column) for meaning, column in draft.fields.items() if meaning in meanings):
            return True
        unique = [
            c for c in draft.table.columns if len(set(draft.table.texts(c).values())) > 0.9 * len(draft.table.rows)
        ]
        key = max((column for column in unique if column.index not in draft.settled), key=matches, default=None)
        if not (key and codes and 2 * matches(key) >= len(codes)):
            return False
        draft.take(meanings[0])
        draft.give(key, meanings[0])
        return True
