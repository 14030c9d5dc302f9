"""The review of an uploaded table, without a browser: what it shows, and what its controls do."""

import json

import pytest

from core.files.source import Source
from core.storage.readings import RememberedReading
from core.storage.store import Store
from pages.ui.upload.review import carry_out, review_data
from pages.ui.upload.session import Upload
from tests.dashboard.headless import opened
from tests.studies import case

BIDS = "Part,Supplier,Price,Annual volume\nP1,Alder,2,100\nP1,Birch,3,100\nP2,Alder,10,5\n"


class Page:
    """Stands in for the browser: it finds a control by its label, and sends the event that the script would."""

    def __init__(self, text, purpose="new", base=None):
        self.upload, self.base = Upload([Source("table.csv", text.encode())], purpose), base

    @property
    def outcome(self):
        return self.upload.outcome(self.base)

    @property
    def data(self):
        return json.loads(json.dumps(review_data(self.upload, self.outcome)))

    @property
    def headline(self):
        return self.data["understood"]["headline"]

    def send(self, type, **event):
        carry_out(self.upload, [{"number": self.upload.last_event + 1, "type": type, **event}])

    def look(self, **at):
        self.send("look", at=at)

    def use(self, label, value=None):
        data = self.data
        controls = [
            *data["toolbar"],
            *data["product"],
            *(control for group in data["groups"] for control in group["controls"]),
        ]
        (control,) = [each for each in controls if each["label"].startswith(label)]
        assert value is None or not control["options"] or value in dict(control["options"])
        self.send("edit", prefix=control["prefix"], key=control["key"], value=value or control["value"])

    def mean(self, label, meaning):
        self.send("edit", prefix=self.data["sheet"]["prefix"], key=f"column:{label}", value=meaning)

    def prices(self):
        parts = self.outcome.require_parts().parts
        return {(name, site): offer.unit_price for name, part in parts.items() for site, offer in part.offers.items()}


def test_records_stand_beside_their_source_cells():
    page = Page(BIDS.replace("Price", "Price per 100"))
    price = next(f for f in page.data["understood"]["records"][1]["fields"] if f["label"] == "Unit price")
    assert (price["cell"], price["written"], price["value"]) == ("C3", "3", "0.03 a unit")


def test_a_sheet_that_was_turned_round_is_addressed_as_the_file_has_it():
    data = Page("Supplier,Alder,Birch\nUnit price,2,3\nCity,Ulm,Kiel\nCountry,DE,DE").data
    record = data["understood"]["records"][1]
    assert (record["title"], [field["cell"] for field in record["fields"]]) == ("Column C", ["C1", "C2", "C3", "C4"])


def test_a_column_s_unit_and_currency_are_set_in_its_panel():
    page = Page(BIDS)
    page.look(panel="column", subject=2)
    page.use("Unit", "per 100")
    page.use("Currency", "EUR")
    assert page.prices()["P2", "Alder"] == pytest.approx(0.1)
    assert page.data["sheet"]["columns"][2]["tags"] == ["EUR", "per 100"]


def test_columns_become_the_blocks_of_suppliers():
    page = Page("Part,Annual volume,c1,c2\nP1,100,2,3\nP2,5,10,9")
    page.use("It holds", "bids")
    for index, name in ((2, "Alder"), (3, "Birch")):
        page.look(panel="column", subject=index)
        page.use("Belongs to supplier", name)
        page.mean(f"c{index - 1}", "unit_price")
    assert page.prices() == {("P1", "Alder"): 2, ("P1", "Birch"): 3, ("P2", "Alder"): 10, ("P2", "Birch"): 9}


def test_what_the_table_does_not_say_is_typed():
    page = Page("Part,Price,Annual volume\nP1,2,100\nP2,10,5")
    page.look(panel="table")
    page.use("Supplier", "Alder")
    page.look(new_constant="lead_time")
    page.use("Lead time", "3 weeks")
    assert page.outcome.require_parts().study("P2").supplier("Alder").lead_time == 3


def test_the_ways_to_name_the_supplier_are_one_question():
    (asked,) = Page("Part,Price,Annual volume,Xq\nP1,2,100,Alder\nP2,10,5,Birch").data["messages"]["questions"]
    assert [asked["key"], *(other["key"] for other in asked["alternatives"])] == ["name", "constant:name"]


def test_the_separator_of_a_text_file_is_chosen():
    page = Page(BIDS)
    page.look(panel="table")
    page.use("Cells are divided by", "semicolon")
    assert page.data["sheet"]["rows"][1]["cells"] == ["P1,Alder,2,100"]
    page.use("Cells are divided by", "comma")
    assert page.prices()["P1", "Birch"] == 3


def test_suppliers_down_and_parts_across_is_one_choice():
    page = Page("Supplier,Hub,Pin\nAlder,20,3\nBirch,21,4")
    page.look(panel="table")
    page.use("Each record is", "parts")
    assert page.prices() == {("Hub", "Alder"): 20, ("Hub", "Birch"): 21, ("Pin", "Alder"): 3, ("Pin", "Birch"): 4}
    assert [c["value"] for group in page.data["groups"] for c in group["controls"] if c["key"] == "layout"] == ["parts"]


@pytest.mark.parametrize(("second", "total"), [("EUR", "230"), ("JPY", "")])
def test_the_tie_out_adds_no_values_of_different_currencies(second, total):
    rows = f"P1,Alder,100,2,EUR,2025-01-01\nP2,Birch,10,3,{second},2025-12-01"
    page = Page(f"Part,Supplier,Quantity,Unit price,Currency,Order date\n{rows}")
    assert page.data["understood"]["tieOut"][-1]["value"] == total


def test_rows_are_left_out_and_the_tie_out_follows():
    page = Page(BIDS + "P3,Cedar,7,1\n")
    page.look(panel="row", subject=3)
    page.use("Leave it out")
    page.look(subject=4)
    page.use("The table ends here")
    assert page.prices() == {("P1", "Alder"): 2, ("P2", "Alder"): 10}
    assert [row["role"] for row in page.data["sheet"]["rows"]][:4] == ["header", "counted", "left-out", "counted"]
    counted, *left_out, total = (int(line["rows"]) for line in page.data["understood"]["tieOut"])
    assert (counted, counted + sum(left_out)) == (2, total)


def test_a_status_is_given_another_meaning():
    page = Page("Supplier,Price,Status\nAlder,2,Approved\nBirch,3,Blocked")
    page.look(panel="column", subject=2)
    page.use("Blocked", "candidate")
    assert not page.outcome.require().supplier("Birch").excluded


def test_edits_to_columns_that_another_header_row_lacks_are_dropped():
    page = Page("Supplier,Price,Tonnes\nVendor,Cost,Size\nAlder,2,7\nBirch,3,8")
    page.look(panel="table")
    page.use("Header row", "1")
    page.mean(page.data["sheet"]["columns"][2]["label"], "capacity")
    page.use("Header row", "2")
    assert page.outcome.summary.suppliers == ["Alder", "Birch"]
    assert page.upload.choices == {"header_row": "2"}


def test_a_faulty_edit_leaves_the_sheet_in_view_and_can_be_undone():
    page = Page(BIDS)
    before = page.headline
    page.look(panel="table")
    page.use("Header row", "top")
    assert "is not a row number" in page.data["messages"]["problems"][0]["text"]
    assert len(page.data["sheet"]["rows"]) == 4
    page.send("undo")
    assert (page.headline, page.data["blocked"]) == (before, False)


def test_an_event_that_is_sent_again_is_carried_out_once():
    upload = Page(BIDS).upload
    skip = [{"number": n, "type": "edit", "prefix": "", "key": f"row:{n + 1}", "value": "skip"} for n in (1, 2)]
    undo = {"number": 3, "type": "undo"}
    carry_out(upload, [*skip, undo])
    carry_out(upload, [undo])
    assert upload.choices == {"row:2": "skip"}


def test_a_large_sheet_is_sent_a_page_at_a_time_and_paging_does_not_read_it_again():
    header = ",".join(["Supplier", *(f"Note {chr(65 + n % 26)}{chr(65 + n // 26)}" for n in range(119))])
    page = Page("\n".join([header, *(f"Firm {n}" + ",x" * 119 for n in range(120))]))
    outcome, sheet = page.outcome, page.data["sheet"]
    assert (len(sheet["rows"]), len(sheet["columns"])) == (50, 100)
    page.look(row_page=99, column_page=1)
    sheet = page.data["sheet"]
    assert ([row["number"] for row in sheet["rows"]], len(sheet["columns"])) == ([1, *range(101, 122)], 20)
    assert page.outcome is outcome


def test_a_second_table_is_reviewed_against_the_open_set():
    base = Page(BIDS).outcome.require_parts()
    page = Page("Supplier,Ort X\nBirch,Kassel", "join", base)
    page.mean("Ort X", "city")
    assert page.outcome.require_parts().sites["Birch"].country == "Germany"


def test_a_second_table_takes_the_rate_that_the_open_study_lacks():
    base = Page("Supplier,Price (EUR),Annual capacity\nAlder,2,100").outcome.require()
    page = Page("Supplier,Freight per unit (USD)\nAlder,0.5", "merge", base)
    assert page.outcome.lacking_rates == ["USD"]
    page.upload.rates["USD"] = 0.9
    assert page.outcome.require().supplier("Alder").freight == pytest.approx(0.45)


def topics(page):
    found = page.data["understood"]["topics"]
    return {topic["title"]: {line["name"]: (line["text"], line["was"]) for line in topic["lines"]} for topic in found}


def test_a_second_table_shows_only_what_it_changes():
    base = Page(BIDS).outcome.require_parts()
    header = "Supplier,Parent company,Site capacity (units a year),Qualification cost,Rebate"
    page = Page(f"{header}\nAlder,Oak,5200,900,2% above 50000", "join", base)
    assert topics(page) == {
        "Site capacity": {"Alder": ("5,200 a year", "")},
        "Qualification cost": {"Alder": ("900", "")},
        "Sites by vendor": {"Oak": ("Alder", "")},
        "Rebates": {"Oak": ("2% from 50,000", "")},
    }
    page = Page("Supplier,Site capacity (units a year)\nAlder,520", "join", page.outcome.require_parts())
    assert topics(page) == {"Site capacity": {"Alder": ("520 a year", "5,200 a year")}}


def test_one_product_s_list_takes_its_name_volume_and_margin_in_a_short_form():
    base = Page("Part,Supplier,Price\nP1,Alder,2\nP1,Birch,3\nP2,Alder,9").outcome.require_parts()
    page = Page("Part,Qty per assembly\nP1,4\nP2,1", "join", base)
    for label, typed in (("Product", "Pump"), ("Volume a year", "520"), ("Margin on one unit", "80")):
        page.use(label, typed)
    assert topics(page) == {
        "Products": {"Pump": ("520 a year, margin 80", "")},
        "Bills of materials": {"Pump": ("4 × P1, 1 × P2", "")},
        "Demand": {"P1": ("2,080 a year", ""), "P2": ("520 a year", "")},
    }
    assert page.data["understood"]["gaps"] == []


def test_bids_can_be_joined_to_a_bill_that_was_uploaded_first():
    page = Page("Parent,Component,Qty\nPump,P1,4\nPump,P2,1")
    assert (page.data["blocked"], page.headline, page.data["understood"]["tieOut"]) == (True, "", [])
    page.upload.join(Source("bids.csv", BIDS.encode()))
    assert page.outcome.require_parts().bills == {"Pump": {"P1": 4, "P2": 1}}


def test_what_decides_the_answer_and_is_lacking_is_said():
    assert Page(BIDS).data["understood"]["gaps"] == []
    (gap,) = Page("Part,Supplier,Price\nP1,Alder,2\nP1,Birch,3\nP2,Alder,9").data["understood"]["gaps"]
    assert gap.startswith("No demand for 2 parts")
    (gap,) = Page("Supplier,Price\nAlder,2\nBirch,").data["understood"]["gaps"]
    assert gap.startswith("No price for 1 supplier")


def test_a_column_beside_the_table_is_included():
    page = Page("Supplier,Price,,Size\nAlder,2,,7\nBirch,3\nCedar,4\nElm,5\n,,,9\n,,,9")
    page.send("edit", prefix="", key="columns", value="A:B")
    assert [column.get("widened") for column in page.data["sheet"]["columns"]] == [None, None, "", "A:D"]


def next_month(page, text):
    """The review of another file, which starts from the reading that was confirmed on `page`."""
    later = Page(text)
    later.upload.start_from([RememberedReading(page.outcome.reading, "may.csv", 0, page.upload.lasting_edits)])
    return later


TWO_PRICES = "Part,Supplier,Price,Xq,Annual volume\nP1,Alder,2,7,100\nP1,Birch,3,8,100\nP2,Alder,10,9,5\n"
SITES = Source("sites.csv", b"Supplier,Zq\nBirch,Kassel")


@pytest.mark.parametrize("change", ["kind", "joined file"])
def test_remembered_corrections_outlast_a_change_that_sets_the_reading_aside(change):
    page = Page(TWO_PRICES)
    page.mean("Xq", "unit_price")
    page.send("edit", prefix="", key="row:3", value="skip")
    later = next_month(page, TWO_PRICES.replace("7", "6"))
    if change == "kind":
        later.use("It holds", "bids")
    else:
        later.upload.join(Source("sites.csv", b"Supplier,City\nBirch,Kassel"))
        assert later.outcome.require_parts().sites["Birch"].country == "Germany"
    assert later.prices() == {("P1", "Alder"): 6, ("P1", "Birch"): 8, ("P2", "Alder"): 9}


def test_a_reading_of_two_files_is_reused_for_the_first_alone_and_for_both():
    page = Page(BIDS)
    page.upload.join(SITES)
    page.use("This sheet is", "join")
    page.mean("Zq", "city")
    later = next_month(page, BIDS + "P3,Birch,1,1")
    assert "further file" in later.data["reused"]
    assert later.outcome.require_parts().sites["Birch"].country is None
    later.upload.join(SITES)
    assert later.outcome.require_parts().sites["Birch"].country == "Germany"


@pytest.mark.parametrize(("shared", "offered"), [("", True), ("yes", False)])
def test_a_reading_is_offered_to_another_visitor_only_on_a_private_server(shared, offered, tmp_path, monkeypatch):
    monkeypatch.setenv("SECONDSOURCE_DATA", str(tmp_path))
    monkeypatch.setenv("SECONDSOURCE_SHARED", shared)
    monkeypatch.setattr("pages.ui.upload.confirming.advice.obstacles", lambda *_: True)  # so that nothing is solved
    study_id = Store(tmp_path).create(case("by-hand")).id

    def upload_in(app):
        app.file_uploader[0].set_value(("list.csv", b"name,x,y\nA,1,2", "text/csv")).run()
        return app.session_state.upload

    first = opened(study_id, "upload")
    assert upload_in(first).reused is None
    next(button for button in first.button if button.label == "Find the plan").click().run()
    again = opened(study_id, "upload")
    if shared:
        again.session_state.visitor = first.session_state.visitor  # as the cookie does
    assert upload_in(again).reused.file_name == "list.csv"
    assert (upload_in(opened(study_id, "upload")).reused is not None) == offered
