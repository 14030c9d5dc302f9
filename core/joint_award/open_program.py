"""The program in which every part is in its open form. It keeps all rules and limits, but knows no disruptions."""

from ..model.solver import Stop
from ..scenarios.source import Floats
from .block_program import Choice
from .part_model import Key, OpenForm
from .search import JointSearch

_ROUGH_GAP = 0.02  # it leaves out the losses, so a closer optimum would be no better an award


class OpenProgram:
    """The open forms of a search's parts, with their rules of selection."""

    def __init__(self, search: JointSearch) -> None:
        self._search = search
        self.forms = [OpenForm(part) for part in search.parts]
        for form in self.forms:
            form.relaxed = False

    def choice(self, shared: Floats, own: list[Floats]) -> Choice:
        """Return the award with these columns for the shared terms, and for each part's form."""
        parts: list[tuple[Key | None, Floats]] = []
        for form, columns in zip(self.forms, own, strict=True):
            key = form.key(columns)
            parts.append((None, columns) if form.part.riskless else (key, form.as_block(key, columns)))
        return Choice(shared[: self._search.master.width], parts)

    def rough_award(self, stop: Stop) -> Choice | None:
        """Return an award whose normal year is cheap, or None if none is found before `stop()` is true."""
        master, pieces = self._search.master, [form.piece for form in self.forms]
        joined = master.join(pieces, stop)
        if not joined.is_small:
            return None
        settled = master.join(pieces, stop, fixed=joined.program.dive(master.whole))
        columns = settled.program.search(_ROUGH_GAP).columns
        if columns is None:  # the sites and tiers that the dive chose allow no award
            columns = joined.program.search(_ROUGH_GAP).columns
        if columns is None:
            return None
        return self.choice(columns, [joined.of_part(number, columns) for number in range(len(self.forms))])
