"""Scattering coefficients, cross-sections and terms: sections 4 and 5 of the paper."""

from typing import Any

import numpy as np

from ..scenario.arrays import Linear, distances
from ..scenario.scenario import Scenario, frequencies_for
from ..solver.store import element_at
from ..units import MM, Array, wavenumber
from .isolated import HORIZON, isolated_element
from .models import FULL_WAVE
from .patterns import AZIMUTH, check_angles, patterns
from .sweep import ArraySweep

_NULL_LEVEL = 0.03  # of the isolated pattern's peak: below it, dividing by the pattern says nothing


def equation_7_pair(scenario: Scenario) -> Scenario:
    """The fed element and an open neighbour, as far apart as its nearest one stands."""
    spacing = max(Linear().spacing_mm, 2 * scenario.element.width_mm)
    if scenario.count > 1:
        spacing = (
            distances(scenario.positions)[scenario.lead_port - 1, scenario.neighbours[0] - 1] / MM
        )
    pair = Linear(2, round(spacing, 9))
    return Scenario(
        scenario.element,
        pair,
        frequency_ghz=scenario.frequency_ghz,
        illumination=scenario.illumination,
    )


def scattering_coefficient(
    scenario: Scenario,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = None,
) -> Array:
    """Equation 7 solved for SC[frequency, theta, phi], for the fed element and its nearest
    neighbour. With `phi` None, its mean over azimuth. NaN where the isolated field vanishes.

    `full-wave` gives the exact SC; `sc` with as-printed illumination gives equation 8.
    """
    pair, band = equation_7_pair(scenario), frequencies_for(scenario, frequencies)
    half_spacing = pair.positions[0, 0]
    element = isolated_element(pair.element.outline, band)
    azimuths = phi
    if phi is None:  # SC is even in phi, and has no harmonics past kd plus the element's own
        count = int(wavenumber(band.max()) * half_spacing) + len(element.orders) + 4
        azimuths = (np.arange(count) + 0.5) * np.pi / count
    found = patterns(pair, [model, "isolated"], band, theta, azimuths)
    total, alone = found[model], found["isolated"]
    path = np.multiply.outer(np.outer(element.k, np.sin(total.theta)), np.cos(total.phi))
    strongest = np.abs(element.pattern(np.radians(np.arange(91.0)))).max(axis=1)
    visible = np.abs(element.pattern(total.theta)) > _NULL_LEVEL * strongest[:, None]
    ratio = total.field[..., 0] / np.where(visible[..., None], alone.field[..., 0], 1)
    sc = np.where(visible[..., None], (ratio - 1) * np.exp(2j * half_spacing * path), np.nan)
    return np.asarray(sc.mean(axis=2, keepdims=True) if phi is None else sc)


def cross_section(scenario: Scenario, theta: Any = np.pi / 2, phi: Any = AZIMUTH) -> Array:
    """The open element's bistatic cross-section in m²: [theta, phi, (E_theta, E_phi)].

    A vertically polarised wave travels along +x, so phi = 0 is forward and pi is back.
    """
    scattering = element_at(scenario.element.outline, scenario.frequency).scattering
    by_order = scattering.at(check_angles("theta", theta))
    angle = np.outer(scattering.orders, check_angles("phi", phi))
    field = np.einsum("mst,smp->tps", by_order, np.array([np.cos(angle), -np.sin(angle)]))
    return np.asarray(4 * np.pi * np.abs(field) ** 2)


def scattering_terms(scenario: Scenario) -> dict[tuple[int, ...], float]:
    """Each term of equation 18 against the direct wave, as an RMS over azimuth.

    A key is the path by element number: (1, 2) is SC_21, and (1, 2, 3) is SC_32·SC_21.
    """
    sweep = ArraySweep(scenario, np.array([scenario.frequency]))
    m, element = scenario.lead_port - 1, sweep.isolated
    by_order = element.scattering(HORIZON)[0, :, 0]
    rms = np.sqrt(np.abs(by_order) ** 2 @ np.where(element.orders, 0.5, 1))
    spreading = np.abs(sweep.propagation()[0])
    turn = sweep.bearings - sweep.bearings[:, m]  # at p, from m's wave toward n: [n, p]
    relayed = np.abs(np.cos(turn[..., None] * element.orders) @ by_order)
    double = rms * spreading * relayed * spreading[:, m]
    others = [n for n in range(scenario.count) if n != m]
    terms: dict[tuple[int, ...], float] = {
        (m + 1, n + 1): float(rms * spreading[n, m]) for n in others
    }
    return terms | {
        (m + 1, p + 1, n + 1): float(double[n, p]) for p in others for n in others if n != p
    }
