"""What a reader has to tell the user, and to ask."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..study import Problem
from ..study.problems import suggestion


@dataclass(frozen=True)
class Routine(Problem):
    """A note that says how something was read, and needs no action. It is shown after the others, or folded."""


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. With a `default` it is only an offer; without, the import waits for it."""

    key: str
    place: str
    text: str
    options: Mapping[str, str]  # what each answer means
    default: str | None
    answer: str | None

    def for_commands(self, prefix: str = "") -> Problem:
        """The question with the flags that answer it."""
        ways = [
            f"\n    --choose {shlex.quote(f'{prefix}{self.key}={value}')}" + f"  ({meaning})" * (meaning != value)
            for value, meaning in self.options.items()
            if value != self.default
        ]
        return Problem(
            self.place, f"{self.text} {'To change that' if self.default else 'Say which'}:{''.join(ways[:16])}"
        )


@dataclass
class ImportLog:
    """One reading of a file. `choices` holds the user's answers, by the keys of questions."""

    choices: Mapping[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def ask(
        self, key: str, place: str, text: str, options: Mapping[str, str], default: str | None = None
    ) -> str | None:
        """The user's answer, else the default."""
        answer = self.choices.get(key)
        if answer is not None and answer not in options:
            self.refuse(f"Choice “{key}”", f"“{answer}” is not one of its answers. {suggestion(answer, options)}")
            answer = None
        self.questions.append(Question(key, place, text, options, default, answer))
        return answer or default

    def note(self, place: str, message: str) -> None:
        """Something that the user should check."""
        self.notes.append(Problem(place, message))

    def routine(self, place: str, message: str) -> None:
        self.notes.append(Routine(place, message))

    def refuse(self, place: str, message: str) -> None:
        self.problems.append(Problem(place, message))

    @property
    def blocked(self) -> bool:
        return bool(self.problems) or any(q.answer is None and q.default is None for q in self.questions)


Inquiry = ImportLog  # until its last users are renamed


def rows_text(numbers: Sequence[int], most: int = 8) -> str:
    """Such as "row 4" or "rows 4, 9 and 12 more"."""
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:most]))}{rest}"
