"""The program in which each part takes one of some blocks, with cuts in place of the blocks' expected losses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..model.matrices import Rows
from ..model.solver import FindCuts, Stop
from ..scenarios.source import Floats
from .master import Master
from .part_model import Block, Key, OpenForm
from .pieces import one_of


@dataclass(frozen=True)
class Choice:
    """An award as the programs have it: the shared terms' columns, and each part's block and columns.

    A part in its open form has no block.
    """

    shared: Floats
    parts: Sequence[tuple[Key | None, Floats]]


class BlockProgram:
    """The shared terms, joined with each part's `blocks` or else its open form. Both are by the part's number.

    Attributes:
        first_columns: Where each block begins in the program.
    """

    def __init__(
        self, master: Master, blocks: Mapping[int, list[Block]], forms: Mapping[int, OpenForm], stop: Stop
    ) -> None:
        self._master, self._blocks = master, blocks
        pieces = []
        within_part: dict[Block, tuple[int, int]] = {}  # its part, and its first column within that part
        for number in range(len(master.uses)):
            if number in forms:
                pieces.append(forms[number].piece)
                continue
            piece, starts = one_of([block.with_cuts(block.piece.optional()) for block in blocks[number]])
            pieces.append(piece)
            within_part |= {block: (number, start) for block, start in zip(blocks[number], starts, strict=False)}
        self.joined = master.join(pieces, stop)
        self.first_columns = {block: int(self.joined.starts[n] + start) for block, (n, start) in within_part.items()}

    def choice(self, solution: Floats) -> Choice:
        """Return the award that a whole solution stands for."""
        parts: list[tuple[Key | None, Floats]] = []
        for number in range(len(self._master.uses)):
            if number in self._blocks:
                own = {b.key: solution[self.first_columns[b] :][: b.piece.width] for b in self._blocks[number]}
                parts.append(max(own.items(), key=lambda entry: entry[1][-1]))  # the last column is the block's switch
            else:
                parts.append((None, self.joined.of_part(number, solution)))
        return Choice(solution[: self._master.width], parts)


def cut_finder(first_columns: Mapping[Block, int], gap: float) -> FindCuts:
    """Return a function that cuts off a solution if it misses some block's expected loss by much of the gap."""
    last: dict[Block, bytes] = {}

    def find_cuts(solution: Floats) -> Rows | None:
        rows = []
        for block, start in first_columns.items():
            columns = solution[start : start + block.piece.width]
            if columns[-1] < 1e-6 or last.get(block) == columns.tobytes():
                continue
            last[block] = columns.tobytes()
            cut = block.tangent(columns / columns[-1])
            if cut @ columns - columns[block.loss] > gap / 20 * block.part.usual_cost:
                block.add_cut(cut)
                rows.append(block.cut_rows(cut[None], start))
        return Rows.stacked(rows) if rows else None

    return find_cuts
