"""One solve gives both fronts, and keeps them."""

import pytest

from core import solve
from core.analysis.fronts import Fronts
from core.model.version import MODEL_VERSION
from core.storage import solves as solving
from core.storage.solves import SolveOptions, Solves, missing
from core.storage.store import Solved, Store
from core.study import edit
from core.workers.jobs import JobQueue
from core.workers.registry import Registry
from core.workers.worker import Channel
from tests.studies import case
from tests.study.quotes import quotes


@pytest.fixture(scope="module")
def queue():
    yield (workers := JobQueue(1))
    workers.close()


@pytest.fixture
def solved(tmp_path, queue):
    store = Store(tmp_path)
    solves = Solves(store, queue, Registry(lambda _: True))

    def run(study_id, study, **options):
        job = solves.start(study_id, study, SolveOptions(**options), "tab").job
        job.wait()
        assert job.problems == ()
        return solves.kept(study_id, study, SolveOptions(**options)).fronts

    return store, solves, run


def test_the_first_front_is_reported_whole_before_the_second_begins():
    reports = []
    solving._find_fronts(Channel(reports.append, lambda: False), case("stock-by-hand"), SolveOptions(), Fronts(), True)
    assert any(so_far.segregation.status == "complete" and so_far.tail is None for so_far in reports)
    assert (reports[-1].status, reports[-1].tail.against) == ("complete", "tail")


def test_both_fronts_and_the_plan_within_an_appetite_are_kept_and_outlive_an_edit(solved):
    store, solves, run = solved
    saved = store.create(study := case("quote-sheet"))
    assert not missing(study, fronts := run(saved.id, study))
    assert missing(study, solves.kept(saved.id, study, SolveOptions(appetite=1_938_721, risk_weight=0)).fronts)
    limited = run(saved.id, study, appetite=1_938_721, risk_weight=0)
    assert (limited.tail, limited.recommended.total_cost) == (fronts.tail, pytest.approx(1_923_449.389))
    earlier = solves.kept(saved.id, edit.change_settings(study, {"shortage_cost": 9}), SolveOptions())
    assert (earlier.study, earlier.fronts) == (study, fronts)


def test_a_result_with_the_first_front_alone_gains_the_second(solved):
    store, solves, run = solved
    saved = store.create(study := case("by-hand"))
    store.record(saved.id, Solved(SolveOptions().digest(study), study, solve(study), 1.0))
    assert missing(study, solves.kept(saved.id, study, SolveOptions()).fronts)
    assert len(run(saved.id, study).solved) == 2


def test_a_study_without_places_gets_the_tail_front_alone(solved):
    store, _, run = solved
    fronts = run(store.create(study := quotes()).id, study)
    assert (fronts.segregation, fronts.tail.status, missing(study, fronts)) == (None, "complete", False)


def test_a_result_of_an_earlier_model_is_shown_as_unproved_and_is_solved_afresh(solved):
    store, solves, run = solved
    saved, options = store.create(study := case("by-hand")), SolveOptions()
    wrong = solve(edit.change_settings(study, {"demand": 7}))
    store.record(saved.id, Solved(options.digest(study, MODEL_VERSION - 1), study, wrong, 1.0))
    old = solves.kept(saved.id, study, options)
    assert (old.earlier_model, old.fronts.status, old.fronts.portfolios) == (True, "approximate", wrong.portfolios)
    assert old.inputs != options.digest(study)
    new = run(saved.id, study)
    assert (new.status, new.portfolios) == ("complete", solve(study).portfolios)
    assert not solves.kept(saved.id, study, options).earlier_model
