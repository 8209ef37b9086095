"""The checks of a board's outlines, vias and ports. None of them needs a mesh.

Each fault is the key of the element that is wrong, and the words that say so.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from ...geometry.clearance import UNCROWDED
from ...geometry.polygons import distance_to_area, distance_to_sides, enclosed, noded, sides_of
from ...units import MM, Array
from ..flat.checks import MetalEdges, bypass_fault, joined_ends, located, outline_fault
from ..flat.geometry import FlatGeometry
from .footprint import WELD, every_edge
from .geometry import FACES
from .shape import PrintedBoard

FINEST = 5 * WELD  # between two corners; between two edges it is half of this

Faults: TypeAlias = Iterator[tuple[str, str]]


class _Fitting(NamedTuple):
    """A port or a via, by its sides as seen from the front."""

    key: str
    name: str
    sides: Array
    faces: tuple[int, ...]
    is_port: bool


def faults_of(shape: PrintedBoard) -> Faults:
    """Yields the board's faults, from the cheapest check on. Only the first is sure to make
    sense."""
    if fault := outline_fault(FlatGeometry((shape.outline,)), FINEST):
        yield "outline_mm", fault.replace("outline 1", "the outline")
    for name, face in zip(FACES, shape.faces, strict=True):
        if face.outlines and (fault := outline_fault(face, FINEST)):
            yield f"{name}_mm", fault
        for number, outline in enumerate(face.outlines, 1):
            if (off := _outside(sides_of([np.array(outline)]), shape.sides)) is not None:
                yield (
                    f"{name}_mm",
                    f"outline {number} runs off the slab {located(off)}",
                )
    fittings = _fittings(shape)
    for each in fittings:
        if (off := _outside(each.sides, shape.sides)) is not None:
            yield each.key, f"{each.name} runs off the slab {located(off)}"
    yield from _missed_copper(shape)
    yield from _clashes(fittings)
    if fault := shape.evident_size_fault(0, UNCROWDED):
        yield "", fault
    yield from _gap_faults(shape)


def _fittings(shape: PrintedBoard) -> list[_Fitting]:
    def port(index: int, sides: Array, *faces: int) -> _Fitting:
        return _Fitting(f"ports[{index + 1}]", f"port {index + 1}", sides, faces, True)

    found = [port(n, each.ends[None], 0, 1) for n, each in shape.throughs.items()]
    found += [port(n, sides_of([feed.corners]), face) for n, (feed, face) in shape.gaps.items()]
    for n, via in enumerate(shape.vias, 1):
        found.append(_Fitting(f"vias[{n}]", f"via {n}", sides_of([via.corners]), (0, 1), False))
    return found


def _outside(sides: Array, area: Array) -> complex | None:
    """Gives the place on the `sides` that is furthest outside an area, or None if all are in it."""
    if not len(area):
        return complex(sides.mean())
    places = np.r_[sides.ravel(), noded(np.vstack([area, sides]), WELD).mean(axis=1)]
    places = places[distance_to_sides(places, sides).min(axis=1) <= WELD]
    away = distance_to_area(places, area)
    return complex(places[away.argmax()]) if away.max() > WELD else None


def _missed_copper(shape: PrintedBoard) -> Faults:
    """Yields a fault for each port and via that does not reach the copper that it should join."""
    for name, face in zip(FACES, shape.faces, strict=True):
        for index, strip in shape.throughs.items():
            if (off := _outside(strip.ends[None], face.sides)) is not None:
                yield (
                    f"ports[{index + 1}]",
                    (
                        f"port {index + 1} misses the {name} copper {located(off)}. It needs "
                        f"copper on both faces across all of its {strip.width / MM:g} mm; move, "
                        "turn or narrow it"
                    ),
                )
        for index, (_, side) in shape.gaps.items():
            if FACES[side] == name and not face.outlines:
                yield (
                    f"ports[{index + 1}]",
                    f"port {index + 1} misses the {name} copper, as that face has none; set its "
                    "side to the other",
                )
        for number, via in enumerate(shape.vias, 1):
            if not face.outlines or distance_to_area(np.array([via.centre]), face.sides)[0] > WELD:
                yield (
                    f"vias[{number}]",
                    (
                        f"via {number} misses the {name} copper {located(via.centre)}, but its "
                        "centre must be on copper on both faces"
                    ),
                )


def _clashes(fittings: list[_Fitting]) -> Faults:
    """Yields a fault for each two ports or vias that touch."""
    centres = [each.sides.mean() for each in fittings]
    radii = [np.abs(each.sides - each.sides.mean()).max() + FINEST for each in fittings]
    for (m, one), (n, other) in combinations(enumerate(fittings), 2):
        is_near = abs(centres[m] - centres[n]) < radii[m] + radii[n]
        if not (is_near and set(one.faces) & set(other.faces) and _meet(one.sides, other.sides)):
            continue
        where = located(centres[n])
        if one.is_port and not other.is_port:
            yield (
                one.key,
                f"{one.name} is shorted by {other.name}, which touches it {where}; move them apart",
            )
        else:
            yield other.key, f"{other.name} overlaps or touches {one.name} {where}; move them apart"


def _meet(one: Array, other: Array) -> bool:
    """Says whether two fittings, given by their sides, touch or overlap as seen from the front."""
    nodes = noded(np.vstack([one, other]), WELD).ravel()
    near = (
        (distance_to_sides(nodes, each).min(axis=1) < FINEST / 2)
        | (enclosed(nodes, each) & (len(each) > 1))
        for each in (one, other)
    )
    return bool(np.logical_and(*near).any())


def _gap_faults(shape: PrintedBoard) -> Faults:
    """Yields a fault for each gap port that has no copper at one end, or is shorted by copper."""
    edges = every_edge(shape) if shape.gaps else np.empty((0, 2))
    for index, (feed, face) in shape.gaps.items():
        metal = MetalEdges.among(edges, shape.faces[face], WELD)
        key, name = f"ports[{index + 1}]", f"port {index + 1}"
        for end, side, is_joined in zip(
            ("to_mm", "from_mm"), (1, -1), joined_ends(metal, feed), strict=True
        ):
            if not is_joined:
                where = located(feed.centre + side * feed.way * feed.length / 2)
                yield (
                    key,
                    f"{name} misses the {FACES[face]} copper at its {end}, {where}. It must "
                    "join copper at both ends",
                )
        if fault := bypass_fault(metal, feed):
            yield key, f"{name}, {located(feed.centre)}, {fault}"
