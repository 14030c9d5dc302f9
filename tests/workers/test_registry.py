from core.workers.registry import Registry
from tests.browser import until


class Work:
    ended = cancelling = False

    def cancel(self):
        self.cancelling = True


def test_the_same_inputs_share_their_work_and_other_inputs_replace_it():
    registry = Registry(lambda tab: True)
    first = registry.start("study", "sweep", "tab", 1, Work)
    beside = registry.start("study", "solve", "tab", 2, Work)
    assert registry.start("study", "sweep", "other tab", 1, Work) is first
    second = registry.start("study", "sweep", "tab", 2, Work)
    assert [work.cancelling for work in (first, beside, second)] == [True, False, False]
    assert [registry.latest("study", "sweep", "tab", inputs) for inputs in (None, 1, 2)] == [second, None, second]
    elsewhere = registry.start("other study", "sweep", "tab", 2, Work)
    registry.cancel("study")
    assert [work.cancelling for work in (beside, second, elsewhere)] == [True, True, False]
    elsewhere.cancel()


def test_work_is_cancelled_when_its_last_tab_closes_and_is_then_forgotten():
    open_tabs = {"second"}
    registry = Registry(open_tabs.__contains__, patience=0)
    watched = registry.start("study", "solve", "second", 1, Work)
    registry.latest("study", "solve", "first")
    abandoned = registry.start("study", "sweep", "first", 1, Work)
    until(lambda: abandoned.cancelling)
    assert not watched.cancelling
    abandoned.ended = True
    registry.start("study", "tornado", "second", 1, Work).cancel()
    assert registry.latest("study", "sweep", "second") is None
    open_tabs.clear()
    until(lambda: watched.cancelling)
