"""A set of parts: vendors, their sites, the parts, each site's offer for a part, and the products.

A set holds only what the user gave. Each part's study is derived from it, and that is where gaps are filled in.
"""

from .entities import ForAllParts, GivenSettings, Offer, Part, Site, part_key
from .late_deliveries import LateDeliveries
from .parse import is_set, parse_set
from .part_set import MOST_LINES, MOST_OFFERS, MOST_PARTS, PartSet
from .products import MOST_PRODUCTS, Product, flatten
from .shared_terms import Limits, Rebate, SpendShare, Vendor

__all__ = [
    "MOST_LINES",
    "MOST_OFFERS",
    "MOST_PARTS",
    "MOST_PRODUCTS",
    "ForAllParts",
    "GivenSettings",
    "LateDeliveries",
    "Limits",
    "Offer",
    "Part",
    "PartSet",
    "Product",
    "Rebate",
    "Site",
    "SpendShare",
    "Vendor",
    "flatten",
    "is_set",
    "parse_set",
    "part_key",
]
