"""Small invented tables, as buyers in many countries keep them, each with its right reading.

A case in inputs/tables has a `text`, and may have an `encoding` and the `settings`, `rates` and `choices` to load it
with. It then either `asks` a question with certain words, or gives `values` by field and `says` some in a note.
"""

import tomllib

import pytest
from pytest import approx

from core import InputError
from core.files.loading import load_with_notes
from core.places.distance import kilometres
from tests.files.saving import INPUTS, as_xlsx, reading, values

CASES = [
    pytest.param(case, id=f"{path.stem}-{number}")
    for path in sorted((INPUTS / "tables").glob("*.toml"))
    for number, case in enumerate(tomllib.loads(path.read_text(encoding="utf-8"))["case"], 1)
]
DERIVED = {
    "capacity_a_year": lambda study, supplier: supplier.capacity * study.settings.periods_a_year,
    "lead_days": lambda study, supplier: 7 * supplier.lead_time,
    "currency": lambda study, supplier: supplier.currency or study.currency,
}


@pytest.mark.parametrize("case", CASES)
def test_a_table_gives_the_right_values_or_a_question_that_names_the_cause(case, tmp_path):
    (path := tmp_path / "table.csv").write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
    told = {name: case.get(name) for name in ("settings", "rates", "choices")}
    assert case.keys() & {"asks", "says", "values"}
    if "asks" in case:
        with pytest.raises(InputError) as refusal:
            load_with_notes(path, **told)
        assert case["asks"].casefold() in str(refusal.value).casefold()
        return
    study, notes = load_with_notes(path, **told)
    assert case.get("says", "").casefold() in "\n".join(map(str, notes)).casefold()
    for field, right_ones in case.get("values", {}).items():
        for supplier, right in zip(study.suppliers, right_ones, strict=True):
            found = DERIVED[field](study, supplier) if field in DERIVED else getattr(supplier, field)
            if right == "any":
                continue
            if field == "point":
                assert kilometres(found, right) < 50, supplier.attributes
            elif isinstance(right, str | bool):
                assert found == right, field
            else:
                assert (found or 0) == approx(right, rel=1e-3), field


def test_a_row_that_was_dragged_shut_is_hidden():
    rows = [["Supplier", "Price"], ["A", 4], ["B", 1], ["C", 5]]
    content = as_xlsx(rows, lambda book, sheet: setattr(sheet.row_dimensions[3], "height", 0.1))
    assert values(content, "name") == ["A", "C"]


def test_a_capacity_without_a_time_waits_for_an_answer_beside_a_years_demand():
    content, settings = "Supplier,Capacity,Lead time (days)\nA,5200,30", {"demand": "4000/year"}
    assert [question.key for question in reading(content, settings).log.questions if question.open] == ["time:capacity"]
    assert reading(content, settings, time__capacity="year").require().suppliers[0].capacity == 100


@pytest.mark.parametrize(
    ("header", "cells", "field", "right"),
    [
        ("Price", {9.1: "[$£-809]0.00", 1450: "[$¥-411]0", 40: '0.00\\ "zł"'}, "currency", ["GBP", "JPY", "PLN"]),
        ("Price", {41: '0.00" /100"', 0.39: "General"}, "unit_price", [0.41, 0.39]),
        ("Annual capacity", {52_000: '#,##0,"k"', 5_200_000: '0.0,,"M"'}, "capacity", [1000, 100_000]),
        ("Lead time", {6: '0" wks"', 49: '0" days"'}, "lead_time", [6, 7]),
        ("Zollsatz", {0.25: "0%", 6.5: "General", 12: "General"}, "tariff", [0.25, 0.065, 0.12]),
        ("Scrap rate", {0.8: '0.0"%"', 0.5: "0.0\\%"}, "defect_rate", [0.008, 0.005]),
    ],
)
def test_a_cells_format_gives_its_unit(header, cells, field, right):
    def formatted(book, sheet):
        for row, shown in enumerate(cells.values(), 2):
            sheet.cell(row, 2).number_format = shown

    content = as_xlsx([["Supplier", header], *zip("ABC", cells, strict=False)], formatted)
    assert values(content, field) == approx(right)
