"""The command, the Python name and the exports."""

import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

import core
from core.cli import main
from core.output.exports.parts import award_csv, award_workbook
from core.output.exports.parts_brief import parts_brief
from tests.parts.tables import BIDS, parts_of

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
