"""A board as the solver and the views know it."""

from dataclasses import dataclass

import numpy as np

from ...solver.body import Surface
from ...solver.preparation import UNCROWDED, Clearance, Preparation
from ...solver.shape import Shape, at_ports
from ...solver.shortcuts import Shortcut
from ...solver.store import archived
from ...solver.whole_scene import whole_body
from ...surfaces.whole import WholeSurface
from ...units import GHZ, MM
from ..flat.checks import metal_area
from ..flat.geometry import FlatGeometry
from ..flat.mesh import CELL_OVER_GAP
from ..flat.shape import PlateCurrent
from .geometry import BACK, FRONT, BoardGeometry
from .mesh import longest_cell, shared_band, system_for
from .prepared import PreparedBoard, prepare_board, whole_board

MAX_BOARD_UNKNOWNS = 15_000  # 1.8 GB for its matrix, and half as much again to fill it
_UNKNOWNS_AT_A_VIA = 100


@dataclass(frozen=True, eq=False)
class BoardCurrent:
    """The current on each face's copper, on its two sides together."""

    front: PlateCurrent
    back: PlateCurrent


class PrintedBoard(BoardGeometry, Shape):
    is_heavy = True

    @property
    def most_unknowns(self) -> float:
        return 17_000

    @property
    def is_lossless(self) -> bool:
        return not self.permittivity.imag

    def fewest_unknowns(self, frequency: float, clearance: Clearance) -> int:
        """A low estimate, which needs no mesh."""
        cell = min(longest_cell(self, frequency), CELL_OVER_GAP * clearance.anywhere)
        sides = np.vstack([each.sides for each in self.faces])
        rim = np.maximum(np.abs(np.diff(sides)) / cell, 1).sum()
        area = metal_area(FlatGeometry((self.outline,)))
        return int(12 * area / cell**2 + 10 * rim) + _UNKNOWNS_AT_A_VIA * len(self.vias)

    def unknowns(self, frequency: float, clearance: Clearance, refinement: float = 1.0) -> int:
        if (fewest := self.fewest_unknowns(frequency, clearance)) > MAX_BOARD_UNKNOWNS:
            return fewest
        return system_for(self, frequency, clearance, refinement).count

    def size_fault(self, frequency: float, clearance: Clearance) -> str | None:
        needed = self.unknowns(frequency, clearance)
        if needed <= MAX_BOARD_UNKNOWNS:
            return None
        size = f"{2 * self.radius / MM:.4g} × {(self.top - self.bottom) / MM:.4g} mm"
        if self.unknowns(0, UNCROWDED) > MAX_BOARD_UNKNOWNS:
            cause, cure = "too detailed", "use fewer points, vias and narrow tracks"
        elif self.unknowns(frequency, UNCROWDED) > MAX_BOARD_UNKNOWNS:
            cause = f"too large at {frequency / GHZ:g} GHz"
            cure = "use a lower frequency or a smaller board"
        else:
            cause, cure = "too large to stand so near other metal", "use a wider gap"
        return (
            f"the board, {size}, is {cause}: it needs about {needed:,} unknowns, but may have "
            f"{MAX_BOARD_UNKNOWNS:,}; {cure}"
        )

    def shared_band(self, frequency: float) -> tuple[float, float]:
        return shared_band(self, frequency)

    def has_band(self, preparation: Preparation, frequency: float) -> bool:
        return Shortcut.SWEEP_BAND in preparation.shortcuts

    def has_sweep_band(self, clearance: Clearance) -> bool:
        return True

    def method(self, preparation: Preparation, frequency: float) -> str:
        way = "from its band" if self.has_band(preparation, frequency) else "on its mesh"
        return f"{way}, as even and odd fields" if self.is_symmetric else way

    def prepare(self, preparation: Preparation, frequency: float) -> PreparedBoard:
        if self.has_band(preparation, frequency):  # then only its band is kept on disk
            return prepare_board(preparation, frequency)
        return archived(
            PreparedBoard, preparation, frequency, lambda: prepare_board(preparation, frequency)
        )

    def whole(self, preparation: Preparation, frequency: float) -> WholeSurface:
        return whole_board(preparation, frequency)

    def lone_current(self, frequency: float, port: int, share: float) -> BoardCurrent:
        board = whole_body(Preparation.alone(self), frequency)
        system = system_for(self, frequency, UNCROWDED)
        current = system.net_current.T @ board.driven @ at_ports(board.impedance, port)
        faces = (system.skin.metal_on(each) for each in (FRONT, BACK))
        return BoardCurrent(*(PlateCurrent.on(system.facets, current, each) for each in faces))

    def bare_surface(self) -> Surface:
        skin = system_for(self, 0, UNCROWDED).skin
        return Surface(skin.vertices, skin.triangles, np.zeros(len(skin.vertices)))
