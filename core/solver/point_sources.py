"""Currents as point sources: their fields, and the mutual impedance of any two sets of them.

A surface current is sampled at quadrature points, each of which then acts as a Hertzian dipole with
a point charge. Metal has only an electric current J. A dielectric's surface has a magnetic one too,
which is kept as m = M/(j·eta). It is then in amperes like J, and by duality obeys the same
formulas.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from ..geometry.frames import Transform, directions, frame_of, polarisations
from ..memory import PASSING, remembered
from ..units import ETA, Array
from .algebra import matmul

ALL_COMPONENTS = np.eye(8)  # J_x, J_y, J_z and div J, and then the same of m
ELECTRIC_COMPONENTS = ALL_COMPONENTS[:4]
_PAIRS_AT_ONCE = 60_000  # keeps the working arrays in the processor's cache


@dataclass(frozen=True, eq=False)
class PointSources:
    """Several currents, sampled at the same points."""

    points: Array  # [point, (x, y, z)]
    samples: Array  # [point, component, current], each times the point's quadrature weight
    components: Array  # [component, 8]: what each one is, among `ALL_COMPONENTS`

    @property
    def count(self) -> int:
        return int(self.samples.shape[2])

    def leading(self, count: int) -> "PointSources":
        """Gives only the first `count` of the currents."""
        return PointSources(
            self.points, np.ascontiguousarray(self.samples[..., :count]), self.components
        )

    def placed(self, transform: Transform) -> "PointSources":
        """Moves the sources from a body's own frame into the scene."""
        components = placed_components(self.components, transform)
        return PointSources(transform.applied_to(self.points), self.samples, components)

    def carrying(self, amplitudes: Array) -> Self:
        """Gives new currents that are sums of these, from amplitudes[current, new current]."""
        summed = matmul(self.samples.reshape(-1, self.count)[:, : len(amplitudes)], amplitudes)
        return replace(self, samples=summed.reshape(*self.samples.shape[:2], amplitudes.shape[1]))

    def potentials(self, k: float, points: Array, components: Array) -> Array:
        """Gives the mutual impedance of each current with a unit of each of those `components` at
        each of those points, as [point, component, current]. Between two electric currents, or two
        magnetic ones, it is the operator L:

            Z = jk·eta/(4 pi) · sum of (J·J' - div J·div J' / k²) · exp(-jkR)/R
        """
        samples = self.samples.reshape(len(self.points), -1).astype(np.complex64, copy=False)
        sums = np.concatenate(
            [_green(k, some, self.points) @ samples for some in self._runs(points)]
        )
        products = (components * ([k, k, k, -1 / k] * 2) @ self.components.T).astype(np.float32)
        by_component = sums.view(np.float32).reshape(len(points), len(self.components), -1)
        through_l = np.asarray(products @ by_component).view(np.complex64)
        if not (components[:, 4:].any() or self.components[:, 4:].any()):
            return through_l
        return through_l + self._through_k(k, points, components)

    def _through_k(self, k: float, points: Array, components: Array) -> Array:
        """Gives the part of `potentials` between an electric and a magnetic current, which is the
        operator K: j·eta · J·(grad G × m)."""
        total = np.zeros((len(points), len(components), self.count), np.complex64)
        for tested, sent in (
            (components[:, :3], self.components[:, 4:7]),
            (components[:, 4:7], self.components[:, :3]),
        ):
            if tested.any() and sent.any():
                total += tested @ self._curl(k, points, sent.T @ self.samples)
        return total

    def _curl(self, k: float, points: Array, currents: Array) -> Array:
        """Gives j·eta · sum of grad G × current, as [point, (x, y, z), current].

        grad G is a scalar times r - r'. So the sum needs only that scalar's products with each
        current, and with r' × the current.
        """
        centre = self.points.mean(axis=0)
        crossed = np.cross((self.points - centre)[..., None], currents, axis=1)
        both = np.hstack([currents, crossed]).reshape(len(currents), -1).astype(np.complex64)

        def at(some: Array) -> Array:
            inverse = (1 / scipy.spatial.distance.cdist(some, self.points)).astype(np.float32)
            slope = _green(k, some, self.points) * inverse * (inverse + np.complex64(1j * k))
            sums = (slope @ both).reshape(len(some), 6, -1)
            return np.asarray(
                sums[:, 3:] - np.cross((some - centre)[..., None], sums[:, :3], axis=1)
            )

        return np.concatenate([*map(at, self._runs(points))])

    def far_fields(self, k: float, theta: Array, phi: Array) -> Array:
        """Gives r·E[direction, (theta, phi), current] toward each pair of angles, from the
        transverse part of the radiation vector."""
        return self._radiated(k, directions(theta, phi), plane_wave_components(theta, phi))

    def far_grid(self, k: float, theta: Array, phi: Array) -> Array:
        """Gives r·E[(theta, phi), current, theta, phi], for every theta with every phi.

        The far field has few harmonics in azimuth. So if many azimuths are asked for, it is summed
        at only enough to fix those harmonics, and interpolated to the rest.
        """
        x, y, _ = self.points.T
        enough = _azimuths_for(k * math.sqrt((x * x + y * y).max()))
        summed_at = np.arange(enough) * (2 * np.pi / enough) if enough < len(phi) else phi
        fields = self._radiated(k, *_grid_of(_key(theta), _key(summed_at)))
        fields = fields.reshape(len(theta), len(summed_at), -1)
        if enough < len(phi):
            fields = matmul(_azimuth_weights(enough, _key(phi)), fields)
        return np.transpose(fields.reshape(len(theta), len(phi), 2, -1), (2, 3, 0, 1))

    def _radiated(self, k: float, outward: Array, waves: Array) -> Array:
        """Gives `far_fields` from the directions' unit vectors and `plane_wave_components`."""
        samples = self.samples.reshape(len(self.points), -1)
        k_points = k * self.points.T
        sums = np.concatenate([phasors(some @ k_points) @ samples for some in self._runs(outward)])
        across = waves.reshape(-1, 8) @ (self.components.T * (-1j * k * ETA / (4 * np.pi)))
        count = len(outward)
        return np.asarray(across.reshape(count, 2, -1) @ sums.reshape(count, across.shape[1], -1))

    def near_field(self, k: float, single: bool, points: Array) -> Array:
        """Gives E[point, (x, y, z), current] = -jwA - grad V, less the curl term of any magnetic
        current. `single` precision is three times faster, and enough for a picture.

        Distances are taken in radians, as kR, and from the sources' centre. The gradient of the
        potential V is a scalar times r - r', so it needs only sums over the charges, and over the
        charges times r'.
        """
        kind = np.complex64 if single else complex
        samples = self.components.T @ self.samples
        centre, count = self.points.mean(axis=0), len(self.points)
        arms = np.column_stack([np.ones(count), self.points - centre]) / k**2
        current = samples[:, :3].reshape(count, -1).astype(kind)
        charge = (arms[..., None] * samples[:, 3:4]).reshape(count, -1).astype(kind)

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
        field = summed * (-1j * k**2 * ETA / (4 * np.pi))
        return (
            field - self._curl(k, points, samples[:, 4:7])
            if self.components[:, 4:].any()
            else field
        )

    def _runs(self, rows: Array) -> list[Array]:
        """Splits observation points or directions into runs whose kernels fit in the cache."""
        stride = max(1, _PAIRS_AT_ONCE // len(self.points))
        return [rows[start : start + stride] for start in range(0, len(rows), stride)]


def mutual_impedance(k: float, tested: PointSources, source: PointSources) -> Array:
    """Gives Z[tested current, source current], for two sets that are both placed in the scene."""
    tested_field = source.potentials(k, tested.points, tested.components)
    return np.asarray(
        tested.samples.reshape(-1, tested.count).T @ tested_field.reshape(-1, source.count)
    )


def placed_components(components: Array, transform: Transform) -> Array:
    """Turns rows of components from a body's own frame into the scene's."""
    return np.asarray(components @ _transform(transform.turn, transform.mirrored_in))


def plane_wave_components(theta: Array, phi: Array) -> Array:
    """Gives the volts on a unit of each component at the origin, under 1 V/m that comes from each
    direction: [..., (theta, phi), 8]. By reciprocity, each radiates toward there in the same
    measure."""
    electric = polarisations(theta, phi)
    volts = np.zeros((*electric.shape[:-1], 8), complex)
    volts[..., :3], volts[..., 4:7] = electric, electric[..., ::-1, :] * [[1j], [-1j]]
    return volts


def _azimuths_for(k_radius: float) -> int:
    """Gives how many even azimuths fix the far field of sources within that k·radius of the z axis.

    Harmonic n of the radiation vector goes as the Bessel function J_n(k·radius), and those left out
    are under 1e-8. The unit vectors add one harmonic. A multiple of 4 keeps a body's symmetries.
    """
    harmonics = k_radius + 6.2 * math.cbrt(k_radius) + 4
    return 4 * math.ceil(harmonics / 2)


def _key(angles: Array) -> bytes:
    return np.asarray(angles, float).tobytes()


@remembered(PASSING)
def _grid_of(theta: bytes, phi: bytes) -> tuple[Array, Array]:
    """Gives the unit vectors and the `plane_wave_components` of every theta with every phi."""
    angles = [*map(np.ravel, np.meshgrid(np.frombuffer(theta), np.frombuffer(phi), indexing="ij"))]
    return directions(*angles), plane_wave_components(*angles)


@remembered(PASSING)
def _azimuth_weights(count: int, phi: bytes) -> Array:
    """Gives the weights[phi, sample] of trigonometric interpolation from `count` even azimuths."""
    harmonics = np.exp(-1j * np.outer(np.frombuffer(phi), np.arange(count // 2 + 1)))
    return np.fft.irfft(harmonics, count)


@remembered(PASSING)
def _transform(turn: float, mirrored_in: int | None) -> Array:
    """Gives the matrix that takes rows of components from a body's frame to the scene's. In an
    image, J is minus the mirrored current, and m is the mirrored one."""
    moved = np.eye(4)
    moved[:3, :3] = frame_of(turn, mirrored_in).T
    return np.kron(np.diag([-1 if mirrored_in else 1, 1]), moved)


def phasors(phase: Array) -> Array:
    """Gives exp(j·phase) in single precision, which is many times faster."""
    single = phase.astype(np.float32, copy=False)
    values = np.empty(phase.shape, np.complex64)
    values.real, values.imag = np.cos(single), np.sin(single)
    return values


def _green(k: float, points: Array, sources: Array) -> Array:
    """Gives j·eta/(4 pi) · exp(-jkR)/R, as [point, source]."""
    apart = scipy.spatial.distance.cdist(points, sources)
    typical = apart[0, 0]  # taken out, or single precision would lose a distant body's phase
    green = phasors(k * (typical - apart))
    green *= (1 / apart).astype(np.float32)
    green *= np.complex64(1j * ETA / (4 * np.pi) * np.exp(-1j * k * typical))
    return green
