"""Saved studies, as JSON and as workbooks."""
