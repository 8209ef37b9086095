"""A click becomes a port, of the kind that the copper there calls for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.shapes.board.geometry import FACES
from core.units import Array

from ..drawings.areas import polygons_in
from ..drawings.curves import as_xy
from ..drawings.feed import FITS, pieces_at, strips_near
from ..drawings.feed_coplanar import Connector
from ..drawings.feed_gaps import rings_of
from ..drawings.feed_strip import Feed, fitted
from .artwork import as_point
from .faces import Faces, extent
from .probes import USUAL_PIN_MM, Pin

_REACH_MM = 1.5  # from a click to its copper
_WIDEST_TRACK_MM = 5.0
_END_WITHIN_MM = 8.0  # of the click; further off, the port stands at the click
_STEP_MM = 0.05
_STRAP_ADDED = "; a strap is added, to join its grounds as a connector does"
_WIDTH_ASSUMED = "; the metal does not settle that width, so give yours as x, y, width"


@dataclass(frozen=True)
class Placed:
    """A port's strip, in the files' frame."""

    kind: str  # "probe", "launch", "gap" or "coplanar"
    centre: complex
    way: complex  # a unit vector: along a probe's or a launch's width, or else along the current
    width: float
    length: float = 0.0  # across a gap
    face: int = 0  # that a gap is on
    remark: str = ""
    antenna: complex | None = None  # where that stands, if a line leads there

    @property
    def words(self) -> str:
        where = f"at {self.centre.real + 0.0:.2f}, {self.centre.imag + 0.0:.2f} mm"
        face, strip = FACES[self.face], f"a strip {self.width:.3g} mm wide"
        return {
            "probe": f"a probe {where}, as {strip}",
            "launch": f"a launch onto a {self.width:.3g} mm track {where}",
            "gap": f"{strip} across a {self.length:.2g} mm gap on the {face}, {where}",
            "coplanar": f"the end of a coplanar line on the {face}, {where}, as {strip}",
        }[self.kind] + self.remark


def placed(faces: Faces, place: complex, width: float | None, attempt: int) -> tuple[Faces, Placed]:
    """The faces with any copper that it adds, and the port. Each `attempt` fits a gap anew."""
    point = as_point(place)
    apart = [np.inf if each.is_empty else each.distance(point) for each in faces.copper]
    if min(apart) > _REACH_MM:
        raise InputError(f"has no copper near it; the board spans {extent(faces)}", "port")
    near = [n for n, each in enumerate(apart) if each <= _REACH_MM]
    if launch := _narrowest_launch(faces, near, [place], width):
        return faces, launch
    if max(apart) == 0:
        return faces, probe(faces, Pin(place, USUAL_PIN_MM), width)
    edges = [faces.copper[n].boundary.distance(point) for n in near]
    try:
        return _across_a_gap(faces, near[int(np.argmin(edges))], place, width, attempt)
    except InputError:
        # A click where a track meets its antenna is on neither, so the track is sought beside it.
        beside = [place + _REACH_MM / 2 * way for way in (1, -1, 1j, -1j)]
        if launch := _narrowest_launch(faces, near, beside, width):
            return faces, launch
        raise


def _narrowest_launch(
    faces: Faces, near: Sequence[int], places: Sequence[complex], width: float | None
) -> Placed | None:
    found = (_launch(faces.copper[n], faces.copper[1 - n], e) for n in near for e in places)
    launch = min(filter(None, found), key=lambda each: each.width, default=None)
    return launch and replace(launch, width=min(width or launch.width, launch.width))


def probe(faces: Faces, pin: Pin, width: float | None) -> Placed:
    """A round pin acts as a strip twice as wide. That lies across the way to the patch's middle,
    and is turned or narrowed until it fits."""
    both = faces.copper[0].intersection(faces.copper[1]).buffer(1e-3)
    patch = min(polygons_in(both), key=as_point(pin.centre).distance, default=faces.slab)
    offset = pin.centre - complex(*patch.centroid.coords[0])
    across = complex(1j * np.sign(offset)) if abs(offset) > 1e-3 else 1
    if _is_square(across):
        across = 1 if abs(across.real) > abs(across.imag) else 1j
    for share in (1, 0.75, 0.5, 0.25):
        for way in (across, 1, 1j):
            size = round(share * (width or 2 * pin.diameter), 3)
            if both.covers(_line(pin.centre, way, size)):
                return Placed("probe", pin.centre, way, size)
    raise InputError("is too near the copper’s edge for a probe", "port")


def _line(centre: complex, way: complex, length: float) -> LineString:
    return LineString(as_xy(centre + way * length * np.array([-0.5, 0.5])))


def _chord(copper: BaseGeometry, place: complex, way: complex) -> tuple[complex, float]:
    """The middle and the length of the stretch of copper that runs through a place that way."""
    cuts = shapely.get_parts(shapely.line_merge(copper.intersection(_line(place, way, 200))))
    held = [each for each in cuts if each.distance(as_point(place)) < 1e-3]
    if not held:
        return place, 0.0
    start, *_, end = shapely.get_coordinates(held[0]) @ [1, 1j]
    return complex(start + end) / 2, float(abs(end - start))


def _launch(copper: BaseGeometry, ground: BaseGeometry, place: complex) -> Placed | None:
    """At the end of the track that is there, or as near it as there is ground beneath."""
    core = copper.buffer(-0.03, join_style="mitre")
    if ground.is_empty or core.is_empty:
        return None
    inside = complex(*shapely.shortest_line(core, as_point(place)).coords[0])
    if (track := _track(copper, inside)) is None:
        return None
    middle, way = track
    centre, length = _chord(copper, middle, way * 1j)
    inward = 1j * way * (1 if ((centre - middle) / (1j * way)).real >= 0 else -1)
    end = centre - inward * length / 2
    is_ended = abs(end - middle) < _END_WITHIN_MM
    start, beneath = end if is_ended else middle, ground.buffer(2e-3)
    for depth in np.arange(0, min(length, _END_WITHIN_MM), _STEP_MM).tolist():
        here, width = _chord(copper, start + (depth + 1e-4) * inward, way)
        is_full = (
            width > 0.9 * _chord(copper, here + width / 2 * inward, way)[1]
        )  # past a round end
        if 0.05 < width <= _WIDEST_TRACK_MM and is_full and beneath.covers(_line(here, way, width)):
            remark = "" if is_ended else "; the track goes on both ways from there"
            return Placed("launch", here - 1e-4 * inward, way, round(width, 4), remark=remark)
    return None


def _track(copper: BaseGeometry, place: complex) -> tuple[complex, complex] | None:
    """The middle of the track that holds a place, and the way across it."""
    found = []
    for way in _ways_near(copper, place):
        middle, width = _chord(copper, place, way)
        length = _chord(copper, middle, way * 1j)[1]
        if 0 < width <= _WIDEST_TRACK_MM and length > 1.2 * width:
            found.append((width / length, middle, way))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _ways_near(copper: BaseGeometry, place: complex) -> list[complex]:
    """Along x and y; or for a track that runs another way, square to the longest side near it."""
    sides = _sides(copper)
    lines = shapely.linestrings(np.stack([sides.real, sides.imag], axis=-1))
    apart = shapely.distance(lines, as_point(place))
    steps = np.diff(sides[apart < 2 * apart.min() + 0.5]).ravel()
    longest = steps[np.abs(steps).argmax()]
    along = complex(np.sign(longest))
    return [1, 1j] if _is_square(along) else [1j * along, along]


def _is_square(way: complex) -> bool:
    """Whether it is within 10° of x or y."""
    return bool(abs(np.sin(2 * np.angle(way))) < 0.35)


def _sides(copper: BaseGeometry) -> Array:
    return np.vstack([np.column_stack([each, np.roll(each, -1)]) for each in rings_of(copper)])


def _across_a_gap(
    faces: Faces, face: int, place: complex, width: float | None, attempt: int
) -> tuple[Faces, Placed]:
    metal = MultiPolygon(polygons_in(faces.copper[face]))
    try:
        *_, (feed, connector) = islice(_strips(metal, place, width), 1 + attempt // len(FITS))
    except InputError:
        raise InputError("is at no track’s end, hole or gap", "port") from None
    share, overlap = FITS[attempt % len(FITS)]
    feed = replace(feed, width=round(width or share * feed.width, 3))
    has_strap = connector and not connector.strap.is_empty
    if connector and has_strap:
        faces = _with_strap(faces, face, connector.strap, Polygon(as_xy(feed.corners)))
    pieces = pieces_at(polygons_in(faces.copper[face]), feed)
    above, below = (feed.seen(_sides(each)) for each in pieces)
    strip = fitted(feed, above, below, overlap * feed.width)
    is_settled = width or (share == 1 and (connector or feed.fills_a_neck))
    remark = ("" if is_settled else _WIDTH_ASSUMED) + (_STRAP_ADDED if has_strap else "")
    kind = "coplanar" if connector else "gap"
    return faces, Placed(kind, strip.centre, strip.up, strip.width, strip.length, face, remark)


def _strips(
    metal: MultiPolygon, place: complex, width: float | None
) -> Iterator[tuple[Feed, Connector | None]]:
    """The strips that a click may mean. One who gives the width knows where the strip is, too, so
    it then stands at the click; but a click in a neck does not push it over the neck's side."""
    for feed, connector in strips_near(metal, place):
        if connector or not width:
            yield feed, connector
            continue
        aside = float(feed.seen(np.array(place)).real)
        if feed.fills_a_neck:
            if abs(aside) > feed.width / 2:
                continue
            room = max(feed.width - width, 0) / 2
            aside = float(np.clip(aside, -room, room))
        yield replace(feed, centre=complex(feed.drawn(np.array(aside)))), None


def _with_strap(faces: Faces, face: int, strap: Polygon, strip: Polygon) -> Faces:
    """The slab grows to carry it, if the line ends at the board's edge."""

    def joined(*areas: BaseGeometry) -> BaseGeometry:
        return shapely.union_all(areas, grid_size=1e-4).simplify(1e-3)

    slab = polygons_in(joined(faces.slab, joined(strap, strip).convex_hull))[0]
    copper = tuple(joined(e, strap) if n == face else e for n, e in enumerate(faces.copper))
    return replace(faces, slab=Polygon(slab.exterior), copper=copper)
