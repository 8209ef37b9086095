"""Currents as point sources: their fields, and the mutual impedance of any two sets of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from ..memory import PASSING, remembered
from ..units import ETA, Array
from .scene import Body, directions, frame_of, polarisations

ALL_PARTS = np.eye(4)
_PAIRS_AT_ONCE = 60_000  # keeps the working arrays in the processor's cache


@dataclass(frozen=True, eq=False)
class PointSources:
    points: Array  # [point, (x, y, z)]
    moments: Array  # [point, part, current]: J and div J, each times the area that the point has
    parts: Array  # [part, (J_x, J_y, J_z, div J)]: what each part is. A plate has no J_y

    @property
    def count(self) -> int:
        return int(self.moments.shape[2])

    def leading(self, count: int) -> "PointSources":
        return PointSources(
            self.points, np.ascontiguousarray(self.moments[..., :count]), self.parts
        )

    def placed(self, body: Body) -> "PointSources":
        moved = _transform(body.pose.turn, body.pose.mirrored_in)
        points = self.points @ (moved[:3, :3] * body.pose.sign) + body.place
        return PointSources(points, self.moments, self.parts @ moved)

    def carrying(self, amplitudes: Array) -> Self:
        """New currents, which are sums of these: `amplitudes` is [current, new current]."""
        summed = self.moments.reshape(-1, self.count)[:, : len(amplitudes)] @ amplitudes
        return replace(self, moments=summed.reshape(*self.moments.shape[:2], amplitudes.shape[1]))

    def potentials(self, k: float, points: Array, parts: Array = ALL_PARTS) -> Array:
        """The mutual impedance of each current with a unit of each of `parts` at each point:
        [point, part, current].

            Z = jk·eta/(4 pi) · sum of (J·J' - div J·div J' / k²) · exp(-jkR)/R
        """
        moments = self.moments.reshape(len(self.points), -1).astype(np.complex64, copy=False)
        sums = np.concatenate(
            [_green(k, some, self.points) @ moments for some in self._runs(points)]
        )
        products = (parts * [k, k, k, -1 / k] @ self.parts.T).astype(np.float32)
        by_part = sums.view(np.float32).reshape(len(points), len(self.parts), -1)
        return np.asarray(products @ by_part).view(np.complex64)

    def far_fields(self, k: float, theta: Array, phi: Array) -> Array:
        """r·E[direction, (theta, phi), current], toward each pair of angles."""
        moments = self.moments.reshape(len(self.points), -1)
        ahead = k * self.points.T
        sums = np.concatenate(
            [phasors(some @ ahead) @ moments for some in self._runs(directions(theta, phi))]
        )
        across = polarisations(theta, phi) @ self.parts[:, :3].T * (-1j * k * ETA / (4 * np.pi))
        return np.asarray(across @ sums.reshape(len(theta), len(self.parts), -1))

    def far_grid(self, k: float, theta: Array, phi: Array) -> Array:
        """r·E[(theta, phi), current, theta, phi]."""
        fields: Array = self.far_fields(k, np.repeat(theta, len(phi)), np.tile(phi, len(theta)))
        return np.transpose(fields.reshape(len(theta), len(phi), 2, -1), (2, 3, 0, 1))

    def near_field(self, k: float, single: bool, points: Array) -> Array:
        """E[point, (x, y, z), current]: -jwA less the gradient of the potential. `single` precision
        is three times faster, and enough for a picture."""
        kind = np.complex64 if single else complex
        moments = self.parts.T @ self.moments
        centre, count = self.points.mean(axis=0), len(self.points)
        arms = np.column_stack([np.ones(count), self.points - centre]) / k**2
        current = moments[:, :3].reshape(count, -1).astype(kind)
        charge = (arms[..., None] * moments[:, 3:]).reshape(count, -1).astype(kind)

        there = np.ascontiguousarray((self.points - centre).T * k, current.real.dtype)

        expanded = np.vstack([-2 * there, np.ones_like(there[0]), (there**2).sum(axis=0)])

        def at(some: Array) -> Array:
            here = ((some - centre) * k).astype(there.dtype)
            if single:  # one product, at the cost of digits that a picture can spare
                phase = (
                    np.c_[here, (here**2).sum(axis=1), np.ones(len(here), here.dtype)] @ expanded
                )
                np.sqrt(phase, out=phase)
            else:
                phase = scipy.spatial.distance.cdist(here, there.T)
            inverse = 1 / phase
            green = phasors(-phase) if single else np.exp(-1j * phase)
            green *= inverse
            summed = (green @ current).reshape(len(some), 3, -1)
            rate = np.empty_like(green)  # (1 + jkR)/(kR)²
            rate.real, rate.imag = inverse * inverse, inverse
            slope = k**2 * (np.multiply(green, rate, out=rate) @ charge).reshape(len(some), 4, -1)
            return np.asarray(summed - (some - centre)[..., None] * slope[:, :1] + slope[:, 1:])

        summed: Array = np.concatenate([*map(at, self._runs(points))])
        return summed * (-1j * k**2 * ETA / (4 * np.pi))

    def _runs(self, rows: Array) -> list[Array]:
        stride = max(1, _PAIRS_AT_ONCE // len(self.points))
        return [rows[start : start + stride] for start in range(0, len(rows), stride)]


def mutual_impedance(k: float, tested: PointSources, source: PointSources) -> Array:
    """Z[tested current, source current], for two sets that are both placed in the scene."""
    felt = source.potentials(k, tested.points, tested.parts)
    return np.asarray(tested.moments.reshape(-1, tested.count).T @ felt.reshape(-1, source.count))


@remembered(PASSING)
def _transform(turn: float, mirrored_in: int | None) -> Array:
    """Takes rows (J_x, J_y, J_z, div J) from a body's frame to the scene's."""
    moved = np.eye(4)
    moved[:3, :3] = frame_of(turn, mirrored_in).T
    return -moved if mirrored_in else moved


def phasors(phase: Array) -> Array:
    """exp(j·phase) in single precision, which is many times faster."""
    single = phase.astype(np.float32, copy=False)
    values = np.empty(phase.shape, np.complex64)
    values.real, values.imag = np.cos(single), np.sin(single)
    return values


def _green(k: float, points: Array, sources: Array) -> Array:
    """j·eta/(4 pi) · exp(-jkR)/R: [point, source]."""
    apart = scipy.spatial.distance.cdist(points, sources)
    typical = apart[0, 0]  # taken out, or single precision would lose a distant body's phase
    green = phasors(k * (typical - apart))
    green *= (1 / apart).astype(np.float32)
    green *= np.complex64(1j * ETA / (4 * np.pi) * np.exp(-1j * k * typical))
    return green
