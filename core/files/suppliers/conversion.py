"""What a figure is multiplied by to be in the study's units. A word that is not understood is asked about."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

from ...study import PERIODS_A_YEAR
from ...study.problems import some
from ..questions import NUMBER, ImportLog
from ..tables.numbers import written
from ..tables.table import Table
from ..tables.units import PIECE, Measure, could_be
from .columns import FIELDS, is_duration, is_per_unit, is_quantity
from .field_units import is_price_break, is_round, scale_for, unread_words
from .mapping import Fields
from .stated_units import Stated, header_unit
from .terms import Terms

SKIP = "skip"
_A_YEAR = PERIODS_A_YEAR | {"year": 1, "working day": 260, "hour": 365 * 24}
_LONGEST_IN_WEEKS = 20  # a column of bare lead times that reaches this is taken for days


def length_of(time: str, period: str) -> float:
    """How many periods make one `time`. A week has 7 days, though a year has 52 weeks and 365 days."""
    days = {"hour": 1 / 24, "day": 1, "working day": 7 / 5, "week": 7}
    return days[time] / days[period] if time in days and period in days else _A_YEAR[period] / _A_YEAR[time]


class Conversion:
    """Rows of one of the `groups`, such as a part, are counted in one measure."""

    def __init__(
        self, table: Table, fields: Fields, terms: Terms, log: ImportLog, groups: Mapping[int, Hashable]
    ) -> None:
        self.table, self.fields, self.terms, self.log, self.groups = table, fields, terms, log, groups
        self._measures = {field: self._measures_of(field) for field in terms.stated}
        uses: dict[Hashable, Counter[Measure]] = defaultdict(Counter)
        for field, measures in self._measures.items():
            for number, (measure, _) in measures.items():
                uses[groups.get(number)][measure] += len(table.rows) if field == "unit_price" else 1
        for number, (measure, _) in self._measures.get("freight", {}).items():
            if not any(
                m[number][0].kind == measure.kind for f, m in self._measures.items() if f != "freight" and number in m
            ):
                uses[groups.get(number)][PIECE] += (
                    2  # freight by weight or by the load says nothing of the price's unit
                )
        self._common = {group: counts.most_common(1)[0][0] for group, counts in uses.items()}
        if not groups and (common := self._common.get(None)) and (len(uses[None]) > 1 or common != PIECE):
            others = [measure.name for measure in uses[None] if measure != common]
            message = f"one unit is 1 {common.name}" + f", to which {some(others)} was converted" * bool(others)
            (log.note if others else log.routine)("Units", f"{message}. Demand and stock are counted so too.")

    def factors(self, field: str, values: Mapping[int, list[float]]) -> dict[int, float]:
        """By row, but for the currency and a percentage. A row is left out if its figure is to count as missing."""
        stated = {number: said for number, said in self.terms.stated[field].items() if any(values.get(number, ()))}
        rows = defaultdict(list)
        for number, said in stated.items():
            rows[said].append(number)
        of_header = self._of_header(field) if rows else 1.0
        factors = dict.fromkeys(values, 1.0)
        for said, numbers in rows.items():
            largest = max(max(values[number]) for number in numbers)
            words = self._of_words(field, said, numbers, rows, largest)
            factor = of_header * scale_for(FIELDS[field], said.unit) * self._of_time(field, said, numbers, values)
            for number in numbers:
                factors[number] = factor * words * self._of_measure(field, number)
        return {number: factor for number, factor in factors.items() if factor}

    def _number(self, key: str, place: str, text: str, options: Mapping[str, str], default: str | None) -> float:
        """0 stands for figures that count as missing."""
        answer = self.log.ask(key, place, text, options, default)
        return float(answer) if answer and answer != SKIP else 0.0

    def _of_header(self, field: str) -> float:
        column, spec = self.fields[field], FIELDS[field]
        unread = unread_words(spec, header := header_unit(field, column))
        if is_duration(spec) and not header.time:
            unread = []  # its unit is asked for
        if not unread and f"factor:{field}" not in self.log.choices:
            return 1.0
        doubtful, options = any(map(could_be, unread)), {"1": "As written", NUMBER: "Multiply them by this"}
        text = f"“{' '.join(unread)}” in its header is not understood"
        text += "." if doubtful else ", so its figures count as written."
        if self._for_an_unknown_time(field):
            doubtful, options = True, {NUMBER: f"How many of them are worked in a {self.terms.period}"}
            text = f"it is for one “{' '.join(unread)}”, and the file does not say how many are worked."
        elif field == "unit_price" and is_round(header.count) and not (self.groups or is_price_break(column.label)):
            count = header.count or 1
            doubtful, text = True, f"its header does not say whether a price is for one unit or for {count:,.0f}."
            options = {"1": "For one", f"{1 / count:g}": f"For {count:,.0f}", NUMBER: options[NUMBER]}
        place = self.table.place(column=column)
        return self._number(f"factor:{field}", place, text, options, None if doubtful else "1")

    def _for_an_unknown_time(self, field: str) -> bool:
        """Whether a flow is per shift, per hour or the like, which no calendar converts."""
        header = header_unit(field, self.fields[field])
        timed = any(said.unit.time for said in set(self.terms.stated[field].values()))
        return bool(
            self.terms.period and FIELDS[field].timing == "flow" and header.per and header.unknown and not timed
        )

    def _of_words(
        self, field: str, said: Stated, numbers: list[int], rows: Mapping[Stated, list[int]], largest: float
    ) -> float:
        spec, place = FIELDS[field], self.table.place(numbers, self.fields[field])
        options = {"1": "It only names the unit", NUMBER: "Multiply by this", SKIP: "Treat the cells as empty"}
        if said.in_row.scale_word == "m" and is_quantity(spec) and largest >= 1000:
            text = "“m” could mean millions or metres."
            return self._number("word:m", place, text, {"1000000": "Millions"} | options, None) / said.in_row.scale
        if not (word := " ".join(unread_words(spec, said.in_row))):
            return 1.0
        scales = {f"{scale:.0f}": f"It means {scale:,.0f}" for scale in could_be(word)}
        everywhere = all(" ".join(unread_words(spec, other.in_row)) == word for other in rows)
        if everywhere and is_duration(spec) and not said.unit.time:
            return 1.0  # its unit is asked for
        text = f"“{word}” is not understood"
        text += ", so the figures count as written." if everywhere and not scales else ", and may change the figure."
        return self._number(f"word:{word}", place, text, scales | options, "1" if everywhere and not scales else None)

    def _of_time(self, field: str, said: Stated, numbers: list[int], values: Mapping[int, list[float]]) -> float:
        spec, time = FIELDS[field], said.unit.time
        if field == "disruption_rate":
            return _A_YEAR.get(time, 1)
        if not spec.timing or time == "period":
            return 1.0
        if spec.timing == "per_flow" and not time and "capacity" in self.fields:
            time = header_unit("capacity", self.fields["capacity"]).time  # a unit of the capacity that it extends
        if not (period := self.terms.period):
            if time in _A_YEAR:
                message = f"without a calendar, one {time} counts as one period."
                self.log.note(self.table.place(numbers, self.fields[field]), message)
            return 1.0
        if not time and spec.timing != "per_flow" and not self._for_an_unknown_time(field):
            time = self._asked_time(field, numbers, values, period)
        length = length_of(time, period) if time in _A_YEAR else 1.0
        return 1 / length if spec.timing == "flow" else length

    def _asked_time(self, field: str, numbers: list[int], values: Mapping[int, list[float]], period: str) -> str:
        column, key = self.fields[field], f"time:{field}"
        if column.label.casefold() == field and ("_" in field or column.label == field) and key not in self.log.choices:
            return period  # a field's own name has the field's own unit
        times = {said.unit.time for said in set(self.terms.stated[field].values())} & _A_YEAR.keys()
        place = self.table.place(numbers if times else (), column)
        if is_duration(FIELDS[field]):
            if field == "transit_time" and not times and "lead_time" in self.fields:
                asked = (q.answer or q.default or "" for q in self.log.questions if q.key == "time:lead_time")
                times = {header_unit("lead_time", self.fields["lead_time"]).time, *asked} & _A_YEAR.keys()
            in_days = not times and max(map(max, values.values())) >= _LONGEST_IN_WEEKS
            likely = times.pop() if len(times) == 1 else "day" if in_days else None
            options = {time: f"{time}s" for time in ("day", "working day", "week", "month", likely or "day")}
            text = "it does not say what it is counted in." + f" It was read as {likely}s." * bool(likely)
        else:
            flows = (name for name in self.terms.stated if FIELDS[name].timing == "flow")
            times = times or {header_unit(name, self.fields[name]).time for name in flows} & _A_YEAR.keys()
            times = times or ({"year"} if re.search(r"(?<!\d)20[1-4]\d(?!\d)", column.label) else set())
            decisive = field == "capacity" and self.terms.demand_has_a_time
            likely = times.pop() if len(times) == 1 else None if decisive else period
            options = {time: f"a {time}" for time in ("day", "week", "month", "quarter", "year", likely or period)}
            text = (
                "it does not say what length of time its figures are for."
                + f" They were read as for a {likely}." * bool(likely)
            )
        return self.log.ask(key, place, text, options, likely) or period

    def _measures_of(self, field: str) -> dict[int, tuple[Measure, float]]:
        """Each row's measure, and how many of it its figure is counted in. A bare figure takes its column's."""
        stated = self.terms.stated[field]
        if not (is_quantity(FIELDS[field]) or is_per_unit(FIELDS[field])):
            return {}
        if not (uses := Counter(said.unit.measure for said in stated.values() if said.unit.measure)):
            return {}
        usual, packs = uses.most_common(1)[0][0], self.table.texts(self.fields.get("pack_size"))
        bare = [number for number, said in stated.items() if not (said.unit.measure or said.unit.unknown)]
        if bare and len(uses) > 1 and not self.groups:
            self.log.note(
                self.table.place(bare, self.fields[field]), f"no unit is given, so it counts as {usual.name}."
            )
        measures = {n: (said.unit.measure or usual, 1.0) for n, said in stated.items() if not said.in_row.unknown}
        for number, (measure, _) in measures.items():
            if measure.kind == "pack" and (size := written(packs.get(number, ""))) and max(size.readings.values()) > 0:
                measures[number] = PIECE, max(size.readings.values())
        return measures

    def _of_measure(self, field: str, number: int) -> float:
        if number not in self._measures[field]:
            return 1.0
        (measure, count), common = self._measures[field][number], self._common[self.groups.get(number)]
        size = count * measure.size / common.size
        if measure.kind != common.kind:
            text = f"it is counted by the {measure.name}, and other figures by the {common.name}."
            options = {NUMBER: f"How much 1 {measure.name} is in {common.name}", SKIP: "Treat the cells as empty"}
            place = self.table.place([number], self.fields[field])
            size = count * self._number(f"word:{measure.name}", place, text, options, None)
        return 1 / size if size and is_per_unit(FIELDS[field]) else size
