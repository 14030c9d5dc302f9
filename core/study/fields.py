"""How a field is declared once, for validation, forms, import, the template and the docs."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, Field

from . import limits

Kind = Literal["number", "whole", "fraction", "per_period", "flag", "text", "choice", "mapping"]
Timing = Literal["", "flow", "per_flow", "duration"]  # an amount per period, a price for one such, or some periods
_NUMERIC = ("number", "whole", "fraction", "per_period")


@dataclass(frozen=True)
class FieldSpec:
    """What people are told about a field, and the range that it accepts."""

    label: str
    help: str
    kind: Kind = "number"
    symbol: str = ""
    unit: str = ""
    low: float = 0
    high: float = limits.NUMBER
    above_low: bool = False  # the low end itself is refused
    below_high: bool = False
    default: Any = None
    assumption: str = ""  # in words, what is assumed when the field is left out; empty if that just means "off"
    with_calendar: str = ""  # the same for a study with a calendar, where it differs
    since: int = 1  # the first study format that has it
    word: str = ""  # the buyer's word for it, where the label is the paper's
    timing: Timing = ""  # how its stored value depends on the length of a period
    calendar_unit: str = ""  # its unit with a calendar, where that differs

    @property
    def title(self) -> str:
        """The label with the paper's symbol beside it. Saved workbooks have it as a header, so it cannot change."""
        return f"{self.label} ({self.symbol})" if self.symbol else self.label

    @property
    def heading(self) -> str:
        """The buyer's word first, and the paper's term and symbol second."""
        if not self.word:
            return self.title
        return f"{self.word} ({', '.join(filter(None, [self.label[0].lower() + self.label[1:], self.symbol]))})"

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
        """Why `value` is not one number of this field, or None if it is."""
        if isinstance(value, bool) or not isinstance(value, int | float):
            return f"{repr(value)[:60]} is not a number. Write a number without quotes or units."
        if value != value or abs(value) > limits.NUMBER:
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
    """A pydantic field that carries its FieldSpec."""
    if kind == "fraction":
        details.setdefault("high", 1)
    spec = FieldSpec(label, help, kind, **details)
    field: Any = Field() if required else Field(default_factory=dict) if kind == "mapping" else Field(spec.default)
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
    """The declared fields of a part of the study, such as `specs(Supplier)`, by field name."""
    return _declared(part)


def choices(part: type[BaseModel], name: str) -> tuple[str, ...]:
    """The values that a field of the kind "choice" accepts."""
    kind = part.model_fields[name].annotation
    return get_args(next(each for each in (kind, *get_args(kind)) if get_origin(each) is Literal))
