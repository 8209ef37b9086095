"""Plates, heights, obstacles and planes. Each test names where its expected value comes from."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core import power_shares
from core.solver.gaps import gaps_in
from tests.physics.random_scenes import random_scene
from tests.support import ETA, C, placed, refined_impedance, relative_error, row

FLAT = {"kind": "flat-dipole"}
SMALL = {"kind": "profile", "points_mm": [[0.8, 0.5], [8, 6], [8, 11], [0, 11]]}
THETA, PHI = np.radians([20, 55, 90, 125]), np.radians(np.arange(10, 360, 25))
each_random_scene = pytest.mark.parametrize("seed", range(9))


def over_the_sphere(scenario):
    """The share of the available power that the pattern holds."""
    u, weights = np.polynomial.legendre.leggauss(44)
    gain = core.pattern(scenario, theta=np.arccos(u), phi=(np.arange(88) + 0.5) * np.pi / 44).gain
    return weights @ gain[0].mean(axis=1) / 2


def unit_vectors(theta, phi):
    outward = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    around = np.array([-np.sin(phi), np.cos(phi), 0])
    return outward, np.cross(around, outward), around


@each_random_scene
def test_power_balance(seed):
    """Metal is lossless, so what the ports give up is what the pattern holds."""
    scenario = replace(random_scene(seed), fed=1 + seed % 2)
    assert over_the_sphere(scenario) == pytest.approx(power_shares(scenario).radiated[0], rel=0.005)


@each_random_scene
def test_reciprocity(seed):
    """Lorentz's theorem: a distant short dipole receives, through Z, the scene's own near field.

    Z is symmetric by construction, so this compares two routes that share only the solver's base.
    """
    scenario, where_mm = random_scene(seed), [40, 700, 300]
    probe = {"kind": "dipole", "length_mm": 2, "radius_mm": 0.05, "gap_mm": 0.2}
    both = replace(
        scenario,
        array={"kind": "custom", "positions_mm": [*scenario.array.positions_mm, where_mm]},
        elements={**dict(scenario.elements), scenario.count + 1: probe},
    )
    z = core.network(both).z[0]
    np.testing.assert_allclose(z, z.T, rtol=1e-5)
    alone = row(1, 50, element=probe, frequency_ghz=scenario.frequency_ghz)
    per_ampere = core.pattern(alone, phi=0).field.ravel()[0] * (core.network(alone).z.item() + 50)
    length = per_ampere * 2 * C / (1j * scenario.frequency * ETA)
    field = core.near_field(replace(scenario, termination="open"), np.array(where_mm) * 1e-3)[0]
    expected = -length * field * (z[0, 0] + 50)
    assert abs(z[-1, 0] - expected[2]) < 0.01 * np.linalg.norm(expected)


@pytest.mark.parametrize("seed", range(3))
def test_near_field_becomes_the_far_field(seed):
    scenario, distance = random_scene(seed), 50.0
    outward, *across = unit_vectors(0.9, 1.1)
    near = core.near_field(scenario, distance * outward)[0]
    spreading = np.exp(-2j * np.pi * scenario.frequency * distance / C) / distance
    far = core.pattern(scenario, theta=0.9, phi=1.1).field.ravel() @ across
    assert relative_error(near, far * spreading) < 0.01


def test_no_tangential_field_on_the_plane_and_none_defined_in_metal():
    scenario = row(2, 30, element=FLAT, plane={"kind": "wall", "distance_mm": 10})
    points_mm = [[5, -10, 3], [-20, -10, 9], [0, -10.1, 0], [15, 0.1, 5], [15, 0.3, 5], [0, 0, 0]]
    field = core.near_field(scenario, np.array(points_mm) * 1e-3)[0]
    assert np.abs(field[:2, ::2]).max() < 1e-5 * np.abs(field[:2, 1]).min()
    assert np.isnan(field[:, 0]).tolist() == [False, False, True, True, False, False]
    assert np.isnan(core.near_field(core.Scenario(), [0.025, 0, 0.01])).all()


@pytest.mark.parametrize(("element", "x_mm"), [(FLAT, 4), (SMALL, 0)], ids=["plate", "round"])
def test_field_meets_metal_at_right_angles(element, x_mm):
    """The boundary condition: just off a face, E is nearly normal to it."""
    scenario = placed([[0, 0], [12, 22, 4]], element=element, fed=2)
    y_mm = 0.3 if element is FLAT else 8.3
    field = core.near_field(scenario, np.array([x_mm, y_mm, 8]) * 1e-3)[0]
    assert np.linalg.norm(field[::2]) < 0.2 * abs(field[1])


@pytest.mark.parametrize("model", core.MODELS)
@pytest.mark.parametrize("element", [FLAT, SMALL], ids=["plate", "round"])
def test_wall_is_an_opposed_image(element, model):
    """Image theory: in front of it, the field is that of a mirrored array fed in antiphase."""
    places, turns = np.array([[14, 0], [-14, 6]]), [20, -50]
    sources = {
        "element": element,
        "fed": "all",
        "beam": {"steering": "none", "phases_deg": [0, 70]},
    }
    walled = placed(places, turns_deg=turns, plane={"kind": "wall", "distance_mm": 18}, **sources)
    sources["beam"] = {"steering": "none", "phases_deg": [0, 70, 180, 250]}
    imaged = placed(
        [*places, *(places * [1, -1] - [0, 36])], turns_deg=[20, -50, -20, 50], **sources
    )
    got, expected = (core.pattern(each, model, None, THETA, PHI).field for each in (walled, imaged))
    front = np.sin(PHI) > 0
    assert relative_error(got[:, :, front], expected[:, :, front]) < 1e-3
    assert not got[:, :, ~front].any()


@pytest.mark.parametrize("element", [FLAT, SMALL], ids=["plate", "round"])
def test_monopoles_beside_a_raised_element(element):
    """Image theory: a monopole has half its dipole's voltage, and a raised element an image."""
    grounded = placed(
        [[0, 0], [30, 5, 20]], element=element, plane={"kind": "ground", "distance_mm": 0}
    )
    z = core.network(placed([[0, 0], [30, 5, 20], [30, 5, -20]], element=element)).z[0]
    expected = [[z[0, 0] / 2, z[0, 1]], [z[1, 0], z[1, 1] + z[1, 2]]]
    assert relative_error(core.network(grounded).z[0], expected) < 0.005
    assert over_the_sphere(grounded) == pytest.approx(power_shares(grounded).radiated[0], rel=0.005)


@pytest.mark.parametrize("model", core.MODELS)
@pytest.mark.parametrize("illumination", ["neighbour", "as-printed"])
def test_a_hair_of_height_changes_nothing(model, illumination):
    """Continuity. Level bodies take the symmetric short cuts, and the others do not."""
    level, raised = (
        placed([[0, 0], [45, 0, z], [10, 40]], termination=50, illumination=illumination)
        for z in (0, 1e-4)
    )
    got, expected = (core.pattern(each, model, None, THETA, PHI).field for each in (raised, level))
    assert relative_error(got, expected) < 0.005


@pytest.mark.parametrize("model", ["sc", "sc-double", "sc-multiple"])
def test_models_meet_full_wave_far_apart(model):
    """The paper's own limit: far from the source, a neighbour is lit by a plane wave."""
    scenario = placed(
        [[0, 0], [300, 150, 200]],
        element={"kind": "disc-monopole"},
        turns_deg=[25, 100],
        obstacles=[{"kind": "sheet", "position_mm": [-200, 400, -150], "turn_deg": 40}],
    )
    exact, alone, got = (
        core.pattern(scenario, name, None, THETA, PHI).field
        for name in ("full-wave", "isolated", model)
    )
    assert relative_error(got - alone, exact - alone) < 0.15


@pytest.mark.parametrize(
    "scene",
    [
        {"element": FLAT, "array": {"spacing_mm": 18}},
        {"element": FLAT, "array": {"spacing_mm": 2}, "turns_deg": [90, 90]},
        {"element": FLAT, "array": {"count": 1}, "plane": {"kind": "wall", "distance_mm": 1}},
        {"element": SMALL, "array": {"count": 1}, "plane": {"kind": "ground", "distance_mm": 12}},
        {
            "element": SMALL,
            "elements": {"2": FLAT},
            "array": {"spacing_mm": 10},
            "turns_deg": [0, 90],
        },
    ],
    ids=["edge to edge", "face to face", "at a wall", "over a ground", "plate by a cylinder"],
)
def test_the_narrowest_gaps_converge(scene):
    scenario = core.Scenario(**scene)
    assert gaps_in(scenario.scene).hulls.min() == pytest.approx(0.002, abs=1e-6)
    fine = replace(ports := core.network(scenario), z=refined_impedance(scenario, 1.4)[None])
    assert np.abs(ports.s - fine.s).max() < 0.015


def test_strip_dipole_is_a_rod_of_a_quarter_its_width():
    """The classical equivalent radius, against the solver for bodies of revolution."""
    arms = [[[-0.4, z], [0.4, z], [0.4, 47.5 * z], [-0.4, 47.5 * z]] for z in (0.5, -0.5)]
    strip = {"kind": "plate", "outlines_mm": arms, "feed_width_mm": 0.8}
    rod = {"kind": "dipole", "radius_mm": 0.2, "gap_mm": 1}
    got, expected = (core.network(row(2, 30, element=each), 3e9).s for each in (strip, rod))
    assert np.abs(got - expected).max() < 0.03


def test_pulse_and_ranging_in_the_other_polarisation():
    """Parseval’s theorem for E_phi, which upright wires neither send nor hear."""
    scenario = row(2, 150, element={"kind": "dipole", "length_mm": 20}, pulse={"kind": "hrp"})
    tilted = replace(scenario, elements={1: {"kind": "disc-monopole"}})
    pulse = core.radiated_pulse(tilted, theta=1, phi=0.8, polarisation="phi")[0, 0]
    e_phi = core.pattern(tilted, "full-wave", pulse.window.frequencies, 1, 0.8).field[:, 0, 0, 1]
    expected = (
        2 * (np.abs(e_phi * core.excitation(tilted).spectrum) ** 2).sum() / pulse.window.length
    )
    assert (pulse.volts**2).sum() * np.diff(pulse.times[:2]).item() == pytest.approx(
        expected, rel=1e-6
    )
    assert expected > 0.001 * core.radiated_pulse(tilted, theta=1, phi=0.8).energy.item()
    assert np.isnan(core.ranging(scenario, phi=[0.3, 1], polarisation="phi").bias_mm).all()


def test_wall_delays_the_pulse_by_its_distance():
    """Geometry: straight out from a near wall, pulse and echo merge half a detour late."""
    thin = {"kind": "dipole", "length_mm": 8}
    scenario = row(2, 200, element=thin, plane={"kind": "wall", "distance_mm": 11.5})
    result = core.ranging(scenario, phi=[np.pi / 2, -np.pi / 2])
    np.testing.assert_allclose(result.bias_mm[:, 0], 11.5, atol=0.5)
    assert np.isnan(result.bias_mm[:, 1]).all()
