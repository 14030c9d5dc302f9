"""The stored form of a place that was looked up: the text in a supplier's column "Matched town".

It is "LABEL" or "LABEL (check: DOUBT)". Saved studies and workbooks hold this text and nothing else about the look-up,
so it is a file format: it is written and read only here, and must not change.
"""

MATCHED_TOWN = "Matched town"
CENTRE = "Centre of"  # starts the label of a region or a country
_CHECK = " (check: "


def noted(label: str, doubt: str) -> str:
    """Return the stored form of a place's label and its doubt, which may be empty."""
    return f"{label}{_CHECK}{doubt})" if doubt else label


def is_marked(note: str) -> bool:
    """True if the stored form has a doubt for the user to check."""
    return _CHECK in note


def is_rough(note: str) -> bool:
    """True if the stored form is only the centre of a region, or of a country larger than one city."""
    return note.startswith(CENTRE) and is_marked(note)
