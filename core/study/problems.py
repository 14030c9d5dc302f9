"""How bad input is reported: every problem at once, each with its place, cause and remedy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

BY_COMMAND = " On the command line, "  # starts a message's last sentence, which pages and briefs leave out


@dataclass(frozen=True)
class Problem:
    """One thing to mend or to know. `message` gives the cause and then the remedy."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"

    @property
    def without_flags(self) -> str:
        """The message for someone who has no command line."""
        return self.message.partition(BY_COMMAND)[0].partition(" To change that: --")[0]


class InputError(ValueError):
    """The input cannot be used as it is. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(place: str, message: str) -> InputError:
    """An error with a single problem."""
    return InputError([Problem(place, message)])


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that proposes the nearest known word, or else lists some."""
    by_folded = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5):
        return f"Did you mean “{by_folded[nearest[0]]}”?"
    return f"Use one of {some(list(by_folded.values()))}." if by_folded else "Remove it, or add it to the study."


def some(names: Sequence[str], most: int = 6) -> str:
    """Names for a sentence, cut short when there are many."""
    shown = ", ".join(f"“{name}”" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
