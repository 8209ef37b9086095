"""What a current radiates: its cylindrical-wave spectrum, and the far field within it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..units import ETA, Array
from .bessel import scaled_bessel
from .mesh import Mesh


def radial_cosine(u: Array) -> Array:
    """s = sqrt(1 - u²) on the branch Im s <= 0, for u in the first quadrant or on [-1, 1]."""
    s = np.sqrt(1 - np.asarray(u, complex) ** 2)
    return np.asarray(np.where(s.imag > 0, -s, s))


def wave_spectra(mesh: Mesh, k: float, top_order: int, u: Array, parity: int = 1) -> Array:
    """g[order, (theta, phi), u, unknown] at u = cos(theta), which may be complex.

    A cosine current's radiation vector is j^m·(g_theta·cos(m·phi), -g_phi·sin(m·phi)); a sine
    current's is j^m·(g_theta·sin(m·phi), g_phi·cos(m·phi)). Values carry the factor
    exp(-k·|Im s|·radius), which is 1 in real directions.
    """
    rho, z = mesh.points.T
    u = np.asarray(u)[:, None]
    s = radial_cosine(u)
    bessel = scaled_bessel(k * s * rho, top_order + 2)
    below = np.concatenate([-bessel[1:2], bessel[:-2]])
    derivative, quotient = below - bessel[1:], below + bessel[1:]  # twice J' and m·J/x

    scale = 2 * np.pi * mesh.weights * np.exp(k * s.imag * (mesh.nodes[:, 0].max() - rho))
    up = np.exp(1j * k * u * z)
    down = parity / up
    horizontal = -0.5j * (up - down) * scale
    derivative *= horizontal
    quotient *= horizontal
    axial = bessel[:-1] * (s * (up + down) * scale)

    def tested(samples: Array, basis: Array) -> Array:
        return np.asarray(samples.reshape(-1, len(rho)) @ basis).reshape(top_order + 1, len(u), -1)

    n = mesh.count
    spectra = np.empty((top_order + 1, 2, len(u), 2 * n), complex)
    spectra[:, 0, :, :n] = u * tested(derivative, mesh.radial) - tested(axial, mesh.vertical)
    spectra[:, 0, :, n:] = u * tested(quotient, mesh.azimuthal)
    spectra[:, 1, :, :n] = tested(quotient, mesh.radial)
    spectra[:, 1, :, n:] = tested(derivative, mesh.azimuthal)
    return spectra


def far_field_factor(k: float, orders: Array) -> Array:
    """Turns a spectrum g into r·E in volts."""
    return np.asarray(-1j * k * ETA / (4 * np.pi) * 1j ** (orders % 4))


def sampling_angles(mesh: Mesh, k: float) -> Array:
    """Enough angles in (0, pi/2) to fix a far field, which is band-limited in theta."""
    size = k * np.hypot(*mesh.nodes.T).max()
    count = int(np.ceil((size + 4 * size ** (1 / 3) + 5) / 2))
    return (np.arange(count) + 0.5) * np.pi / (2 * count)


@dataclass(frozen=True, eq=False)
class FarFields:
    """Far fields of some currents, as Fourier series in theta."""

    orders: Array  # [current]
    series: Array  # [current, (theta, phi), harmonic], harmonics from -L to L

    @classmethod
    def from_samples(cls, k: float, orders: Array, spectra: Array) -> "FarFields":
        """From g[current, (theta, phi), angle] of parity +1, at `sampling_angles`."""
        half = np.concatenate([spectra, spectra[..., ::-1] * np.array([[1], [-1]])], axis=-1)
        across_pole = np.where(orders % 2, 1, -1)[:, None, None]
        circle = np.concatenate([half, across_pole * half[..., ::-1]], axis=-1)
        count = circle.shape[-1]
        harmonics = np.arange(1 - count // 2, count // 2)
        series = np.fft.fft(circle)[..., harmonics] * np.exp(-1j * np.pi * harmonics / count)
        series *= far_field_factor(k, orders)[:, None, None] / count
        return cls(orders, np.ascontiguousarray(series))

    def at(self, theta: Array) -> Array:
        """r·E[current, (theta, phi), theta], before the factor that depends on phi."""
        return sum_series(self.series, theta)


def sum_series(series: Array, theta: Array) -> Array:
    """Evaluate centred Fourier series, held on the last axis, at the angles `theta`."""
    count = series.shape[-1]
    # A sweep asks for the same few angles at every frequency.
    waves = (_waves if len(theta) < 200 else _waves.__wrapped__)(
        count, theta.astype(float).tobytes()
    )
    return np.asarray(series.reshape(-1, count) @ waves).reshape(*series.shape[:-1], len(theta))


@lru_cache(maxsize=32)
def _waves(count: int, angles: bytes) -> Array:
    return np.asarray(np.exp(1j * np.outer(np.arange(count) - count // 2, np.frombuffer(angles))))
