"""Questions, notes and problems that arise while a file is read."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..study import Problem, limits
from ..study.problems import suggestion

NUMBER = "NUMBER"  # as an option, it stands for any number above 0
TEXT = "TEXT"  # as an option, it stands for any text
_MOST_OPTIONS = 16
_ON_ONE_LINE = 4


class Routine(Problem):
    """A note that says how something was read, and needs no action. It is shown after the others, or folded."""


class Assumed(Routine):
    """A note on a value that was assumed."""


@dataclass(frozen=True)
class Cells:
    """A place in a table: its description for a message, its row numbers and its column indexes."""

    text: str
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()

    def problem(self, text: str, **details: Any) -> Problem:
        """Return a problem at this place. `details` are the keyword arguments of Problem."""
        return Problem(self.text, text, rows=self.rows, **details)


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. An answer is the edit `key=answer`, as `--choose` takes it.

    Attributes:
        options: What each answer means. NUMBER and TEXT stand for answers that the user types.
        default: The answer that was used for want of the user's. Without one, nothing is imported.
        routine: True if the default is hardly in doubt.
        rewrite: True if the default rearranges the data, as a join or filling down does, and should be confirmed.
        table: The prefix of the table that it is about; `rows` and `columns` are in that table.
    """

    key: str
    place: str
    text: str
    options: Mapping[str, str]
    default: str | None
    answer: str | None
    routine: bool = False
    rewrite: bool = False
    table: str = ""
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()

    @property
    def open(self) -> bool:
        return self.answer is None and self.default is None

    def for_commands(self) -> Problem:
        """Return the question as a message, with the flags that answer it as the hint."""
        others = [value for value in self.options if value != self.default]
        flags = [self._flag(value) for value in others[:_MOST_OPTIONS]]
        if self.default is None:
            hint = "\n    ".join(["Say which:", *flags])
        elif not others:
            hint = f"To accept that: {self._flag(self.default)}"
        elif len(others) > _ON_ONE_LINE:
            hint = f"To change that: {flags[0]} or {', '.join(others[1:])}"
        else:
            hint = f"To change that: {' or '.join(flags)}"
        kind = Routine if self.routine and self.default is not None else Problem
        return kind(self.place, self.text, code=self.key, hint=hint)

    def _flag(self, value: str) -> str:
        flag = f"--choose {shlex.quote(f'{self.key}={value}')}"
        return flag if self.options[value] == value else f"{flag} ({self.options[value]})"


@dataclass
class ImportLog:
    """Collects what reading a file has to ask and to say.

    Attributes:
        choices: The user's answers and edits, by key.
        prefix: What stands before the key of each question, such as "merge:".
        table: The prefix of the table being read, for `Question.table`.
        file: The name of a second file, which is put before each place.
    """

    choices: Mapping[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    prefix: str = ""
    table: str = ""
    file: str = ""

    def ask(
        self,
        key: str,
        place: str | Cells,
        text: str,
        options: Mapping[str, str],
        default: str | None = None,
        *,
        routine: bool = False,
        rewrite: bool = False,
    ) -> str | None:
        """Record a question, once for each key, and return the user's answer or else the default."""
        if earlier := self.asked(key):
            return earlier.answer or earlier.default
        answer = self.choices.get(key) or None
        if answer is not None and (fault := _fault_in(answer, options)):
            self.refuse(f"Choice “{key}”", fault)
            answer = None
        cells = self.cells(place)
        where = self.table, cells.rows, cells.columns
        self.questions.append(
            Question(self.prefix + key, cells.text, text, options, default, answer, routine, rewrite, *where)
        )
        return answer or default

    def asked(self, key: str) -> Question | None:
        """Return the question with this key, if it was put."""
        return next((question for question in self.questions if question.key == self.prefix + key), None)

    def note(self, place: str | Cells, text: str, **details: Any) -> None:
        """Record something that the user should check."""
        self.notes.append(self.cells(place).problem(text, **details))

    def routine(self, place: str | Cells, text: str, **details: Any) -> None:
        """Record how something was read."""
        self.notes.append(Routine(self.cells(place).text, text, **details))

    def refuse(self, place: str | Cells, text: str, **details: Any) -> None:
        """Record a problem that stops the import."""
        self.problems.append(self.cells(place).problem(text, **details))

    def scratch(self) -> "ImportLog":
        """Return an empty log with the same choices, for a guess that may be thrown away."""
        return replace(self, problems=[], notes=[], questions=[])

    def adopt(self, other: "ImportLog") -> None:
        """Take over what a scratch log has gathered."""
        self.problems += other.problems
        self.notes += other.notes
        known = {question.key for question in self.questions}
        self.questions += [question for question in other.questions if question.key not in known]

    @property
    def blocked(self) -> bool:
        return bool(self.problems) or any(question.open for question in self.questions)

    def cells(self, place: str | Cells) -> Cells:
        """Return the place, with the name of the file if that is a second one."""
        cells = place if isinstance(place, Cells) else Cells(place)
        return replace(cells, text=f"File “{self.file}”, {cells.text}") if self.file else cells


def _fault_in(answer: str, options: Mapping[str, str]) -> str | None:
    if TEXT in options or (answer in options and answer != NUMBER):
        return None
    if NUMBER not in options:
        return f"“{answer}” is not one of its answers. {suggestion(answer, options)}"
    if re.fullmatch(r"\d*\.?\d+(e-?\d+)?", answer) and 0 < float(answer) <= limits.NUMBER:
        return None
    return f"“{answer}” is not a number above 0. Write one like 1000 or 0.25."


def rows_text(numbers: Sequence[int], most: int = 8) -> str:
    """Return words such as "row 4" or "rows 4, 9 and 12 more"."""
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"{'rows' if len(numbers) > 1 else 'row'} {', '.join(map(str, numbers[:most]))}{rest}"


def count_of(count: int, noun: str) -> str:
    """Return words such as "1 line" or "1,200 lines"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def lines_are(count: int) -> str:
    return f"{count_of(count, 'line')} {'is' if count == 1 else 'are'}"
