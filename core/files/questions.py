"""What a reader has to tell the user, and to ask."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..study import Problem, limits
from ..study.problems import suggestion

NUMBER = "NUMBER"  # as an option, it stands for any number above 0
_MOST_OPTIONS = 16
_ON_ONE_LINE = 4


@dataclass(frozen=True)
class Routine(Problem):
    """A note that says how something was read, and needs no action. It is shown after the others, or folded."""


@dataclass(frozen=True)
class Assumed(Routine):
    """A note on a value that was assumed."""


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. With a `default` it is only an offer; without, the import waits for it."""

    key: str
    place: str
    text: str
    options: Mapping[str, str]  # what each answer means
    default: str | None
    answer: str | None
    routine: bool = False

    @property
    def open(self) -> bool:
        return self.answer is None and self.default is None

    def for_commands(self, prefix: str = "") -> Problem:
        """The question with the flags that answer it. An offer takes one line."""
        others = {value: meaning for value, meaning in self.options.items() if value != self.default}
        ways = [
            f"--choose {shlex.quote(f'{prefix}{self.key}={value}')}" + f" ({meaning})" * (meaning != value)
            for value, meaning in list(others.items())[:_MOST_OPTIONS]
        ]
        if self.default is None:
            return Problem(self.place, "\n    ".join([f"{self.text} Say which:", *ways]))
        if len(ways) > _ON_ONE_LINE:
            first, *rest = others
            ways = [f"--choose {shlex.quote(f'{prefix}{self.key}={first}')}", ", ".join(rest)]
        return (Routine if self.routine else Problem)(self.place, f"{self.text} To change that: {' or '.join(ways)}")


@dataclass
class ImportLog:
    """One reading of a file. `choices` holds the user's answers, by the keys of questions."""

    choices: Mapping[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def ask(
        self,
        key: str,
        place: str,
        text: str,
        options: Mapping[str, str],
        default: str | None = None,
        *,
        routine: bool = False,
    ) -> str | None:
        """The user's answer, else the default. A question is put only once."""
        if earlier := next((question for question in self.questions if question.key == key), None):
            return earlier.answer or earlier.default
        answer = self.choices.get(key)
        if answer is not None and NUMBER in options and answer not in options.keys() - {NUMBER}:
            if not (re.fullmatch(r"\d*\.?\d+(e-?\d+)?", answer) and 0 < float(answer) <= limits.NUMBER):
                self.refuse(f"Choice “{key}”", f"“{answer}” is not a number above 0. Write one like 1000 or 0.25.")
                answer = None
        elif answer is not None and answer not in options:
            self.refuse(f"Choice “{key}”", f"“{answer}” is not one of its answers. {suggestion(answer, options)}")
            answer = None
        self.questions.append(Question(key, place, text, options, default, answer, routine))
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
        return bool(self.problems) or any(question.open for question in self.questions)


def rows_text(numbers: Sequence[int], most: int = 8) -> str:
    """Such as "row 4" or "rows 4, 9 and 12 more"."""
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:most]))}{rest}"
