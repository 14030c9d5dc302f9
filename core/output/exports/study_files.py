"""A study as a file to keep, and the template for a supplier list."""

import json
from collections.abc import Sequence

from ...files.studies.workbook import ASSUMED, to_sheets
from ...files.suppliers.columns import FIELDS
from ...study import Study, specs
from ...study.parts import Assuming
from ...study.schema import LISTS
from .spreadsheet import sheets_bytes

_ASSUMED_LOOK = {"italic": True, "font_color": "#7A8390"}
_FIRST = ("name", "city", "country", "latitude", "longitude", "primary")
_LEFT_OUT = ("x", "y", "coordinates", "state", "address")


def study_json(study: Study) -> bytes:
    return json.dumps(study.to_dict(), indent=1, ensure_ascii=False).encode() + b"\n"


def study_workbook(study: Study) -> bytes:
    """A sheet for each part of the study. Assumed values are grey, and stay assumed unless they are changed."""
    sheets = to_sheets(study)
    marked = {specs(type(study.settings))[name].title for name in study.settings.assumed}
    grey = [("Settings", row, 1) for row, cells in enumerate(sheets["Settings"]) if cells[0] in {ASSUMED, *marked}]
    lists: dict[str, Sequence[Assuming]] = {"suppliers": study.suppliers, "hazards": study.hazards}
    for key, parts in lists.items():
        columns = {header: column for column, header in enumerate(sheets[key.title()][0])} if parts else {}
        for row, part in enumerate(parts, start=1):
            headers = [ASSUMED, *(specs(LISTS[key])[name].title for name in part.assumed)]
            grey += [(key.title(), row, columns[header]) for header in headers]
    return sheets_bytes(sheets, dict.fromkeys(grey, _ASSUMED_LOOK))


def template_workbook() -> bytes:
    """An empty supplier list, and a sheet that explains its columns."""
    fields = [FIELDS[name] for name in dict.fromkeys([*_FIRST, *FIELDS]) if name not in _LEFT_OUT]
    guide = [["Heading", "Meaning", "Accepts", "If left empty"]] + [
        [
            spec.title,
            spec.help,
            spec.range if spec.numeric else "yes or no" if spec.kind == "flag" else "text",
            spec.assumption and f"The median of the other suppliers, else {spec.assumption}",
        ]
        for spec in fields
    ]
    headers = [spec.title + f" [{spec.unit}]" * bool(spec.unit) for spec in fields]
    return sheets_bytes({"Suppliers": [headers], "Guide": guide}, {})
