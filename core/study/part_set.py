"""The old home of the set of parts, until the store imports it from `core.study.parts`."""

from .parts import MOST_PARTS, PartSet

__all__ = ["MOST_PARTS", "PartSet"]
