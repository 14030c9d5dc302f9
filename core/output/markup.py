"""HTML from the templates in assets/, with every value escaped."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

ASSETS = Path(__file__).parent / "assets"


@dataclass(frozen=True)
class Table:
    """Text for people. The first cell names its row, and columns from `numeric_from` on are set to the right."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric_from: int = 1
    colours: Sequence[str] = ()  # a dot for each row
    hints: dict[str, str] = field(default_factory=dict)  # by header or row name
    strong: Sequence[str] = ()  # the names of rows to stress
    words: Sequence[int] = ()  # later columns that hold words all the same


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


@cache
def _templates() -> Any:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # a command's plain table need not wait for it

    loader = FileSystemLoader(ASSETS)
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
