"""Recognise the field that a header names. The words are in assets/headers.toml and assets/words.toml."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from ..meanings import CURRENCY_COLUMNS, FIELDS, ON_THE_GLOBE, PLACE_WORDS, UNIT_COLUMNS
from ..tables.units import PIECE, is_pack, unit_in, unit_keys
from ..vocabulary import entries, joined, key_of, listed, meanings, phrases_in, tokens_of, word_table

# How sure a meaning is: a word that only hints, a listed word, the field's own name, or proved by the figures.
HINT, SYNONYM, OWN_NAME, PROVED = 1, 2, 3, 9
LAST_RESORT = "last_resort"
BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|【([^【】]*)】")
_TRAILING_UNIT = re.compile(r"(?:,\s*|[\s_]+(?:in[\s_]+)?(?=deg))(.*)$")
_YEAR = re.compile(r"(?<![/\d])(?<!per )(?<![\d][., ])(19|20)\d\d(?!\d)")
_MOST_WORDS = 12


@dataclass(frozen=True)
class Recognised:
    """The field that a header names, and how sure that is."""

    field: str
    strength: int
    unit: str = ""  # what the header says besides the field's name
    language: str = ""
    whose: str = ""  # "supplier", "site", "plant" or "buyer", if the header says


@lru_cache(maxsize=8192)
def recognise(header: str) -> Recognised | None:
    """Return the field that a header names by its name, label, symbol or a synonym, with any unit, or else None."""
    if len(header) > 200 or not any(map(str.isalpha, header)):
        return None
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{3}$)", " ", unicodedata.normalize("NFKC", header)).strip()
    text = re.sub(r"^[A-Z]{3}[A-Z\d][-~.](?=[A-Z]{4})", "", text)  # a table's name, as in LFA1-NAME1
    if not text.casefold().startswith("coord"):
        text = re.sub(r"(?<=[\w)]{3})_[xy]$", "", text)  # left by a join
    bare, inner = BRACKETS.sub(" ", text).strip(), ["".join(parts) for parts in BRACKETS.findall(text)]
    foreign = (_exactly(each) for each in inner if not each.isascii())
    found = _exactly(bare) or _exactly(text) or _composed(bare) or _shortened(bare)
    if found is None or found.strength == HINT:
        found = next((each for each in foreign if each and each.strength > HINT), found)
    if found is None:
        return None
    if found.field == "unit" and unit_in(found.unit).currency:  # as in "Unit $"
        found = replace(found, field="unit_price", strength=SYNONYM)
    spec = FIELDS[found.field]
    said = [part for part in inner if part.casefold() not in (spec.symbol.casefold(), "") and not _names(part, found)]
    own = {spec.calendar_unit: "per year", spec.unit: "period" if "period" in spec.unit else ""}
    said = [own.get(part, part) for part in said]
    if found.field in ON_THE_GLOBE and not found.whose:
        found = replace(found, whose=_whose(_roles(tokens_of(" ".join(inner)))))
    return replace(found, unit=_YEAR.sub("", " ".join([*said, found.unit])).strip())


def sure_field(header: str) -> str:
    """Return the field that a header names beyond a hint, or else nothing."""
    found = recognise(header)
    return found.field if found and found.strength > HINT else ""


def unit_of(header: str) -> str:
    """Return what a header says in brackets or at its end, less the paper's symbols."""
    text = unicodedata.normalize("NFKC", header).casefold()
    bare = BRACKETS.sub(" ", text).strip()
    parts = ["".join(parts) for parts in BRACKETS.findall(text)] + _TRAILING_UNIT.findall(bare)
    symbols = {spec.symbol.casefold() for spec in FIELDS.values()}
    return " ".join(part.strip() for part in parts if part.strip() not in symbols)


def header_roles(header: str) -> set[str | None]:
    """Return the sections of [header] in words.toml that a header's words are in, and None for any other word."""
    return _roles(tokens_of(BRACKETS.sub(" ", header), _all_keys(), compounds=True))


def _names(text: str, found: Recognised) -> bool:
    """Return True if the text in brackets only names the field again, as in "Minimum order (MOQ)"."""
    again = _exactly(text)
    return again is not None and again.field == found.field and not again.unit


def _exactly(text: str) -> Recognised | None:
    found = _known().get(key_of(text))
    if found and found.field == "price_unit" and "/" in text:
        return None  # "Price/unit" is a price
    signs = [token for token in tokens_of(text) if not token[-1].isalnum() and token not in "/&+"]
    return found and replace(found, unit=" ".join([*signs, found.unit]).strip())


def _composed(text: str) -> Recognised | None:
    """Recognise a header of several words, such as a field's name with its unit or with whose it is."""
    tokens = tokens_of(text, _all_keys(), compounds=True)
    if len(tokens) > _MOST_WORDS:
        return None
    ways = [way for found, rest in _fields_in(tokens) if (way := _qualified(found, rest))]
    ways = [*_name_or_number(tokens), *ways] or [*_pack_size(tokens), *_whole_place(text), *_unit_alone(text)]
    ways = ways or [*_volume_in_a_time(tokens)]
    return max(ways, key=lambda way: way.strength, default=None)


def _shortened(text: str) -> Recognised | None:
    """Recognise a header that ends in the start of a word, such as "Postleitz."."""
    if not (cut := re.fullmatch(r"(.*?)([^\W\d_]{6,})\.", text)):
        return None
    start = key_of(cut[2])
    found = [_composed(cut[1] + key) for key in _known() if key.startswith(start)]
    return found[0] if len({each and each.field for each in found}) == 1 else None


def _pack_size(tokens: list[str]) -> Iterator[Recognised]:
    """Recognise "pieces per box", in any words."""
    if 2 < len(tokens) < 6 and (first := unit_in(tokens[0])).measure == PIECE and not first.per:
        rest = unit_in(" ".join(tokens[1:]))
        if is_pack(rest) and rest.per == 1 and not (rest.currency or rest.time):
            yield Recognised("pack_size", SYNONYM)


def _volume_in_a_time(tokens: list[str]) -> Iterator[Recognised]:
    """Recognise a demand, such as "Est. annual qty" or "Verbrauch pro Monat"."""
    volumes = listed("column", "volume")
    phrases = list(phrases_in(tokens, volumes | listed("column", "estimated")))
    rest = _YEAR.sub("", " ".join(text for key, text in phrases if not key))
    rest = re.sub(r"(?i)^(last |past |next )?(12 (months?|mo|m)|52 (weeks?|wks?))$|^[LT]TM$", "per year", rest)
    if re.search(r"(?i)\d|\b(max|min|avail|nominal)", rest):  # a limit is the supplier's
        return
    if (
        any(key in volumes for key, _ in phrases)
        and (unit := unit_in(rest)).time
        and not (unit.unknown or unit.currency)
    ):
        yield Recognised("demand", SYNONYM, rest)


def _unit_alone(text: str) -> Iterator[Recognised]:
    """Recognise a header such as "USD/pc" or "pcs/month"."""
    if "/" not in text or (unit := unit_in(text)).unknown or not unit.measure:
        return
    if bool(unit.currency) != bool(unit.time):
        yield Recognised("unit_price" if unit.currency else "capacity", HINT, text, LAST_RESORT)


def _whole_place(text: str) -> Iterator[Recognised]:
    """Recognise a town together with other parts of a place, as in "PLZ/Ort" and "City, country"."""
    parts = [_known().get(key_of(part)) for part in re.split(r"[/,&+-]|\sand\s", text) if part]
    fields = {part and part.field for part in parts}
    if "city" in fields and fields <= set(PLACE_WORDS):
        yield Recognised("city", SYNONYM)


def _name_or_number(tokens: list[str]) -> Iterator[Recognised]:
    if tokens[1:] == ["1"] and key_of(tokens[0]) in listed("header", "name"):  # SAP's "Name 1", in any language
        tokens = tokens[:1]
    roles = _roles(tokens) - {"link"}
    whose, rest = _whose(roles), roles - {"supplier", "site", "plant"}
    if rest == {"id"} and whose:
        yield Recognised("supplier_id", SYNONYM if whose != "plant" else HINT, whose=whose)
    elif rest == {"name"} or (whose and not rest):
        yield Recognised("name", SYNONYM, whose=whose)
    elif "name" in rest and "buyer" not in rest and key_of(tokens[-1]) in listed("header", "name"):
        yield Recognised("name", HINT)


def _fields_in(tokens: list[str]) -> Iterator[tuple[Recognised, list[str]]]:
    """Yield each run of words that names a field, the longest first, with the other words."""
    runs = [(start, end) for start in range(len(tokens)) for end in range(start + 1, len(tokens) + 1)]
    keys = {run: joined(tokens[run[0] : run[1]]) for run in runs}
    for start, end in sorted(runs, key=lambda run: -len(keys[run])):
        key = keys[start, end]
        found = _known().get(key) or _known().get(key.replace("/", "") if key[-1] != "/" != key[0] else "")
        if found and "/" in key and found.field not in ON_THE_GLOBE:
            continue
        if found and (len(key) > 1 or not key.isascii()):
            yield found, tokens[:start] + tokens[end:]


def _qualified(found: Recognised, rest: list[str]) -> Recognised | None:
    """Return what a field's name means beside the `rest` of the header, or None if that makes it something else."""
    field, roles = found.field, _roles(rest)
    found = replace(found, strength=min(found.strength, SYNONYM))
    if not FIELDS[field].numeric or field in ON_THE_GLOBE:
        allowed = {"supplier", "link"} | ({"site", "plant", "buyer", "name"} if field in ON_THE_GLOBE else set())
        allowed |= {"id"} if field in ("country", "state", "postcode", "currency") else set()
        if field in ("excluded", "active"):
            roles = _roles([text for flag, text in phrases_in(rest, listed("column", "flag")) if not flag])
        if roles <= allowed and field != "name":
            return replace(found, whose=_whose(roles))
        again = _known().get(joined([word for word in rest if word != "/" and not _roles([word]) <= allowed]))
        in_degrees = FIELDS[field].numeric and not unit_in(" ".join(rest).replace("deg", "degrees")).unknown
        return replace(found, whose=_whose(roles)) if in_degrees or (again and again.field == field) else None
    other = _known().get(joined([word for word in rest if key_of(word) not in listed("header", "link")]))
    if other and other.field == "currency" and field in CURRENCY_COLUMNS:
        return Recognised(CURRENCY_COLUMNS[field], SYNONYM)
    words = " ".join([*rest, found.unit])
    if not unit_in(_YEAR.sub("", words), duration=FIELDS[field].dimension.is_duration, language=found.language).unknown:
        return replace(found, unit=words)
    if other and other.field == "unit" and field in UNIT_COLUMNS:
        return Recognised(UNIT_COLUMNS[field], SYNONYM)
    loose = word_table("headers").get(field, {}).get("loose") and found.strength > HINT
    if not loose or "other_matter" in roles or "id" in roles or (other and FIELDS[other.field].numeric):
        return None
    # Of its unknown words, only those after "per", or beside a price's scale word, can change what a figure means.
    # The user is shown the whole header.
    basis = re.split(r"\bper\b|/", words, maxsplit=1, flags=re.IGNORECASE)
    before = unit_in(basis[0])
    understood = [word for word in rest if word not in before.unknown or (field == "unit_price" and before.scale > 1)]
    return replace(found, strength=HINT, unit=" ".join([*understood, found.unit]))


def _roles(tokens: list[str]) -> set[str | None]:
    known = _role_of_key()
    return {key and known[key] for key, text in phrases_in(tokens, known) if text not in ("/", "&")}


def _whose(roles: set[str | None]) -> str:
    return next((role for role in ("buyer", "supplier", "site", "plant") if role in roles), "")


@cache
def _role_of_key() -> dict[str, str]:
    return meanings("header") | {key: role for role in ("link", "buyer") for key in listed("header", role)}


@cache
def _all_keys() -> frozenset[str]:
    return frozenset({*_known(), *_role_of_key(), *unit_keys(), *listed("column", "flag"), *listed("column", "volume")})


@cache
def _known() -> dict[str, Recognised]:
    known: dict[str, Recognised] = {}
    for field, section in word_table("headers").items():
        for language, phrase in entries(section):
            name, _, unit = phrase.partition(" (")
            strength = HINT if language in ("hint", LAST_RESORT) else SYNONYM
            known.setdefault(key_of(name), Recognised(field, strength, unit.rstrip(")"), language))
    for field, spec in FIELDS.items():
        if spec.symbol and field not in ("demand", "shortage_cost"):  # φ is Φ in small letters
            known[key_of(spec.symbol)] = Recognised(field, SYNONYM if spec.symbol.isascii() else OWN_NAME)
        known |= {key_of(text): Recognised(field, OWN_NAME, "", "en") for text in (field, spec.label, spec.title)}
    return known
