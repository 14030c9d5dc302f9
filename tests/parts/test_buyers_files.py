"""Files as buyers have them, in inputs/*.toml, with the values that a buyer would expect.

A case has a `table`, saved as a `workbook` with `merged` cells if it says so, and perhaps a `second` table,
`settings` and answers to `choose`. Each entry of `right` is "part yearly-demand: supplier price field=value, ...",
and lists all of that part's suppliers. Instead, `asks` is in the question or problem that must stop P1, and `rivals`
counts the suppliers of a table that has no parts.
"""

import io
import tomllib
from pathlib import Path

import openpyxl
import pytest

from core import load
from tests.parts.tables import read, workbook

CASES = {
    name: case
    for path in sorted(Path(__file__).with_name("inputs").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text(encoding="utf-8")).items()
}
USUAL = ["P1 500: Alder 11.5 share=.8, Birch 14 share=.2"]
FIELDS = {"share": "current_share", "lead": "lead_time", "defects": "defect_rate"}


def having(*keys):
    return [name for name, case in CASES.items() if case.keys() & {"asks", "rivals"} == set(keys)]


def saved(case):
    if not case.get("workbook"):
        return case["table"].encode()
    book = openpyxl.load_workbook(io.BytesIO(workbook(Sheet1=case["table"])))
    for cells in case.get("merged", ()):
        book.active.merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


def reading(case):
    return read(
        saved(case), *filter(None, [case.get("second")]), settings=case.get("settings"), **case.get("choose", {})
    )


@pytest.mark.parametrize("name", having())
def test_the_values_are_a_buyers(name):
    parts = reading(CASES[name]).require_parts()
    assert set(parts.parts) == {"P1", "P2"}
    for entry in CASES[name].get("right", USUAL):
        head, offers = entry.split(": ")
        part, demand = head.split()
        study = parts.study(part)
        assert study.settings.demand * study.settings.periods_a_year == pytest.approx(float(demand), rel=0.01)
        for supplier, offer in zip(study.suppliers, offers.split(", "), strict=True):
            called, price, *others = offer.split()
            assert called.lower() in supplier.name.lower()
            assert supplier.unit_price == pytest.approx(float(price), rel=1e-3)
            for key, value in (other.split("=") for other in others):
                expected = value if value.isalpha() else pytest.approx(float(value))
                assert getattr(supplier, FIELDS.get(key, key)) == expected, key


@pytest.mark.parametrize("name", having("asks"))
def test_what_is_open_is_asked(name):
    with pytest.raises(ValueError, match=f"(?i){CASES[name]['asks']}"):
        reading(CASES[name]).require_parts().study("P1")


@pytest.mark.parametrize("name", having("rivals"))
def test_a_list_of_suppliers_is_not_taken_for_parts(name, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(saved(CASES[name]))
    assert len(load(path, firm=(48.78, 9.18)).suppliers) == CASES[name]["rivals"]
