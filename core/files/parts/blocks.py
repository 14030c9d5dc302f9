"""Sheets that repeat a block of columns, for each supplier or each price break. Each block becomes a table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import islice

from ...places.spelling import words
from ...study.problems import some
from ..questions import ImportLog
from ..suppliers.columns import FIELDS, PLACE_FIELDS, SETTINGS
from ..suppliers.headers import HINT, Recognised, recognise, unit_of
from ..tables.cells import Cell, Sheet, text_of
from ..tables.numbers import is_missing, written
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of
from .columns import heads_parts, listed, meanings_of

TODAYS_SUPPLIER = "today's supplier"  # stands for the field of a column that names it
OF_TODAY = ("incumbent", "primary")
_SEARCHED_ROWS = 40
_NAMES = ("name", "supplier_id")
_SEPARATORS = " -–—_:/|,.\n()[]@"
_BREAK = re.compile(r"(?<![\w.,/])(\d[\d.,' ]*\d|\d)\s*([kK]\b)?(\s*[-–]\s*\d[\d.,' ]*[kK]?|\s*\+)?")


@dataclass
class _Block:
    columns: list[Column] = field(default_factory=list)
    facts: dict[str, Cell] = field(default_factory=dict)  # by header: what holds for all its rows

    def has(self, *fields: str) -> bool:
        found = [column.recognised for column in self.columns] + [recognise(label) for label in self.facts]
        return any(each and each.field in fields for each in found)


def supplier_blocks(sheet: Sheet, log: ImportLog, *, bare_names: bool) -> list[Table]:
    """Empty unless parts run down the sheet and suppliers across. With `bare_names`, a name alone may head prices."""
    texts = {n: [*map(text_of, row)] for n, row in enumerate(islice(sheet.rows, _SEARCHED_ROWS), 1)}
    if (start := _part_header(texts, log)) is None:
        return []
    first, part = start
    width = max(map(len, sheet.rows))
    texts = {number: row + [""] * (width - len(row)) for number, row in texts.items()}
    labels, last, end = texts[first], first, first
    while _goes_on(below := texts.get(end + 1, []), part, labels[part]) and end < first + 2:
        end += 1
        if all(not _field(text) and not unit_in(text[:60]).unknown for text in below if text != labels[part]):
            labels = [
                f"{label} ({unit.strip('()[]')})" if label and unit else label
                for label, unit in zip(labels, below, strict=True)
            ]
        else:
            labels, last = [lower or upper for upper, lower in zip(labels, below, strict=True)], end
    body = {n: row for n, row in enumerate(sheet.rows, 1) if n > end and any(cell != "" for cell in row)}
    above = [texts[n] for n in range(last - 1, 0, -1)]
    ways = [*(_under(upper, labels) for upper in above[:4] if not _fact(upper)), _within(labels), _repeated(labels)]
    ways += [_bare(labels, body)] if bare_names else []
    for way in ways:
        shared, blocks = _sorted(way, labels)
        if len(blocks) > 1 and not any(_field(c.label) in _NAMES and not meanings_of(c.label) for c in shared):
            break
    else:
        return []
    _add_facts(blocks, above, body, part)
    if way is ways[-1] and bare_names:
        log.note(
            (sheet.name and f"Sheet “{sheet.name}”") or "The table",
            f"{some(list(blocks))} were taken for suppliers, and their columns for unit prices.",
        )
    return _tables(Table(sheet, last, width, shared, body, 0), list(blocks.values()))


def break_blocks(table: Table) -> list[Table]:
    """Empty unless several columns each give the price from some quantity on, such as "Price 1,000+"."""
    if pairs := _quantities_and_prices(table):
        used = {column.index for block in pairs for column in block.columns}
        return _tables(replace(table, columns=[c for c in table.columns if c.index not in used]), pairs)
    blocks = []
    for column in table.columns:
        found = _BREAK.search(column.label)
        if not found or re.search(r"(/|\b(per|pro|je|par|por))\s*$", column.label[: found.start()], re.IGNORECASE):
            continue
        rest = re.sub(r"(?i)\b(at|from|ab|qty|for)\b|[@≥>=]", " ", column.label.replace(found[0], " "))
        rest = re.sub(r"\(\s*\)", "", rest).strip(" -:")
        if column.recognised and column.recognised.field == "unit_price":  # after a supplier's name, perhaps
            tails = (rest.split(maxsplit=count)[-1] for count in range(len(rest.split())))
            rest = next((tail for tail in tails if _field(tail) == "unit_price"), rest)
        label = rest if _field(rest) == "unit_price" else f"Price {rest}" if not unit_in(rest).unknown else ""
        quantity = float(re.sub(r"\D", "", found[1])) * (1000 if found[2] else 1)
        if label and (found[3] or not re.fullmatch(r"(19|20)\d\d", found[1]) or quantity == 2000):
            blocks.append(_Block([replace(column, recognised=recognise(label))], {"Price break": quantity}))
    quantities = [float(block.facts["Price break"]) for block in blocks]
    if len(set(quantities)) < 2 or max(quantities) < 10:
        return []
    used = {block.columns[0].index for block in blocks}
    shared = [
        c for c in table.columns if c.index not in used and not (c.recognised and c.recognised.field == "unit_price")
    ]
    return _tables(replace(table, columns=shared), blocks)


def _quantities_and_prices(table: Table) -> list[_Block]:
    """Numbered pairs of columns, such as "Qty 1", "Price 1", "Qty 2", "Price 2"."""
    numbered: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in table.columns:
        if found := re.fullmatch(r"(\D+?)[ _#]*(\d)(\D*)", column.label):
            rest = found[1] + found[3]
            if meanings_of(rest).keys() & {"quantity", "price_break"} or _field(rest) == "minimum_order":
                numbered[found[2]]["from"] = Column(column.index, f"Price break ({column.label})", None, "")
            elif _field(rest) == "unit_price":
                numbered[found[2]]["price"] = replace(column, recognised=recognise(rest))
    pairs = [_Block(list(pair.values())) for pair in numbered.values() if len(pair) == 2]
    return pairs if len(pairs) > 1 else []


def todays_column(table: Table) -> Column | None:
    return next((c for c in table.columns if c.recognised and c.recognised.field == TODAYS_SUPPLIER), None)


_Way = dict[int, tuple[str, str]]  # by column: whose it is, and what it holds


def _part_header(texts: dict[int, list[str]], log: ImportLog) -> tuple[int, int] | None:
    """The row and column of the header over the parts."""
    for number, row in texts.items():
        for index, text in enumerate(row):
            named = text == log.choices["part"] if "part" in log.choices else heads_parts(text)
            if text and named and sum(map(bool, row)) > 1:
                return number, index
        if len({*map(_field, row)} - {""}) > 2 and "name" in map(_field, row):  # the header of a list of suppliers
            break
    return None


def _goes_on(row: list[str], part: int, header: str) -> bool:
    """Whether a row under the header belongs to it: it names no part and has no figure."""
    has_figure = any(written(text) and not unit_in(text[:60]).per for text in row if text)
    return sum(map(bool, row)) > 1 and row[part] in ("", header) and not has_figure


def _field(text: str) -> str:
    found = recognise(text)
    return found.field if found and found.strength > HINT else ""


def _is_shared(label: str) -> bool:
    own = meanings_of(label).keys() - {"value", "price_break", "site_capacity"}
    return bool(own) or _field(label) in SETTINGS or _field(label) in OF_TODAY


def _under(upper: list[str], labels: list[str]) -> _Way:
    """Suppliers over fields, or fields over suppliers. An upper cell spans the empty ones to its right."""
    way, group = {}, ""
    for index, (top, label) in enumerate(zip(_at_their_starts(upper, labels), labels, strict=True)):
        group = top or group
        if group and label and not _is_shared(label):
            over_names = FIELDS[_field(group)].numeric if _field(group) else False
            label = f"Price @ {label}" if _BREAK.fullmatch(label) and not _field(group) else label
            way[index] = (label, group) if over_names and not _field(label) else (group, label)
    return way


def _at_their_starts(upper: list[str], labels: list[str]) -> list[str]:
    """A name may stand over any column of its block, which ends where a header comes again."""
    runs: list[list[int]] = [[]]
    for index, label in enumerate(labels):
        if labels.count(label) > 1 and label:
            runs += [[]] * (label in [labels[earlier] for earlier in runs[-1]])
            runs[-1].append(index)
    names = [[upper[index] for index in run if upper[index]] for run in runs]
    if any(len(found) != 1 for found in names):
        return upper
    moved = {index: name if index == run[0] else "" for run, (name,) in zip(runs, names, strict=True) for index in run}
    return [moved.get(index, text) for index, text in enumerate(upper)]


def _within(labels: list[str]) -> _Way:
    """Such as "Alder price", "Lead time (Birch)" or "Supplier 2"."""
    way = {}
    for index, label in enumerate(labels):
        cuts = [found.start() for found in re.finditer(rf"[{re.escape(_SEPARATORS)}]+|(?<=[a-z])(?=\d+$)", label[:120])]
        pairs = [pair for cut in cuts for pair in ((label[:cut], label[cut:]), (label[cut:], label[:cut]))]
        fitting = [pair for whose, what in pairs if (pair := _owner_and_field(whose, what))]
        if fitting and not _is_shared(label):
            way[index] = min(fitting, key=lambda pair: (_field(pair[0]) == "unit_price", len(pair[0])))
    return way


def _owner_and_field(whose: str, what: str) -> tuple[str, str] | None:
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", whose)
    units = [text for text in bracketed if not unit_in(text).unknown]
    for unit in units:
        whose = whose.replace(unit, "")
    whose, what = whose.strip(_SEPARATORS), " ".join([what.strip(_SEPARATORS[:-5]), *(f"({unit})" for unit in units)])
    found = recognise(what)
    sure = found and (found.strength > HINT or (whose.isdigit() and found.field == "unit_price" and not found.unit))
    if not (whose and found and sure) or unit_in(found.unit).unknown or unit_in(found.unit).count:
        return None
    is_mark = len(whose) == 1 or (whose.isdigit() and len(whose) < 3)
    return (whose, what) if is_mark or unit_in(whose).unknown or key_of(whose) in listed("current") else None


def _repeated(labels: list[str]) -> _Way:
    """The same headers again and again, each time from a column of names."""
    way, count = {}, 0
    for index, label in enumerate(labels):
        count += _field(label) == "name"
        if count and label and not _is_shared(label):
            way[index] = str(count), label
    return way


def _bare(labels: list[str], body: dict[int, list[Cell]]) -> _Way:
    """Only beside a sure header of parts, and where nothing else names or places a supplier."""
    labels = ["" if _is_summary(label) else label for label in labels]
    known = {found.field for label in labels if not meanings_of(label) and (found := recognise(label))}
    parts = any("part" in meanings_of(label) and key_of(label) not in listed("vague") for label in labels)
    if known & {"unit_price", *PLACE_FIELDS} or not (parts or known & set(SETTINGS)) or any(map(str.isdigit, labels)):
        return {}
    way = {}
    for index, label in enumerate(labels):
        cells = [
            row[index] for row in islice(body.values(), 200) if index < len(row) and not is_missing(text_of(row[index]))
        ]
        other = meanings_of(label) or (_field(label) and _field(label) not in _NAMES)
        if label and not other and 2 * sum(written(cell) is not None for cell in cells) > len(cells):
            unit = unit_of(label) if not unit_in(unit_of(label)).unknown else ""
            name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", "", label) if unit else label
            way[index] = name, f"Unit price ({unit.upper()})" if unit else "Unit price"
    return way


def _is_summary(label: str) -> bool:
    """Such as "Best price" or "Target cost"."""
    keys = [key_of(word) for word in words(label)]
    rest = " ".join(word for word, key in zip(words(label), keys, strict=True) if key not in listed("no_supplier"))
    return not listed("no_supplier").isdisjoint(keys) and recognise(rest) is not None and _field(label) not in SETTINGS


def _sorted(way: _Way, labels: list[str]) -> tuple[list[Column], dict[str, _Block]]:
    """The columns that all suppliers share, and each supplier's block. Today's supplier comes first."""
    blocks: dict[str, _Block] = defaultdict(_Block)
    for index, (whose, what) in way.items():
        label = labels[index] if whose in labels[index] and what[:4] in labels[index] else f"{whose} {what}"
        blocks[whose].columns.append(Column(index, " ".join(label.split()), recognise(what), unit_of(what)))
    blocks = {whose: block for whose, block in blocks.items() if block.has("unit_price")}
    taken = {column.index for block in blocks.values() for column in block.columns}
    shared = [
        Column(i, text, recognise(text), unit_of(text)) for i, text in enumerate(labels) if text and i not in taken
    ]
    today = next((c for c in shared if c.recognised and c.recognised.field in OF_TODAY), None)
    suppliers: dict[str, _Block] = {}
    for whose, block in blocks.items():
        if key_of(whose) in listed("current") and today:
            block.columns.append(replace(today, recognised=recognise("Supplier")))
            suppliers = {whose: block} | suppliers
        elif key_of(whose) not in listed("no_supplier") | listed("current"):
            label, colon, name = whose.partition(":")
            block.facts = {} if block.has(*_NAMES) else {"Supplier": name.strip() if colon and _field(label) else whose}
            suppliers[whose] = block
    return [replace(c, recognised=Recognised(TODAYS_SUPPLIER, HINT)) if c is today else c for c in shared], suppliers


def _fact(row: list[str]) -> str:
    """The label of a row that gives one field for each supplier, such as "Country"."""
    label = next(filter(None, row), "")
    is_fact = len(label) > 2 and _field(label) not in ("", "unit_price", *_NAMES, *SETTINGS) and sum(map(bool, row)) > 1
    return label if is_fact and not any(_field(text) for text in row[row.index(label) + 1 :] if len(text) > 3) else ""


def _add_facts(blocks: dict[str, _Block], above: list[list[str]], body: dict[int, list[Cell]], part: int) -> None:
    """From the rows above the header, and from those among the parts that name a field instead."""
    rows: list[list[Cell]] = [list(row) for row in above]
    for number in [*islice(body, 8), *islice(reversed(body), 12)]:
        if number in body and part < len(body[number]) and _fact([*map(text_of, body[number][part:])]):
            rows.append(body.pop(number))
    for row in rows:
        if label := _fact([*map(text_of, row)]):
            for block in blocks.values():
                cells = (row[c.index] for c in block.columns if c.index < len(row) and row[c.index] not in ("", label))
                block.facts[label] = next(cells, "")


def _tables(whole: Table, blocks: list[_Block]) -> list[Table]:
    """The facts become further columns. Cells keep their addresses, so a message can name them."""
    width = max((len(row) for row in whole.rows.values()), default=0)
    width = max(width, whole.header_width)
    extra = [cell for block in blocks for cell in block.facts.values()]
    rows = {
        number: row + [""] * (width - len(row)) + (extra if len(row) - row.count("") > 1 else [""] * len(extra))
        for number, row in whole.rows.items()
    }
    tables, indexes = [], iter(range(width, width + len(extra)))
    for block in blocks:
        facts = [Column(next(indexes), label, recognise(label), unit_of(label)) for label in block.facts]
        own = {c.recognised.field for c in (*block.columns, *facts) if c.recognised}
        shared = [c for c in whole.columns if _is_shared(c.label) or not (c.recognised and c.recognised.field in own)]
        columns = [c for c in (*shared, *block.columns, *facts) if any(text_of(row[c.index]) for row in rows.values())]
        tables.append(replace(whole, header_width=width + len(extra), columns=columns, rows=rows))
    return tables
