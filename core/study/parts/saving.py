"""From a set of parts to the plain data that is saved."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..fields import specs
from ..problems import Problem
from .entities import Part
from .given import Data

if TYPE_CHECKING:
    from .part_set import PartSet

FORMAT = 2  # the newest; a set is written in the oldest format that holds it
_LAST_STUDY_FORMAT_IN_FORMAT_1 = 2


def oldest_format(parts: PartSet) -> int:
    """The oldest format of a set of parts that holds this one."""
    if parts.rebates or parts.limits.given() or parts.products or any(late.lengths for late in parts.late.values()):
        return FORMAT
    records = [record for part in parts.parts.values() for record in (part.settings, *part.offers.values())]
    used = {(type(record), name) for record in (parts.for_all, *records) for name in record.model_fields_set}
    # A set has held price breaks from its first format on, though a study has not.
    study_formats = [specs(kind)[name].since for kind, name in used if name in specs(kind) and name != "breaks"]
    return 1 if max([parts.site_study.format, *study_formats]) <= _LAST_STUDY_FORMAT_IN_FORMAT_1 else FORMAT


def set_data(parts: PartSet, sites: Data) -> Data:
    """Return the set as plain data, in the oldest format that holds it. `sites` is that of its `site_study`."""
    data = {
        "format": parts.format,
        "sites": {"format": parts.site_study.format} | sites,
        "parts": [_part_data(parts, part) for part in parts.parts.values()],
        "for_all": parts.for_all.given(),
        "late": {site: late.model_dump(mode="json", exclude_defaults=True) for site, late in parts.late.items()},
        "notes": _problem_data(parts, parts.notes),
    }
    if parts.rebates:
        data["vendors"] = [
            {"name": name, "rebates": [list(step) for step in steps]} for name, steps in parts.rebates.items()
        ]
    if parts.limits.given():
        data["limits"] = parts.limits.given()
    if parts.products:
        data["products"] = [product.given() for product in parts.products.values()]
        if parts.stop_together is not None:
            data["stop_together"] = [list(group) for group in parts.stop_together]
    return data


def _part_data(parts: PartSet, part: Part) -> Data:
    offers = part.offers.items()
    data = {
        "name": part.name,
        "description": part.description,
        "settings": part.settings.given(),
        "offers": {site: offer.supplier_fields() for site, offer in offers},
        "breaks": {site: [list(step) for step in offer.breaks] for site, offer in offers if offer.breaks},
        "notes": _problem_data(parts, part.notes),
        "problems": _problem_data(parts, part.problems),
        "old_prices": {site: offer.undercuts_today for site, offer in offers if offer.undercuts_today is not None},
        "last_ordered": part.last_ordered,
    }
    return {key: value for key, value in data.items() if value}


def _problem_data(parts: PartSet, problems: tuple[Problem, ...]) -> list[Any]:
    if parts.format == 1:
        return [[problem.place, problem.message] for problem in problems]
    return [problem.to_dict() for problem in problems]
