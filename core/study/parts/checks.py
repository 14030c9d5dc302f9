"""Checks across the sections of a set of parts."""

from ..problems import InputError, Problem, suggestion
from .part_set import PartSet

_BUILT_IN_COLUMNS = ("country", "vendor")


def checked(parts: PartSet) -> PartSet:
    """Return the set, or raise InputError if its sites, settings, hazards, rebates and limits contradict each other."""
    _ = parts.site_study  # deriving it makes a study's checks
    _ = parts.bills  # flattening them finds a cycle
    if problems := _unknown_vendors(parts) + _unknown_columns(parts):
        raise InputError(problems)
    return parts


def _unknown_vendors(parts: PartSet) -> list[Problem]:
    return [
        Problem(f"Vendor “{name}”", f"it has rebates, but no site belongs to it. {suggestion(name, parts.vendors)}")
        for name in parts.rebates
        if name not in parts.vendors
    ]


def _unknown_columns(parts: PartSet) -> list[Problem]:
    if not parts.limits.spend_shares:
        return []
    offers = (offer for part in parts.parts.values() for offer in part.offers.values())
    kept = sorted({column for terms in (*parts.sites.values(), *offers) for column in terms.attributes})
    return [
        Problem(
            f"Limits, Share of spend {number}",
            f"there is no text column “{share.column}”. {suggestion(share.column, [*_BUILT_IN_COLUMNS, *kept])}",
        )
        for number, share in enumerate(parts.limits.spend_shares, 1)
        if share.column.casefold() not in _BUILT_IN_COLUMNS and share.column not in kept
    ]
