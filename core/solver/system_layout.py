"""The layout of an array's system of equations, once its bodies' basis functions are counted.

Those counts come from preparing the bodies, so these choices follow the plan and are not part of
it. None of them changes the result by more than about 1e-5.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..memory import PREPARED, remembered
from ..units import GHZ
from .placement import Link, Rotation, SideBySide, placement_of, rotation_of
from .plan import Plan, preparations_of
from .scene import Scene
from .shape import Preparation, Shape
from .shortcuts import Shortcut
from .store import bodies_over

_LARGE = 1500  # unknowns, above which single precision halves the time and the memory
_STACK_WIDTH = 2 * GHZ
_MOST_STACKED = 32  # frequencies
_ENTRIES_AT_ONCE = 2_000_000
_MOST_TABULATED = 100**2  # entries of one block; a larger one's tables would crowd the memory


class BasisSize(NamedTuple):
    """The counts that set how much work a prepared shape makes."""

    even_in_y: int  # the basis functions that are kept if only currents even in y are solved for
    functions: int  # all its characteristic basis functions
    points: int  # of its point sources; 0 if the scene needs none


@dataclass(frozen=True, eq=False)
class SystemLayout:
    plan: Plan
    sizes: Mapping[Shape, BasisSize]
    tabulated: Collection[SideBySide | Link]  # the pairs whose coupling comes from a table
    rotation: Rotation
    unknowns: int
    in_single_precision: bool

    @property
    def seconds(self) -> float:
        """A rough time to fill and solve the system on one core: enough to tell live from slow."""
        size, fold, frequencies = self.unknowns, self.rotation.fold, len(self.plan.frequencies)
        is_stacked = frequencies > 1 and size < _LARGE / 3
        seconds = (1e-8 if is_stacked else 4e-8) * size**2 / fold + 4e-11 * size**3 / fold**2
        for link in self.plan.placement.links:
            tested, source = self.sizes[link.tested.shape], self.sizes[link.source.shape]
            seconds += 1e-4 + tested.points * source.points * (6e-9 + 3e-10 * source.functions)
        return 2e-4 + frequencies * seconds

    def __str__(self) -> str:
        tables = [f"tabulate: {each}" for each in self.tabulated]
        precision = (
            "single precision, by blocks" if self.in_single_precision else "double precision"
        )
        solve = f"solve: {self.rotation.fold}-fold rotation, in {precision}"
        return "\n".join([str(self.plan), *tables, solve])


def layout_of(plan: Plan, sizes: Mapping[Shape, BasisSize] | None = None) -> SystemLayout:
    """Counts the array's unknowns, and chooses its precision, its symmetry and its coupling tables.

    If a turn by 1/fold of a circle leaves the scene unchanged, the matrix is block-circulant, and
    splits into `fold` smaller systems. Unless it is given their `sizes`, this prepares the bodies.
    """
    scene, allowed = plan.scene, plan.scene.shortcuts
    sizes = sizes or basis_sizes(scene, plan.frequencies)
    used = {s: each.even_in_y if plan.even_in_y else each.functions for s, each in sizes.items()}
    unknowns = sum(used[body.shape] for body in scene.bodies)
    is_large = unknowns > _LARGE and Shortcut.SINGLE_PRECISION in allowed
    # A large system is factorised as L·D·Lᵀ, and its parts are symmetric only up to a fold of 2.
    most_fold = 2 if is_large else len(scene.bodies)
    # A link is a pair that point sources couple. Only coupling by cylindrical waves can be turned.
    may_rotate = Shortcut.ROTATION in allowed and not plan.placement.links
    rotation = rotation_of(scene, most_fold if may_rotate else 1)
    has_tables = len(plan.frequencies) > 1 and Shortcut.TABLES in allowed
    tabulated = _worth_a_table(plan, used) if has_tables else []
    return SystemLayout(plan, sizes, tabulated, rotation, unknowns, is_large)


def stacks_in(scene: Scene, band: Sequence[float]) -> list[tuple[float, ...]]:
    """Cuts a band into the runs of frequencies that are solved together, as memory allows."""
    if len(band) == 1 or Shortcut.STACKS not in scene.shortcuts:
        return [(each,) for each in band]
    largest = basis_sizes(scene, [max(band)])
    unknowns = sum(largest[body.shape].functions for body in scene.bodies)
    most = int(np.clip(_ENTRIES_AT_ONCE / unknowns**2, 1, _MOST_STACKED))
    # The cuts are at fixed frequencies, so that bands that overlap share their stacks and tables.
    width = max(_STACK_WIDTH, _MOST_STACKED / 2 * sorted(abs(np.diff(band)))[len(band) // 2 - 1])
    cells = [[*each] for _, each in groupby(band, lambda f: f // width)]
    return [tuple(cell[n : n + most]) for cell in cells for n in range(0, len(cell), most)]


def basis_sizes(scene: Scene, frequencies: Sequence[float]) -> dict[Shape, BasisSize]:
    """Prepares each shape at those frequencies, and gives the largest sizes that it has there."""
    is_linked = bool(placement_of(scene).links)
    preparations = preparations_of(scene).items()
    return {shape: _size(each, tuple(frequencies), is_linked) for shape, each in preparations}


@remembered(PREPARED)
def _size(preparation: Preparation, frequencies: tuple[float, ...], is_linked: bool) -> BasisSize:
    bodies = bodies_over(preparation, frequencies)
    return BasisSize(
        max(each.even_in_y for each in bodies),
        max(len(each.own_impedance) for each in bodies),
        len(bodies[-1].sources.points) if is_linked else 0,
    )


def _worth_a_table(plan: Plan, functions: Mapping[Shape, int]) -> list[SideBySide | Link]:
    """Chooses the pairs that a slider will move along a table, which costs five direct answers.

    Round bodies share one table at any bearing. Others must stand square, as they do in a row.
    """
    chosen: list[SideBySide | Link] = [
        each
        for each in plan.placement.side_by_side
        if functions[plan.scene.bodies[each.tested[0]].shape] ** 2 <= _MOST_TABULATED
    ]
    for link in plan.placement.links:
        bodies = link.tested, link.source
        is_square = not link.offset[:2].all() and not any(b.pose.turn % (np.pi / 2) for b in bodies)
        if is_square and functions[bodies[0].shape] * functions[bodies[1].shape] <= _MOST_TABULATED:
            chosen.append(link)
    return chosen
