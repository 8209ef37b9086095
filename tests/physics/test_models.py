"""Expected values: slow, literal versions of the paper's equations, and the errors that a
separately written body-of-revolution solver gives for the same models."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import core
from core.array.patterns import patterns
from core.solver.full_order import scatter_plane_wave
from tests.support import C, placed, relative_error, row

FREQUENCY = 5e9
K = 2 * np.pi * FREQUENCY / C
POSITIONS = np.array([[0, 0], [60, 5], [125, 0], [-20, 70]])
DIRECTIONS = [(np.pi / 2, 0.3), (0.6, 2.0), (2.1, 4.4)]
ALONE = row(1, 50)
Z_ISO = core.network(ALONE, FREQUENCY).z.item()


@cache
def e_iso(theta):
    """Per ampere."""
    return core.pattern(ALONE, "full-wave", FREQUENCY, theta, 0).field.ravel()[0] * (Z_ISO + 50)


@cache
def es_over_ei(theta, psi):
    """With psi None, the mean over azimuth."""
    phi = np.arange(36) * np.pi / 18 if psi is None else np.array([psi])
    field = scatter_plane_wave(
        ALONE.element.shape, FREQUENCY, (np.pi / 2, np.pi), np.array([theta]), phi
    )
    return field[0, 0, :, 0].mean()


class Literal:
    def __init__(self, scenario, theta, phi):
        self.scenario, self.theta, self.phi = scenario, theta, phi
        self.places = scenario.positions @ [1, 1j]
        self.all = range(scenario.count)

    def delta(self, n):
        toward = np.sin(self.theta) * np.exp(-1j * self.phi)
        return np.exp(1j * K * (self.places[n] * toward).real)

    def sc(self, n, m, toward=None, averaged=False):
        """Equation 8: n lit by m, seen by the observer or from the element `toward`."""
        path = self.places[n] - self.places[m]
        theta, phi = self.theta, self.phi
        if toward is not None:
            theta, phi = np.pi / 2, np.angle(self.places[toward] - self.places[n])
        ratio = es_over_ei(theta, None if averaged else phi - np.angle(path))
        return np.exp(-1j * K * abs(path)) / abs(path) * ratio

    def scattered(self, model, m):
        others = [n for n in self.all if n != m]
        if model in ("isolated", "point-source"):
            return 0
        if model == "sc-nearest":  # read off POSITIONS
            others = {0: [1, 3], 1: [0, 2], 2: [1], 3: [0, 1]}[m]
        if model == "sc-multiple":
            return self.bounces(m)
        total = sum(self.sc(n, m, averaged=model == "sc-averaged") * self.delta(n) for n in others)
        if model == "sc-double":
            pairs = [(n, p) for n in others for p in others if p != n]
            total += sum(self.sc(n, p) * self.sc(p, m, n) * self.delta(n) for n, p in pairs)
        return total

    def bounces(self, m):
        """The series itself, one order after another."""
        waves, total = {(n, m): 1 for n in self.all if n != m}, 0
        for _ in range(25):
            total += sum(size * self.sc(n, p) * self.delta(n) for (n, p), size in waves.items())
            waves = {
                (q, n): sum(size * self.sc(n, p, q) for (at, p), size in waves.items() if at == n)
                for q in self.all
                for n in self.all
                if q != n
            }
        return total

    def currents(self, model):
        fed = np.eye(self.scenario.count)[self.scenario.fed - 1]
        if model == "isolated" or self.scenario.termination == "open":
            return fed / (Z_ISO + 50)
        loads = np.diag(np.where(fed, 50, self.scenario.termination))
        return np.linalg.inv(core.network(self.scenario, FREQUENCY).z[0] + loads) @ fed

    def field(self, model):
        lit = e_iso(self.theta if self.scenario.illumination == "as-printed" else np.pi / 2)
        return sum(
            current * (e_iso(self.theta) * self.delta(m) + lit * self.scattered(model, m))
            for m, current in enumerate(self.currents(model))
        )


@pytest.mark.parametrize("illumination", ["neighbour", "as-printed"])
@pytest.mark.parametrize("termination", ["open", [30, -20]])
@pytest.mark.parametrize("model", [name for name in core.MODELS if name != "full-wave"])
def test_model_equals_its_literal_equation(model, termination, illumination):
    scenario = placed(POSITIONS, termination=termination, illumination=illumination)
    for theta, phi in DIRECTIONS:
        e_theta, e_phi = core.pattern(scenario, model, FREQUENCY, theta, phi).field.ravel()
        assert e_theta == pytest.approx(Literal(scenario, theta, phi).field(model), rel=1e-4)
        assert e_phi == 0


def test_nearest_drops_a_close_scatterer_in_shadow():
    """Element 3 is within the nearest ring of 1, but the path to it grazes element 2."""
    shadowed = placed([[0, 0], [100, 0], [140, 14]])
    got = core.pattern(shadowed, "sc-nearest").field
    assert relative_error(got, core.pattern(placed([[0, 0], [100, 0]]), "sc").field) < 1e-12


def test_full_wave_follows_equations_3_and_4():
    pair = row(2, 50, termination=50)
    (z11, z12), (_, z22) = core.network(pair).z[0]
    i1 = 1 / (50 + z11 - z12**2 / (z22 + 50))
    i2 = -z12 * i1 / (z22 + 50)
    first, second = (
        core.pattern(row(2, 50, fed=fed), theta=1).field * (own + 50)
        for fed, own in ((1, z11), (2, z22))
    )
    assert relative_error(core.pattern(pair, theta=1).field, i1 * first + i2 * second) < 1e-6
    assert relative_error(core.field_parts(pair, theta=1)["coupled"].field, i2 * second) < 1e-6


@pytest.mark.parametrize("model", core.MODELS)
def test_parts_add_up_and_open_ports_couple_nothing(model):
    loaded = placed(POSITIONS, termination="short")
    total = sum(part.field for part in core.field_parts(loaded, model, theta=1).values())
    assert relative_error(total, core.pattern(loaded, model, theta=1).field) < 1e-9
    assert not core.field_parts(replace(loaded, termination="open"), model)["coupled"].field.any()


@pytest.mark.parametrize(
    ("termination", "model", "percent"),  # at 50, 100 and 200 mm; each at 3, 5, 7 and 10 GHz
    [
        ("open", "isolated", [[20, 25, 28, 18], [11, 12, 10, 10], [5, 6, 4, 5]]),
        ("open", "sc", [[10, 7, 17, 15], [2.3, 1.5, 3.2, 4.0], [0.6, 0.4, 0.7, 1.0]]),
        ("open", "sc-averaged", [[11, 14, 21, 15], [3.5, 6, 6, 7.5], [1.5, 2.9, 2.4, 3.6]]),
        (50, "point-source", [[22, 26, 29, 19], [11, 12, 10, 10], [5.5, 6, 4, 5]]),
        (50, "sc", [[10, 10, 17, 15], [2.3, 2.0, 3.2, 4.0], [0.6, 0.5, 0.7, 1.0]]),
    ],
)
def test_errors_match_an_independent_solver(termination, model, percent):
    band = np.array([3, 5, 7, 10]) * 1e9
    for spacing, expected in zip((50, 100, 200), percent, strict=True):
        pair = row(2, spacing, termination=termination)
        error = core.pattern_error(
            core.pattern(pair, model, band), core.pattern(pair, "full-wave", band)
        )
        assert 100 * error == pytest.approx(expected, rel=0.1)


def test_estimated_coupling_approaches_full_wave_as_one_over_distance():
    def error(spacing):
        pair = row(2, spacing, element={"kind": "dipole"}, termination="short", frequency_ghz=3)
        exact, alone = (core.pattern(pair, model).field for model in ("point-source", "isolated"))
        estimate = patterns(pair, ["point-source"], estimate_coupling=True)["point-source"].field
        return relative_error(estimate - alone, exact - alone)

    assert error(4000) < 0.01
    assert error(400) / error(4000) == pytest.approx(10, rel=0.1)
