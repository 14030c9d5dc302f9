"""The inputs that edit a reading: for a table as a whole, for one column and for one row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from core.files.choices import OF_SECOND
from core.files.meanings import KINDS, MEANINGS, NONE
from core.files.reading import Column
from core.files.table_view import Distinct, TableView
from core.files.tables.cells import letters, text_of
from core.files.tables.sheets import SEPARATORS

_MOST_VALUES = 60
_MOST_USED = 9  # a kind of table lists its commonest meanings first
_MEANING_LABELS = {NONE: "Not used", "name": "Supplier"}
_USES = {"main": "Read", "join": "Joined", NONE: "Not used"}
_YES_NO = {"no": "No", "yes": "Yes"}
_HEADINGS = {NONE: "Nothing", "part": "The part", "name": "The supplier", "assembly": "The product"}
_OF_THE_PRODUCT = {"assembly": "Product", "product_demand": "Volume a year", "margin": "Margin on one unit"}


@dataclass(frozen=True)
class Control:
    """One input. A change to it is the edit `prefix + key = value`.

    It is a list if it has `options`, which are (value, label) pairs, and a text box if it has none. With an `action`
    it is a button that sets `value`.
    """

    prefix: str
    key: str
    label: str
    value: str
    options: list[tuple[str, str]] = field(default_factory=list)
    example: str = ""
    action: bool = False


@dataclass(frozen=True)
class Group:
    title: str
    controls: list[Control]
    note: str = ""


def meaning_label(meaning: str) -> str:
    return _MEANING_LABELS.get(meaning) or MEANINGS[meaning].label


def meaning_groups(table: TableView) -> list[tuple[str, list[tuple[str, str]]]]:
    """Return what a column may mean, as titled groups of (meaning, label). All but the first are sorted by label."""
    own = KINDS[table.reading.kind].meanings
    groups = {
        "Most used": [NONE, *own[:_MOST_USED]],
        "Others": sorted(own[_MOST_USED:], key=meaning_label),
        "For other kinds of table": sorted(MEANINGS.keys() - own, key=meaning_label),
    }
    return [
        (title, [(each, meaning_label(each)) for each in meanings]) for title, meanings in groups.items() if meanings
    ]


def use_label(table: TableView) -> str:
    return _USES[table.reading.use]


def toolbar(table: TableView, tables: Sequence[TableView]) -> list[Control]:
    """Return the inputs that are always shown for one of the `tables`."""
    reading, controls = table.reading, []
    has_main = tables[0].reading.use == "main"  # it has none if the file is added to what is open
    if has_main and table is not tables[0] and reading.file == 0:
        controls.append(Control("", "sheet", "Read this sheet instead", reading.sheet, action=True))
    if table.prefix and len(tables) > 1:
        uses = {NONE: "Not used", "join": "Joined by name or number"}
        if has_main:
            uses["main"] = "More rows of the first table"
        controls.append(_list(table, "use", "This sheet is", reading.use, uses))
    if reading.use != NONE:
        controls.append(_list(table, "kind", "It holds", reading.kind, {key: k.label for key, k in KINDS.items()}))
        in_form = _OF_THE_PRODUCT if product_form(table) else ()
        controls += [_constant(table, meaning) for meaning in reading.constants if meaning not in in_form]
    return controls


def product_form(table: TableView) -> list[Control]:
    """Return the inputs for the one product whose parts a table lists. There are none for any other table."""
    reading = table.reading
    names_products = reading.headings == "assembly" or reading.columns_for("assembly")
    if reading.use == NONE or names_products or not reading.columns_for("per_assembly"):
        return []
    lacking = {meaning: label for meaning, label in _OF_THE_PRODUCT.items() if not reading.columns_for(meaning)}
    if table.log.asked("assemblies"):  # that question takes the volume
        lacking.pop("product_demand", None)
    return [replace(_constant(table, meaning), label=label) for meaning, label in lacking.items()]


def table_panel(table: TableView, choices: Mapping[str, str], encoding: str, new_constant: str) -> list[Group]:
    """Return the inputs for the table's range and layout, and for what it does not say."""
    reading, prefix = table.reading, table.prefix
    indexes = [column.index for column in reading.columns] or [0]
    extent = [
        Control(prefix, "header_row", "Header row", str(reading.header_row or NONE), example="A number, or none"),
        Control(prefix, "first_row", "First row", str(reading.first_row)),
        Control(prefix, "last_row", "Last row", str(reading.last_row or ""), example="The end of the sheet"),
        Control(prefix, "columns", "Columns", f"{letters(min(indexes))}:{letters(max(indexes))}", example="A:F"),
    ]
    in_blocks = any(column.supplier for column in reading.columns)
    in_breaks = any(column.price_break for column in reading.columns)
    layouts = {"rows": "A row", "columns": "A column", "parts": "A cell: suppliers down, parts across"}
    turned = "parts" if in_blocks else "columns"
    blocks = {NONE: "No", "suppliers": "Yes"}
    breaks = {NONE: "No", "columns": "Yes"}
    layout = [
        _list(table, "layout", "Each record is", turned if reading.turned else "rows", layouts),
        _list(table, "blocks", "Headers name suppliers", "suppliers" if in_blocks else NONE, blocks),
        _list(table, "breaks", "Headers are price breaks", "columns" if in_breaks else NONE, breaks),
        _list(table, "headings", "Headings over rows give", reading.headings, _HEADINGS),
    ]
    if not reading.sheet:  # a text file
        of_file = OF_SECOND if reading.file else ""
        encoding = choices.get(f"{of_file}encoding", "" if reading.file else encoding)
        layout.append(Control(of_file, "encoding", "Code page", encoding, example="Such as cp1250"))
        names = [name for name, mark in SEPARATORS.items() if mark == table.source_sheet.separator]
        options = [(name, name.capitalize()) for name in SEPARATORS]
        layout.append(Control(of_file, "separator", "Cells are divided by", "".join(names), options))
    possible = dict(constant_options(table))
    lacking = [meaning for meaning in ("name", "currency", new_constant) if meaning in possible]
    constants = [_constant(table, meaning) for meaning in dict.fromkeys(lacking)]
    return [Group("Where the table is", extent), Group("Its layout", layout), Group("The same in every row", constants)]


def constant_options(table: TableView) -> list[tuple[str, str]]:
    """Return the meanings that have neither a column nor a constant yet."""
    reading = table.reading
    given = {*reading.constants, *(column.meaning for column in reading.columns)}
    if any(column.supplier for column in reading.columns):
        given.add("name")
    return [(meaning, meaning_label(meaning)) for meaning in KINDS[reading.kind].meanings if meaning not in given]


def column_panel(table: TableView, column: Column) -> list[Group]:
    """Return the inputs for a column's unit, currency and block, and for what each of its values means."""
    prefix, label, meaning = table.prefix, column.label, column.meaning
    spec = MEANINGS.get(meaning)
    controls = [Control(prefix, f"supplier:{label}", "Belongs to supplier", column.supplier, example="All of them")]
    if spec is None or spec.kind not in ("text", "flag"):
        controls += [
            Control(prefix, f"unit:{label}", "Unit", column.unit, example="per 100, days, kg"),
            Control(prefix, f"currency:{label}", "Currency", column.currency, example="EUR"),
            Control(prefix, f"break:{label}", "Price from quantity", column.price_break, example="Any"),
        ]
    if spec:
        filled = "yes" if meaning in table.reading.fill_down else "no"
        controls.append(_list(table, f"fill_down:{meaning}", "Empty cells repeat the one above", filled, _YES_NO))
    groups = [Group(f"{column_name(table, column.index)} · {label}", controls, spec.help if spec else "")]
    values = [each for each in table.distinct if each.meaning == meaning and each.options]
    if values:
        note = "For a value that is not listed, click the number of its row." if len(values) > _MOST_VALUES else ""
        commonest = sorted(values, key=lambda each: -each.count)[:_MOST_VALUES]
        groups.append(Group("What its values mean", _value_lists(table, commonest), note))
    return groups


def row_panel(table: TableView, number: int) -> list[Group]:
    """Return the buttons that leave a row out or make it an edge of the table, and what its values mean."""
    prefix, reading, reason = table.prefix, table.reading, table.tie_out.reason_of(number)
    buttons = [
        Control(prefix, "header_row", "This is the header", str(number), action=True),
        Control(prefix, "first_row", "The table starts here", str(number), action=True),
        Control(prefix, "last_row", "The table ends here", str(number), action=True),
    ]
    if reading.first_row <= number <= (reading.last_row or number):
        label, value = ("Count it", "keep") if reason else ("Leave it out", "skip")
        buttons.insert(0, Control(prefix, f"row:{number}", label, value, action=True))
    cells = table.sheet.rows[number - 1]
    said = {(c.meaning, text_of(cells[c.index])) for c in reading.columns if c.index < len(cells)}
    values = [each for each in table.distinct if each.options and (each.meaning, each.text) in said]
    groups = [Group(row_name(table, number), buttons, f"Left out: {reason}." if reason else "")]
    if values:
        groups.append(Group("In every row that has this value", _value_lists(table, values)))
    return groups


def column_name(table: TableView, index: int) -> str:
    """Name a column as the file has it. In a sheet that was turned round, it is one of the file's rows."""
    return f"Row {index + 1}" if table.sheet.turned else f"Column {letters(index)}"


def row_name(table: TableView, number: int) -> str:
    return f"Column {letters(number - 1)}" if table.sheet.turned else f"Row {number:,}"


def _list(table: TableView, key: str, label: str, value: str, options: Mapping[str, str]) -> Control:
    return Control(table.prefix, key, label, value, list(options.items()))


def _constant(table: TableView, meaning: str) -> Control:
    text = table.reading.constants.get(meaning, "")
    return Control(table.prefix, f"constant:{meaning}", meaning_label(meaning), text)


def _value_lists(table: TableView, values: Iterable[Distinct]) -> list[Control]:
    return [
        _list(table, each.key.removeprefix(table.prefix), f"{each.text} ({each.count:,})", each.sense, each.options)
        for each in values
    ]
