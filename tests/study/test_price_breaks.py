"""Price breaks and qualification costs as inputs."""

import pytest

from core.output.exports.study_files import study_json, study_workbook
from core.study import InputError, advice, edit
from core.study.units import spec_of
from pages.ui import typed
from tests.files.saving import reading
from tests.study.quotes import quotes

BREAKS = [[1000, 6], [5200, 4.5], [9000, 4]]


def with_breaks(breaks=BREAKS, **settings):
    return edit.change_suppliers(quotes(**settings), {"Far": {"breaks": breaks}})


@pytest.mark.parametrize(("demand", "price"), [(1, 6), (99, 6), (100, 4.5), (500, 4)])
def test_the_price_that_a_years_demand_reaches_is_assumed(demand, price):
    assert with_breaks(demand=demand).supplier("Far").assumed["unit_price"] == price


def test_breaks_count_as_a_quote():
    study = edit.append(with_breaks(), "suppliers", {"name": "Gap"})
    assert study.supplier("Gap").unit_price == 9.5  # the median of 10 USD and 4.5 EUR
    assert advice.warnings(with_breaks()) == []


def test_a_new_unit_price_replaces_the_breaks():
    study = edit.change_suppliers(with_breaks(), {"Far": {"unit_price": 5}})
    assert study.to_dict() == quotes().to_dict() == with_breaks([]).to_dict()


def test_a_unit_price_that_contradicts_the_breaks_is_pointed_out():
    study = quotes({"name": "Both", "unit_price": 9, "breaks": [[0, 11]]}, disruptions="over_time")
    (warning,) = advice.warnings(study)
    assert (warning.names, "only the breaks count" in warning.text) == (("Both",), True)


@pytest.mark.parametrize("save", [study_json, study_workbook])
def test_breaks_are_saved_whole(save):
    study = with_breaks()
    assert (study.format, reading(save(study)).require().to_dict()) == (3, study.to_dict())


@pytest.mark.parametrize(
    ("breaks", "words"),
    [
        ([[500, 3], [500, 2]], "500 follows 500. List the quantities in rising order"),
        ([[0, 3], [500, -2]], "in break 2, -2 is out of range"),
        ([[0, "3"]], "is not a number"),
        ([0, 3], "not a list of [quantity, price] pairs"),
        ("0: 3", "not a list of [quantity, price] pairs"),
    ],
)
def test_bad_breaks_get_one_clear_error(breaks, words):
    with pytest.raises(InputError) as caught:
        with_breaks(breaks)
    (problem,) = caught.value.problems
    assert problem.place == "Supplier “Far”, Price breaks [breaks]"
    assert words in problem.text


def test_breaks_are_typed_as_they_are_shown():
    spec = spec_of("breaks")
    text = typed.write(spec, with_breaks().supplier("Far").breaks)
    assert (text, typed.read(spec, text)) == ("1000: 6; 5200: 4.5; 9000: 4", BREAKS)
    with pytest.raises(InputError, match="cannot be read"):
        typed.read(spec, "1000 6")


def test_qualification_is_paid_only_for_a_new_supplier():
    study = edit.change_suppliers(quotes(), {name: {"qualification_cost": 100} for name in ("Near", "Far")})
    assert [supplier.one_off_cost for supplier in study.suppliers] == [0, 1000]
