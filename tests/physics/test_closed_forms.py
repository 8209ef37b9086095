"""Expected values: the Mie series, Friis's formula, scipy's special functions and quadrature."""

import numpy as np
import pytest
from scipy import integrate, special

import core
from core.shapes.revolved.bessel import scaled_bessel, scaled_hankel
from core.shapes.revolved.shape import Revolved
from core.shapes.revolved.static import ring_integrals
from core.solver.full_order import scatter_plane_wave
from tests.support import ETA, C, relative_error, row


def unit_vectors(theta, phi):
    theta, phi = np.broadcast_arrays(theta, phi)
    st, ct, sp, cp = np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)
    parts = ([st * cp, st * sp, ct], [ct * cp, ct * sp, -st], [-sp, cp, 0 * sp])
    return [np.stack(part, axis=-1) for part in parts]


def mie(k, radius, travel, polarisation, direction):
    """Scattered r·E of a conducting sphere (Bohren and Huffman, conjugated for exp(+jwt))."""
    x, n = k * radius, np.arange(1, 25)
    j, dj = special.spherical_jn(n, x), special.spherical_jn(n, x, True)
    h, dh = j - 1j * special.spherical_yn(n, x), dj - 1j * special.spherical_yn(n, x, True)
    a, b = (j + x * dj) / (h + x * dh), j / h
    mu, s1, s2 = direction @ travel, 0, 0
    for order in n:
        legendre = np.polynomial.Legendre.basis(order)
        pi = legendre.deriv()(mu)
        tau = mu * pi - (1 - mu**2) * legendre.deriv(2)(mu)
        weight = (2 * order + 1) / (order * (order + 1))
        s1 = s1 + weight * (a[order - 1] * pi + b[order - 1] * tau)
        s2 = s2 + weight * (a[order - 1] * tau + b[order - 1] * pi)
    normal = np.cross(travel, direction)
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    across = (s1 * (normal @ polarisation))[..., None] * normal
    along = (s2 * (np.cross(normal, travel) @ polarisation))[..., None] * np.cross(
        normal, direction
    )
    return (across + along) / (1j * k)


@pytest.mark.parametrize("from_theta_deg", [90, 50])
@pytest.mark.parametrize("ghz", [2, 6, 12])
def test_sphere_follows_the_mie_series_in_both_polarisations(ghz, from_theta_deg):
    radius, latitude = 0.015, np.linspace(0, np.pi / 2, 46)[1:]
    outline = tuple(
        zip((radius * np.cos(latitude)).round(12), radius * np.sin(latitude), strict=True)
    )
    theta, phi = np.radians(np.arange(7, 180, 15)), np.radians(np.arange(5, 360, 20))
    source = np.radians(from_theta_deg)
    got = scatter_plane_wave(Revolved(outline), ghz * 1e9, (source, np.pi), theta, phi, load=0)

    toward_source, *polarisations = unit_vectors(source, np.pi)
    direction, *components = unit_vectors(theta[:, None], phi)
    for field, polarisation in zip(got, polarisations, strict=True):
        vector = mie(2e9 * np.pi * ghz / C, radius, -toward_source, polarisation, direction)
        expected = np.stack([(vector * each).sum(axis=-1) for each in components], axis=-1)
        assert relative_error(field, expected) < 0.005


@pytest.mark.parametrize(("ghz", "spacing_mm"), [(3, 3000), (10, 10_000), (18, 10_000)])
def test_distant_pair_follows_friis(ghz, spacing_mm):
    gain = core.pattern(row(1, 50), frequencies=ghz * 1e9, phi=0).gain.item()
    expected = gain * C / (ghz * 1e9) / (4 * np.pi * spacing_mm * 1e-3)
    got = core.network(row(2, spacing_mm), ghz * 1e9).s[0, 0, 1]
    assert abs(got) == pytest.approx(expected, rel=0.005)


def test_received_power_follows_the_effective_area():
    sent = core.pattern(row(2, 50, termination=50), theta=1.1, phi=0.7)
    power = (np.abs(core.received_voltage(sent)) ** 2).sum() / (2 * 50)
    area = sent.gain.item() * (C / 7e9) ** 2 / (4 * np.pi)
    assert power == pytest.approx(area / (2 * ETA))


def test_short_dipole_has_the_textbook_directivity():
    short = row(1, 50, element={"kind": "dipole", "length_mm": 10, "gap_mm": 0.5})
    gain = core.pattern(short, frequencies=1e9, phi=0).gain.item()
    accepted = 1 - abs(core.network(short, 1e9).s.item()) ** 2
    assert gain / accepted == pytest.approx(1.5, rel=0.002)


def test_recurrences_match_scipy():
    x = np.array([1e-3, 0.5, 2.4048, 9 - 2j, 24 - 0.1j, -60j, 3 - 300j])
    m = np.arange(30)[:, None]
    np.testing.assert_allclose(scaled_bessel(x, 30), special.jve(m, x), rtol=1e-6)
    np.testing.assert_allclose(scaled_hankel(x, 30), special.hankel2e(m, x), rtol=1e-9)


@pytest.mark.parametrize("separation", [0.01, 0.3, 0.9, 8.0])
def test_ring_integrals_match_quadrature(separation):
    got = ring_integrals(np.array([1.0]), np.array([1.0]), np.array([separation**2]), 16)
    for term, power in enumerate((-0.5, 0.5)):
        for m in (0, 1, 7, 15):
            expected, _ = integrate.quad(
                lambda a, p=power: 2 * (separation**2 + 4 * np.sin(a / 2) ** 2) ** p,
                0,
                np.pi,
                weight="cos",
                wvar=m,
                epsabs=1e-11,
                limit=200,
            )
            assert got[term, m, 0] == pytest.approx(expected, abs=1e-8)
