"""Find the columns with the terms of a whole site or company: its parent, qualification, rebates and maker."""

import re
from collections import defaultdict

from ..applying.records import company_names
from ..meanings import DATES, NONE, REBATES
from ..names import company_key
from ..questions import ImportLog
from ..tables.numbers import written
from ..vocabulary import has_phrase, has_word_starting, key_of, part_words
from .draft import Draft, FoundTable, Header, Headers
from .headers import BRACKETS, HINT

_HAS_A_THRESHOLD = re.compile(r"\d[.,' ]?\d\d\d|\d ?[kKmM]|\d ?%\D+\d+(?! ?%)|\d [^\d%]*\d[\d.,]* ?%")


def rebate_columns(table: FoundTable, log: ImportLog) -> dict[Header, str]:
    """Return the columns of thresholds and rates with their meanings. A rate without any threshold is asked about."""
    titles = [table.sheet.name, *(column.words for column in table.columns)]
    if not any(has_word_starting("rebate", title) for title in titles):
        return {}
    found = {column: meaning for column in table.columns if (meaning := _rebate_meaning(table, column))}
    found = {column: meaning for column, meaning in found.items() if log.choices.get(meaning) != NONE}
    rates = [column for column, meaning in found.items() if meaning == "rebate_rate"]
    if not rates or not log.choices.keys().isdisjoint(REBATES):
        return found if rates else {}
    texts = [text for column in rates for text in (column.words, *table.sample(column))]
    if len(found) > len(rates) or any(_HAS_A_THRESHOLD.search(text) and not written(text) for text in texts):
        return found
    options = {rates[0].label: "It is paid on all spend", NONE: "Leave it out"}
    text = "it looks like a rebate, but nothing says from which spend it is paid, so it was not used."
    log.ask("rebate_rate", table.place(column=rates[0]), text, options, NONE)
    return {}


def _rebate_meaning(table: FoundTable, column: Header) -> str | None:
    cells = table.sample(column)
    if not any(re.search(r"\d", text) for text in cells):
        return None
    rest = [key_of(word) for word in re.findall(r"[^\W\d_]+", BRACKETS.sub(" ", column.words))]
    is_plain = set(rest) <= part_words("threshold") | part_words("spend") | part_words("of_a_rebate")
    is_named = has_word_starting("rebate", column.words)
    is_placed = has_word_starting("rebate", table.sheet.name) or has_word_starting("rank", column.words)
    if not (is_named or (is_plain and (is_placed or has_phrase("threshold", column.words) or rest == []))):
        return None
    if "%" in column.words + "".join(cells) or any(has_phrase("rebate_rate", word) for word in rest):
        return "rebate_rate"
    if (has_phrase("threshold", column.words) or has_phrase("spend", column.words)) and not re.search(
        r"\d[.,' ]?\d\d\d", column.words
    ):
        return "rebate_from"
    is_rank = has_word_starting("rank", column.words) and not re.search(r"\d", column.words)
    return "rebate_rate" if is_named and not (is_rank or has_word_starting("amount", column.words)) else None


def parent_column(table: FoundTable, own: Headers, log: ImportLog) -> Header | None:
    """Return the column of companies, if another names their sites, as "Vendor" does beside "Site".

    `own` are the columns that only a table of parts has. The sites count as the suppliers if the user or their header
    says so, if they have terms of their own, or if one company quotes a part from several.
    """
    if "parent_company" in {*own, *log.choices} or not own.keys().isdisjoint(("order", *DATES[:3])):
        return None
    named = (c for c in table.columns if c.field == "name" and c.strength > HINT and c.whose and c not in own.values())
    names = [column for column in named if not has_word_starting("maker", column.words)]
    is_master = "part" not in own and not any(column.field == "unit_price" for column in table.columns)
    has_terms = "site_capacity" in own or "qualification_cost" in own
    parts = table.texts(own.get("part"))
    for company in (column for column in names if column.whose == "supplier"):
        for site in (c for c in names if c != company and log.choices.get("name", c.label) == c.label):
            companies, sites = company_names(table, company), company_names(table, site)
            pairs = {(text, companies[number]) for number, text in sites.items() if number in companies}
            if not companies.keys() <= sites.keys() or len(pairs) > len(dict(pairs)):
                continue
            offers = {(parts.get(number), company, sites[number]) for number, company in companies.items()}
            has_several = len(pairs) > len(set(companies.values()))
            is_needed = has_terms or site.whose == "supplier" or len(offers) > len({offer[:2] for offer in offers})
            if "name" in log.choices or (has_several and is_needed) or (is_master and site.whose == "site"):
                text = f"it was taken for the company behind the sites in “{site.label}”."
                options = {company.label: "It is their parent company", NONE: "It is not"}
                log.ask("parent_company", table.place(column=company), text, options, company.label)
                return company
    return None


def settle_qualification(draft: Draft) -> None:
    """Read a qualification cost as a one-off cost of each offer, if there is one part, or a site's costs differ."""
    if not (column := draft.fields.get("qualification_cost")) or column.index in draft.settled:
        return
    table, costs = draft.table, defaultdict(set)
    keys = [table.texts(draft.fields.get(meaning)) for meaning in ("name", "city", "country")]
    for number, text in table.texts(column).items():
        costs[column.supplier or tuple(texts.get(number) for texts in keys)].add(text)
    is_one_part = len(set(table.texts(draft.fields.get("part")).values())) < 2
    if is_one_part or any(len(own) > 1 for own in costs.values()):
        if not is_one_part:
            text = "it differs among a site's parts, so it was taken for a one-off cost of each part."
            options = {NONE: "It is paid for each part", column.label: "It is paid once for the site"}
            draft.log.ask("qualification_cost", table.place(column=column), text, options, NONE)
        for other in (c for c in table.columns if draft.meanings.get(c.index) == "qualification_cost"):
            draft.give(other, "connection_cost")


def maker_column(draft: Draft) -> Header | None:
    """Return the column under a header such as "Manufacturer", which may also name a supplier."""
    columns = (c for c in draft.table.columns if c.index not in draft.settled and not c.supplier)
    named = (c for c in columns if c.field in ("name", "maker") and has_word_starting("maker", c.words))
    return draft.fields.get("maker") or next(named, None)


def find_maker(draft: Draft) -> None:
    """Read a manufacturer beside the supplier as its maker, if two sources of one part share one. Otherwise ask."""
    column, name = maker_column(draft), draft.fields.get("name")
    if not (draft.lacks("maker") and column and column in draft.unused() and name):
        return
    suppliers, parts = draft.table.texts(name), draft.table.texts(draft.fields.get("part"))
    sources = defaultdict(set)
    for number, maker in company_names(draft.table, column).items():
        sources[parts.get(number), company_key(maker)].add(company_key(suppliers.get(number, "")))
    if all(own == {maker} for (_, maker), own in sources.items()):
        return
    if is_shared := any(len(own) > 1 for own in sources.values()):
        text = "several sources share a maker, so it counts as a hazard that stops them together."
        draft.give(column, "maker")
    else:
        text = "it may name who stands behind each supplier, and was not used."
    options = {column.label: "Count each maker as a risk of its own", NONE: "Keep it as text only"}
    draft.log.ask("maker", draft.table.place(column=column), text, options, column.label if is_shared else NONE)
