"""The boards that the sliders pass through, which can all have one mesh.

They differ in permittivity, and in the spacing of a row of antennas. The mesh is made for the
widest row and a middling permittivity. A closer row has the cells between its antennas squeezed.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...memory import PREPARED, remembered
from ...scenario.arrays import Linear
from ...solver.preparation import LONE
from ...units import GHZ, MM, Array
from .blend import Member
from .board import Board, OnASlab
from .mesh import TIERS, system_for
from .printed import PrintedAntenna
from .shape import PrintedBoard
from .system import BoardSystem

_PERMITTIVITIES = (1, 1.8, 3, 5, 8, 13, 20)  # a family spans one step of these
_MESHED_AT = 0.65  # of the way along that step. FR-4 then has the cells that it has on its own
_BANDS = [each for each in pairwise(TIERS) if 2.9 * GHZ <= each[0] < 11 * GHZ]  # those of UWB
# Either takes about two minutes on two cores.
_MOST_UNKNOWNS = 9600
_MOST_WITHOUT_SYMMETRY = 6000


@dataclass(frozen=True)
class Row:
    """Like antennas along x, centred on 0. Lengths are in metres."""

    count: int
    width: float  # of one antenna's copper
    closest: float
    widest: float

    def moves(self, x: Array, spacing: float) -> Array:
        """How far each place on the widest board moves, to make that spacing."""
        return np.interp(x, self.edges, self._ranks.repeat(2) * (spacing - self.widest))

    @property
    def edges(self) -> Array:
        """The left and the right of each antenna in turn, on the widest board."""
        return np.ravel(self._ranks[:, None] * self.widest + np.array([-0.5, 0.5]) * self.width)

    @property
    def _ranks(self) -> Array:
        return np.arange(self.count) - (self.count - 1) / 2


@dataclass(frozen=True)
class Family:
    widest: PrintedBoard
    row: Row | None  # without one, the outline never changes
    permittivities: tuple[float, float]
    band: tuple[float, float]  # hertz

    @property
    def system(self) -> BoardSystem:
        return system_for(self.widest, self.band[1], LONE)

    def gap_at(self, spacing: float) -> float:
        """The root of the gap between antennas, over its widest. Squeezed cells change fastest
        where the gap is narrow, and the root spreads that out."""
        row = self.row
        return float(np.sqrt((spacing - row.width) / (row.widest - row.width))) if row else 1.0

    def system_at(self, gap: float) -> BoardSystem:
        system = replace(self.system, cancels_loops=False)  # a family has no low frequencies
        if not (row := self.row):
            return system
        spacing = row.width + gap**2 * (row.widest - row.width)
        along_x = row.moves(system.skin.vertices[:, 0], spacing)
        return replace(system, moves=np.outer(along_x, [1, 0, 0]))

    def refraction(self, permittivity: float) -> complex:
        """The refractive index, with the loss tangent that they all have."""
        return complex(
            self.widest.refraction * np.sqrt(permittivity / self.widest.permittivity.real)
        )

    def member(self, spacing: float, permittivity: float) -> Member:
        return Member(self.gap_at(spacing), permittivity, self.refraction(permittivity))


def family_of(
    element: OnASlab, frequency: float, count: int = 1, spacings_mm: tuple[float, float] = (0, 0)
) -> Family | None:
    """That of a board, or of `count` antennas in a row on one; if it is small enough to prepare."""
    band = next((each for each in _BANDS if each[0] < frequency <= each[1]), None)
    span = next(each for each in pairwise(_PERMITTIVITIES) if element.permittivity <= each[1])
    middle = replace(element, permittivity=round(float(np.interp(_MESHED_AT, (0, 1), span)), 6))
    return _family(middle, span, band, count, spacings_mm) if band else None


@remembered(PREPARED)
def _family(
    element: OnASlab,
    permittivities: tuple[float, float],
    band: tuple[float, float],
    count: int,
    spacings_mm: tuple[float, float],
) -> Family | None:
    try:
        board, row = _widest(element, count, spacings_mm)
        if board.shape.fewest_unknowns(band[1], LONE) > _MOST_UNKNOWNS:
            return None
        board.check_solvable(board.key)
        ends = 1j * board.shape.bottom, 1j * board.shape.top
        seams = [(x + ends[0], x + ends[1]) for x in row.edges[1:-1].tolist()] if row else []
        shape = replace(board.shape, seams=tuple(seams))
        most = _MOST_UNKNOWNS if shape.is_symmetric else _MOST_WITHOUT_SYMMETRY
        is_small = shape.unknowns(band[1], LONE) <= most
    except InputError:  # each member that has the fault will say so for itself
        return None
    return Family(shape, row, permittivities, band) if is_small else None


def _widest(
    element: OnASlab, count: int, spacings_mm: tuple[float, float]
) -> tuple[Board, Row | None]:
    if count == 1 or not isinstance(element, PrintedAntenna):
        return element.board, None
    closest, widest = spacings_mm
    width = float(np.ptp(np.vstack(element.copper())[:, 0]))
    row = Row(count, width * MM, closest * MM, widest * MM)
    return element.on_one_board(Linear(count, widest).xy_mm()), row
