"""What is worked out from an order history."""

import pytest

from core.study.parts import edits as part_edits
from core.study.parts.part_set import ESTIMATED
from tests.parts.tables import history, line, parts_of, read, said
from tests.studies import public_file

MONTHS = [round(month * 365 / 12) for month in range(24)]


def yearly(study):
    return study.settings.demand * study.settings.periods_a_year


def test_price_share_lead_time_and_defects_by_hand():
    lines = [line(day, quantity=100, price=10, rejected=2) for day in MONTHS[:6]]
    lines += [line(day, quantity=300, price=12) for day in MONTHS[6:12]]
    lines += [line(day, supplier="B", quantity=50, price=14, wait=7, late=7) for day in MONTHS[:12]]
    study = parts_of(history(*lines)).study("P")
    a, b = study.suppliers
    assert yearly(study) == pytest.approx(3000)
    assert (a.unit_price, a.current_share, a.lead_time, a.defect_rate) == (11.5, 0.8, 4, 12 / 2400)
    assert (b.unit_price, b.current_share, b.lead_time, b.defect_rate) == (14, 0.2, 2, 0)


def test_the_last_year_counts_and_an_earlier_source_stays_a_candidate():
    lines = [line(day, price=10 if day < 365 else 12) for day in MONTHS] + [line(3, supplier="B", price=11)]
    parts = parts_of(history(*lines))
    offers = parts.parts["P"].offers.values()
    assert [(o.unit_price, o.old_price, o.current_share) for o in offers] == [(12, None, 1), (None, 11, None)]
    assert [s.unit_price for s in parts.study("P").suppliers] == [12, 12]  # an old price never undercuts today's
    assert [52 * offer.best_year for offer in offers] == pytest.approx([1200, 100])
    assert yearly(parts.study("P")) == pytest.approx(1200)
    assert "from 4 Dec 2023 to 1 Dec 2024" in said(parts)
    assert "B: its price is from 4 Jan 2023" in said(parts, "P")


def test_a_short_history_is_scaled_to_a_year_and_the_calendar_changes_nothing():
    table = history(*(line(7 * week) for week in range(13)))
    assert "multiplied by 4 " in said(parts_of(table))
    for period in ("day", "week", "month"):
        assert yearly(parts_of(table, settings={"period": period}).study("P")) == pytest.approx(5200)


def test_cancelled_returned_and_free_lines_are_dealt_with_in_the_open():
    odd = [line(40, quantity=9999, price=1, status="Cancelled"), line(41, quantity=-50, price=3), line(42, price=0)]
    parts = parts_of(history(*(line(day) for day in MONTHS[:12]), *odd, line(43, quantity=20, status="Return")))
    assert yearly(study := parts.study("P")) == pytest.approx(1200 - 50 + 100 - 20)
    assert study.supplier("A").unit_price == 10
    for words in (
        "Row 14: 1 line is cancelled",
        "Rows 15, 17: 2 lines are returned",
        "Row 16: 1 line is without a price",
    ):
        assert words in said(parts)


def test_a_slip_in_one_date_does_not_move_the_year():
    parts = parts_of(history(*(line(day) for day in MONTHS[:12]), line(20 * 365)))
    assert yearly(parts.study("P")) == pytest.approx(1200)
    assert "Row 14: the date is long after all others" in said(parts)


def test_a_part_that_is_no_longer_ordered_or_has_no_price_says_so():
    parts = parts_of(history(*(line(day) for day in MONTHS), line(0, "Old"), line(700, "Gift", price=0)))
    assert parts.parts["Old"].last_ordered == "1 Jan 2023"
    assert "all are 0" in str(parts.obstacles("Gift")[0])


def test_an_sap_export_with_price_units_and_a_deletion_mark():
    table = """Einkaufsbeleg;Position;Belegdatum;Lieferant;Material;Kurztext;Bestellmenge;\
Bestellmengeneinheit;Nettopreis;Preiseinheit;Währung;Löschkennzeichen
4500001;10;15.01.2024;Alder;000471;Granulat;1.500;KG;250,00;100;EUR;
4500002;10;15.07.2024;Alder;000471;Granulat;0,5;t;2.900,00;1;EUR;
4500003;10;16.07.2024;Birch;000471;Granulat;9.000;KG;100,00;100;EUR;L
4500004;20;15.07.2024;Birch;000472;Karton;200;KAR;1,20;1;EUR;"""
    parts = parts_of(table)
    (alder,) = (study := parts.study("000471")).suppliers
    assert yearly(study) * alder.unit_price == pytest.approx(1500 * 2.5 + 0.5 * 2900)
    assert (parts.site_study.currency, parts.parts["000471"].description) == ("EUR", "Granulat")


def test_the_price_follows_from_the_lines_value():
    rows = "2024-01-15,P,A,10,{}200\n2024-07-15,P,A,30,{}720"
    only_value = "Order date,Item,Vendor,Qty,Amount\n" + rows.format("", "")
    two_prices = "Order date,Item,Vendor,Qty,Unit price,Pack price,Line total\n" + rows.format("2,20,", "2.4,24,")
    assert [parts_of(table).study("P").supplier("A").unit_price for table in (only_value, two_prices)] == [23, 23]


def test_headers_that_are_not_listed_and_orders_that_are_named_once():
    table = "Order Reference,Vendor,Order Lines/Product,Quantity,Price,Placed on,Vendor confirmed for,Arrived at dock\n"
    table += (
        "P1,A,Desk,10,100,2024-01-10,2024-01-24,2024-01-31\n,,Chair,40,20,,,\nP2,B,Chair,10,22,2024-12-10,2024-12-24,"
    )
    assert [(s.current_share, s.lead_time) for s in parts_of(table).study("Chair").suppliers] == [(0.8, 3), (0.2, 2)]


def test_lines_without_dates_are_a_years_and_unlike_prices_need_a_column_of_parts():
    parts = parts_of("Part,Supplier,Qty,Price\nP,A,100,5\nP,A,300,6\nP,B,100,4")
    assert (yearly(parts.study("P")), "taken for one year's orders" in said(parts)) == (pytest.approx(500), True)
    unnamed = read("Order date,Thing,Supplier,Qty,Price\n2024-01-15,P,A,1,50\n2024-02-15,Q,A,9,0.1")
    assert "--choose part=HEADER" in str(unnamed.error())


def test_a_destination_is_not_the_suppliers_place():
    rows = "".join(f"2024-0{n}-15,{country},P,A,10,1\n" for n, country in enumerate(["Kenya", "Haiti", "Vietnam"], 1))
    parts = parts_of("Order date,Country,Item,Vendor,Qty,Price\n" + rows)
    assert (parts.site_study.suppliers[0].country, parts.site_study.suppliers[0].point) == (None, None)
    assert "where the goods go" in said(parts)


def test_lines_take_their_supplier_and_date_from_the_table_of_orders():
    lines = "PurchaseOrderID,ProductID,OrderQty,UnitPrice\n1,7,30,2\n2,7,10,3"
    assert "no column names the supplier" in str(read(lines).error())
    orders = "PurchaseOrderID,VendorID,OrderDate\n1,1580,2024-01-15\n2,1496,2024-07-15"
    study = parts_of(lines, orders, "BusinessEntityID,Name\n1496,Birch\n1580,Alder").study("7")
    assert {s.name: s.current_share for s in study.suppliers} == {"Alder": 0.75, "Birch": 0.25}


def test_new_quotes_join_a_history_and_leave_todays_shares():
    quotes = "Part,Supplier,Unit price,Tooling\nP,A,9,0\nP,New,11,5000"
    study = parts_of(history(*(line(day) for day in MONTHS[:12])), quotes).study("P")
    assert [(s.name, s.unit_price, s.current_share, s.connection_cost) for s in study.suppliers] == [
        ("A", 9, 1, 0),
        ("New", 11, None, 5000),
    ]


def late_history():
    """A has three lines overdue together for 40 days, and one for 20. B is only ever 10 days late. C is new."""
    lines = [line(day, supplier=site, late=10 * (site == "B")) for day in (0, 300, 730) for site in "AB"]
    lines += [line(100 + day, part, late=40 - day) for day, part in enumerate("PQR")]
    return history(*lines, line(500, late=20), line(700, supplier="C"))


def test_lines_of_one_incident_count_once_and_short_histories_lean_to_the_average():
    late = parts_of(late_history()).late
    assert [late[site].incidents for site in "ABC"] == [2, 0, 0]
    average = 2 / sum(estimate.years for estimate in late.values())
    assert late["A"].rate == pytest.approx((2 + 2 * average) / (2 + 2), rel=0.01)
    assert late["B"].rate < late["C"].rate < average < late["A"].rate
    assert late["A"].low < late["A"].rate < late["A"].high
    assert late["A"].recovery_days == 30


def test_the_estimate_is_only_offered_and_is_marked_once_taken():
    offered = parts_of(late_history())
    assert "disruption_rate" in offered.study("P").supplier("A").assumed
    taken = parts_of(late_history(), late_deliveries="use")
    site = taken.study("P").supplier("A")
    assert (site.disruption_rate, site.recovery_time) == (taken.late["A"].rate, pytest.approx(30 / 7, rel=1e-3))
    assert "90% interval" in site.attributes[ESTIMATED]
    assert part_edits.with_estimates(taken, False).sites == offered.sites


def test_a_delay_that_stock_covers_is_no_incident():
    items = "Part,Annual demand,Stock\nP,5200,400\nQ,520,0\nR,520,0"
    assert parts_of(late_history(), items).late["A"].incidents == 1
    assert parts_of(late_history(), settings={"stock_weeks": 1}).late["B"].incidents == 3
    assert not parts_of(late_history(), settings={"stock": "6 weeks"}).late


def test_a_real_delivery_history():
    parts = parts_of(
        public_file("parts/SCMS_Delivery_History_Dataset.csv").read_bytes(),
        name="Manufacturing Site",
        part="Item Description",
    )
    assert (len(parts.parts), len(parts.sites)) == (184, 88)
    assert sum(not parts.obstacles(name) for name in parts.parts) == 180
    assert not any(site.point for site in parts.site_study.suppliers)
    kit = parts.study("HIV 1/2, Determine Complete HIV Kit, 100 Tests")
    assert max(kit.suppliers, key=lambda s: s.current_share or 0).unit_price == pytest.approx(80, rel=0.1)  # a pack
