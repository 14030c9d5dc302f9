"""The places in a study's plain data that refer to suppliers: hazards, listed scenarios, evidence and groups."""

from collections.abc import Collection, Mapping

from .given import Data

# For each section, the field that maps suppliers' names to a value.
_LISTS = {"hazards": "affects", "scenarios": "remaining_capacity"}
_EVIDENCE = "suppliers"


def with_sites_renamed(data: Data, names: Mapping[str, str]) -> Data:
    """Return the sections with each site under its new name. A site that `names` lacks is left out."""

    def renamed(row: Data, key: str) -> Data:
        if key not in row:
            return row
        return row | {key: {names[site]: value for site, value in row[key].items() if site in names}}

    lists = {section: [renamed(row, key) for row in data.get(section, ())] for section, key in _LISTS.items()}
    return data | lists | {"evidence": renamed(data.get("evidence", {}), _EVIDENCE)}


def groups_among(groups: list[Data], suppliers: list[Data]) -> list[Data]:
    """Return the group rules that can apply to these suppliers: those by country, or by a column that one has."""
    columns = {column for row in suppliers for column in row.get("attributes", ())}
    return [group for group in groups if group["column"] in columns or group["column"].casefold() == "country"]


def with_other_sites(edited: Data, whole: Data, own_sites: Collection[str]) -> Data:
    """Return one part's edited sections, with what the `whole` set's sections say of other sites put back."""

    def merged(row: Data, earlier: Data, key: str) -> Data:
        others = {site: value for site, value in earlier.get(key, {}).items() if site not in own_sites}
        return row | {key: others | row.get(key, {})}

    sections = {"evidence": merged(edited.get("evidence", {}), whole.get("evidence", {}), _EVIDENCE)}
    lists = {}
    for section, key in _LISTS.items():
        rows, earlier_rows = edited.get(section, []), whole.get(section, [])
        earlier = {row["name"]: row for row in earlier_rows}
        if len(rows) == len(earlier_rows):  # a row that was renamed has kept its position
            earlier = {row["name"]: old for row, old in zip(rows, earlier_rows, strict=True)} | earlier
        lists[section] = [merged(row, earlier.get(row["name"], {}), key) for row in rows]
    return edited | sections | lists
