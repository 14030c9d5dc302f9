"""`python -m docs.make_fields` writes fields.md from the declarations in the code."""

from collections.abc import Iterator
from pathlib import Path

from core.files.choices import CHOICES
from core.files.meanings import MEANINGS, SETTINGS
from core.files.networks.importing import MOST_PROBABILITIES
from core.front.augmecon.extensive import MOST_CANDIDATES
from core.front.search.sampled import EXACT_SIZE
from core.study import FieldSpec, Firm, Group, Hazard, Scenario, Settings, Supplier, limits, specs
from core.study.fields import choices
from core.study.makers import Maker
from core.study.parts.products import Product
from core.study.sections import Section
from core.whatif.keys import MOST_RUNS

PAGE = Path(__file__).with_name("fields.md")
_PARTS: dict[str, type[Section]] = {
    "settings": Settings,
    "suppliers": Supplier,
    "firm": Firm,
    "hazards": Hazard,
    "scenarios": Scenario,
    "groups": Group,
    "makers": Maker,
    "products": Product,
}
_KINDS = {
    "flag": "true or false",
    "text": "text",
    "mapping": "an object, by name",
    "breaks": "a list of [quantity a year, price], with rising quantities",
}
_FORMAT_MARKS = {1: "", 2: " ²", 3: " ³"}
_USE = {"": "", "at_once": " Used only at once.", "over_time": " Used only over time."}
_LIMITS = {
    "File size": f"{limits.FILE_BYTES >> 20} MB",
    "A workbook, unpacked": f"{limits.UNPACKED_BYTES >> 20} MB",
    "Cells in a file, with the empty ones between": limits.CELLS,
    "Nesting in JSON": limits.NESTING,
    "Suppliers": limits.SUPPLIERS,
    "Hazards; nodes of an imported network": limits.HAZARDS,
    "Probabilities in an imported network": MOST_PROBABILITIES,
    "Listed scenarios": limits.SCENARIOS,
    "Group rules": limits.GROUPS,
    "Periods of a disruption at once": limits.PERIODS,
    "Periods of the longest disruption over time": limits.EPISODE_PERIODS,
    "Suppliers in a portfolio": f"{limits.SELECTED}, or {EXACT_SIZE} with a proof",
    "Candidates for `augmecon`": MOST_CANDIDATES,
    "Runs in a sweep": MOST_RUNS,
    "Characters in a name": limits.NAME_LENGTH,
    "Size of a number": f"{limits.NUMBER:g}",
}
_INTRODUCTION = """
A field marked ² makes a study format 2, and one marked ³ format 3. Files, `--set` and the Python API hold figures per
period, in the units below. With a calendar, the dashboard and all messages show flows by the year and times in weeks
(days with a daily calendar).

With a calendar no money is invented. A gap in a column of quotes takes the column's median, but a supplier's risk
(λ, τ, recovery) and its options (extra capacity, extra recovery) never come from another's. An exchange rate is never
assumed. Every assumed value is marked, and follows later edits until you set it.

A table or a new study with a calendar has its disruptions over time. A study file that leaves out `disruptions` has
them at once. Over time, a list with a number for each period counts as its mean, and every supplier that can be
disrupted must be able to recover by its own means.

An assumed `max_suppliers` is not below the number of suppliers with a current share, up to the most that a portfolio
holds. A study at once that was saved with a lower assumed limit keeps it, and is warned of it."""
_ABOUT_MEANINGS = f"""
A column of a table can hold any field of `suppliers` above, except
{", ".join(f"`{name}`" for name in specs(Supplier) if name not in MEANINGS)}.
It can also hold one of the settings {", ".join(f"`{name}`" for name in SETTINGS)}, or one of these."""
_ABOUT_CHOICES = """
Answers for `--choose KEY=VALUE`. MEANING stands for the key of a column's meaning, HEADER for a column's header, and
TEXT for what a cell says."""


def page() -> str:
    """Return the text of fields.md."""
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield "# Fields and limits\n\n<!-- Written by `python -m docs.make_fields`. -->"
    yield _INTRODUCTION
    for key, part in _PARTS.items():
        yield f"\n## `{key}`\n\n{part.__doc__}\n\n| Field | Label | Meaning | Accepts | If left out |\n{'|---' * 5}|"
        for name, spec in sorted(specs(part).items(), key=lambda item: item[0] != "name"):
            left_out = "required" if part.model_fields[name].is_required() else _left_out(spec)
            marked = f"`{name}`{_FORMAT_MARKS[spec.since]}"
            meaning = spec.help + _USE[spec.only_when]
            yield f"| {marked} | {spec.heading} | {meaning} | {_accepts(part, name)} | {left_out} |"
    yield f"\n## Meanings of a column\n{_ABOUT_MEANINGS}\n\n| Key | Label | Meaning |\n|---|---|---|"
    for key, spec in MEANINGS.items():
        if key not in specs(Supplier) and key not in specs(Settings):
            yield f"| `{key}` | {spec.label} | {spec.help} |"
    yield f"\n## Choices for a table\n{_ABOUT_CHOICES}\n\n| Key | Value |\n|---|---|"
    yield from (f"| `{key}` | {meaning} |" for key, meaning in CHOICES.items())
    yield "\n## Limits\n\nInput past a limit is refused, with a message.\n\n| What | Most |\n|---|---|"
    yield from (
        f"| {what} | {most if isinstance(most, str) else format(most, ',')} |" for what, most in _LIMITS.items()
    )


def _accepts(part: type[Section], name: str) -> str:
    spec = specs(part)[name]
    if spec.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in choices(part, name))
    if not spec.numeric:
        return _KINDS[spec.kind]
    span = "any number" if spec.low <= -limits.NUMBER else spec.range
    if spec.kind == "whole":
        span += "; whole"
    return f"{span}; {spec.unit}" if spec.unit else span


def _left_out(spec: FieldSpec) -> str:
    """Say what a field takes when it is left out."""
    if spec.only_when == "over_time":
        return spec.when_over_time
    text = spec.assumption or (f"`{spec.default}`" if spec.default else "not set")
    if spec.with_calendar:
        text += f". With a calendar: {spec.with_calendar}"
    if spec.when_over_time:
        text += f". Over time: {spec.when_over_time}"
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
