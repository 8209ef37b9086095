"""The gaps between the bodies of a scene, and from those each shape's clearance."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..geometry.clearance import CLOSEST, WIDEST, Clearance, rounded_gap
from ..memory import PASSING, remembered
from ..units import Array
from .scene import Body, Pose, Scene
from .shape import Shape
from .shortcuts import Shortcut

_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Gaps:
    """The gaps as [body, each of `Scene.with_images`]. That from a body to itself is infinite."""

    beside: Array  # between the enclosing cylinders; negative where they overlap
    hulls: Array  # between the convex hulls; only a lower bound where it is too wide to matter
    clearances: dict[Shape, Clearance]  # the narrowest that any body of that shape has


@remembered(PASSING)
def gaps_in(scene: Scene) -> Gaps:
    """Measures the gaps of a scene.

    Each body is first bounded by an upright cylinder, which is cheap. The convex hulls are compared
    only where those cylinders come near each other.
    """
    count, bodies = len(scene.bodies), scene.with_images
    even_in_z = scene.even_in_z and Shortcut.MIRROR_Z in scene.shortcuts
    if scene.even_in_z and len(scene.shapes) == 1:  # the paper's case needs only distances
        places, shape = scene.places @ [1, 1j, 0], scene.shapes[0]
        beside = np.abs(places[:count, None] - places) - 2 * shape.radius
        np.fill_diagonal(beside, np.inf)
        gap = rounded_gap(min(beside.min(), WIDEST))
        return Gaps(beside, beside, {shape: Clearance(gap, even_in_z=even_in_z)})
    axes, radii, heights = _cylinders(scene)
    beside = np.abs(axes[:count, None] - axes) - radii[:count, None] - radii
    np.fill_diagonal(beside, np.inf)
    bottoms, tops = heights.T
    beyond = np.maximum(bottoms[:count, None] - tops, bottoms - tops[:count, None])
    hulls = np.hypot(beside.clip(0), beyond.clip(0))
    # Further off than its own width, metal lights a shape as any distant neighbour does.
    matters = np.maximum(2 * radii[:count], WIDEST)
    if not scene.even_in_z:  # else the cylinders are as near as the hulls
        near = (beside < WIDEST) & (hulls < np.maximum(matters[:, None], 2 * radii))
        for one, other in np.argwhere(near):
            hulls[one, other] = hull_gap(bodies[one], bodies[other])

    nearest = _narrowest_of_each_kind(beside, beyond, hulls)
    nearest[1:][nearest[1:] >= matters] = np.inf
    clearances = {}
    for shape in scene.shapes:
        gaps = nearest[:, [body.shape == shape for body in scene.bodies]].min(axis=1)
        side, end, other = map(rounded_gap, gaps.tolist())
        clearances[shape] = Clearance(min(side, WIDEST), end, other, even_in_z)
    return Gaps(beside, hulls, clearances)


def _cylinders(scene: Scene) -> tuple[Array, Array, Array]:
    """Gives the cylinder round each body and image: its axis as x + j·y, its radius, and the
    heights [body, (bottom, top)] of its ends."""
    count = len(scene.with_images)
    axes, radii, heights = np.empty(count, complex), np.empty(count), np.empty((count, 2))
    for pose, members in scene.poses.items():
        shape, frame = pose.shape, pose.frame
        axes[members] = (scene.places[members] + frame[:, 0] * shape.axis_x) @ [1, 1j, 0]
        radii[members] = shape.radius
        ends = np.sort(frame[2, 2] * np.array([shape.bottom, shape.top]))
        heights[members] = scene.places[members, 2:] + ends
    return axes, radii, heights


def _narrowest_of_each_kind(beside: Array, beyond: Array, hulls: Array) -> Array:
    """Gives each body's narrowest gap of each kind, as [(beside, beyond, anywhere), body].

    The arguments are gaps [body, neighbour]: `beside` is the horizontal one between the enclosing
    cylinders, `beyond` is the vertical one between their ends, and `hulls` is that between the
    convex hulls. They give the three distances of `Clearance`, in that order.

    Each neighbour counts as only one kind, and a kind with no neighbour has an infinite gap. The
    earlier kinds need fewer basis functions, so the first is taken unless it badly understates the
    distance: its gap must be at least a third of the hulls', and at least `CLOSEST`. A horizontal
    gap of `WIDEST` is always enough.
    """
    enough = np.maximum(hulls / 3, CLOSEST - _SLACK)
    is_beside = beside >= np.minimum(enough, WIDEST)
    is_beyond = ~is_beside & (beyond >= enough)
    gaps = np.array([beside, beyond, hulls])
    gaps[~np.array([is_beside, is_beyond, ~is_beside & ~is_beyond])] = np.inf
    return np.asarray(gaps.min(axis=2))


def hull_gap(one: Body, other: Body) -> float:
    """Gives the distance between two bodies' convex hulls; 0 if they meet."""
    x, y, z = np.subtract(other.place, one.place).round(12).tolist()
    return _hull_gap(one.pose, other.pose, (x, y, z))


@remembered(PASSING)
def _hull_gap(one: Pose, other: Pose, offset: tuple[float, float, float]) -> float:
    """Finds the point of the hulls' Minkowski difference that is nearest the origin.

    This is the Gilbert–Johnson–Keerthi algorithm. Each round adds the difference's support point
    toward the origin, and finds the nearest point of the hull of those so far by least squares.
    """
    first, second = Body(one, (0.0, 0.0, 0.0)), Body(other, offset)
    scale = np.linalg.norm(offset) + one.shape.reach + other.shape.reach
    nearest, corners = np.array(offset) / scale + 1e-6, np.empty((0, 3))
    for _ in range(100):
        corner = (second.furthest(-nearest) - first.furthest(nearest)) / scale
        gap = float(np.linalg.norm(nearest))
        if len(corners) and gap - corner @ nearest / gap < 1e-7:
            break
        corners = np.vstack([corners, corner])
        weights = scipy.optimize.nnls(
            np.vstack([corners.T, np.ones(len(corners))]), np.array([0, 0, 0, 1.0])
        )[0]
        nearest, corners = weights @ corners / weights.sum(), corners[weights > 0]
        if np.linalg.norm(nearest) < 1e-9:
            return 0.0
    return float(gap * scale)
