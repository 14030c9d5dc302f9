"""The old home of `with_study`, until the store imports it from `core.study.parts.opened_part`."""

from .parts.opened_part import with_study

__all__ = ["with_study"]
