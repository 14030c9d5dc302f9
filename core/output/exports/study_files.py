"""A study as a file to keep, and the template for a supplier list."""

import json
from collections.abc import Sequence

from ...files.meanings import FIELDS
from ...files.studies.workbook import ASSUMED, to_sheets
from ...study import FieldSpec, Study, Supplier, specs
from ...study.fields import choices
from ...study.schema import LISTS
from ...study.sections import Assuming
from .spreadsheet import sheets_bytes

_ASSUMED_LOOK = {"italic": True, "font_color": "#7A8390"}
_FIRST = (
    *("name", "city", "state", "country", "status", "unit_price", "currency", "freight", "tariff", "minimum_order"),
    *("lead_time", "tooling", "capacity", "recovery_time", "disruption_rate", "current_share"),
)
_LEFT_OUT = ("x", "y", "attributes", "vendor", "qualification_cost", "breaks", "best_year", "old_price")
_IN_A_TABLE = {
    "freight": "The cost of bringing one unit to you.",
    "currency": "The currency of the row's amounts, as an ISO code. Left empty, it is the study's.",
}
_ACCEPTED_BY_KIND = {"flag": "yes or no", "text": "text", "fraction": "such as 25% or 0.25"}
_RULES = {
    "Columns": "Only the name is needed. Leave the others empty, or delete them.",
    "Money": "An amount is in its row's currency, unless its cell or heading names one, as in Freight (USD).",
    "Time": "Change the unit in a heading if yours differs, as in Lead time [days] or Capacity [units a month].",
    "Gaps": "An empty cell in a column of quotes takes the median of the others, and is marked as assumed.",
}


def study_json(study: Study) -> bytes:
    """Return a study as a JSON file in UTF-8."""
    return json.dumps(study.to_dict(), indent=1, ensure_ascii=False).encode() + b"\n"


def study_workbook(study: Study) -> bytes:
    """Return a study as a workbook. Assumed values are grey, and stay assumed unless they are changed."""
    sheets = to_sheets(study)
    marked = {specs(type(study.settings))[name].title for name in study.settings.assumed}
    grey = [("Settings", row, 1) for row, cells in enumerate(sheets["Settings"]) if cells[0] in {ASSUMED, *marked}]
    lists: dict[str, Sequence[Assuming]] = {"suppliers": study.suppliers, "hazards": study.own_hazards}
    for key, parts in lists.items():
        columns = {header: column for column, header in enumerate(sheets[key.title()][0])} if parts else {}
        for row, part in enumerate(parts, start=1):
            headers = [ASSUMED, *(specs(LISTS[key])[name].title for name in part.assumed)]
            grey += [(key.title(), row, columns[header]) for header in headers]
    return sheets_bytes(sheets, dict.fromkeys(grey, _ASSUMED_LOOK))


def template_workbook() -> bytes:
    """Return an empty quote sheet with every field, a buyer's first, and a sheet that explains its columns."""
    names = [name for name in dict.fromkeys([*_FIRST, *specs(Supplier)]) if name not in _LEFT_OUT]
    guide = [["Heading", "Meaning", "Accepts", "If left empty"]]
    for name in names:
        spec = FIELDS[name]
        if_empty = spec.when_over_time or spec.with_calendar or spec.assumption
        guide.append([spec.title, _IN_A_TABLE.get(name, spec.help), _accepts(name), if_empty])
    guide += [[], *([heading, text] for heading, text in _RULES.items())]
    wrapped = {("Guide", row, 1): {"text_wrap": True} for row in range(1, len(guide))}
    return sheets_bytes({"Suppliers": [[_header(FIELDS[name]) for name in names]], "Guide": guide}, wrapped)


def _header(spec: FieldSpec) -> str:
    """Return a column's header, with its unit where the figure depends on time."""
    unit = "weeks" if spec.dimension.is_duration else spec.calendar_unit
    return f"{spec.title} [{unit}]" if unit else spec.title


def _accepts(name: str) -> str:
    """Say what a column's cells may hold."""
    spec = FIELDS[name]
    if spec.kind == "choice":
        return ", ".join(choices(Supplier, name))
    if spec.kind in _ACCEPTED_BY_KIND:
        return _ACCEPTED_BY_KIND[spec.kind]
    return f"{spec.unit}, {spec.range}" if spec.unit and not spec.timing else spec.range
