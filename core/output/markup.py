"""HTML from the templates in assets/, with every value escaped."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

ASSETS = Path(__file__).parent / "assets"


@dataclass(frozen=True)
class Table:
    """A table of ready-made text. The first cell of a row names it."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric_from: int = 1  # the first column that is aligned to the right
    colours: Sequence[str] = ()  # the colour of a dot before each row
    hints: dict[str, str] = field(default_factory=dict)  # tooltips, by header or row name
    strong: Sequence[str] = ()  # the names of the rows to set in bold
    words: Sequence[int] = ()  # columns after `numeric_from` that hold words, and stay on the left


def render(template: str, **values: Any) -> str:
    """Fill in a template from assets/, and return the HTML or SVG."""
    return _templates().get_template(template).render(**values)


@cache
def _templates() -> Any:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # a command's plain table need not wait for it

    loader = FileSystemLoader(ASSETS)
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
