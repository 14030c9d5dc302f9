"""What a column of a supplier table can hold."""

from dataclasses import replace

from ...study import FieldSpec, Settings, Supplier, specs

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
    "tooling": FieldSpec("Tooling", "A one-off cost, added to the connection cost.", unit="money", since=2),
    "transit_time": replace(_SUPPLIER["lead_time"], label="Transit time", help="It is added to the lead time."),
    "duty_amount": FieldSpec("Duty per unit", "Duty as an amount of money.", unit="money per unit", since=2),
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
FIELDS: dict[str, FieldSpec] = _SUPPLIER | _OTHERS | {name: specs(Settings)[name] for name in SETTINGS}

PLACE_WORDS = ("city", "state", "postcode", "address", "country")
PLACE_FIELDS = ("latitude", "longitude", "x", "y", "coordinates", "city", "address", "country")
ADDED_TO = {"tooling": "connection_cost", "transit_time": "lead_time"}
# By field, the column that gives its unit, and the one that gives its currency.
UNIT_COLUMNS = {"capacity": "capacity_unit", "unit_price": "price_unit", "lead_time": "lead_time_unit"}
CURRENCY_COLUMNS = {"unit_price": "currency", "freight": "freight_currency", "tooling": "tooling_currency"}


def is_money(spec: FieldSpec) -> bool:
    return spec.unit.startswith("money")


def is_per_unit(spec: FieldSpec) -> bool:
    return spec.unit.endswith("per unit")


def is_quantity(spec: FieldSpec) -> bool:
    return spec.unit.startswith("units")


def is_duration(spec: FieldSpec) -> bool:
    return spec.unit == "periods"


def is_per_time(spec: FieldSpec) -> bool:
    return spec.unit.endswith(("per period", "per year"))
