"""From two of the files' layers to a slab with two faces, and the holes that reach both."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.memory import PASSING, remembered
from core.units import Array

from ..drawings.areas import polygons_in, tidied
from .artwork import NO_COPPER, SOLID, Artwork, Hole
from .film import Film, as_points, grid_over, places_along
from .spans import UNKNOWN_SPAN

QUICK_POINTS = 120_000  # of two layers that are united in a second or two

_PIXELS = 300
_NO_OUTLINE = "there is no outline, so the slab"
_NO_POUR = "{} has no pour; if it is a plane drawn as its clearances, give it the role “negative”"
_LEAST_POUR = 0.25  # of the slab
_MARGIN_MM = 1.0  # of a slab that has no outline, round its copper


Box = Sequence[float]  # x and y of two opposite corners


@dataclass(frozen=True, eq=False)
class Faces:
    slab: Polygon
    copper: tuple[BaseGeometry, ...]  # on the front, and on the back
    holes: tuple[Hole, ...]
    notes: tuple[str, ...] = ()
    left_out: tuple[tuple[str, int], ...] = ()  # how many holes, for each reason
    is_a_picture: bool = False  # the copper is too detailed to unite, so is only pixels

    def keeping(self, is_kept: ArrayLike, reason: str) -> "Faces":
        """With only some of its holes. The `reason` describes the others."""
        holes = tuple(compress(self.holes, np.asarray(is_kept)))
        counts = Counter(dict(self.left_out)) + Counter({reason: len(self.holes) - len(holes)})
        return replace(self, holes=holes, left_out=tuple(counts.items()))

    @property
    def places(self) -> Array:
        return np.array([each.centre for each in self.holes], complex)

    def noting(self, *notes: str) -> "Faces":
        return replace(self, notes=tuple(dict.fromkeys([*self.notes, *filter(None, notes)])))

    @property
    def nbytes(self) -> int:
        return 50 * int(shapely.get_num_coordinates(self.copper).sum() + len(self.holes))


def faces_of(
    artwork: Artwork, layers: tuple[str, str], board: int, window: BaseGeometry | None, most: int
) -> Faces:
    """The two layers as they were drawn, on one `board` of the panel. With a `window`, copper
    outside it may be missing. Layers of over `most` points are only pictured."""
    films = {name: artwork.layers[name]() for name in layers if name in artwork.layers}
    if not any(len(each.shapes) or each.is_negative for each in films.values()):
        raise InputError("those layers hold no copper", "layers")
    slab, assumed = _slab(artwork, [*films.values()], layers, board)
    films = {name: each.on(slab) for name, each in films.items()}
    drawn = None
    if window is not None or sum(each.points for each in films.values()) <= most:
        if artwork.outline and artwork.outline.geoms[1:]:
            window = slab if window is None else window.intersection(slab)
        with suppress(InputError):  # it is too detailed
            drawn = {name: _copper(each, slab, window) for name, each in films.items()}
    shown = drawn or {name: each.picture(slab, _PIXELS) for name, each in films.items()}
    copper = [({SOLID: slab, NO_COPPER: Polygon()} | shown)[name] for name in layers]
    faces = Faces(
        slab,
        on_slab(slab, copper) if drawn else tuple(copper),
        artwork.holes,
        left_out=(("slots or routed cuts", artwork.slots),) if artwork.slots else (),
        is_a_picture=not drawn,
    )
    others = ", ".join(name for name in artwork.layers if name not in layers and artwork.files)
    others = others or ", ".join(name for name in artwork.stack if name not in layers)
    room = slab.buffer(0.05)
    is_whole = drawn and window is None
    overhangs = is_whole and any(each.difference(room).area > 0.01 for each in shown.values())
    return _between(
        faces, [artwork.stack[each] for each in layers if each in artwork.stack]
    ).noting(
        f"the front is {layers[0]}, and the back is {layers[1]}",
        f"left out are {others}, and any laminate beyond those two" if others else "",
        *artwork.notes,
        assumed,
        *(re.sub("; (see also )?layer “.*", "", e) for each in films.values() for e in each.notes),
        *(_NO_POUR.format(e) for e in films if _may_be_a_negative(artwork, e, films[e], slab)),
        "copper past the board’s edge is cut off" if overhangs else "",
    )


def _may_be_a_negative(artwork: Artwork, name: str, film: Film, slab: Polygon) -> bool:
    """Older programs plot an inner plane as its clearances, and do not say so."""
    is_inner = len(artwork.layers) > 2 and name not in artwork.outer_layers
    if not artwork.files or not is_inner or film.is_negative:
        return False
    return bool(film.covers(grid_over(slab, 30).ravel()).mean() < _LEAST_POUR)


@remembered(PASSING)
def _copper(film: Film, slab: Polygon, window: BaseGeometry | None) -> BaseGeometry:
    return film.copper(slab, window)


def _between(faces: Faces, numbers: Sequence[int | None]) -> Faces:
    """With the holes that are on the board, and that reach the layers with these numbers."""
    faces = faces.keeping(shapely.intersects(faces.slab, as_points(faces.places)), "off this board")
    is_known = [not e.span or (e.span != UNKNOWN_SPAN and None not in numbers) for e in faces.holes]
    faces = faces.keeping(is_known, "blind or buried between layers that the files do not name")
    reaches = [
        not each.span or all(each.span[0] <= n <= each.span[1] for n in numbers if n)
        for each in faces.holes
    ]
    return faces.keeping(reaches, "blind or buried, and short of one of these layers")


def _slab(
    artwork: Artwork, films: Sequence[Film], layers: tuple[str, str], board: int
) -> tuple[Polygon, str]:
    """The slab, and what was assumed of it."""
    if artwork.outline:
        slab, count = artwork.outline.geoms[board], len(artwork.outline.geoms)
        if not any(each.is_negative or each.extent.intersects(slab) for each in films):
            raise InputError("those layers have no copper within the board’s outline", "layers")
        note = f"of a panel of {count} boards, one is taken; a port or a crop chooses which"
        return slab, note if count > 1 else ""
    if any(each.is_negative for each in films):  # it has no edge, so the outer layers show that
        films = [*films, *(artwork.layers[name]() for name in artwork.outer_layers)]
    if frames := [each.frame for each in films if each.frame]:
        return max(frames, key=lambda each: each.area), "the frame round the copper is its outline"
    extent = rectangle(shapely.total_bounds([each.extent for each in films]).tolist())
    slab = extent.buffer(_MARGIN_MM, join_style="mitre")
    if not {SOLID, NO_COPPER} & {*layers} and (ground := _ground(films, extent)):
        return ground, f"{_NO_OUTLINE} is taken to end where the ground does"
    return slab, f"{_NO_OUTLINE} is a rectangle {_MARGIN_MM:g} mm past the copper"


def _ground(films: Sequence[Film], extent: Polygon) -> Polygon | None:
    """The edge of the copper, if one piece of it holds all the rest."""
    films = [each for each in films if not each.is_negative] or films
    if sum(each.points for each in films) > QUICK_POINTS:
        rim = places_along(extent.buffer(-_MARGIN_MM / 2))
        return extent if any(each.covers(rim).mean() > 0.9 for each in films) else None
    with suppress(InputError):  # it is too detailed
        copper = shapely.union_all([_copper(each, extent, None) for each in films])
        largest = Polygon(max(polygons_in(copper), key=lambda each: each.area).exterior)
        return largest if largest.area > 0.98 * copper.convex_hull.area else None
    return None


def on_slab(slab: Polygon, copper: Sequence[BaseGeometry]) -> tuple[BaseGeometry, ...]:
    return tuple(tidied(each.intersection(slab)) for each in copper)


def rectangle(box: Box) -> Polygon:
    (left, bottom), (right, top) = np.sort(np.reshape(box, (2, 2)), axis=0).tolist()
    return Polygon.from_bounds(left, bottom, right, top)


def extent(faces: Faces) -> str:
    left, bottom, right, top = faces.slab.bounds
    return f"x = {left:.1f} to {right:.1f} and y = {bottom:.1f} to {top:.1f} mm"
