"""The one short form, for a new study and after an upload."""

from .form import ask

__all__ = ["ask"]
