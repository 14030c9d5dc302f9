"""How a field is declared once, for validation, forms, import, the template and the docs."""

from dataclasses import dataclass
from functools import cache
from math import isnan
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, Field

from . import limits
from .dimensions import PLAIN, Dimension

Kind = Literal["number", "whole", "fraction", "per_period", "flag", "text", "choice", "mapping", "breaks"]
Timing = Literal["", "flow", "per_flow", "duration"]
_NUMERIC = ("number", "whole", "fraction", "per_period")


@dataclass(frozen=True)
class FieldSpec:
    """What people are told about a field, and the range that it accepts.

    Attributes:
        label: Its name on pages. Saved workbooks have it as a header, so it must not change.
        help: One or two sentences on what it means.
        kind: The type of value. A "per_period" field holds one number, or one for each period.
        symbol: The paper's symbol for it.
        unit: The unit in words. Left out, it is the wording of the dimension.
        dimension: What it measures.
        low, high: The ends of the accepted range.
        above_low, below_high: True if that end itself is refused.
        default: The value when it is left out, unless defaults.py fits one to the study.
        assumption: In words, what is assumed when it is left out. Empty if leaving it out just means "off".
        with_calendar: The same for a study with a calendar, where that differs.
        when_over_time: The same for a study whose disruptions are over time, where that differs again.
        only_when: The timing of disruptions under which the model uses it. Empty if it is used under both.
        since: The first study format that has it.
        word: The buyer's word for it, where the label is the paper's.
        timing: How the stored value depends on the length of a period. A "flow" is an amount per period, a
            "per_flow" is the price of one unit of a flow, and a "duration" is a number of periods.
        calendar_unit: The unit in which a study with a calendar shows it, where that differs.
        quoted: True for an amount in the supplier's own currency rather than the study's.
        shared: True if, in a set of parts, it holds for every part. A supplier's field then belongs to the site, and
            a setting to the whole set.
    """

    label: str
    help: str
    kind: Kind = "number"
    symbol: str = ""
    unit: str = ""
    dimension: Dimension = PLAIN
    low: float = 0
    high: float = limits.NUMBER
    above_low: bool = False
    below_high: bool = False
    default: Any = None
    assumption: str = ""
    with_calendar: str = ""
    when_over_time: str = ""
    only_when: Literal["", "at_once", "over_time"] = ""
    since: int = 1
    word: str = ""
    timing: Timing = ""
    calendar_unit: str = ""
    quoted: bool = False
    shared: bool = False

    def __post_init__(self) -> None:
        if not self.unit:
            object.__setattr__(self, "unit", str(self.dimension))

    @property
    def title(self) -> str:
        """The label with the paper's symbol, such as "Shortage cost (φ)". It heads a saved workbook's column."""
        return f"{self.label} ({self.symbol})" if self.symbol else self.label

    @property
    def heading(self) -> str:
        """The buyer's word first, then the paper's term and symbol: "Cost of a unit short (shortage cost, φ)"."""
        if not self.word:
            return self.title
        term = self.label[0].lower() + self.label[1:]
        return f"{self.word} ({term}, {self.symbol})" if self.symbol else f"{self.word} ({term})"

    @property
    def numeric(self) -> bool:
        return self.kind in _NUMERIC

    @property
    def range(self) -> str:
        """The accepted numbers, in words."""
        low = f"more than {self.low:,g}" if self.above_low else f"at least {self.low:,g}"
        if self.high >= limits.NUMBER:
            return low
        if not (self.above_low or self.below_high):
            return f"from {self.low:,g} to {self.high:,g}"
        return f"{low} and {'less than' if self.below_high else 'at most'} {self.high:,g}"

    def fault(self, value: object) -> str | None:
        """Return why `value` is not a valid number for this field, with the remedy, or None if it is valid."""
        if isinstance(value, bool) or not isinstance(value, int | float):
            return f"{repr(value)[:60]} is not a number. Write a number without quotes or units."
        if abs(value) > limits.NUMBER or isnan(value):
            return f"the value is not a usable number. Keep it finite and within {limits.NUMBER:g}."
        too_low = value <= self.low if self.above_low else value < self.low
        too_high = value >= self.high if self.below_high else value > self.high
        if too_low or too_high:
            hint = f" ({value:g}% is {value / 100:g})" if self.kind == "fraction" and 1 < value < 100 else ""
            return f"{value:g} is out of range. It must be {self.range}{hint}."
        if self.kind == "whole" and value != int(value):
            return f"{value:g} is not a whole number. Round it."
        return None


def declare(label: str, help: str, kind: Kind = "number", *, required: bool = False, **details: Any) -> Any:
    """Return a pydantic field that carries a FieldSpec. `details` are the other attributes of FieldSpec."""
    if kind == "fraction":
        details.setdefault("high", 1)
    spec = FieldSpec(label, help, kind, **details)
    field: Any
    if required:
        field = Field()
    elif kind == "mapping":
        field = Field(default_factory=dict)
    else:
        field = Field(spec.default)
    field.metadata.append(spec)
    return field


@cache
def _declared(part: type) -> dict[str, FieldSpec]:
    assert issubclass(part, BaseModel)
    return {
        name: item
        for name, field in part.model_fields.items()
        for item in field.metadata
        if isinstance(item, FieldSpec)
    }


def specs(part: type[BaseModel]) -> dict[str, FieldSpec]:
    """Return the declared fields of a part of the study by field name, as in `specs(Supplier)["capacity"]`."""
    return _declared(part)


def choices(part: type[BaseModel], name: str) -> tuple[str, ...]:
    """Return the values that a field of the kind "choice" accepts."""
    annotation = part.model_fields[name].annotation
    alternatives = (annotation, *get_args(annotation))  # an optional choice is `Literal[...] | None`
    return get_args(next(each for each in alternatives if get_origin(each) is Literal))
