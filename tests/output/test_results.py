import io
import json
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core import allocation, evaluate, parse_study, solve
from core.analysis.cases import cases
from core.analysis.distribution import loss_distribution, risk_of
from core.analysis.fronts import Fronts
from core.analysis.highlights import highlights
from core.analysis.picking import hand_picked, requiring
from core.analysis.recovery import recovery_timeline
from core.analysis.roles import members
from core.analysis.today import todays_award
from core.model.tail import cvar
from core.output.charts import portfolio as portfolio_charts
from core.output.charts import recovery as recovery_charts
from core.output.charts.flow_map import flow_map
from core.output.charts.front import front_chart
from core.output.charts.map_layout import map_layout
from core.output.exports.brief import brief_html
from core.output.exports.portfolios import portfolios_csv, results_workbook
from core.output.exports.released_labels import highlight_cell
from core.output.exports.spreadsheet import file_name
from core.output.words import numbers, plans, verdicts
from core.output.words.differences import differences
from core.study import edit
from tests.awkward_studies import EDGES, HOSTILE, on_globe, solved
from tests.studies import case


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


OVER_TIME = ["zero capacity", "tiny units", "no risk", "certain disruption", "free", "hostile"]


@pytest.mark.parametrize(
    ("name", "over_time"), [*((name, False) for name in (*EDGES, "twenty")), *((name, True) for name in OVER_TIME)]
)
def test_an_awkward_study_has_every_result(name, over_time):
    study, front = solved(name)
    if over_time:
        study = edit.change_settings(study, {"period": "month", "disruptions": "over_time", "max_suppliers": 2})
        front = solve(study)
        assert "Recovery" in openpyxl.load_workbook(io.BytesIO(results_workbook(study, front))).sheetnames
    chosen = front.portfolios[-1]
    assert front.status == ("approximate" if name == "twenty" else "complete")
    page = Page(brief_html(study, front, chosen))
    assert not page.tags & {"script", "img", "link", "a", "iframe"}
    assert not page.attributes & {"src", "href", "onerror"}
    assert all(supplier in page.text for supplier in chosen.suppliers)
    assert not {"nan", "inf", "None"} & set(page.text.replace("None seen", "").split())
    assert ("proved complete" in page.text) == (front.status == "complete")
    rows = pd.read_csv(io.BytesIO(portfolios_csv(study, front)))
    assert len(rows) == sum(len(p.suppliers) for p in front.portfolios)
    assert set(rows["Status"]) == {front.status}
    played = recovery_timeline(study, chosen, chosen.suppliers[:1])
    assert played.delivered.sum(axis=0) + played.from_stock + played.shortage == pytest.approx(study.settings.demand)
    figures = [
        front_chart(study, Fronts.of(front), front, chosen),
        portfolio_charts.cost_chart(chosen),
        recovery_charts.capacity_chart(study, played),
        recovery_charts.service_chart(study, played),
        recovery_charts.lengths_chart(study, {"usual": played}, "usual"),
        portfolio_charts.resilience_chart(study, loss_distribution(study, chosen)),
    ]
    assert not any("<img" in json.dumps(json.loads(figure.to_json())) for figure in figures)
    layout = map_layout(study, members(study, chosen), (600, 300))
    assert all(((at := layout.pixels(site.position)) >= 0).all() and (at <= (600, 300)).all() for site in layout.sites)
    assert "NaN" not in flow_map(layout).to_json()


def test_sites_across_the_date_line_are_near_each_other():
    study = on_globe([(0, 179.5), (0, -179.5)])
    assert evaluate(study, list(study.positions)).segregation == pytest.approx(111.195, abs=1e-3)


def test_a_vast_capacity_does_not_blur_a_small_demand():
    study, front = solved("huge capacity")
    assert front.portfolios[0].fill_rate == 1
    assert front.portfolios[0].cost_breakdown["purchasing"] == pytest.approx(100 * 10 * study.settings.periods)


def test_the_results_workbook_has_its_sheets_and_only_text_for_names():
    study, front = solved("hostile")
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(study, front)))
    assert book.sheetnames[:6] == ["Front", "Portfolios", "Allocation", "Recovery", "Assumptions", "Decision"]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    assert {row[1] for row in book["Allocation"].iter_rows(min_row=2, values_only=True)} == set(HOSTILE)
    assert file_name("../<b>CON</b>", ".csv") == "b-con-b.csv"


def test_the_tail_of_the_case_by_hand():
    # Down (0.2): 180 transport + 6,000 short + 160 restoration. Quiet: 300 transport.
    study = case("by-hand")
    near = evaluate(study, ["Near"])
    risk = risk_of(study, near)
    assert (risk.excess_chance, risk.cvar, risk.mean) == pytest.approx((0.2, 6340, 0.2 * 6340 + 0.8 * 300))
    assert [(c.down, c.probability) for c in cases(study, near)] == [({"Near": 0.2}, pytest.approx(0.2))]
    assert recovery_timeline(study, near, ["Near"]).time_to_recover == 2
    assert cvar(np.array([100.0, 10.0]), np.array([0.01, 0.99]), 0.95) == pytest.approx((1 + 0.4) / 0.05)


def test_roles_and_a_supplier_that_never_ships():
    study = on_globe([(48, 10), (48, 20), (0, 100)], capacity=1000, disruption_rate=0.1)
    study = edit.change_suppliers(study, {"Site 2": {"disruption_rate": 0}})
    portfolio = evaluate(study, list(study.positions))
    assert allocation(study, portfolio)["role"].tolist() == ["Primary", "Backup", "Idle"]
    assert "Site 3 is selected but never ships" in plans.cautions(study, portfolio)[0]


def test_the_ends_and_the_knee_are_named_and_the_next_step_is_priced():
    study = case("independent-10")
    front = solve(study)
    named, (first, second) = highlights(front.portfolios), front.portfolios[:2]
    assert (named["Cheapest"], named["Most dispersed"]) == (first, front.portfolios[-1])
    cells = [highlight_cell(front.portfolios, plan) for plan in front.portfolios]
    assert (cells[0], cells[1:-1].count("Knee"), cells[-1]) == ("Cheapest", 1, "Most dispersed")
    step = verdicts.next_step(study, Fronts.of(front), first)
    assert f"costs {numbers.money(second.total_cost - first.total_cost)} " in step


def test_todays_award_keeps_its_shares_in_normal_times():
    study = case("by-hand")
    alone = todays_award(edit.change_suppliers(study, {"Near": {"current_share": 1}}))
    assert alone.portfolio.total_cost == pytest.approx(5256)
    split = todays_award(edit.change_suppliers(study, {name: {"current_share": 0.5} for name in study.positions}))
    assert split.portfolio.total_cost > evaluate(study, ["Near", "Far"]).total_cost
    assert todays_award(study) is None


def test_a_hand_picked_portfolio_is_priced_and_told_what_it_breaks():
    study = edit.change_settings(case("by-hand"), {"budget": 1})
    _, portfolio, broken = hand_picked(study, ["Far"])
    assert portfolio == evaluate(case("by-hand"), ["Far"])
    assert [problem.place for problem in broken] == ["Primary", "Investment budget"]


def test_why_not_this_supplier():
    study = case("independent-6")
    name = next(name for name in study.positions if name not in solve(study).portfolios[0].suppliers)
    including = solve(requiring(study, name)).portfolios
    assert all(name in portfolio.suppliers for portfolio in including)
    assert including[0].total_cost > solve(study).portfolios[0].total_cost


def test_variants_show_only_the_inputs_that_differ():
    study = case("by-hand")
    other = parse_study(edit.change_settings(study, {"demand": 120}).to_dict() | {"name": "Other"})
    assert list(differences([study, other])) == [("Demand (D)", ["100 units per period", "120 units per period"])]


def test_a_percentage_reads_as_none_or_all_only_when_it_is():
    assert [numbers.percent(p) for p in (0, 1e-7, 0.25, 1 - 1e-7, 1)] == ["0%", "<0.01%", "25%", ">99.99%", "100%"]
