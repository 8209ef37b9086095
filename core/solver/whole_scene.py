"""What needs more of a body's current than its neighbours see: near fields, and plane waves."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..progress import stepwise
from ..units import LIGHT_SPEED, MM, Array, wavenumber
from .body import WholeBody
from .clearance import ALONE, Clearance, gaps_in
from .flat.element import WholePlate
from .limits import check_shape
from .points import PointSources
from .revolved.whole import WholeRevolved
from .scene import Body, Scene, directions, polarisations
from .shapes import Flat, Shape
from .store import bodies_at, solution_at

NEAREST_TO_METAL = 0.25 * MM
_POINTS_AT_ONCE = 4000


def whole_body(shape: Shape, frequency: float, clearance: Clearance) -> WholeBody:
    check_shape(shape, frequency, clearance)
    if isinstance(shape, Flat):
        return WholePlate(shape, frequency, clearance)
    return WholeRevolved(shape, frequency, clearance)


def scene_field(scene: Scene, frequency: float, port_currents: Array, points: Array) -> Array:
    """E[point, (x, y, z)]; NaN in and on metal, and behind the plane.

    The reduced currents give the field that lights each body. Its response to that is its whole
    current, which is then sampled as finely as each point's distance from it asks.
    """
    k, prepared = wavenumber(frequency), bodies_at(scene, frequency)
    amplitudes = solution_at(scene, frequency).amplitudes @ port_currents
    reduced = []
    for body, origin in zip(scene.with_images, scene.originals, strict=True):
        sources = prepared[body.shape].sources
        reduced.append(sources.carrying(amplitudes[origin, : sources.count, None]).placed(body))
    clearances = gaps_in(scene).clearances
    wholes = {shape: whole_body(shape, frequency, clearances[shape]) for shape in scene.shapes}
    field = np.zeros(points.shape, complex)
    if scene.mirror:
        field[points[:, scene.mirror.axis] < scene.mirror.at - 1e-12] = np.nan

    def add_field_of(number: int) -> None:
        body = scene.bodies[number]
        whole, frame = wholes[body.shape], body.pose.frame
        on_metal = whole.points @ frame.T + body.place
        incident = np.zeros((len(on_metal), 4), complex)
        for other in reduced[:number] + reduced[number + 1 :]:
            incident -= other.potentials(k, on_metal)[..., 0]
        incident[:, :3] = incident[:, :3] @ frame
        current = whole.open_response(whole.tested(incident))
        if body.shape.has_port:
            current += port_currents[number] * whole.driven
        for carrier in np.flatnonzero(scene.originals == number):
            _add_field(
                field, points, k, scene.with_images[carrier], partial(whole.sources, current)
            )

    stepwise(add_field_of, range(len(scene.bodies)))
    return field


def _add_field(
    field: Array, points: Array, k: float, body: Body, sampled: Callable[[float], PointSources]
) -> None:
    away = body.shape.distance_to((points - body.place) @ body.pose.frame)
    field[away < NEAREST_TO_METAL - 1e-12] = np.nan
    spacings = 2 ** np.floor(np.log2(0.7 * away.clip(NEAREST_TO_METAL, 2 / k)))
    spacings[np.isnan(field[:, 0])] = 0
    for spacing in np.unique(spacings[spacings > 0]).tolist():
        sources, chosen = sampled(spacing).placed(body), np.flatnonzero(spacings == spacing)
        runs = np.array_split(points[chosen], 1 + len(chosen) // _POINTS_AT_ONCE)
        field[chosen] += np.concatenate(stepwise(partial(sources.near_field, k), runs))


def scatter_plane_wave(
    shape: Shape,
    frequency: float,
    source: tuple[float, float],
    theta: Array,
    phi: Array,
    load: complex = np.inf,
) -> Array:
    """Scattered r·E in metres: [incident (theta, phi), theta, phi, scattered (theta, phi)].

    The 1 V/m wave arrives from the angles `source`, and its polarisations are the unit vectors of
    that direction. `load` is in ohms, infinite if the port is open.
    """
    k, whole = wavenumber(frequency), whole_body(shape, frequency, ALONE)
    angles = np.array(source)
    wave = np.exp(1j * k * whole.points @ directions(*angles))
    fields = []
    for polarisation in polarisations(*angles):
        volts = whole.tested(np.outer(wave, [*polarisation, 0]))
        current = whole.open_response(volts)
        if shape.has_port and np.isfinite(load):
            current += whole.driven * (whole.driven @ volts) / (whole.impedance + load)
        sources = whole.sources(current, LIGHT_SPEED / frequency / 4)
        fields.append(sources.far_grid(k, theta, phi)[:, 0])
    return np.moveaxis(np.array(fields), 1, -1)
