"""The command, the Python name, the exports and the page."""

import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

import core
from core.cli import main
from core.many_parts.solving import Answers
from core.output.exports.parts import award_csv, award_workbook
from core.output.exports.parts_brief import parts_brief
from core.storage.database import data_folder
from core.storage.store import Store
from core.study.parts import edits
from tests import browser
from tests.dashboard.headless import each_tab, opened, words
from tests.parts.tables import BIDS, parts_of
from tests.studies import ROOT

HOSTILE = "=1+1<script>alert(1)</script>"


@pytest.fixture
def bids(tmp_path):
    (path := tmp_path / "bids.csv").write_text(BIDS + "NUT-1,100,Alder,Graz,AT,0,1,100%\n")
    return path


def test_the_command_gives_every_part_a_plan_or_a_reason(bids, capsys):
    out = bids.with_name("award.csv")
    assert main(["parts", str(bids), "--json", "--workers=1", "--set=shortage_multiple=8", f"--csv={out}"]) == 0
    printed = capsys.readouterr()
    housing, _, _, nut = json.loads(printed.out)["parts"]
    assert (housing["part"], housing["status"], housing["today"]["suppliers"]) == ("HSG-100", "complete", ["Alder"])
    assert (nut["status"], nut["plan"], nut["today"], len(nut["problems"])) == ("infeasible", None, None, 1)
    assert "solved on its own" in printed.err
    rows = list(csv.DictReader(io.StringIO(out.read_text(encoding="utf-8-sig"))))
    awarded = {row["Supplier"]: float(row["Share in the plan"]) for row in rows if row["Part"] == "HSG-100"}
    assert awarded == pytest.approx(housing["recommended"]["normal_share"])
    assert rows[-1]["Part"] == "NUT-1"

    one = ["--part=HSG-100", "--set=shortage_multiple=8", "--max-tail-cost=1e12", "--json"]
    assert main(["solve", str(bids), *one]) == 0
    assert json.loads(capsys.readouterr().out)["front"][0]["total_cost"] == pytest.approx(housing["plan"]["total_cost"])


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("--workers=0", "at least 1"), ("--set=shortage_multiple=0", "out of range"), ("--choose=part=Nope", "no column")],
)
def test_bad_flags_are_refused(bids, capsys, flag, cause):
    assert main(["parts", str(bids), flag]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_cluster_gives_what_local_workers_give(bids):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = core.parts(bids, scheduler=cluster.scheduler_address)
    assert [result.to_dict() for result in remote] == [result.to_dict() for result in core.parts(bids, workers=1)]


def test_users_text_stays_text_in_every_export(rank):
    ranking = rank(parts_of(BIDS.replace("SEL-7", HOSTILE).replace("Cedar", HOSTILE)))
    assert f"'{HOSTILE}" in award_csv(ranking).decode()
    assert "<script>" not in (brief := parts_brief(ranking))
    assert "Bad-year costs do not add up" in brief
    book = CalamineWorkbook.from_filelike(io.BytesIO(award_workbook(ranking)))
    assert book.sheet_names == ["Ranking", "Award", "Exposure", "Notes"]
    assert HOSTILE in [row[1] for row in book.get_sheet_by_name("Ranking").to_python()]


def test_the_page_shows_saved_results_without_solving_again(rank):
    store, answers = Store(data_folder()), Answers()
    saved = store.create_parts(parts_of(BIDS), "SEL-7")
    rank(saved.parts, answers)
    store.record_parts(saved.id, answers.known)
    seen = ""
    for app in each_tab(opened(saved.id, "parts")):
        assert not (app.exception or app.error)
        seen += words(app)
    for expected in (
        "3 of 3 parts have a plan",
        "Parts short today",
        "A bad year for all parts",
        "Assumed or estimated",
    ):
        assert expected in seen


def test_a_set_at_once_is_offered_the_change_to_over_time_with_undo(rank):
    store, answers = Store(data_folder()), Answers()
    saved = store.create_parts(edits.change_settings(parts_of(BIDS), {"disruptions": None}), "SEL-7")
    for timing in (None, "over_time"):
        rank(edits.change_settings(saved.parts, {"disruptions": timing}), answers)
    store.record_parts(saved.id, answers.known)

    def press(app, label):
        return next(button for button in app.button if button.label == label).click().run()

    app = opened(saved.id, "parts")
    assert "These figures understate the risk" in words(app)
    app = press(app, "Count disruptions over time")
    assert (store.load(saved.id).parts.over_time, "understate" in words(app)) == (True, False)
    press(app, "Undo this change")
    assert store.load(saved.id).parts.to_dict() == saved.parts.to_dict()


def test_from_an_order_history_to_one_of_its_parts(dashboard):
    page = dashboard
    browser.visit(page, "upload")
    browser.upload(page, "orders.csv", (ROOT / "sample_instances" / "orders.csv").read_bytes())
    browser.enter(page, "Cost of a unit short", "8")
    page.get_by_text("12 of 12 parts have a plan").wait_for()
    assert "PCB-310" in browser.download(page, "Brief").read_text(encoding="utf-8")
    page.get_by_role("button", name="SEN-120").click()
    browser.solved(page)
    assert page.title().startswith("Portfolios")
    assert [supplier.name for supplier in browser.saved_study(page).suppliers] == ["Naniwa Sensors"]
