import logging
from contextlib import closing

import pytest

from core import InputError, evaluate, solve, sweep
from core.output.words.whatif import run_problems
from core.study import edit
from core.whatif import presets
from core.whatif.keys import parse_vary
from core.whatif.regret import least_regret
from core.whatif.reports import Report, rule_work, sweep_work, tornado_work
from core.whatif.rule_costs import saving
from core.whatif.runs import presence, switches
from core.whatif.tornado import swings
from core.whatif.variants import combinations, varied
from core.workers.jobs import JobQueue
from core.workers.pool import LocalPool
from tests.studies import case, sample
from tests.workers.clusters import dask_cluster

STUDY = case("independent-6")
VARY = {"scale:demand": [0.5, 1, 2], "scale:disruption_rate": [0.1, 1, 5]}


@pytest.fixture(scope="module")
def runs():
    return sweep(STUDY, VARY, workers=2)


@pytest.fixture(scope="module")
def finish():
    def work_through(work):
        report = Report(STUDY.fingerprint, False, None)
        assert list(work(report, LocalPool(queue), lambda: False))
        return report

    with closing(JobQueue(1)) as queue:
        yield work_through


def test_each_run_is_the_front_of_its_study_for_any_number_of_workers(runs):
    assert [run.settings for run in runs] == combinations(STUDY, VARY)
    assert [run.portfolios for run in runs] == [solve(varied(STUDY, run.settings)).portfolios for run in runs]
    assert runs[4].to_dict()["front"] == solve(STUDY).to_dict()["front"]


def test_a_cancelled_sweep_keeps_its_finished_runs(runs):
    finished = []
    stopped = sweep(STUDY, VARY, workers=1, on_run=finished.append, should_stop=lambda: len(finished) == 2)
    assert stopped[:2] == runs[:2]
    assert {(run.status, run.portfolios) for run in stopped[2:]} == {("partial", ())}


def test_switches_and_presence(runs):
    assert switches(runs)
    assert all(s.before.best().suppliers != s.after.best().suppliers for s in switches(runs))
    primary = next(supplier.name for supplier in STUDY.suppliers if supplier.primary)
    assert (presence(runs)[0].supplier, presence(runs)[0].in_best) == (primary, 9)


def test_the_least_regret_is_that_of_pricing_everything(finish):
    report = finish(sweep_work(STUDY, combinations(STUDY, {"scale:demand": [0.4, 2]}), None))
    worst = {
        names: max(evaluate(varied(STUDY, r.settings), names).total_cost - r.best().total_cost for r in report.runs)
        for names in {p.suppliers for run in report.runs for p in run.portfolios}
    }
    best = least_regret(report.priced, report.runs)[0]
    assert (tuple(best.portfolio.suppliers), best.worst) == (
        min(worst, key=worst.get),
        pytest.approx(min(worst.values())),
    )


def test_the_tornado_and_the_cost_of_a_rule(finish):
    study = case("by-hand")
    moved = {str(swing.key): swing for swing in swings(finish(tornado_work(study, ["Near"], 0.5)).runs)}
    assert moved["scale:disruption_cost:supplier:Near"].higher == pytest.approx(100)
    ruled, *lifted = finish(rule_work(edit.change_suppliers(study, {"Far": {"excluded": True}}), None)).runs
    cheapest = solve(study).portfolios[0].total_cost
    costs = {run.settings["lifted"]: saving(ruled, run).amount for run in lifted}
    assert costs["Excluded: “Far”"] == pytest.approx(5256 - cheapest)


def test_the_papers_thresholds_are_one_click_and_all_matter():
    study = sample("paper")
    vary = presets.thresholds(study)
    assert vary == {"threshold": [100, 300, 500, 700, 1000, 1300]}
    names = solve(study).portfolios[0].suppliers
    costs = [evaluate(varied(study, values), names).total_cost for values in combinations(study, vary)]
    assert costs == sorted(set(costs), reverse=True)


def test_bad_keys_and_values_are_refused_together_before_any_run():
    assert parse_vary(["demand=80,1e2", "scale:capacity=-20%,150%"]) == {
        "demand": [80, 100],
        "scale:capacity": [0.8, 1.5],
    }
    with pytest.raises(InputError) as caught:
        sweep(STUDY, {"demnad": [1], "threshold": [-1], "scale:capacity:country:Mars": [1]})
    assert len(caught.value.problems) == 3


def test_a_cluster_gives_the_same_runs_when_a_worker_dies_and_keeps_them_when_the_scheduler_does(
    runs, tmp_path, caplog
):
    with dask_cluster(tmp_path) as cluster:
        first_worker, finished = cluster.add_worker(), []

        def replace_the_worker(run):
            finished.append(run)
            if len(finished) == 2:
                first_worker.kill()
                cluster.add_worker()

        assert sweep(STUDY, VARY, scheduler=cluster.address, on_run=replace_the_worker) == runs
        assert first_worker.wait() < 0

        def end_the_scheduler(_):
            cluster.scheduler.kill()
            cluster.scheduler.wait()

        logging.getLogger("distributed.client").addHandler(caplog.handler)
        cut_short = sweep(STUDY, VARY, scheduler=cluster.address, on_run=end_the_scheduler)
        logging.getLogger("distributed.client").removeHandler(caplog.handler)
    assert [run.status for run in cut_short].count("failed") == len(runs) - 1
    assert next(run for run in cut_short if run.portfolios) in runs
    (problem,) = run_problems(STUDY, cut_short)
    assert (problem.code, problem.place) == ("cluster_lost", f"8 runs, Scheduler “{cluster.address}”")
    assert [record for record in caplog.records if record.levelno >= logging.ERROR] == []


def test_a_scheduler_that_is_no_address_is_refused():
    with pytest.raises(InputError, match=r"not an address|not installed"):
        sweep(STUDY, VARY, scheduler="cluster")
