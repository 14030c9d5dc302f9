"""Moved."""

from ..building.late_deliveries import LATE_DELIVERIES

__all__ = ["LATE_DELIVERIES"]
