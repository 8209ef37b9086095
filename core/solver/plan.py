"""The route by which a scene is solved. It is chosen here, once, and the solver only follows it.

A plan depends on the scene, its short cuts and the frequencies, and never on earlier requests.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..memory import PREPARED, remembered
from ..units import GHZ, MM
from .gaps import gaps_in
from .placement import Link, Placement, Rotation, SideBySide, placement_of, rotation_of
from .preparation import CLOSEST, WIDEST, Preparation
from .scene import Scene
from .shape import Shape
from .shortcuts import Shortcut
from .store import bodies_over

# Above this many unknowns, single precision halves time and memory and costs about 1e-5.
_LARGE = 1500
_CELL = 2 * GHZ
_MOST_STACKED = 32
_ENTRIES_AT_ONCE = 2_000_000
_MOST_TABULATED = 100**2  # entries of one block; a larger one's tables would crowd the memory


class Bulk(NamedTuple):
    """How much work a prepared shape makes."""

    even_in_y: int
    currents: int
    points: int  # 0 where it needs no point sources


@dataclass(frozen=True, eq=False)
class Plan:
    scene: Scene
    frequencies: tuple[float, ...]  # solved together, as one stack
    preparations: Mapping[Shape, Preparation]
    bulks: Mapping[Shape, Bulk]
    placement: Placement
    tabulated: Mapping[SideBySide | Link, float]  # the narrowest gap that each has a table for
    even_in_y: bool  # whether only such currents are solved for
    rotation: Rotation
    unknowns: int
    in_single_precision: bool  # by block elimination; or else in double, by LAPACK

    @property
    def seconds(self) -> float:
        """Roughly how long it takes on one core, once prepared: enough to tell live from slow."""
        size, fold = self.unknowns, self.rotation.fold
        is_stacked = len(self.frequencies) > 1 and size < _LARGE / 3
        seconds = (1e-8 if is_stacked else 4e-8) * size**2 / fold + 4e-11 * size**3 / fold**2
        for link in self.placement.links:
            tested, source = self.bulks[link.tested.shape], self.bulks[link.source.shape]
            seconds += 1e-4 + tested.points * source.points * (6e-9 + 3e-10 * source.currents)
        return 2e-4 + len(self.frequencies) * seconds

    def __str__(self) -> str:
        band = self.frequencies
        lines = [f"frequencies: {len(band)}, from {band[0] / GHZ:g} to {band[-1] / GHZ:g} GHz"]
        for shape, each in self.preparations.items():
            gap, method = min(each.clearance[:3]) / MM, shape.method(each, band[-1])
            lines.append(f"prepare: {type(shape).__name__} for a gap of {gap:g} mm, {method}")
        groups: list[SideBySide | Link] = [*self.placement.side_by_side, *self.placement.links]
        for group in groups:
            gap = self.tabulated.get(group, 0) / MM
            lines.append(f"couple: {group}, {f'tabulated from {gap:g} mm' if gap else 'directly'}")
        currents = "those even in y" if self.even_in_y else "all"
        solver = "single precision, by blocks" if self.in_single_precision else "double precision"
        lines.append(f"currents: {currents}")
        return "\n".join([*lines, f"solve: {self.rotation.fold}-fold rotation, in {solver}"])


def plan_for(
    scene: Scene, frequencies: Sequence[float], bulks: Mapping[Shape, Bulk] | None = None
) -> Plan:
    """The plan for one stack of frequencies. It prepares the bodies, unless given their `bulks`."""
    allowed, placement = scene.shortcuts, placement_of(scene)
    bulks = bulks or bulks_of(scene, frequencies)
    even_in_y = scene.even_in_y and Shortcut.MIRROR_Y in allowed
    sizes = {shape: each.even_in_y if even_in_y else each.currents for shape, each in bulks.items()}
    unknowns = sum(sizes[body.shape] for body in scene.bodies)
    is_large = unknowns > _LARGE and Shortcut.SINGLE_PRECISION in allowed
    # Only up to a fold of 2 are the small systems symmetric, as block elimination needs.
    most_fold = 2 if is_large else len(scene.bodies)
    rotation = rotation_of(scene, most_fold if _may_rotate(scene, placement) else 1)
    has_tables = len(frequencies) > 1 and Shortcut.TABLES in allowed
    tabulated = _tabulated(scene, placement, sizes) if has_tables else {}
    return Plan(
        scene,
        tuple(frequencies),
        gaps_in(scene).preparations,
        bulks,
        placement,
        tabulated,
        even_in_y,
        rotation,
        unknowns,
        is_large,
    )


def stacks_in(scene: Scene, band: Sequence[float]) -> list[tuple[float, ...]]:
    """Cuts a band into the runs of frequencies that are solved together, as memory allows."""
    if len(band) == 1 or Shortcut.STACKS not in scene.shortcuts:
        return [(each,) for each in band]
    largest = bulks_of(scene, [max(band)])
    unknowns = sum(largest[body.shape].currents for body in scene.bodies)
    most = int(np.clip(_ENTRIES_AT_ONCE / unknowns**2, 1, _MOST_STACKED))
    # By absolute frequency, so that bands that overlap share their stacks and tables.
    width = max(_CELL, _MOST_STACKED / 2 * sorted(abs(np.diff(band)))[len(band) // 2 - 1])
    cells = [[*each] for _, each in groupby(band, lambda f: f // width)]
    return [tuple(cell[n : n + most]) for cell in cells for n in range(0, len(cell), most)]


def bulks_of(scene: Scene, frequencies: Sequence[float]) -> dict[Shape, Bulk]:
    linked, preparations = bool(placement_of(scene).links), gaps_in(scene).preparations
    return {shape: _bulk(each, tuple(frequencies), linked) for shape, each in preparations.items()}


@remembered(PREPARED)
def _bulk(preparation: Preparation, frequencies: tuple[float, ...], linked: bool) -> Bulk:
    bodies = bodies_over(preparation, frequencies)
    return Bulk(
        max(each.even_in_y for each in bodies),
        max(len(each.own_impedance) for each in bodies),
        len(bodies[-1].sources.points) if linked else 0,
    )


def _may_rotate(scene: Scene, placement: Placement) -> bool:
    return Shortcut.ROTATION in scene.shortcuts and not placement.links  # links cannot be turned


def _tabulated(
    scene: Scene, placement: Placement, sizes: Mapping[Shape, int]
) -> dict[SideBySide | Link, float]:
    """A table costs about five direct answers, so it goes only to pairs that a slider will move
    along it. Round ones share one at any bearing. Others must stand square, as in a row."""
    narrowest = WIDEST if Shortcut.SHARED_GAPS in scene.shortcuts else CLOSEST
    chosen: dict[SideBySide | Link, float] = {
        each: narrowest
        for each in placement.side_by_side
        if sizes[scene.bodies[each.tested[0]].shape] ** 2 <= _MOST_TABULATED
    }
    for link in placement.links:
        bodies = link.tested, link.source
        is_square = not link.offset[:2].all() and not any(b.pose.turn % (np.pi / 2) for b in bodies)
        if is_square and sizes[bodies[0].shape] * sizes[bodies[1].shape] <= _MOST_TABULATED:
            chosen[link] = CLOSEST
    return chosen
