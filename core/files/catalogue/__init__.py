"""Earthquake catalogues, as the search page of the USGS exports them."""

from .merging import catalogue_of, with_history

__all__ = ["catalogue_of", "with_history"]
