"""A set of parts that was downloaded as JSON."""

import json
from dataclasses import asdict

from pydantic import TypeAdapter

from ...study import InputError, Settings, Supplier, refusal
from ...study.bought_part import BoughtPart, LateDeliveries
from ...study.part_set import PartSet


def saved_set(content: bytes) -> PartSet:
    """Raises InputError unless every figure in it is one that a study takes."""
    part_type, late_type = TypeAdapter(BoughtPart), TypeAdapter(LateDeliveries)
    try:
        parts = PartSet.from_dict(json.loads(content))
        for late in parts.late.values():
            late_type.validate_python(vars(late))
        for part in parts.parts.values():
            part_type.validate_json(json.dumps(asdict(part)), strict=True)
            Settings.model_validate(part.settings)
            for site, offer in part.offers.items():
                Supplier.model_validate(parts.site_rows[site] | offer)
            parts.notes_on(part.name)
        if not (parts.parts and parts.sites.settings.period and parts.late.keys() <= parts.site_rows.keys()):
            raise ValueError
        return parts
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise refusal("File", "it is a damaged set of parts. Download it again, or read its table afresh.") from None
