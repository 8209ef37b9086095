"""A board as the solver and the views know it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...geometry.clearance import UNCROWDED, Clearance
from ...solver.archive import archived
from ...solver.full_order import full_order_body
from ...solver.ports import at_ports
from ...solver.shape import Cost, Preparation, Route
from ...surfaces.full_order import FullOrderSurface
from ...surfaces.meshed_shape import MeshedShape
from ...surfaces.prepared import PreparedSurface
from ...surfaces.system import SurfaceSystem
from ...units import Array, wavenumber
from ..flat.checks import metal_area
from ..flat.geometry import FlatGeometry
from ..flat.shape import PlateCurrent
from .geometry import BACK, FRONT, BoardGeometry
from .mesh import board_system, copper_on
from .model import board_model
from .prepared import full_order_board, prepare_board

MAX_BOARD_UNKNOWNS = 15_000  # 1.8 GB for its matrix, and half as much again to fill it
_UNKNOWNS_AT_A_VIA = 100


@dataclass(frozen=True, eq=False)
class BoardCurrent:
    """The current on each face's copper, on its two sides together."""

    front: PlateCurrent
    back: PlateCurrent


class PrintedBoard(BoardGeometry, MeshedShape):
    """A dielectric slab with copper on it, solved by the PMCHWT equations."""

    cost = Cost.HIGH
    has_dielectric = True
    has_sharp_resonances = True

    noun = "board"
    cure_for_detail = "use fewer points, vias and narrow tracks"
    cure_for_size = "use a lower frequency or a smaller board"
    seconds_per_thousand = 0.2

    @property
    def sectors(self) -> int:
        return int(2 ** len(self.mirrors))

    @property
    def most_unknowns(self) -> int:
        return MAX_BOARD_UNKNOWNS

    @property
    def most_refined_unknowns(self) -> float:
        return 17_000

    @property
    def is_lossless(self) -> bool:
        return not self.permittivity.imag

    def fewest_unknowns(self, frequency: float, clearance: Clearance) -> int:
        cell = self.typical_cell(frequency, clearance)
        sides = np.vstack([each.sides for each in self.faces])
        cells_on_rims = np.maximum(np.abs(np.diff(sides)) / cell, 1).sum()
        area = metal_area(FlatGeometry((self.outline,)))
        return int(12 * area / cell**2 + 10 * cells_on_rims) + _UNKNOWNS_AT_A_VIA * len(self.vias)

    def system(
        self, frequency: float, clearance: Clearance, refinement: float = 1.0
    ) -> SurfaceSystem:
        return board_system(self, frequency, clearance, refinement)

    def method(self, preparation: Preparation, frequency: float, route: Route) -> str:
        return route.value + ", as even and odd fields" * self.is_symmetric

    def prepare(self, preparation: Preparation, frequency: float, route: Route) -> PreparedSurface:
        solve = partial(prepare_board, preparation, frequency, route)
        if route is Route.REDUCED_MODEL:  # then only the model is kept on disk
            return solve()
        return archived(PreparedSurface, preparation, frequency, solve)

    def solve_full_order(
        self, preparation: Preparation, frequency: float, route: Route
    ) -> FullOrderSurface:
        return full_order_board(preparation, frequency, route)

    def port_model(self, preparation: Preparation, frequency: float) -> Callable[[float], Array]:
        model = board_model(preparation, frequency).model
        return lambda hertz: model.response({"k": wavenumber(hertz)}).impedance

    def lone_current(self, frequency: float, port: int, share: float) -> BoardCurrent:
        board = full_order_body(Preparation.alone(self), frequency)
        system = self.system(frequency, UNCROWDED)
        current = board.driven @ at_ports(board.impedance, port)
        faces = (copper_on(self, system.mesh, each) for each in (FRONT, BACK))
        return BoardCurrent(*(PlateCurrent.on(system, current, each) for each in faces))
