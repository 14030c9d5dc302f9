"""The open study of this browser tab: reading it, editing it, and what is kept with it."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from core.analysis.advice import with_today
from core.analysis.fronts import Fronts
from core.analysis.recommendation import same_plan
from core.front.result import Front
from core.model.portfolio import Portfolio
from core.storage.solves import Solve, SolveOptions, missing
from core.storage.store import ConflictError, Saved
from core.study import InputError, Problem, Study, parse_study

from .parts.saved_award import AwardedPart, awarded_part
from .server import services, this_tab, uninterrupted

SAMPLES = Path(__file__).parents[2] / "sample_instances"
_NOT_APPLIED = Problem(
    "Your last edit",
    "this study was changed in another tab, so the edit was not made. You now see the newest version; make it again.",
)


@dataclass(frozen=True)
class Result:
    """The fronts to show, and the study that they were solved for.

    Attributes:
        stale: Whether they are out of date, because the inputs have changed or because of `earlier_model`.
        solving: Whether a solve is still adding to them.
        seconds: How long the solve took, or has taken so far.
        earlier_model: Whether they are for the present inputs, but an earlier version of the model worked them out.
    """

    study: Study
    fronts: Fronts
    stale: bool
    solving: bool = False
    seconds: float = 0.0
    earlier_model: bool = False

    @property
    def front(self) -> Front:
        """The front against segregation, or else the one against tail cost."""
        return self.fronts.solved[0]


@dataclass
class Tab:
    """What one browser tab remembers between runs."""

    saved: Saved
    held: set[str] = field(default_factory=set)  # ids of the studies that were open here
    refusals: tuple[Problem, ...] = ()  # why the last edit was not made
    notes: tuple[Problem, ...] = ()
    overtaken: bool = False  # this run brought in another tab's edit, which the user has not seen yet
    solve_at_once: bool = False  # the study was just opened, and is solved without a click
    wants_result: bool = False  # Solve was just pressed, so a page of inputs gives way to the plan


def tab() -> Tab:
    """Return this tab's state. On its first run, open the study that the link names, or else the example."""
    if "tab" not in st.session_state:
        _open_from_link()
    return st.session_state.tab


def study() -> Study:
    return tab().saved.study


def study_id() -> str:
    return tab().saved.id


def sample(stem: str) -> Study:
    return parse_study(json.loads((SAMPLES / f"{stem}.json").read_text(encoding="utf-8")))


def apply(edit: Callable[[Study], Study]) -> bool:
    """Make and save an edit that can be undone. If it raises InputError, show why and leave the study as it was."""

    def step(saved: Saved) -> Saved:
        edited = edit(saved.study)
        return saved if edited == saved.study else services().store.save(saved, edited)

    return advance(step)


def applying(edit: Callable[[Study], Study]) -> Callable[[], None]:
    """Return a button's callback that applies this edit."""

    def callback() -> None:
        apply(edit)

    return callback


def undo() -> None:
    advance(services().store.undo)


def refuse(problems: Iterable[Problem]) -> None:
    """Say, at the top of the page, why something was not done."""
    tab().refusals = tuple(problems)


def note(*problems: Problem) -> None:
    """Say, at the top of the page and until the next edit or change of page, something that the user should check."""
    tab().notes += tuple(problem for problem in problems if problem not in tab().notes)


def dismiss() -> None:
    tab().refusals = tab().notes = ()


@uninterrupted()
def open_new(study: Study, *, listed: bool = True) -> None:
    """Save a study as a new one and open it. The one that was open stays saved."""
    open_saved(services().store.create(study, listed=listed))
    tab().solve_at_once = True


def open_saved(saved: Saved) -> None:
    held = st.session_state.tab.held if "tab" in st.session_state else set()
    st.session_state.tab = Tab(saved, held | {saved.id})
    st.query_params["study"] = saved.id


@uninterrupted()
def synchronise() -> None:
    """Follow the link in the address bar, and bring in what other tabs have saved. Each run starts with this."""
    if st.query_params.get("study", study_id()) != study_id():
        _open_from_link()
    tab().overtaken = services().store.revision(study_id()) != tab().saved.revision
    if tab().overtaken:
        _load_newest()
    if "study" not in st.query_params:
        st.query_params["study"] = study_id()


def stored(key: str, default: Any = None) -> Any:
    """Return the value that `keep` saved with the open study, or else the default."""
    return services().store.extra(study_id(), key, default)


@uninterrupted()
def keep(key: str, value: Any) -> None:
    """Save a JSON value with the study. It is not an input, so Undo ignores it and no result goes out of date."""
    services().store.keep(study_id(), key, value)


def options() -> SolveOptions:
    return SolveOptions(**stored("options", {}))


@uninterrupted()
def change_options(**changes: Any) -> None:
    keep("options", asdict(replace(options(), **changes)))


def latest_solve() -> Solve | None:
    return services().solves.watch(study_id(), this_tab())


def result() -> Result | None:
    """Return the fronts for the present inputs if there are any, else the latest. A result always has a plan."""
    how, solve = options(), latest_solve()
    inputs, running = how.digest(study()), solve if solve and not solve.ended else None
    kept = services().solves.kept(study_id(), study(), how)
    answered = kept and kept.inputs == inputs and not missing(study(), kept.fronts)
    if running and not answered and (found := running.fronts):
        capped = found.capped if running.options.appetite == how.appetite else None
        fronts = how.fronts(segregation=found.segregation, tail=found.tail, capped=capped)
        if fronts.priced:
            stale = running.inputs != inputs
            solved = running.study if stale else study()
            return Result(solved, with_today(solved, fronts), stale, solving=True, seconds=running.job.seconds)
    if kept is None:
        return None
    stale = kept.inputs != inputs
    solved = kept.study if stale else study()
    return Result(
        solved,
        with_today(solved, kept.fronts),
        stale,
        solving=bool(running) and not (answered or stale),
        seconds=kept.seconds,
        earlier_model=kept.earlier_model and kept.study.fingerprint == study().fingerprint,
    )


def chosen(found: Result | None = None) -> Portfolio | None:
    """Return the plan that the user picked, or else `usual_plan`. None if there is no result.

    If the result does not hold the picked plan, as after an edit, its first plan with the same suppliers is taken.
    """
    if (found := found or result()) is None:
        return None
    picked = stored("chosen") or []  # a whole plan, or only its suppliers' names
    plan = Portfolio.from_dict(picked) if isinstance(picked, dict) else None
    names = set(plan.suppliers if plan else picked)
    alike = [each for each in found.fronts.priced if set(each.suppliers) == names]
    same = [each for each in alike if plan and same_plan(each, plan)]
    return [*same, *alike, usual_plan(found)][0]


def usual_plan(found: Result) -> Portfolio:
    """Return the plan to show unless another is picked: the part's plan in the joint award, or the recommended one."""
    part = awarded(found)
    return part.plan if part else found.fronts.recommended


def awarded(found: Result) -> AwardedPart | None:
    """Return the open part's share of the joint award, if both that award and the result are for the present inputs."""
    return None if found.stale else awarded_part(tab().saved)


def awarded_as(found: Result, plan: Portfolio) -> AwardedPart | None:
    """Return the same as `awarded`, but only if `plan` is the part's plan in the award."""
    part = awarded(found)
    return part if part and part.plan == plan else None


def is_part_of_an_award() -> bool:
    """True if the open study is one of a set whose parts are awarded together, even if that award is not yet known."""
    parts = tab().saved.parts
    return parts is not None and parts.over_time


@uninterrupted()
def choose(plan: Portfolio | Iterable[str] | None) -> None:
    """Save the user's pick: a plan, or the names of its suppliers. None goes back to following `usual_plan`."""
    picked = plan.to_dict() if isinstance(plan, Portfolio) else plan and list(plan)
    services().store.keep(study_id(), "chosen", picked, listed=False)


@uninterrupted()
def advance(step: Callable[[Saved], Saved]) -> bool:
    """Replace the open study by `step(saved)`, which saves a new version. If that fails, say why and return False."""
    dismiss()
    try:
        if tab().overtaken:
            raise ConflictError
        tab().saved = step(tab().saved)
    except InputError as error:
        refuse(error.problems)
    except ConflictError:
        _load_newest()
        refuse([_NOT_APPLIED])
    return not tab().refusals


def _load_newest() -> None:
    """Show the version that another tab saved or, if that tab deleted the study, a copy of it."""
    if newest := services().store.load(study_id()):
        if newest.revision != tab().saved.revision:
            tab().saved = newest
            note(Problem("This study", "it was changed in another tab. You now see the newest version."))
    else:
        saved = tab().saved
        if saved.parts:
            open_saved(services().store.create_parts(saved.parts, saved.part, listed=False))
        else:
            open_new(saved.study, listed=False)
        note(Problem("This study", "it was deleted in another tab. You see a copy, which is kept if you edit it."))


@uninterrupted()
def _open_from_link() -> None:
    """Open the study that the link names, or else the worked example."""
    wanted, problems = st.query_params.get("study"), []
    try:
        if wanted and (saved := services().store.load(wanted)):
            open_saved(saved)
            return
        if wanted:
            problems = [Problem("Link", "no saved study has it. It may be cut short, or the study was deleted.")]
    except InputError as error:
        problems = list(error.problems)
    open_new(sample("housing"), listed=False)
    refuse(problems)
