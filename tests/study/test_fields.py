"""A supplier's field is declared once: files, the template, the pages and sets of parts follow the declaration."""

import io

import openpyxl
import pytest

from core.output.exports.study_files import study_json, study_workbook, template_workbook
from core.study import Settings, Supplier, parse_study, specs
from core.study.periods import change_period
from pages.ui.suppliers.columns import editable
from tests.files.saving import reading

PLACE = ("latitude", "longitude", "x", "y")
FIGURES = {name: spec for name, spec in specs(Supplier).items() if spec.numeric and name not in PLACE}


def study_with_every_figure():
    """One supplier for each figure, named after it, since some figures exclude one another."""
    suppliers = [{"name": name, name: 0.5} for name in FIGURES]
    return parse_study({"settings": {"period": "week", "disruptions": "over_time"}, "suppliers": suppliers})


@pytest.mark.parametrize("save", [study_json, study_workbook])
def test_every_figure_is_saved_and_opened(save):
    study = study_with_every_figure()
    assert reading(save(study)).require().to_dict() == study.to_dict()


def test_every_figure_can_be_edited_on_the_suppliers_page():
    assert FIGURES.keys() <= editable(study_with_every_figure()).keys()


def test_every_figure_follows_a_change_of_calendar_as_it_declares():
    quarterly = change_period(study_with_every_figure(), "quarter")
    expected = {"": 0.5, "flow": 6.5, "per_flow": 0.5 / 13, "duration": 0.5 / 13}
    found = {name: getattr(quarterly.supplier(name), name) for name in FIGURES}
    assert found == pytest.approx({name: expected[spec.timing] for name, spec in FIGURES.items()})


def test_every_figure_in_the_template_is_read_back():
    book, file = openpyxl.load_workbook(io.BytesIO(template_workbook())), io.BytesIO()
    sheet = book["Suppliers"]
    headers = [cell.value.partition(" [")[0] for cell in sheet[1]]
    names = [name for name, spec in FIGURES.items() if spec.title in headers]
    assert FIGURES.keys() - names == {"best_year", "old_price", "qualification_cost"}  # no column gives these
    for row, name in enumerate(names, start=2):
        sheet.cell(row, 1, f"Site {row}")
        sheet.cell(row, headers.index(FIGURES[name].title) + 1, 1 if name == "current_share" else 0.5)
    book.save(file)
    suppliers = reading(file.getvalue()).require().suppliers
    assert [name for name, supplier in zip(names, suppliers, strict=True) if not supplier.is_given(name)] == []


def test_lengths_of_time_and_flows_declare_how_they_follow_the_calendar():
    for name, spec in (specs(Settings) | specs(Supplier)).items():
        assert spec.dimension.is_duration == (spec.timing == "duration"), name
        assert (spec.dimension.per == ("period",)) == (spec.timing == "flow"), name
