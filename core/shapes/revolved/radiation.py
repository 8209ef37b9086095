"""The cylindrical-wave spectrum of a current on a body of revolution, and its far field."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...memory import PASSING, remembered
from ...solver.algebra import matmul
from ...units import ETA, Array
from .bessel import scaled_bessel
from .mesh import Mesh


def radial_cosine(u: Array) -> Array:
    """Gives s = sqrt(1 - u²) on the branch Im s <= 0, for u in the first quadrant or on [-1, 1]."""
    s = np.sqrt(1 - np.asarray(u, complex) ** 2)
    return np.asarray(np.where(s.imag > 0, -s, s))


def wave_spectra(mesh: Mesh, k: float, top_order: int, u: Array) -> Array:
    """Gives the spectra g[parity, order, (theta, phi), u, unknown] of the basis functions.

    A spectrum is the radiation vector at u = cos(theta), which may be complex. The parities are the
    parts of the current with J_z even and odd in z. A mirrored mesh has only the first.

    A cosine current's radiation vector is j^m·(g_theta·cos(m·phi), -g_phi·sin(m·phi)), and a sine
    current's is j^m·(g_theta·sin(m·phi), g_phi·cos(m·phi)). Values carry the factor exp(-k·|Im
    s|·radius), which is 1 in real directions.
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
        of_horizontal = matmul(mesh.horizontal.T, bessel * (-0.5j * (up - down) * scale))
        below, above = np.concatenate([-of_horizontal[1:2], of_horizontal[:-2]]), of_horizontal[1:]
        # These hold J_{m-1} and J_{m+1}, whose difference is 2·J_m' and whose sum is 2m·J_m/x.
        np.subtract(below[:, :n], above[:, :n], out=part[:, 0, :n])
        np.add(below[:, n:], above[:, n:], out=part[:, 0, n:])
        np.add(below[:, :n], above[:, :n], out=part[:, 1, :n])
        np.subtract(below[:, n:], above[:, n:], out=part[:, 1, n:])
        part[:, 0] *= u
        part[:, 0, :n] -= matmul(mesh.vertical.T, bessel[:-1] * (s * (up + down) * scale))
    return spectra.swapaxes(-1, -2)[..., mesh.unknowns]


def far_field_factor(k: float, orders: Array) -> Array:
    """Gives the factor -jkη·j^m/(4π) for each order, which turns a spectrum g into r·E in volts."""
    return np.asarray(-1j * k * ETA / (4 * np.pi) * 1j ** (orders % 4))


def sampling_angles(mesh: Mesh, k: float) -> Array:
    """Gives enough angles in (0, pi/2) to determine a far field, which is band-limited in theta."""
    size = k * np.hypot(*mesh.nodes.T).max()
    count = int(np.ceil((size + 4 * size ** (1 / 3) + 5) / 2))
    return (np.arange(count) + 0.5) * np.pi / (2 * count)


def far_series(k: float, orders: Array, spectra: Array) -> Array:
    """Gives the Fourier series in theta of r·E, as [mode, (theta, phi), harmonic from -L to L].

    `spectra` are g[parity, mode, (theta, phi), angle] at the `sampling_angles`. Symmetry continues
    them round a whole circle through the poles.
    """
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
    """The far fields of a body's currents, as Fourier series F in theta.

    A cosine current of order m radiates (F_theta·cos(m·phi), -F_phi·sin(m·phi)), and a sine current
    (F_theta·sin(m·phi), F_phi·cos(m·phi)).
    """

    series: Array  # F of each mode, from `far_series`
    modes: Array  # [current]
    orders: Array  # [current]
    cosines: int  # how many of the currents; they come first

    def toward(self, theta: Array, phi: Array) -> Array:
        """Gives r·E[direction, polarisation, current], for paired values of theta and phi."""
        angle = np.outer(phi, self.orders)
        angle[:, self.cosines :] -= np.pi / 2
        azimuth_factors = np.stack([np.cos(angle), -np.sin(angle)], axis=1)
        return np.asarray(sum_series(self.series, theta)[self.modes].T * azimuth_factors)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """Gives r·E[polarisation, body, theta, phi] for amplitudes[body, current].

        The currents of each order are summed first. In the subscripts, n is the body, c the
        current, p the polarisation, t theta and m the order.
        """
        used = amplitudes.shape[1]
        by_current = self.in_theta(theta)[:used]
        of_order, count = self.of_order[:used], self.of_order.shape[1] // 2
        sums = by_current.T @ (amplitudes[..., None] * of_order)  # "cpt,ncm->nptm"
        sums = sums.reshape(len(amplitudes), 2, len(theta), -1).swapaxes(0, 1)
        fields = sums.reshape(2, -1, 2 * count) @ harmonics_at(count, phi)
        return np.asarray(fields).reshape(*sums.shape[:3], -1)

    def in_theta(self, theta: Array) -> Array:
        """Gives each current's F at these angles, as [current, polarisation and theta]."""
        return np.asarray(sum_series(self.series, theta)[self.modes].reshape(len(self.modes), -1))

    @cached_property
    def of_order(self) -> Array:
        """The indicator matrix [current, order], with the sines' orders after the cosines'."""
        count = self.orders.max() + 1
        columns = self.orders + count * (np.arange(len(self.orders)) >= self.cosines)
        return np.asarray(np.eye(2 * count)[columns])


def harmonics_at(orders: int, phi: Array) -> Array:
    """Gives the azimuth factors [polarisation, order, phi] of the cosine and then the sine
    currents."""
    return _harmonics(orders, phi.tobytes())


@remembered(PASSING)
def _harmonics(orders: int, angles: bytes) -> Array:
    angle = np.outer(np.arange(orders), np.frombuffer(angles))
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([np.vstack([cos, sin]), np.vstack([-sin, cos])], complex)


def sum_series(series: Array, theta: Array) -> Array:
    """Evaluates centred Fourier series, held on the last axis, at the angles `theta`."""
    count = series.shape[-1]
    waves = _waves(count, theta.astype(float).tobytes())
    return np.asarray(series.reshape(-1, count) @ waves).reshape(*series.shape[:-1], len(theta))


@remembered(PASSING)  # a sweep asks for the same angles at every frequency
def _waves(count: int, angles: bytes) -> Array:
    return np.asarray(np.exp(1j * np.outer(np.arange(count) - count // 2, np.frombuffer(angles))))
