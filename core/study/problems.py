"""How bad input is reported: every problem at once, each with its place, cause and remedy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from difflib import get_close_matches
from typing import Annotated, Any, Self

from pydantic import BaseModel, GetCoreSchemaHandler, PlainSerializer, PlainValidator, ValidationError

# Earlier releases stored no separate hint. Theirs is the end of the message, from one of these words on.
_OLD_HINT_OPENINGS = (" On the command line, ", " To change that: --")


class _StoredProblem(BaseModel):
    """A problem as it is stored and sent. Its message ends with its hint."""

    place: str
    message: str
    code: str = ""
    field: str = ""
    rows: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    hint: str = ""


@dataclass(frozen=True)
class Problem:
    """An error, warning or note about the user's input.

    Attributes:
        place: Where it is, in the user's terms, such as "Supplier “Penang”" or "Sheet “Bids”, row 4".
        text: The cause and then the remedy. It names no command-line flag, so pages and briefs show this.
        code: The kind of problem, such as "missing_rate", for code that treats one kind apart.
        field: The name of the field that it is about, such as "demand".
        rows: The numbers of the table rows that it is about.
        names: The suppliers that it is about.
        hint: A sentence for the command line only, such as "On the command line, give --firm LAT,LON."
    """

    place: str
    text: str
    _: KW_ONLY
    code: str = ""
    field: str = ""
    rows: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    hint: str = ""

    def __post_init__(self) -> None:
        # Problems go into sets and dictionaries, so a list must not stay one.
        object.__setattr__(self, "rows", tuple(self.rows))
        object.__setattr__(self, "names", tuple(self.names))

    @property
    def message(self) -> str:
        """The text followed by the hint, as the command line and the Python API give it."""
        return f"{self.text} {self.hint}" if self.hint else self.text

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"

    def at(self, place: str) -> Self:
        """Return the same problem at another place."""
        return replace(self, place=place)

    def within(self, outer_place: str) -> Self:
        """Return the same problem with a wider place in front, as in "Part “Bolt”, Demand"."""
        return self.at(f"{outer_place}, {self.place}")

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON: `place`, `message`, and those of the other attributes that are set."""
        details = {name: getattr(self, name) for name in _StoredProblem.model_fields}
        return _StoredProblem(**details).model_dump(mode="json", exclude_defaults=True)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any] | Sequence[str]) -> Self:
        """Rebuild a problem from `to_dict`, or from the place and message, as a pair or a dict, of an earlier release.

        Raises ValueError if the data is none of these.
        """
        if isinstance(stored, list | tuple) and len(stored) == 2:
            stored = {"place": stored[0], "message": stored[1]}
        try:
            details = dict(_StoredProblem.model_validate(stored))
        except ValidationError:
            raise ValueError("a stored note is damaged: it needs a place and a message. Remove it.") from None
        message = details.pop("message")
        if details["hint"]:
            text = message.removesuffix(f" {details['hint']}")
        else:
            text, details["hint"] = _split_old_message(message)
        return cls(text=text, **details)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        """Make pydantic write a problem with `to_dict` and read one with `from_stored`."""
        read = PlainValidator(lambda value: value if isinstance(value, Problem) else cls.from_stored(value))
        return handler.generate_schema(Annotated[Any, read, PlainSerializer(Problem.to_dict)])


def _split_old_message(message: str) -> tuple[str, str]:
    """Return the text and the command-line hint of a message that an earlier release stored."""
    for opening in _OLD_HINT_OPENINGS:
        text, found, rest = message.partition(opening)
        if found:
            return text, found.lstrip() + rest
    return message, ""


class InputError(ValueError):
    """The input cannot be used as it is. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def within(self, outer_place: str) -> "InputError":
        """Return the same error with a wider place in front of each problem's own."""
        return InputError(problem.within(outer_place) for problem in self.problems)


def refusal(place: str, text: str, **details: Any) -> InputError:
    """Return an error with a single problem. `details` are the keyword arguments of Problem."""
    return InputError([Problem(place, text, **details)])


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that proposes the known word nearest to a mistyped one, or else lists some known words."""
    by_folded = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5):
        return f"Did you mean “{by_folded[nearest[0]]}”?"
    return f"Use one of {some(list(by_folded.values()))}." if by_folded else "Remove it, or add it to the study."


def some(names: Sequence[str], most: int = 6) -> str:
    """Quote and list up to `most` names for a sentence, and count the rest."""
    shown = ", ".join(f"“{name}”" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
