"""Expected values: conservation of energy, reciprocity, symmetry, and the paper's stated band."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import core
from core.solver.full_order import scatter_plane_wave
from tests.support import ETA, C, placed, refined_impedance, relative_error, row

SCATTERED = [[0, 0], [36, 7], [-12, 41], [70, -55]]
SHAPES = {
    "bicone": {"kind": "bicone"},
    "dipole": {"kind": "dipole"},
    "cylinder": {"kind": "profile", "points_mm": [[1, 0.5], [10, 0.5], [10, 14], [0, 14]]},
    "cup": {"kind": "profile", "points_mm": [[0.6, 0.4], [15, 12], [14, 12.5], [0, 3]]},
}


def radiated_fraction(scenario):
    u, weights = np.polynomial.legendre.leggauss(60)
    sphere = core.pattern(scenario, theta=np.arccos(u), phi=np.arange(120) * np.pi / 60)
    return weights @ sphere.gain[0].mean(axis=1) / 2


def accepted_fraction(scenario):
    return 1 - (np.abs(core.network(scenario).s[0, :, scenario.fed - 1]) ** 2).sum()


@pytest.mark.parametrize("ghz", [0.5, 3, 7, 12, 18])
@pytest.mark.parametrize("spacing_mm", [33, 35, 50])
def test_pair_radiates_the_power_it_accepts(spacing_mm, ghz):
    pair = row(2, spacing_mm, termination=50, frequency_ghz=ghz)
    assert radiated_fraction(pair) == pytest.approx(accepted_fraction(pair), rel=0.01)


@pytest.mark.parametrize("shape", SHAPES)
def test_irregular_array_radiates_the_power_it_accepts(shape):
    array = placed(SCATTERED, element=SHAPES[shape], termination=50, fed=2, frequency_ghz=9)
    assert radiated_fraction(array) == pytest.approx(accepted_fraction(array), rel=0.01)


def test_large_grid_in_single_precision_conserves_power():
    grid = {"kind": "grid", "rows": 6, "columns": 6}
    array = core.Scenario(array=grid, termination=50, fed=15, frequency_ghz=7)
    assert radiated_fraction(array) == pytest.approx(accepted_fraction(array), rel=0.01)


@pytest.mark.parametrize(
    "array",
    [{"kind": "grid", "rows": 4, "columns": 5, "spacing_mm": 36}, {"count": 40, "spacing_mm": 36}],
)
def test_half_turn_symmetry_changes_nothing(array):
    """Moving one element by a micrometre sends the solver down its general path."""
    regular = core.Scenario(array=array, termination=50, fed=7)
    nudged = regular.positions * 1e3
    nudged[0, 0] += 1e-3
    general = placed(nudged, termination=50, fed=7)
    assert relative_error(core.network(regular).z, core.network(general).z) < 1e-4
    assert (
        relative_error(core.pattern(regular, theta=1).field, core.pattern(general, theta=1).field)
        < 1e-4
    )


def test_impedance_matrix_is_reciprocal():
    z = core.network(placed(SCATTERED), [2e9, 11e9]).z
    np.testing.assert_allclose(z, z.swapaxes(1, 2), atol=1e-8)


def test_reception_by_reciprocity_equals_a_distant_transmitter():
    """A fourth element 10 m away transmits; the port voltage comes from the Z matrix alone."""
    trio, far = SCATTERED[:3], 10.0 * np.array([np.cos(1.0), np.sin(1.0)])
    direct = core.network(placed([*trio, far * 1e3]), 3e9).s[0, 1, 3] / 2
    k = 2 * np.pi * 3e9 / C
    incident = core.pattern(row(1, 50), frequencies=3e9, phi=0).field.ravel()[0]
    sent = core.pattern(placed(trio, fed=2, termination=50), frequencies=3e9, phi=1.0)
    by_reciprocity = core.received_voltage(sent).ravel()[0] * incident * np.exp(-10j * k) / 10
    assert by_reciprocity == pytest.approx(direct, rel=0.01)


def test_scattering_obeys_the_optical_theorem_off_the_horizon():
    u, weights = np.polynomial.legendre.leggauss(40)
    source, k = 1.0, 2 * np.pi * 8e9 / C
    theta, phi = np.r_[np.arccos(u), np.pi - source], np.arange(40) * np.pi / 20
    field = scatter_plane_wave(core.Scenario().element.shape, 8e9, (source, np.pi), theta, phi)
    # Looking forward, the theta unit vector is the source's, and the phi one is reversed.
    for polarisation, sign in enumerate((1, -1)):
        intensity = (np.abs(field[polarisation, :-1]) ** 2).sum(axis=-1)
        forward = sign * field[polarisation, -1, 0, polarisation]
        scattered = 2 * np.pi * weights @ intensity.mean(axis=1)
        assert scattered == pytest.approx(-4 * np.pi / k * forward.imag, rel=0.002)


def test_turning_the_array_turns_its_pattern():
    """The row along x takes the solver's symmetric short cut; the turned one does not."""
    x, turn, phi = np.array([-45.0, 0, 38]), 0.8, np.linspace(0, 6, 25)
    along_x = core.pattern(placed(np.outer(x, [1, 0]), fed=2), theta=[0.6, 2], phi=phi)
    turned = placed(np.outer(x, [np.cos(turn), np.sin(turn)]), fed=2)
    got = core.pattern(turned, theta=[0.6, 2], phi=phi + turn)
    assert relative_error(got.field, along_x.field) < 1e-5


@pytest.mark.parametrize(
    ("shape", "gap_mm", "ghz"),
    [("bicone", 2, 7), ("bicone", 16, 18), ("dipole", 2, 3), ("cylinder", 8, 10), ("cup", 4, 5)],
)
def test_refinement_converges(shape, gap_mm, ghz):
    element = core.Scenario(element=SHAPES[shape]).element
    positions = (element.across_mm + gap_mm) * np.array([[0, 0], [1, 0], [0.5, 0.87]])
    impedance = partial(refined_impedance, placed(positions, element=element, frequency_ghz=ghz))
    coarse, shipped, fine = impedance(0.6), impedance(1), impedance(1.7)
    assert relative_error(shipped, fine) < min(0.01, relative_error(coarse, fine))


def test_default_bicone_is_matched_over_the_papers_band():
    s11 = core.isolated_network(core.Scenario(), np.arange(2.75, 16.01, 0.125) * 1e9).s
    assert 20 * np.log10(np.abs(s11).max()) <= -10


def test_interior_resonances_do_not_show_in_a_fine_sweep():
    s11 = core.isolated_network(core.Scenario(), np.arange(7, 14, 0.025) * 1e9).s.ravel()
    assert np.abs(np.diff(s11, 2)).max() < 0.002


def test_short_circuit_is_the_limit_of_a_small_load():
    shorted = row(2, 50, termination="short")
    nearly = replace(shorted, termination=[1e-6, 1e-6])
    assert relative_error(core.pattern(shorted).field, core.pattern(nearly).field) < 1e-6


def test_gain_follows_its_definition():
    sent = core.pattern(core.Scenario(), theta=0.9, phi=2)
    assert sent.gain.item() == pytest.approx(
        2 * np.pi * np.sum(np.abs(sent.field) ** 2) * 400 / ETA
    )
