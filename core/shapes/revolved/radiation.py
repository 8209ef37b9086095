"""What a current radiates: its cylindrical-wave spectrum, and the far field within it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...memory import PASSING, remembered
from ...solver.algebra import matmul
from ...units import ETA, Array
from .bessel import scaled_bessel
from .mesh import Mesh


def radial_cosine(u: Array) -> Array:
    """s = sqrt(1 - u²) on the branch Im s <= 0, for u in the first quadrant or on [-1, 1]."""
    s = np.sqrt(1 - np.asarray(u, complex) ** 2)
    return np.asarray(np.where(s.imag > 0, -s, s))


def wave_spectra(mesh: Mesh, k: float, top_order: int, u: Array) -> Array:
    """g[parity, order, (theta, phi), u, unknown] at u = cos(theta), which may be complex.

    The parities are the parts of the current with J_z even and odd in z. A mirrored mesh has only
    the first.

    A cosine current's radiation vector is j^m·(g_theta·cos(m·phi), -g_phi·sin(m·phi)); a sine
    current's is j^m·(g_theta·sin(m·phi), g_phi·cos(m·phi)). Values carry the factor
    exp(-k·|Im s|·radius), which is 1 in real directions.
    """
    rho, z = mesh.points.T[..., None]
    s = radial_cosine(u)
    bessel = scaled_bessel(k * s * rho, top_order + 2)  # [order, point, u]
    scale = np.pi * (1 + mesh.parity) * mesh.weights[:, None]
    scale = scale * np.exp(k * s.imag * (mesh.nodes[:, 0].max() - rho))
    up = np.exp(1j * k * u * z)

    n = mesh.count
    spectra = np.empty((2 - mesh.parity, top_order + 1, 2, 2 * n, len(u)), complex)
    for part, parity in zip(spectra, (1, -1), strict=False):
        down = parity / up
        level = matmul(mesh.horizontal.T, bessel * (-0.5j * (up - down) * scale))
        below, above = np.concatenate([-level[1:2], level[:-2]]), level[1:]
        # Their difference is twice J', and their sum twice m·J/x.
        np.subtract(below[:, :n], above[:, :n], out=part[:, 0, :n])
        np.add(below[:, n:], above[:, n:], out=part[:, 0, n:])
        np.add(below[:, :n], above[:, :n], out=part[:, 1, :n])
        np.subtract(below[:, n:], above[:, n:], out=part[:, 1, n:])
        part[:, 0] *= u
        part[:, 0, :n] -= matmul(mesh.vertical.T, bessel[:-1] * (s * (up + down) * scale))
    return spectra.swapaxes(-1, -2)[..., mesh.unknowns]


def far_field_factor(k: float, orders: Array) -> Array:
    """Turns a spectrum g into r·E in volts."""
    return np.asarray(-1j * k * ETA / (4 * np.pi) * 1j ** (orders % 4))


def sampling_angles(mesh: Mesh, k: float) -> Array:
    """Enough angles in (0, pi/2) to fix a far field, which is band-limited in theta."""
    size = k * np.hypot(*mesh.nodes.T).max()
    count = int(np.ceil((size + 4 * size ** (1 / 3) + 5) / 2))
    return (np.arange(count) + 0.5) * np.pi / (2 * count)


def far_series(k: float, orders: Array, spectra: Array) -> Array:
    """Fourier series in theta of r·E, from g[parity, mode, (theta, phi), angle] at
    `sampling_angles`: [mode, (theta, phi), harmonic], harmonics from -L to L."""
    below = (spectra[0] - spectra[1:].sum(axis=0))[..., ::-1] * np.array([[1], [-1]])
    half = np.concatenate([spectra.sum(axis=0), below], axis=-1)
    across_pole = np.where(orders % 2, 1, -1)[:, None, None]
    circle = np.concatenate([half, across_pole * half[..., ::-1]], axis=-1)
    count = circle.shape[-1]
    harmonics = np.arange(1 - count // 2, count // 2)
    series = np.fft.fft(circle)[..., harmonics] * np.exp(-1j * np.pi * harmonics / count)
    return np.ascontiguousarray(series * far_field_factor(k, orders)[:, None, None] / count)


@dataclass(frozen=True, eq=False)
class FarFields:
    """A cosine current of order m radiates (F_theta·cos(m·phi), -F_phi·sin(m·phi)), and a sine
    current (F_theta·sin(m·phi), F_phi·cos(m·phi))."""

    series: Array  # F of each mode, from `far_series`
    modes: Array  # [current]
    orders: Array  # [current]
    cosines: int  # how many of the currents; they come first

    def toward(self, theta: Array, phi: Array) -> Array:
        angle = np.outer(phi, self.orders)
        angle[:, self.cosines :] -= np.pi / 2
        turning = np.stack([np.cos(angle), -np.sin(angle)], axis=1)
        return np.asarray(sum_series(self.series, theta)[self.modes].T * turning)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """Summed by order first. Axes: n body, c current, p polarisation, t theta, m order."""
        used = amplitudes.shape[1]
        by_current = self.in_theta(theta)[:used]
        of_order, count = self.of_order[:used], self.of_order.shape[1] // 2
        sums = by_current.T @ (amplitudes[..., None] * of_order)  # "cpt,ncm->nptm"
        sums = sums.reshape(len(amplitudes), 2, len(theta), -1).swapaxes(0, 1)
        fields = sums.reshape(2, -1, 2 * count) @ harmonics_at(count, phi)
        return np.asarray(fields).reshape(*sums.shape[:3], -1)

    def in_theta(self, theta: Array) -> Array:
        """F[current, polarisation and theta]."""
        return np.asarray(sum_series(self.series, theta)[self.modes].reshape(len(self.modes), -1))

    @cached_property
    def of_order(self) -> Array:
        """[current, order], with the sine currents' orders after the cosines'."""
        count = self.orders.max() + 1
        slots = self.orders + count * (np.arange(len(self.orders)) >= self.cosines)
        return np.asarray(np.eye(2 * count)[slots])


def harmonics_at(orders: int, phi: Array) -> Array:
    """How cosine and then sine currents of each order vary: [polarisation, order, phi]."""
    return _harmonics(orders, phi.tobytes())


@remembered(PASSING)
def _harmonics(orders: int, angles: bytes) -> Array:
    angle = np.outer(np.arange(orders), np.frombuffer(angles))
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([np.vstack([cos, sin]), np.vstack([-sin, cos])], complex)


def sum_series(series: Array, theta: Array) -> Array:
    """Evaluate centred Fourier series, held on the last axis, at the angles `theta`."""
    count = series.shape[-1]
    waves = _waves(count, theta.astype(float).tobytes())
    return np.asarray(series.reshape(-1, count) @ waves).reshape(*series.shape[:-1], len(theta))


@remembered(PASSING)  # a sweep asks for the same angles at every frequency
def _waves(count: int, angles: bytes) -> Array:
    return np.asarray(np.exp(1j * np.outer(np.arange(count) - count // 2, np.frombuffer(angles))))
