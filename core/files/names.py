"""Match the names of suppliers and parts: exactly first, and loosely only where that leaves one candidate."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from ..places.spelling import folded
from ..study.parts import PartSet
from ..study.problems import some
from .questions import ImportLog

_LEGAL_FORM = re.compile(
    r"[\s,]+(co\.?,? )?(gmbh|ag|kg|inc|ltd|llc|corp|co|plc|s\.?a|s\.?p\.?a|s\.?r\.?l|[bn]\.?v)\.?$", re.I
)


def supplier_key(text: str) -> str:
    """Return a name or number without case, accents, punctuation, or the leading zeros that Excel drops."""
    return (folded(text) or text).lstrip("0") or text


def item_key(text: str) -> str:
    """Return a part number without case, extra spaces or leading zeros. Punctuation counts: 1.5 mm is not 15 mm."""
    return " ".join(text.casefold().split()).lstrip("0")


def parts_by_key(parts: PartSet) -> dict[str, str]:
    """Return each part's name by the `item_key` of that name, and of its description."""
    described = {item_key(part.description): name for name, part in parts.parts.items() if part.description}
    return described | {item_key(name): name for name in parts.parts}


def company_key(text: str) -> str:
    """Return `supplier_key` of a name without its legal form."""
    return supplier_key(_LEGAL_FORM.sub("", text))


def without_town(site: str) -> str:
    """Return "Acme" for "Acme (Pune)" or "Acme (2)"."""
    return re.sub(r" \([^()]*\)$", "", site)


class SiteFinder:
    """Finds the sites that a name or a supplier number in another column or table refers to."""

    def __init__(self, sites: Iterable[str], log: ImportLog, numbers: Mapping[str, str] | None = None) -> None:
        """`numbers` gives the supplier number of each site that has one."""
        self._log = log
        keys: list[Callable[[str], str]] = [str, supplier_key, company_key]
        self._levels = [(key, defaultdict[str, list[str]](list)) for key in keys]
        for site in sites:
            for key, index in self._levels:
                for spelling in {key(site), key(without_town(site)), key((numbers or {}).get(site, site))}:
                    index[spelling].append(site)

    def candidates(self, text: str) -> list[str]:
        """Return the sites that match at the strictest level at which any does."""
        return next((index[key(text)] for key, index in self._levels if key(text) in index), [])

    def find(self, text: str) -> list[str]:
        """Return the sites of the one company that matches. If several do, ask which it is."""
        sites = self.candidates(text)
        if len({supplier_key(without_town(site)) for site in sites}) < 2:
            return sites
        question = f"“{text[:60]}” could be {some(sites)}, so it was matched with none."
        options = {site: site for site in sites} | {"none": "None of them"}
        answer = self._log.ask(f"match:{text}", "Suppliers", question, options, "none")
        return [site for site in sites if site == answer]

    def rows_by_site(self, names: Mapping[int, str]) -> dict[str, list[int]]:
        """Return, for each site, those of the rows that name it most exactly."""
        ranked: dict[str, dict[tuple[bool, ...], list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, text in names.items():
            for site in self.find(text):
                spellings = [site, without_town(site)]
                rank = tuple(key(text) == key(each) for each in spellings for key in (str, supplier_key))
                ranked[site][rank].append(number)
        return {site: rows[max(rows)] for site, rows in ranked.items()}
