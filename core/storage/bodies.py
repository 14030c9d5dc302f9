"""The database's large values, which are compressed JSON.

Every run of a page reads the same few again, so the objects that they make are cached. Callers must not change them.
"""

import json
import zlib
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..front.result import Front
from ..joint_award.buyer.review import Review
from ..study import Study, parse_study
from ..study.parts import PartSet, parse_set
from ..whatif.reports import Report


def pack(value: Any) -> bytes:
    return zlib.compress(json.dumps(value).encode(), 1)


def unpack(body: bytes) -> Any:
    return json.loads(zlib.decompress(body))


@lru_cache(maxsize=12)
def study_in(body: bytes) -> Study:
    return parse_study(unpack(body))


@lru_cache(maxsize=3)
def parts_in(body: bytes) -> PartSet:
    return parse_set(unpack(body), keep_bad_parts=True)


@lru_cache(maxsize=12)
def front_in(body: bytes, study_body: bytes) -> Front:
    """Return a saved front. The first release saved neither tail costs nor awards, so those are worked out."""
    front = Front.from_dict(unpack(body))
    if all(plan.tail_cost is not None for plan in front.portfolios):
        return front
    from ..model.pricing import completed

    study = study_in(study_body)
    return replace(
        front,
        portfolios=tuple(completed(study, plan) for plan in front.portfolios),
        dominated=tuple(completed(study, plan) for plan in front.dominated),
    )


@lru_cache(maxsize=12)
def report_in(body: bytes) -> Report:
    return Report.from_dict(unpack(body))


@lru_cache(maxsize=3)
def review_in(body: bytes) -> Review:
    return Review.unpacked(unpack(body))
