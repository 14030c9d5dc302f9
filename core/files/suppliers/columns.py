"""Moved: see meanings.py."""

from ..meanings import FIELDS

__all__ = ["FIELDS"]
