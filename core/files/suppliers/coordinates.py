"""Kept until its last users import from core/places/coordinates.py."""

from ...places.coordinates import angle_of, pair_of

__all__ = ["angle_of", "pair_of"]
