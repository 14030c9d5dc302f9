"""The form's boxes for numbers. They are read when it is sent, so that all their problems are told together."""

from dataclasses import dataclass, field

import streamlit as st

from core.output.words.amounts import with_unit
from core.study import FieldSpec, InputError, Problem

from .. import typed
from ..text import plain


@dataclass
class Boxes:
    """The text boxes of one form, by name, and the problems that were found in reading them."""

    form: str
    specs: dict[str, FieldSpec] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def key(self, name: str) -> str:
        return f"{self.form} {name}"

    def draw(self, name: str, spec: FieldSpec, example: str = "", value: str = "") -> None:
        """Draw a box that starts with `value`, and shows `example` while it is empty."""
        self.specs[name] = spec
        st.session_state.setdefault(self.key(name), value)
        st.text_input(
            plain(with_unit(spec.heading, spec.unit)),
            key=self.key(name),
            help=plain(spec.help),
            placeholder=example,
            autocomplete="off",
            persist_state="session",
        )

    def text(self, name: str) -> str:
        """Return what a box holds. It is empty if the box was not drawn."""
        return st.session_state.get(self.key(name), "").strip() if name in self.specs else ""

    def number(self, name: str, *, needed: str = "", text: str | None = None, large: bool = False) -> float | None:
        """Return a box's number. If it is empty or wrong, return None and add any problem to `problems`.

        Args:
            name: The box.
            needed: The remedy to give if the box may not be empty.
            text: A text to read in place of the box's own.
            large: True for a figure that is usually in the thousands. Otherwise "1,250" is refused as ambiguous.
        """
        if name not in self.specs:
            return None
        spec, text, doubts = self.specs[name], self.text(name) if text is None else text, list[Problem]()
        try:
            number = typed.read(spec, text, doubts=doubts)
        except InputError as error:
            self.problems += error.problems
            return None
        if doubts and not large:
            self.problems.append(Problem(spec.heading, f"“{text}” could mean two numbers. Write it without a comma."))
            return None
        if number is None and needed:
            self.problems.append(Problem(spec.heading, f"it is empty. {needed}"))
        return number
