"""Work out the factor that takes each figure to the study's units. A word that is not understood is asked about."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

from ...study.problems import some
from ...study.time_units import TIMES_A_YEAR, periods_in
from ..meanings import MEANINGS
from ..questions import NUMBER, Cells, ImportLog
from ..reading import Fields
from ..tables.numbers import written
from ..tables.table import Table
from ..tables.units import PIECE, Measure, could_be
from .field_units import is_price_break, is_round, scale_for, unread_words
from .stated_units import Stated, header_unit
from .terms import Terms

SKIP = "skip"
_LONGEST_IN_WEEKS = 20  # a column of bare lead times that reaches this is taken for days


def _most_used(counts: Counter[Measure]) -> Measure:
    """Return the most used measure. Of equals, pieces or the smallest win, whatever the order of the rows."""
    return max(counts, key=lambda measure: (counts[measure], measure == PIECE, -measure.size, measure.name))


class Conversion:
    """Converts the figures of one table. `groups` gives each row's part; a part's rows get one common measure."""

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
                uses[groups.get(number)][PIECE] += 2  # freight by weight or by the load does not set the measure
        self._common = {
            group: _most_used(counts) if groups else counts.most_common(1)[0][0] for group, counts in uses.items()
        }
        if groups:
            self._common = {group: terms.measures.setdefault(group, own) for group, own in self._common.items()}
        if not groups and (common := self._common.get(None)) and (len(uses[None]) > 1 or common != PIECE):
            also = "Demand and stock are counted so too."
            if others := [measure.name for measure in uses[None] if measure != common]:
                log.note("Units", f"one unit is 1 {common.name}, to which {some(others)} was converted. {also}")
            else:
                log.routine("Units", f"one unit is 1 {common.name}. {also}")

    def factors(self, field: str, values: Mapping[int, list[float]]) -> dict[int, float]:
        """Return each row's factor, apart from currency and percent. A row whose figure is skipped has none."""
        stated = {number: said for number, said in self.terms.stated[field].items() if any(values.get(number, ()))}
        rows = defaultdict(list)
        for number, said in stated.items():
            rows[said].append(number)
        of_header = self._of_header(field) if rows else 1.0
        factors = dict.fromkeys(values, 1.0)
        for said, numbers in rows.items():
            largest = max(max(values[number]) for number in numbers)
            words = self._of_words(field, said, numbers, rows, largest)
            factor = of_header * scale_for(MEANINGS[field], said.unit) * self._of_time(field, said, numbers, values)
            for number in numbers:
                factors[number] = factor * words * self._of_measure(field, number)
        return {number: factor for number, factor in factors.items() if factor}

    def _number(self, key: str, place: Cells, text: str, options: Mapping[str, str], default: str | None) -> float:
        """Ask for a factor. Return 0 if the figures are skipped, or the question is open."""
        answer = self.log.ask(key, place, text, options, default)
        return float(answer) if answer and answer != SKIP else 0.0

    def _of_header(self, field: str) -> float:
        column, spec = self.fields[field], MEANINGS[field]
        unread = unread_words(spec, header := header_unit(field, column))
        if spec.dimension.is_duration and not header.time:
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
        """Return True if a flow is per shift, per hour or the like, which no calendar converts."""
        header = header_unit(field, self.fields[field])
        timed = any(said.unit.time for said in set(self.terms.stated[field].values()))
        return bool(
            self.terms.period and MEANINGS[field].timing == "flow" and header.per and header.unknown and not timed
        )

    def _of_words(
        self, field: str, said: Stated, numbers: list[int], rows: Mapping[Stated, list[int]], largest: float
    ) -> float:
        spec, place = MEANINGS[field], self.table.place(numbers, self.fields[field])
        options = {"1": "It only names the unit", NUMBER: "Multiply by this", SKIP: "Treat the cells as empty"}
        if said.in_row.scale_word == "m" and spec.dimension.is_quantity and largest >= 1000:
            text = "“m” could mean millions or metres."
            return self._number("word:m", place, text, {"1000000": "Millions"} | options, None) / said.in_row.scale
        if not (word := " ".join(unread_words(spec, said.in_row))):
            return 1.0
        scales = {f"{scale:.0f}": f"It means {scale:,.0f}" for scale in could_be(word)}
        everywhere = all(" ".join(unread_words(spec, other.in_row)) == word for other in rows)
        if everywhere and spec.dimension.is_duration and not said.unit.time:
            return 1.0  # its unit is asked for
        text = f"“{word}” is not understood"
        text += ", so the figures count as written." if everywhere and not scales else ", and may change the figure."
        return self._number(f"word:{word}", place, text, scales | options, "1" if everywhere and not scales else None)

    def _of_time(self, field: str, said: Stated, numbers: list[int], values: Mapping[int, list[float]]) -> float:
        spec, time = MEANINGS[field], said.unit.time
        if field == "disruption_rate":
            return TIMES_A_YEAR.get(time, 1)
        if not spec.timing or time == "period":
            return 1.0
        if spec.timing == "per_flow" and not time and "capacity" in self.fields:
            time = header_unit("capacity", self.fields["capacity"]).time  # a unit of the capacity that it extends
        if not (period := self.terms.period):
            if time in TIMES_A_YEAR:
                message = f"without a calendar, one {time} counts as one period."
                self.log.note(self.table.place(numbers, self.fields[field]), message)
            return 1.0
        if not time and spec.timing != "per_flow" and not self._for_an_unknown_time(field):
            time = self._asked_time(field, numbers, values, period)
        length = periods_in(time, period) if time in TIMES_A_YEAR else 1.0
        return 1 / length if spec.timing == "flow" else length

    def _asked_time(self, field: str, numbers: list[int], values: Mapping[int, list[float]], period: str) -> str:
        """Ask which time a column's bare figures are in or for, and return the answer or the likeliest."""
        is_only_capacity = field == "site_capacity" and "capacity" not in self.fields
        column, key = self.fields[field], "time:capacity" if is_only_capacity else f"time:{field}"
        if field == "product_demand" and column.index >= self.table.width:
            return "year"  # a constant is asked for as a yearly volume
        if column.label.casefold() == field and ("_" in field or column.label == field) and key not in self.log.choices:
            return period  # a field's own name has the field's own unit
        times = {said.unit.time for said in set(self.terms.stated[field].values())} & TIMES_A_YEAR.keys()
        place = self.table.place(numbers if times else (), column)
        if MEANINGS[field].dimension.is_duration:
            if field == "transit_time" and not times and "lead_time" in self.fields:
                asked = self.log.asked("time:lead_time")
                answered = (asked.answer or asked.default or "") if asked else ""
                times = {header_unit("lead_time", self.fields["lead_time"]).time, answered} & TIMES_A_YEAR.keys()
            in_days = not times and max(map(max, values.values())) >= _LONGEST_IN_WEEKS
            likely = times.pop() if len(times) == 1 else "day" if in_days else None
            options = {time: f"{time}s" for time in ("day", "working day", "week", "month", likely or "day")}
            text = "it does not say what it is counted in."
            outcome = f"It was read as {likely}s."
        else:
            flows = (name for name in self.terms.stated if MEANINGS[name].timing == "flow")
            times = times or {header_unit(name, self.fields[name]).time for name in flows} & TIMES_A_YEAR.keys()
            is_yearly = field == "product_demand" or re.search(r"(?<!\d)20[1-4]\d(?!\d)", column.label)
            times = times or ({"year"} if is_yearly else set())
            decisive = field == "capacity" and self.terms.demand_has_a_time
            likely = times.pop() if len(times) == 1 else None if decisive else period
            options = {time: f"a {time}" for time in ("day", "week", "month", "quarter", "year", likely or period)}
            text = "it does not say what length of time its figures are for."
            outcome = f"They were read as for a {likely}."
        return self.log.ask(key, place, f"{text} {outcome}" if likely else text, options, likely) or period

    def _measures_of(self, field: str) -> dict[int, tuple[Measure, float]]:
        """Return each row's measure, and how many of it its figure is counted in. A bare figure takes its column's."""
        stated = self.terms.stated[field]
        if not (MEANINGS[field].dimension.is_quantity or MEANINGS[field].dimension.is_per_unit):
            return {}
        if not (uses := Counter(said.unit.measure for said in stated.values() if said.unit.measure)):
            return {}
        usual, packs = _most_used(uses), self.table.texts(self.fields.get("pack_size"))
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
        return 1 / size if size and MEANINGS[field].dimension.is_per_unit else size
