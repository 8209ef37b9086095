"""From a drawing and a point near a gap, to a plate that is fed across that gap."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.shapes.flat.elements import Plate
from core.solver.polygons import sides_of
from core.units import Array

from ..results import Imported
from .metal import Drawing

_SAMPLES = 1500
_WIDEST_GAP_MM = 20
_DETOUR = 2.5  # two points face each other if the way round the edge is this many times the gap
_SQUARE_WITHIN = np.radians(15)
_WIDTHS_MM = (0.5, 3)


@dataclass(frozen=True)
class Feed:
    """A strip across a gap, in the drawing's frame and mm."""

    centre: complex
    up: complex  # a unit vector along the current
    width: float
    length: float

    @property
    def corners(self) -> Array:
        across, along = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
        own = across * self.width / 2 + 1j * along * self.length / 2
        return np.asarray(self.centre + own * self.up / 1j)

    def seen(self, places: Array) -> Array:
        """In the plate's own frame, as x + j·z."""
        return np.asarray((places - self.centre) * 1j / self.up)


def rings_of(metal: BaseGeometry) -> list[Array]:
    """Each as x + j·y, without its first point repeated."""
    rings = shapely.get_rings(shapely.get_parts(metal))
    return [shapely.get_coordinates(each)[:-1] @ [1, 1j] for each in rings]


def feed_near(drawing: Drawing, point: complex | None) -> Feed:
    """Across the gap nearest to `point`; or, with none, across the narrowest gap."""
    metal = drawing.metal
    size = max(np.subtract(metal.bounds[2:], metal.bounds[:2]))
    rings = rings_of(metal.simplify(size * 2e-5))
    starts, ends = _gaps(rings, metal, size)
    lengths, middles = np.abs(ends - starts), (starts + ends) / 2
    if not len(lengths):
        raise InputError(
            f"its metal has no gap of up to {_WIDEST_GAP_MM} mm to put a feed in", "file"
        )
    if point is None:  # the middle of the narrowest stretch
        narrowest = lengths < 1.02 * lengths.min()
        best = np.where(narrowest, np.abs(middles - middles[narrowest].mean()), np.inf).argmin()
    else:
        along = ((point - starts) / (ends - starts)).real.clip(0, 1)
        away = np.abs(starts + along * (ends - starts) - point)
        if away.min() > 0.05 * size:
            where = f"{point.real:.4g}, {point.imag:.4g} mm"
            raise InputError(f"there is no gap between two edges of metal near {where}", "feed")
        best = (away + 0.25 * lengths).argmin()
    heading = np.angle(ends[best] - starts[best]) % np.pi
    quarter = round(heading / (np.pi / 2))
    up = np.exp(1j * heading)
    if abs(heading - quarter * np.pi / 2) < _SQUARE_WITHIN:
        up = 1j if quarter == 1 else 1
    width = round(float(np.clip(lengths[best], *_WIDTHS_MM)), 1)
    feed = Feed(complex(middles[best]), up, width, float(lengths[best]))
    return _reaching(_centred(feed, middles[lengths < 1.02 * feed.length]), rings)


def fed_plate(drawing: Drawing, point: tuple[float, ...]) -> Imported:
    feed = feed_near(drawing, complex(*point))
    rings = [feed.seen(ring) for ring in rings_of(drawing.metal)]
    size = max(np.ptp(part(np.concatenate(rings))) for part in (np.real, np.imag))
    specks = [np.ptp(ring.real) + np.ptp(ring.imag) < size / 100 for ring in rings]
    rings = [ring for ring, speck in zip(rings, specks, strict=True) if not speck]
    most = size / 400
    for _ in range(4):  # narrow slots may need their points
        simple = [_simplified(ring, feed.length, most).round(4) for ring in rings]
        xy = [np.column_stack([each.real, each.imag]) for each in simple]
        if (
            min(map(len, xy)) > 2
            and shapely.MultiLineString([np.vstack([e, e[:1]]) for e in xy]).is_simple
        ):
            break
        most /= 4
    try:
        plate = Plate(
            feed.width, round(feed.length, 4), tuple((each + 0.0).tolist() for each in xy)
        )
        plate.check_solvable("element")
    except InputError as error:
        cause = str(error).removeprefix("element.outlines_mm:").replace("element.outlines_mm", "it")
        raise InputError(cause.strip(), "feed") from None
    turn = round(float(np.angle(1j / feed.up, deg=True)))
    lost = sum(specks)
    notes = (
        *drawing.notes,
        f"the feed is {feed.width:.3g} mm wide, across {feed.length:.3g} mm at "
        f"{feed.centre.real:.2f}, {feed.centre.imag:.2f} mm",
        f"it is turned {turn}° so that the feed is upright" if turn else "",
        f"the outline is kept to within {most:.2g} mm, and closer near the feed",
        f"holes and specks under {size / 100:.2g} mm are left out ({lost})" if lost else "",
        "there is no substrate, so a real board will resonate lower",
    )
    return Imported(plate, tuple(filter(None, notes)))


def _gaps(rings: list[Array], metal: MultiPolygon, size: float) -> tuple[Array, Array]:
    """From points all along the edges, to the nearest edge that faces each across empty space."""
    step = max(sum(np.abs(ring - np.roll(ring, 1)).sum() for ring in rings) / _SAMPLES, size / 2000)
    dense = (Polygon(np.column_stack([ring.real, ring.imag])).segmentize(step) for ring in rings)
    paths = [shapely.get_coordinates(each) @ [1, 1j] for each in dense]
    if sum(map(len, paths)) > 8 * _SAMPLES:
        raise InputError("it is too detailed to solve; export the antenna’s metal alone", "file")
    starts = np.concatenate([each[:-1] for each in paths])
    steps = np.concatenate([np.diff(each) for each in paths])
    ring = np.repeat(np.arange(len(paths)), [len(each) - 1 for each in paths])
    walked = np.cumsum(np.abs(steps)) - np.abs(steps)
    around = np.bincount(ring, np.abs(steps))[ring]
    shapely.prepare(metal)
    found = []
    for rows in np.array_split(np.arange(len(starts)), 1 + len(starts) // 200):
        along = ((starts[rows, None] - starts) / steps).real.clip(0, 1)
        across = starts + along * steps - starts[rows, None]
        detour = np.abs(walked + along * np.abs(steps) - walked[rows, None])
        detour = np.where(ring[rows, None] == ring, np.minimum(detour, around - detour), np.inf)
        gap = np.abs(across)
        facing = (detour > _DETOUR * gap) & (gap > 1e-6) & (gap < _WIDEST_GAP_MM)
        middles = (starts[rows, None] + across / 2)[facing]
        facing[facing] = ~shapely.intersects_xy(metal, middles.real, middles.imag)
        nearest = np.where(facing, gap, np.inf).argmin(axis=1)
        pairs = np.array([starts[rows], starts[rows] + across[np.arange(len(rows)), nearest]])
        found.append(pairs[:, facing.any(axis=1)])
    start, end = np.hstack(found)
    inside = start[:, None] + np.linspace(0.05, 0.95, 10) * (end - start)[:, None]
    clear = ~shapely.intersects_xy(metal, inside.real, inside.imag).any(axis=1)
    return start[clear], end[clear]


def _centred(feed: Feed, as_narrow: Array) -> Feed:
    """Between two short edges, such as a bow-tie's tips, it moves to their middle."""
    seen = feed.seen(as_narrow)
    across = seen.real[(np.abs(seen.imag) < feed.length / 2) & (np.abs(seen.real) < 4 * feed.width)]
    shift = (across.min() + across.max()) / 2 if np.ptp(across) < 3.5 * feed.width else 0
    return replace(feed, centre=feed.centre + shift * feed.up / 1j)


def _reaching(feed: Feed, rings: list[Array]) -> Feed:
    """Lengthened until its ends lie in the metal, where the edges curve away from it."""
    seen = [feed.seen(ring) for ring in rings]
    start, end = sides_of([np.column_stack([each.real, each.imag]) for each in seen]).T
    x = np.linspace(-0.5, 0.5, 9)[:, None] * feed.width
    share = (x - start.real) / np.where(end.real != start.real, (end - start).real, np.nan)
    z = np.where((share >= 0) & (share <= 1), start.imag + share * (end - start).imag, np.nan)
    reach = feed.length / 2 + feed.width
    firsts = (np.where(side * z > 0, side * z, np.inf).min(axis=1) for side in (1, -1))
    top, bottom = (each[each < reach].max(initial=feed.length / 2) for each in firsts)
    return Feed(
        feed.centre + feed.up * (top - bottom) / 2, feed.up, feed.width, float(top + bottom)
    )


def _simplified(ring: Array, gap: float, most: float) -> Array:
    """Douglas and Peucker's method, with a tolerance that tightens toward the feed."""
    first = int(np.abs(ring).argmax())
    points = np.roll(ring, -first)[[*range(len(ring)), 0]]
    allowed = np.minimum(most, gap / 30 + np.abs(points) / 300)
    kept, stretches = {0}, [(0, len(ring))]
    while stretches:
        start, end = stretches.pop()
        if end - start > 1:
            offsets, chord = points[start + 1 : end] - points[start], points[end] - points[start]
            foot = chord * (offsets / chord).real.clip(0, 1) if chord else 0
            excess = np.abs(offsets - foot) / allowed[start + 1 : end]
            if excess.max() > 1:
                kept.add(middle := start + 1 + int(excess.argmax()))
                stretches += [(start, middle), (middle, end)]
    return np.asarray(points[sorted(kept)])
