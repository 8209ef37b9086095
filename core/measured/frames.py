"""The translation and rotation of an imported far field into our own coordinates."""

from dataclasses import replace

import numpy as np
import scipy  # it loads `interpolate` on first use

from ..geometry.frames import directions, polarisations
from ..units import Array, wavenumber
from .far_field import MeasuredPattern
from .port_patterns import WIDEST_STEP

_DEGREE = 5
_FEWEST_ANGLES = 4  # each way, for a grid that is worth interpolating
_MOST_GROWTH = 20  # of the number of directions; a narrow sector keeps its own
_SLACK = 1e-6


def moved(pattern: MeasuredPattern, origin: Array) -> MeasuredPattern:
    """Gives the pattern with its phase referred to our origin. Its own is at `origin`, in
    metres."""
    unit = directions(np.radians(pattern.theta_deg), np.radians(pattern.phi_deg))
    phase = wavenumber(pattern.frequency) * unit @ origin
    return replace(pattern, field=pattern.field * np.exp(1j * phase)[:, None])


def turned(pattern: MeasuredPattern, axes: Array) -> MeasuredPattern:
    """Rotates the pattern into our axes. The rows of `axes` are its own x, y and z, in ours.

    A grid is interpolated onto a grid of ours, since cuts and arrays need one. Data that are too
    sparse for that keep their own directions.
    """
    theta, phi = np.radians(pattern.theta_deg), np.radians(pattern.phi_deg)
    # Cartesian components are smooth at the poles, where the spherical ones are not.
    vectors = np.einsum("ne,nex->nx", pattern.field, polarisations(theta, phi)) @ axes
    regridded = _on_our_grid(theta, phi, vectors, axes)
    if regridded:
        theta, phi, vectors = regridded
    else:
        theta, phi = _angles(directions(theta, phi) @ axes)
        _, first = np.unique(theta.round(7) + 1j * phi.round(7), return_index=True)
        theta, phi, vectors = theta[first], phi[first], vectors[first]
    field = np.einsum("nx,nex->ne", vectors, polarisations(theta, phi))
    theta_deg, phi_deg = np.degrees(theta), np.degrees(phi)
    return MeasuredPattern.folded(pattern.frequency, theta_deg, phi_deg, field, pattern.gain)


def _angles(unit: Array) -> tuple[Array, Array]:
    """Gives the θ and φ of unit vectors [direction, 3]."""
    x, y, z = unit.round(12).T + 0.0
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)


def _on_our_grid(
    theta: Array, phi: Array, vectors: Array, axes: Array
) -> tuple[Array, Array, Array] | None:
    """Interpolates vectors[direction, 3] onto a regular grid in our axes, by splines.

    The result is the θ and φ that the data cover, and the vectors there. It is None if the data are
    not a grid, or are too coarse or too narrow.
    """
    thetas, phis = np.unique(theta), np.unique(phi)
    if min(len(thetas), len(phis)) < _FEWEST_ANGLES or len(thetas) * len(phis) != len(theta):
        return None
    thetas, grid = _over_the_poles(thetas, phis, vectors.reshape(len(thetas), len(phis), 3))
    phis, grid = _unbroken(phis, grid)
    steps = np.r_[np.diff(thetas), np.diff(phis)]
    quarter = round(np.pi / 2 / steps.min())  # steps to a right angle, which keeps the horizon
    if steps.max() > WIDEST_STEP + _SLACK or 8 * quarter**2 > _MOST_GROWTH * len(theta):
        return None
    ticks = np.arange(4 * quarter) * np.pi / 2 / quarter
    our_theta, our_phi = (each.ravel() for each in np.meshgrid(ticks[: 2 * quarter + 1], ticks))

    own_theta, own_phi = _angles(directions(our_theta, our_phi) @ axes.T)
    middle = (phis[0] + phis[-1]) / 2
    own_phi = (own_phi - middle + np.pi) % (2 * np.pi) - np.pi + middle
    own_phi[np.sin(own_theta) < _SLACK] = middle  # a pole has every azimuth
    covered = (own_theta > thetas[0] - _SLACK) & (own_theta < thetas[-1] + _SLACK)
    covered &= np.abs(own_phi - middle) < np.ptp(phis) / 2 + _SLACK
    if not covered.any():
        return None

    def interpolated(values: Array) -> Array:
        by_theta, by_phi = (min(_DEGREE, len(each) - 1) for each in (thetas, phis))
        spline = scipy.interpolate.RectBivariateSpline(thetas, phis, values, kx=by_theta, ky=by_phi)
        return np.asarray(spline.ev(own_theta[covered], own_phi[covered]))

    parts = [
        interpolated(each.real) + 1j * interpolated(each.imag) for each in grid.T.swapaxes(1, 2)
    ]
    return our_theta[covered], our_phi[covered], np.column_stack(parts)


def _over_the_poles(thetas: Array, phis: Array, grid: Array) -> tuple[Array, Array]:
    """Continues the grid past each pole that it surrounds, as a spline is poorest at its ends.

    It uses the fact that (-theta, phi) is the direction (theta, phi + 180°).
    """
    half, odd = divmod(len(phis), 2)
    if odd or not np.allclose(phis[half:] - phis[:half], np.pi):
        return thetas, grid
    opposite = np.roll(grid, half, axis=1)
    north = slice(_DEGREE, 0, -1) if thetas[0] < _SLACK else slice(0)
    south = slice(-2, -2 - _DEGREE, -1) if thetas[-1] > np.pi - _SLACK else slice(0)
    continued = np.r_[-thetas[north], thetas, 2 * np.pi - thetas[south]]
    return continued, np.concatenate([opposite[north], grid, opposite[south]])


def _unbroken(phis: Array, grid: Array) -> tuple[Array, Array]:
    """Gives the azimuths as one rising run, and grid[theta, phi, 3] in the same order.

    A sector may pass through 0, and a whole circle is continued at both ends.
    """
    steps = np.diff(phis, append=phis[0] + 2 * np.pi)
    if steps.max() <= min(1.5 * np.median(steps), WIDEST_STEP + _SLACK):
        order = np.arange(-_DEGREE, len(phis) + _DEGREE + 1)
    else:
        order = np.arange(len(phis)) + steps.argmax() + 1
    turns, index = np.divmod(order, len(phis))
    return phis[index] + 2 * np.pi * turns, grid[:, index]
