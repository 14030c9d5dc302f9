"""Moved."""

from ..building.sites import typed_place

__all__ = ["typed_place"]
