"""How a place that was looked up is noted with its supplier."""

MATCHED_TOWN = "Matched town"  # the name of the text column
CENTRE = "Centre of"
_CHECK = " (check: "


def noted(label: str, doubt: str) -> str:
    return f"{label}{_CHECK}{doubt})" if doubt else label


def is_marked(note: str) -> bool:
    return _CHECK in note


def is_rough(note: str) -> bool:
    """Whether it is only the centre of a region or of a country that is more than one city."""
    return note.startswith(CENTRE) and is_marked(note)
