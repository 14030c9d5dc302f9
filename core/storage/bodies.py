"""How studies, sets of parts and fronts are kept in the database: as compressed JSON."""

import json
import zlib
from functools import lru_cache
from typing import Any

from ..front.result import Front
from ..study import Study, parse_study
from ..study.part_set import PartSet


def pack(value: Any) -> bytes:
    return zlib.compress(json.dumps(value).encode(), 1)


def unpack(body: bytes) -> Any:
    return json.loads(zlib.decompress(body))


@lru_cache(maxsize=12)
def study_in(body: bytes) -> Study:
    return parse_study(unpack(body))


@lru_cache(maxsize=3)
def parts_in(body: bytes) -> PartSet:
    return PartSet.from_dict(unpack(body))


@lru_cache(maxsize=12)
def front_in(body: bytes) -> Front:
    return Front.from_dict(unpack(body))
