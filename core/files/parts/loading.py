"""Moved."""

from ..loading import load_parts
from ..source import Given as Where

__all__ = ["Where", "load_parts"]
