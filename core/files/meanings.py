"""Everything that a column can mean, and the kinds of table. Proposals, edits, the page and the docs read these."""

from dataclasses import dataclass, replace

from ..study import FieldSpec, Settings, Supplier, specs
from ..study.dimensions import MONEY, MONEY_PER_UNIT
from ..study.parts.products import Product

NONE = "none"  # the meaning of a column that is not used
_NOT_COLUMNS = ("attributes", "vendor", "best_year", "old_price", "breaks", "qualification_cost")
_SUPPLIER = {name: spec for name, spec in specs(Supplier).items() if name not in _NOT_COLUMNS}
# Columns that a supplier has no field for. They place it, give the units of its figures, or say how it stands.
_OTHERS = {
    "coordinates": FieldSpec("Coordinates", "Latitude and longitude in one cell.", "text"),
    "city": FieldSpec("City", "Looked up when there are no coordinates.", "text"),
    "state": FieldSpec("State or province", "Tells towns of one name apart.", "text"),
    "postcode": FieldSpec("Postcode", "Tells towns of one name apart.", "text"),
    "address": FieldSpec("Address", "Searched for a town when there is no city.", "text"),
    "supplier_id": FieldSpec("Supplier number", "Its number in your system. It is the name, if none is given.", "text"),
    "status": FieldSpec("Status", "Incumbent for today's supplier; blocked or inactive to exclude one.", "text"),
    "incumbent": FieldSpec("Incumbent", "It supplies you today.", "flag", since=2),
    "active": FieldSpec("Active", "A supplier that is not is excluded.", "flag"),
    "inactive_from": FieldSpec("Inactive from", "A supplier is excluded once this date has passed.", "text"),
    "tooling": FieldSpec("Tooling", "A one-off cost, added to the connection cost.", dimension=MONEY, since=2),
    "transit_time": replace(_SUPPLIER["lead_time"], label="Transit time", help="It is added to the lead time."),
    "duty_amount": FieldSpec("Duty per unit", "Duty as an amount of money.", dimension=MONEY_PER_UNIT, since=2),
    "freight_share": FieldSpec("Freight as a share of price", "Freight as a percentage.", "fraction", since=2),
    "unit": FieldSpec("Unit of measure", "What the row's price and quantities are counted in.", "text"),
    "price_unit": FieldSpec("Price is per", "How many units the price is for, such as 100.", "text"),
    "pack_size": FieldSpec("Pack size", "The units in a pack, for figures that are given by the pack.", "text"),
    "capacity_unit": FieldSpec("Unit of capacity", "Such as pieces a month.", "text"),
    "lead_time_unit": FieldSpec("Unit of lead time", "Such as days or weeks.", "text"),
    "freight_currency": FieldSpec("Currency of freight", "If it is not that of the price.", "text"),
    "tooling_currency": FieldSpec("Currency of tooling", "If it is not that of the price.", "text"),
}
# Settings that a table may repeat in every row.
SETTINGS = ("demand", "stock", "shortage_cost")
# The meanings that are proposed for any table, also a list of suppliers for one part. Their headers are in
# assets/headers.toml.
FIELDS: dict[str, FieldSpec] = _SUPPLIER | _OTHERS | {name: specs(Settings)[name] for name in SETTINGS}

# The meanings that are proposed only for tables of parts, and for those that are joined to them. Their headers, if any
# are listed, are in assets/part_headers.toml.
PART_FIELDS = {
    "part": FieldSpec("Part", "Its number or name.", "text"),
    "description": FieldSpec("Part description", "It names the part in a row that has no number.", "text"),
    "order": FieldSpec("Order number", "It joins a line to a table of orders.", "text"),
    "quantity": FieldSpec("Quantity", "What a line ordered; on a bid sheet, the part's demand a year."),
    "received_quantity": FieldSpec("Quantity received", "It counts as ordered if no column gives that."),
    "rejected": FieldSpec("Quantity rejected", "It gives the defect rate."),
    "accepted_quantity": FieldSpec("Quantity accepted", "The rest of what was received counts as rejected."),
    "cancelled_quantity": FieldSpec("Quantity cancelled", "It is taken off the quantity."),
    "returned_quantity": FieldSpec("Quantity returned", "It is taken off the quantity."),
    "monthly_quantity": FieldSpec("Quantity in one month", "Several such columns give the quantity of a year."),
    "discount": FieldSpec("Discount", "A percentage or an amount, which is taken off the price."),
    "tax_rate": FieldSpec("Tax rate", "It is taken out of the prices that include tax."),
    "tax_included": FieldSpec("Price includes tax", "Yes or no.", "flag"),
    "value": FieldSpec("Value of the line", "It checks the price, or gives it if there is none."),
    "ordered": FieldSpec("Date ordered", "It places a line in time.", "text"),
    "promised": FieldSpec("Date promised", "It shows late deliveries.", "text"),
    "received": FieldSpec("Date received", "It gives the lead time.", "text"),
    "date": FieldSpec("Other date", "It places a line in time if there is no date ordered.", "text"),
    "year": FieldSpec("Year", "It places a line in time if there is no date.", "text"),
    "month": FieldSpec("Month", "It goes with the year.", "text"),
    "valid_until": FieldSpec("Price valid until", "A price that has run out is pointed out or left out.", "text"),
    "line_status": FieldSpec("Status of the line", "It shows cancelled, draft and returned lines.", "text"),
    "cancelled": FieldSpec("Cancelled", "Any mark but “no” leaves the line out.", "flag"),
    "returned": FieldSpec("Returned", "Any mark but “no” makes the line a return.", "flag"),
    "price_break": FieldSpec("Price applies from", "The quantity from which the row's price holds."),
    "site_capacity": replace(_SUPPLIER["capacity"], label="Capacity of the site", help="For all its parts together."),
    "parent_company": specs(Supplier)["vendor"],
    "qualification_cost": specs(Supplier)["qualification_cost"],
    "rebate_from": FieldSpec("Rebate from", "The yearly spend from which a rebate is paid.", dimension=MONEY),
    "rebate_rate": FieldSpec("Rebate", "A percentage, or text such as “2% above 500,000”.", "text"),
    "todays_supplier": FieldSpec("Today's supplier", "It names who supplies the part today.", "text"),
    "destination": FieldSpec("Destination", "The volumes of a part's destinations add up.", "text"),
    "partner_type": FieldSpec("Supplier or customer", "Rows of other partners are left out.", "text"),
    "assembly": FieldSpec(
        "Product or assembly", "What the row's part goes into, or the product that it is about.", "text"
    ),
    "level": FieldSpec("Level in the bill", "A part goes into the last row above it with a lower level.", "text"),
    "per_assembly": FieldSpec("Quantity per assembly", "How many go into one unit of the product or assembly."),
    "product_demand": replace(specs(Product)["demand"], label="Product's volume"),
    "margin": replace(specs(Product)["margin"], label="Product's margin"),
    "margin_share": FieldSpec("Margin as a share of price", "With the selling price, it gives the margin.", "fraction"),
    "selling_price": FieldSpec("Selling price", "Less the product's cost, it is the margin.", dimension=MONEY_PER_UNIT),
    "product_cost": FieldSpec("Product's cost", "What you save on a unit that is not made.", dimension=MONEY_PER_UNIT),
}
MEANINGS = FIELDS | PART_FIELDS

DATES = ("ordered", "promised", "received", "date")
BARRING = ("excluded", "active", "inactive_from")
NAMES = ("name", "supplier_id", "parent_company")  # by any of these, a row of a second table finds its supplier
REBATES = ("rebate_from", "rebate_rate")
SITE_TERMS = ("site_capacity", "parent_company", "qualification_cost", *REBATES)  # they hold for all of a site's parts
OF_A_PRODUCT = ("product_demand", "margin", "margin_share", "selling_price", "product_cost")
# Several columns of one table may have each of these.
REPEATABLE = (*BARRING, *REBATES, "address", "line_status", "monthly_quantity")
PLACE_WORDS = ("city", "state", "postcode", "address", "country")
PLACE_FIELDS = ("latitude", "longitude", "x", "y", "coordinates", "city", "address", "country")
PLACES = tuple(dict.fromkeys((*PLACE_FIELDS, *PLACE_WORDS)))
ON_THE_GLOBE = (*PLACE_WORDS, "latitude", "longitude", "coordinates")
ADDED_TO = {"tooling": "connection_cost", "transit_time": "lead_time"}
# By field, the column that gives its unit, and the one that gives its currency.
UNIT_COLUMNS = {"capacity": "capacity_unit", "unit_price": "price_unit", "lead_time": "lead_time_unit"}
CURRENCY_COLUMNS = {"unit_price": "currency", "freight": "freight_currency", "tooling": "tooling_currency"}
# What an order line may say of its offer beyond price and quantity. Any other amount on it is the whole line's.
OF_AN_OFFER = (
    *("lead_time", "tariff", "capacity", "minimum_order", "defect_rate", "freight", "excluded", "maker"),
    *SETTINGS,
)
OF_AN_ORDER = ("name", "supplier_id", "currency", *PLACES, *DATES, "line_status", "cancelled")

# By meaning, what each distinct text in such a column can stand for.
_PARTNERS = {"supplier": "A supplier", "other": "No supplier: leave it out"}
SENSES = {
    "status": {"candidate": "A candidate", "excluded": "Excluded", "incumbent": "Today's supplier"},
    "line_status": {
        "bought": "It counts as bought",
        "cancelled": "Cancelled or never ordered",
        "returned": "A return",
        "repeat": "It repeats another line",
    },
    "partner_type": _PARTNERS,
    "name": _PARTNERS,
}


@dataclass(frozen=True)
class TableKind:
    """A kind of table, with the meanings that its columns may have, the most used first."""

    label: str
    help: str
    meanings: tuple[str, ...]


def _kind(label: str, help: str, *meanings: str) -> TableKind:
    return TableKind(label, help, tuple(dict.fromkeys(meanings)))


_OF_A_QUOTE = ("name", "unit_price", "currency", "city", "country", "lead_time", "capacity", *FIELDS)
_OF_A_LINE = ("part", "description", "name", "quantity", "unit_price", "value", "currency", "unit")
_OF_A_PRICE = ("discount", "tax_rate", "tax_included", "price_unit", "pack_size")
_OF_A_SITE = ("building_code", "disruption_rate", "disruption_probability", "remaining_capacity", "recovery_time")
_OF_A_BILL = ("assembly", "per_assembly", "level", *OF_A_PRODUCT)
KINDS = {
    "suppliers": _kind("Suppliers of one part", "A row for each rival.", *_OF_A_QUOTE, *_OF_A_PRICE, "partner_type"),
    "bids": _kind(
        "Bids or prices for several parts", "A row for each part and supplier, or columns for each supplier.",
        *_OF_A_LINE, "demand", "price_break", *_OF_A_QUOTE, *_OF_A_PRICE, "per_assembly", "todays_supplier",
        "destination", "valid_until", *SITE_TERMS, "partner_type", "monthly_quantity", *_OF_A_BILL,
    ),
    "orders": _kind(
        "Order lines", "A row for each purchase.",
        *_OF_A_LINE, "order", *OF_AN_ORDER, "received_quantity", "rejected", "accepted_quantity", "cancelled_quantity",
        "returned_quantity", "returned", "year", "month", *_OF_A_PRICE, *OF_AN_OFFER, *_OF_A_SITE, "site_capacity",
        "lead_time_unit", "capacity_unit", "freight_currency", "partner_type", "monthly_quantity", "parent_company",
    ),
    "vendors": _kind("Vendor master", "It adds to suppliers by name or number.", *_OF_A_QUOTE, *SITE_TERMS),
    "rebates": _kind("Rebates", "A row for each vendor or tier.", *NAMES, *REBATES, "currency"),
    "items": _kind("List of items", "It adds to parts by number.", "part", "description", *SETTINGS, "currency"),
    "bill": _kind(
        "Bill of materials", "A row for each part of a product or assembly.",
        "part", *_OF_A_BILL, "description", "unit", "valid_until",
    ),
    "products": _kind("Products", "Their volumes and margins.", "assembly", *OF_A_PRODUCT, "description", "currency"),
    "makers": _kind(
        "Makers", "Who stands behind a supplier or its offer for a part, and where that maker is.",
        "maker", "name", "supplier_id", "part", *ON_THE_GLOBE, "disruption_rate",
    ),
    "order_headers": _kind("Order headers", "It adds to order lines by order number.", "order", *OF_AN_ORDER),
}  # fmt: skip
