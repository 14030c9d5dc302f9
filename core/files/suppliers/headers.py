"""Which field a column's header stands for."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from ...places.spelling import words
from ...study import FieldSpec, Supplier, specs

# What a column can hold: a supplier's fields, and other ways to say where it is.
FIELDS: dict[str, FieldSpec] = {key: spec for key, spec in specs(Supplier).items() if key != "attributes"} | {
    "coordinates": FieldSpec("Coordinates", "Latitude and longitude in one cell.", "text"),
    "city": FieldSpec("City", "Looked up when there are no coordinates.", "text"),
    "state": FieldSpec("State or province", "Tells towns of one name apart.", "text"),
    "address": FieldSpec("Address", "Searched for a town when there is no city.", "text"),
}
PLACE_FIELDS = ("latitude", "longitude", "x", "y", "coordinates", "city", "address", "country")
OWN_NAME, SYNONYM, HINT = 3, 2, 1

_SYNONYMS = {
    "name": "supplier|supplier name|vendor|vendor name|company|company name|factory|factory name|plant|plant name|"
    "facility|facility name|site|site name|manufacturer|candidate|lieferant|lieferantenname|fournisseur|nom|proveedor|"
    "nombre|fornitore|fornecedor|nome|leverancier|naam|供应商|供应商名称",
    "country": "country name|country code|country region|country area|country territory|country of origin|nation|"
    "supplier country|iso|iso2|iso3|iso code|land|pays|pais|paese|国家",
    "latitude": "lat|breitengrad|breite|latitud|latitudine|gps lat|gps latitude|纬度",
    "longitude": "lon|lng|long|langengrad|laengengrad|lange|longitud|longitudine|gps lon|gps longitude|经度",
    "x": "x coordinate|x coord|coord x",
    "y": "y coordinate|y coord|coord y",
    "coordinates": "coordinate|coords|lat lon|lat lng|lat long|latitude longitude|gps|gps coordinates|geolocation|"
    "lon lat|lng lat|long lat|longitude latitude|koordinaten|coordonnees|coordenadas",
    "city": "town|municipality|location|locality|place|city town|supplier city|stadt|ort|standort|ville|ciudad|citta|"
    "cidade|城市",
    "state": "province|state province|province state|subnational unit|prefecture|bundesland|provincia",
    "address": "street address|full address|location address|site address|factory address|adresse|direccion|地址",
    "primary": "is primary|primary supplier|main supplier|required|incumbent|hauptlieferant",
    "capacity": "cap|max capacity|maximum capacity|production capacity|supply capacity|annual capacity|"
    "monthly capacity|weekly capacity|kapazitat|kapazitaet|capacite|capacidad|capacita|capacidade|产能",
    "unit_price": "price|unit cost|price per unit|cost per unit|price unit|cost unit|purchase price|piece price|"
    "quoted price|preis|stuckpreis|prix|prix unitaire|precio|precio unitario|prezzo|preco|单价",
    "disruption_rate": "lambda|failure rate|disruption frequency|disruptions per year|outage rate|ausfallrate",
    "disruption_cost": "phi|cost of disruption|cost per disruption|failure cost|outage cost|ausfallkosten",
    "disruption_probability": "pi|probability of disruption|failure probability|disruption prob|fail prob|"
    "chance of disruption|ausfallwahrscheinlichkeit",
    "remaining_capacity": "tau|capacity left|residual capacity|capacity remaining|restkapazitat",
    "defect_rate": "theta|defects|defective|reject rate|scrap rate|fehlerquote",
    "connection_cost": "fixed cost|setup cost|set up cost|qualification cost|onboarding cost|contract cost|fixkosten",
    "order_cost": "ordering cost|bestellkosten",
    "expansion_cost": "capacity cost|capacity expansion cost",
    "max_expansion": "omega|ω|maximum expansion|expansion limit|max extra capacity",
    "excluded": "exclude|blocked|banned",
    "min_share": "minimum allocation|min allocation",
    "max_share": "maximum allocation|max allocation",
    "tariff": "duty|tariff rate|duty rate|import duty|zoll",
    "current_share": "share|current allocation|share of spend|share today",
}
# A header that only may mean the field.
_HINTS = {
    "name": r"((supplier|vendor|site|plant|factory|facility) )?(id|code|no|number)|(\w+ )+name|firma",
    "capacity": r"(?!.*\b(cost|utili[sz]ation|used|extra)\b).*\bcapacity\b.*|(production )?volume|output",
    "unit_price": r"(?!.*\b(date|currency|total|list)\b).*\bprice\b.*|((manufacturing|production|landed) )?cost",
    "state": r"region",
}
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_TRAILING_UNIT = re.compile(r"(?:,\s*|[\s_]+(?:in[\s_]+)?(?=usd|eur|gbp|cny|jpy|inr|chf|pct|percent|deg|[%$€£¥]))(.*)$")


@dataclass(frozen=True)
class Recognised:
    field: str
    strength: int


@lru_cache(maxsize=8192)
def recognise(header: str) -> Recognised | None:
    """By field name, label, symbol or synonym, in any case, and with units in brackets."""
    if len(header) > 200:
        return None
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", header)).casefold().strip()
    text = re.sub(r"(?<=[\w)]{3})_[xy]$", "", text) if not text.startswith("coord") else text  # left by a join
    bare = _BRACKETS.sub(" ", text).strip()
    inner = [first or second for first, second in _BRACKETS.findall(text)]
    for spelling in (bare, text, _TRAILING_UNIT.sub("", bare), *(each for each in inner if not each.isascii())):
        if found := _known().get(_key(spelling).replace(" ", "")):
            return Recognised(*found)
    hinted = (field for field, pattern in _HINTS.items() if re.fullmatch(pattern, _key(bare)))
    return Recognised(field, HINT) if (field := next(hinted, None)) else None


def unit_of(header: str) -> str:
    """What a header says in brackets or at its end, less the paper's symbols."""
    text = unicodedata.normalize("NFKC", header).casefold()
    bare = _BRACKETS.sub(" ", text).strip()
    parts = [first or second for first, second in _BRACKETS.findall(text)] + _TRAILING_UNIT.findall(bare)
    symbols = {spec.symbol.casefold() for spec in FIELDS.values()}
    return " ".join(part.strip() for part in [*parts, "%" * bare.startswith("%")] if part.strip() not in symbols)


def _key(text: str) -> str:
    return " ".join(word.removesuffix("s") if len(word) > 4 else word for word in words(text))


@cache
def _known() -> dict[str, tuple[str, int]]:
    known = {}
    for field, spec in FIELDS.items():
        symbol = [(spec.symbol, SYNONYM if spec.symbol.isascii() else OWN_NAME)] if spec.symbol else []
        synonyms = [(synonym, SYNONYM) for synonym in _SYNONYMS.get(field, "").split("|") if synonym]
        for text, strength in (*synonyms, *symbol, (field, OWN_NAME), (spec.label, OWN_NAME), (spec.title, OWN_NAME)):
            known[_key(text).replace(" ", "")] = field, strength
    return known
