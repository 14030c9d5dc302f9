import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import InputError, parse_study
from core.output.exports.spreadsheet import csv_bytes, workbook_bytes
from core.output.exports.study_files import study_json, study_workbook
from tests.files.saving import reading, values
from tests.random_studies import random_data
from tests.studies import case

RUNNABLE = ["=1+1", "@x", "+49 GmbH", "-A", "'=quoted", "Zürich 深圳", "<r>x</r>", 'say "hi", twice']
TEXTS = st.one_of(st.text(max_size=8), st.sampled_from([*RUNNABLE, '"a"', "_x0041_", " a\r\nb", "007", "TRUE"]))
NAMES = TEXTS.filter(lambda text: text.strip())


@st.composite
def studies(draw):
    data = random_data(draw(st.integers(0, 999)), rules=True, calendar=draw(st.booleans()))
    first, other = data["suppliers"][0], draw(NAMES.filter(lambda name: not name.startswith("S")))
    first["attributes"] |= draw(st.dictionaries(NAMES, TEXTS, max_size=2))
    data["suppliers"].append({"name": other, "country": draw(TEXTS)})
    data["name"], data["evidence"] = draw(NAMES), {"suppliers": {other: draw(st.booleans())}}
    data["network"] = [
        {"name": other, "states": ["1", draw(NAMES.filter(lambda name: name != "1"))], "table": [[1 / 3, 2 / 3]]},
        {"name": "S", "states": ["a", "b"], "parents": [other], "table": [[0, 1], [0.1, 0.9]]},
    ]
    return parse_study(data)


@pytest.mark.parametrize("save", [study_json, study_workbook])
@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(studies())
def test_a_saved_study_opens_with_nothing_lost(save, study):
    assert reading(save(study)).require().to_dict() == study.to_dict()


@pytest.mark.parametrize("save", [study_json, study_workbook])
def test_a_buyers_study_opens_with_nothing_lost(save):
    data = case("quote-sheet").to_dict() | {"history": {"cyclones": True}}
    data["suppliers"][1] |= {"minimum_order": 500, "building_code": "low"}
    study = parse_study(data)
    opened = reading(save(study)).require()
    assert (opened.to_dict(), opened.settings.exchange_rates) == (study.to_dict(), {"EUR": 1.08, "MXN": 0.055})


def test_edits_to_a_saved_workbook_are_read_and_checked():
    study = parse_study(case("by-hand").to_dict() | {"suppliers": [{"name": "A"}]})

    def edited(header, value):
        book, file = openpyxl.load_workbook(io.BytesIO(study_workbook(study))), io.BytesIO()
        sheet = book["Suppliers"]
        sheet.cell(2, [cell.value for cell in sheet[1]].index(header) + 1, value)
        book.save(file)
        return reading(file.getvalue()).require().supplier("A")

    supplier = edited("Capacity (E)", 77)
    assert (supplier.capacity, "capacity" in supplier.assumed, "unit_price" in supplier.assumed) == (77, False, True)
    with pytest.raises(InputError, match=r"Sheet “Suppliers”, row 2, column H: “1,250” could mean two numbers"):
        edited("Capacity (E)", "1,250")


def test_names_stay_text_in_exports_and_read_back():
    table = pd.DataFrame({"Supplier": RUNNABLE, "Capacity": 1.5})
    text, book = csv_bytes(table), workbook_bytes({"List": table})
    assert text.startswith(b"\xef\xbb\xbf")
    assert not any(name.startswith(tuple("=+-@")) for name in pd.read_csv(io.BytesIO(text))["Supplier"])
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(book)).active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in RUNNABLE]
    assert values(text, "name") == values(book, "name") == RUNNABLE
