"""Build products from bills of materials, and from the tables or constants that give their volumes and margins."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from ...study import InputError, Problem, refusal, specs
from ...study.parts import PartSet, flatten
from ...study.parts.margins import product_warnings
from ...study.parts.product_edits import change_products
from ...study.parts.products import MOST_PRODUCTS, Product
from ...study.problems import some
from ..applying.records import Records
from ..meanings import OF_A_PRODUCT
from ..names import item_key, parts_by_key
from ..questions import NUMBER, count_of
from ..tables.units import PIECE, unit_in
from .bids import added_up
from .supplier_list import settle_faults

Data = dict[str, Any]


def with_products(parts: PartSet, blocks: Sequence[Records]) -> PartSet:
    """Return the set with the products that these records give, flattened to the parts that are bought.

    A product that lacks its volume or margin is kept, and so is a part that nobody supplies. Both are pointed out.
    Raises InputError if an assembly contains itself.
    """
    lists = [records for records in blocks if records.reading.kind == "products"]
    bills = [records for records in blocks if "per_assembly" in records.fields and "demand" not in records.values]
    if not (lists or bills):
        return parts
    found = _Products(parts, bills)
    for records in lists:
        found.add_list(records)
    for records in bills:
        found.add_bill(records)
    sold = found.sold()
    if len(sold) == 1 and bills:
        _ask_for_volume(parts, next(iter(sold.items())), bills[0])
    parts = change_products(parts, sold)
    _point_out_gaps(parts, list(sold), (bills or lists)[0])
    return parts


class _Products:
    """The bills and figures so far. A name is that of the set's part or product, or else its first spelling."""

    def __init__(self, parts: PartSet, bills: Sequence[Records]) -> None:
        self.parts = parts
        self.sheets = {records.reading.prefix for records in bills if records.reading.use == "join"}
        self.names = {item_key(name): name for name in parts.products} | parts_by_key(parts)
        self.figures: dict[str, Data] = defaultdict(dict)
        self.listed: dict[str, tuple[Records, int]] = {}  # the row of each product in a table of products
        self.lines: dict[tuple[str, str], dict[object, dict[tuple[str, int], float]]] = defaultdict(dict)
        self.tables: dict[str, Records] = {}  # by prefix
        self.beside_bills: list[tuple[Records, dict[int, str]]] = []  # each bill, with the assembly of each row

    def name(self, text: str, description: str = "") -> str:
        if text in self.parts.parts:
            return text
        if (key := item_key(text) or text) not in self.names:
            self.names[key] = self.names.get(item_key(description), " ".join(text.split())[:300])
        return self.names[key]

    def add_list(self, records: Records) -> None:
        descriptions = records.texts("description")
        owners = {number: self.name(text) for number, text in records.texts("assembly").items()}
        for number, name in owners.items():
            self.listed[name] = records, number
            if number in descriptions:
                self.names.setdefault(item_key(descriptions[number]), name)
                self.figures[name]["description"] = descriptions[number][:300]
        self._add_figures(records, owners)

    def add_bill(self, records: Records) -> None:
        """Add a block's lines. In a bid sheet, each bidder repeats them."""
        quantities, prefix = records.per_assembly, records.reading.prefix
        descriptions, bidders, steps = (records.texts(meaning) for meaning in ("description", "name", "price_break"))
        components = {number: self.name(text, descriptions.get(number, "")) for number, text in records.parts.items()}
        parents, faults = self._parents(records, components), list[Problem]()
        is_bill, self.tables[prefix] = records.reading.kind == "bill", records
        unreadable = {number for fault in records.faults for number in fault.rows}
        for number, parent in parents.items():
            if quantities.get(number, -1) >= 0:
                bidder = None if is_bill or records.sparse else (bidders.get(number), steps.get(number))
                self.lines[parent, components[number]].setdefault(bidder, {})[prefix, number] = quantities[number]
            elif number in quantities or (is_bill and number not in unreadable):
                text = "a part needs a quantity of 0 or more. Give how many go into one unit of its assembly."
                faults.append(records.table.place([number], records.fields["per_assembly"]).problem(text))
        if is_bill:
            faults += records.faults
            records.tie_out.used.update(components)
            _point_out_measures(records)
        settle_faults(faults, records.log)
        tops = {number: name for number, name in components.items() if number not in parents}
        assemblies = {*parents.values()}
        loose = [number for number, name in tops.items() if name not in assemblies]
        if loose and is_bill and "level" not in records.fields:
            records.log.note(records.table.place(loose), "no product or assembly is named, so they were left out.")
            records.tie_out.leave_out(loose, "no assembly is named")
        self.beside_bills.append((records, parents | tops))

    def _parents(self, records: Records, components: Mapping[int, str]) -> dict[int, str]:
        """Return the assembly that each row's component goes into. A product's own row has none."""
        only = next(iter(self.listed)) if len(self.listed) == 1 else self.parts.name
        if len(self.sheets) > 1:  # each has a product of its own
            only = self.name(records.table.sheet.name or records.log.file or only)
        only = f"{only} (assembly)" if only in self.parts.parts else only
        given = {number: self.name(text) for number, text in records.texts("assembly").items()}
        named = given if "assembly" in records.fields else dict.fromkeys(components, only)
        depths = {number: _depth(text) for number, text in records.texts("level").items() if number in components}
        if not depths or {components[number] for number in given if depths.get(number)} & {*given.values()}:
            return {number: parent for number, parent in named.items() if number in components}
        top = min(depths.values())
        tops = [number for number, depth in depths.items() if depth == top]
        is_one_tree = len(tops) == 1 < len(depths) and not given
        are_products = top == 0 or is_one_tree or all(components[number] in self.listed for number in tops)
        parents, first_rows = {}, dict[str, int]()
        above: list[tuple[int, int]] = []  # the depth and row of each assembly that the row lies in
        for number in components:
            depth = depths.get(number, top + are_products)
            while above and above[-1][0] >= depth:
                above.pop()
            if not above and not (are_products and depth == top) and number in named:
                parents[number] = named[number]
            elif above and first_rows.setdefault(components[above[-1][1]], above[-1][1]) == above[-1][1]:
                parents[number] = components[above[-1][1]]  # an assembly that is spelt out again counts once
            above.append((depth, number))
        return parents

    def _add_figures(self, records: Records, owners: Mapping[int, str]) -> None:
        """Take each product's volume, and its margin or else its price less its cost."""
        faults: list[Problem] = []
        meanings = [*OF_A_PRODUCT, *(["currency"] if records.reading.kind == "products" else [])]
        values = records.read_apart({m: records.fields[m] for m in meanings if m in records.fields}, faults)
        for number, name in owners.items():
            row = {meaning: column[number] for meaning, column in values.items() if number in column}
            for field, value in (("demand", row.get("product_demand")), ("margin", _margin(row))):
                if value is not None and self.figures[name].setdefault(field, value) != value:
                    text = f"“{name}” has another {specs(Product)[field].label.lower()} in an earlier row. Give it one."
                    faults.append(records.table.place([number]).problem(text))
        settle_faults(faults, records.log)

    def sold(self) -> dict[str, Data]:
        """Return each assembly that goes into no other or has a volume of its own, with its figures and its parts."""
        bills: dict[str, dict[str, float]] = defaultdict(dict)
        for (parent, component), by_bidder in self.lines.items():
            bills[parent][component] = max(added_up(by_bidder))
        if len(bills) > MOST_PRODUCTS:
            raise refusal("Bill of materials", f"it goes past the limit of {MOST_PRODUCTS:,} assemblies. Split it.")
        inside = {component for _, component in self.lines}
        for records, owners in self.beside_bills:
            self._add_figures(records, {number: name for number, name in owners.items() if name not in inside})
        flat, sold = self._flattened(bills), dict[str, Data]()
        for name in dict.fromkeys([*bills, *self.listed]):
            figures = self.figures[name]
            is_whole = name not in inside and (name in bills or name in self.parts.products)
            if is_whole or (self._has_own_volume(name) and (name in bills or name not in {*inside, *self.parts.parts})):
                sold[name] = figures | ({"parts": flat[name]} if name in flat else {})
        for name, (records, number) in self.listed.items():
            if name not in sold:
                records.tie_out.leave_out([number], "not a product with a bill or a volume")
        for records in {id(records): records for records, _ in self.listed.values()}.values():
            records.tie_out.leave_out(
                records.table.rows.keys() - records.texts("assembly").keys(), "no product is named"
            )
            records.tie_out.used.update(records.table.rows.keys() - records.tie_out.reasons.keys())
        if losing := [name for name, figures in sold.items() if figures.get("margin", 0) < 0]:
            text = f"{some(losing, 4)} would cost more than the price, so no margin was taken. Give the margin."
            next(iter(self.tables.values() or [each for each, _ in self.listed.values()])).log.note("Products", text)
        return {name: row | {"margin": None} if name in losing else row for name, row in sold.items()}

    def _has_own_volume(self, name: str) -> bool:
        """A volume that is given for all rows of a table does not make a product of each."""
        records, number = self.listed.get(name, (None, 0))
        column = records.fields.get("product_demand") if records else None
        return bool(records and column and records.table.sheet.text_at(number, column.index).strip("0.,"))

    def _flattened(self, bills: Mapping[str, Mapping[str, float]]) -> dict[str, dict[str, float]]:
        try:
            return flatten(bills, {name for name, part in self.parts.parts.items() if part.offers})
        except InputError as error:
            cycle = error.problems[0].names
            lines = [line for pair in pairwise(cycle) for line in self._lines_of(pair)]
            prefix = lines[0][0]
            rows = sorted({number for table, number in lines if table == prefix})
            hint = f"To leave one out: --choose '{prefix}row:{rows[-1]}=skip'"
            records = self.tables[prefix]
            records.log.refuse(records.table.place(rows), error.problems[0].text, code="bill_cycle", hint=hint)
            return {}

    def _lines_of(self, pair: tuple[str, str]) -> Iterator[tuple[str, int]]:
        return (line for own in self.lines[pair].values() for line in own)


def _depth(level: str) -> int:
    """Return 2 for a level that is written as "2", "..2" or "1.4"."""
    numbers = re.findall(r"\d{1,6}", level)
    return int(numbers[0]) if len(numbers) == 1 else len(numbers)


def _margin(row: Mapping[str, float]) -> float | None:
    if "margin" in row or not row.get("selling_price"):
        return row.get("margin")
    if "margin_share" in row:
        return row["selling_price"] * row["margin_share"]
    return float(f"{row['selling_price'] - row['product_cost']:.12g}") if "product_cost" in row else None


def _ask_for_volume(parts: PartSet, product: tuple[str, Data], records: Records) -> None:
    """Ask how many of the only product are built, if no part has a demand without that, or the bill says how many."""
    (name, figures), column = product, records.fields["per_assembly"]
    built = 1 / float(records.log.choices.get("factor:per_assembly") or 1)
    is_needed = records.reading.kind == "bids" and not any(part.settings.demand for part in parts.parts.values())
    if "demand" in figures or name in parts.products or not (is_needed or "assemblies" in records.log.choices):
        return
    text = "it gives the quantity in one assembly, so the demand follows from how many assemblies a year you build."
    if built > 1:
        text = f"it is for {built:,.6g} assemblies, which were taken for a year's."
    place, likely = records.table.place(column=column), f"{built:.6g}" if built > 1 else None
    if answer := records.log.ask("assemblies", place, text, {NUMBER: "Assemblies a year"}, likely):
        figures["demand"] = float(answer) / parts.periods_a_year


def _point_out_gaps(parts: PartSet, names: Sequence[str], records: Records) -> None:
    log = records.log
    used = dict.fromkeys(part for name in names for part in parts.bills[name])
    log.routine("Products", f"{count_of(len(names), 'product')} with {count_of(len(used), 'part')}: {some(names, 4)}.")
    if not log.blocked:
        log.notes += product_warnings(parts)


def _point_out_measures(records: Records) -> None:
    units = {number: unit_in(text[:60]).measure for number, text in records.texts("unit").items()}
    if measured := [number for number, measure in units.items() if measure and measure != PIECE]:
        text = "these quantities were taken to be in the unit of the part's price. Check that they are."
        records.log.note(records.table.place(measured, records.fields["unit"]), text)
