"""Find the currency of each amount in a table."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from ...places.countries import country_code
from ...study.problems import some
from ..meanings import CURRENCY_COLUMNS, MEANINGS
from ..questions import TEXT, ImportLog
from ..reading import Fields
from ..tables.cldr import currencies_of_country
from ..tables.currency_signs import currency_sign, sharing, usually
from ..tables.numbers import is_missing
from ..tables.table import Table
from .stated_units import Stated

Codes = dict[int, str]  # by row


class Currencies:
    """A cell outranks its header, and the header the row. An amount that names no currency takes its row's."""

    def __init__(
        self, table: Table, fields: Fields, stated: Mapping[str, Mapping[int, Stated]], own: str | None, log: ImportLog
    ) -> None:
        self.table, self.fields, self.stated, self.own, self.log = table, fields, stated, own, log
        self.of_field: dict[str, Codes] = {}
        self.of_row = self._settled("currency", self._column("currency"), {})
        if "unit_price" in stated:
            self.of_field["unit_price"] = self._of("unit_price")
            self.of_row = self.of_field["unit_price"] | self.of_row
        for field in stated:
            if MEANINGS[field].dimension.is_money and field != "unit_price":
                self.of_field[field] = self._of(field)

    def _column(self, field: str) -> Codes:
        """Return the code or sign in each row of a column of currencies, asking about any that is not known."""
        signs, unknown = {}, defaultdict(list)
        for number, text in self.table.texts(self.fields.get(field)).items():
            if sign := sign_in(text):
                signs[number] = sign
            elif not is_missing(text):
                unknown[text[:40]].append(number)
        for text, numbers in unknown.items():
            question = f"“{text}” is not a known currency. Write its three-letter ISO code, such as USD, EUR or CNY."
            place = self.table.place(numbers, self.fields[field])
            if code := self.log.ask(f"sign:{text}", place, question, {TEXT: "Its ISO code"}):
                signs |= dict.fromkeys(numbers, code.upper())
        return signs

    def _of(self, field: str) -> Codes:
        stated, is_price = self.stated[field], field == "unit_price"
        column = self.of_row if is_price else self._column(CURRENCY_COLUMNS.get(field, ""))
        signs, clashes = {}, []
        for number, said in stated.items():
            ranked = (said.cell.currency, said.beside.currency, said.header.currency, column.get(number))
            if named := [sign for sign in (*ranked, said.format.currency) if sign]:
                meant = [code for code in sharing(named[0]) if all(code in sharing(other) for other in named[1:])]
                definite = (sign for sign in named if not meant and len(sharing(sign)) == 1)  # a code outranks a $
                signs[number] = meant[0] if len(meant) == 1 else next(definite, named[0])
                if not meant:
                    clashes.append(number)
        codes = self._settled(field, signs, self.of_row)
        if clashes:
            taken = some(list(dict.fromkeys(codes[number] for number in clashes if number in codes)))
            message = f"its cell, format, header and row do not name the same currency. It was read as {taken}."
            self.log.note(self.table.place(clashes, self.fields[field]), message)
        return {number: code for number in stated if (code := codes.get(number) or self.of_row.get(number))}

    def _settled(self, field: str, signs: Codes, of_row: Codes) -> Codes:
        """Return `signs` with a code in place of each sign that several currencies share."""
        rows = defaultdict(list)
        for number, sign in signs.items():
            if len(sharing(sign)) > 1:
                rows[sign].append(number)
        codes = {number: sign for number, sign in signs.items() if sign not in rows}
        for sign, numbers in rows.items():
            if all(of_row.get(number) in sharing(sign) for number in numbers):
                codes |= {number: of_row[number] for number in numbers}
            else:
                codes |= self._asked(field, sign, numbers)
        return codes

    def _asked(self, field: str, sign: str, numbers: list[int]) -> Codes:
        shared, countries = sharing(sign), self.table.texts(self.fields.get("country"))
        at_home = {
            number: code
            for number in numbers
            for code in currencies_of_country(country_code(countries.get(number, "")) or "")
            if code in shared
        }
        homes = set(at_home.values())
        all_at_one_home = len(homes) == 1 and len(at_home) == len(numbers)
        likely = self.own if self.own in shared else usually(sign)
        if not likely and len(at_home) == len(numbers):
            likely = "country"
        options = {code: code for code in shared} | ({"country": "That of each supplier's country"} if homes else {})
        text = f"“{sign}” stands for several currencies."
        if likely:
            text += f" It was read as {'that of the supplier’s country' if likely == 'country' else likely}."
        sure = homes <= {likely} or (all_at_one_home and likely == "country")
        place = self.table.place(column=self.fields[field])
        answer = self.log.ask(f"sign:{sign}", place, text, options, likely, routine=sure)
        return {n: at_home.get(n, shared[0]) if answer == "country" else answer or shared[0] for n in numbers}


@lru_cache(maxsize=4096)
def sign_in(text: str) -> str | None:
    """Return the currency of a cell such as "EUR", "€", "Euro" or "EUR - Euro"."""
    first, *rest = text[:60].replace("(", " ").replace(")", " ").split() or [""]
    pieces = [text[:60], *(piece for piece in (first, *rest[-1:]) if piece.isupper())]
    return next(filter(None, (currency_sign(piece, names=True) for piece in pieces)), None)
