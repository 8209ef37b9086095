"""Aliases are of the array's own phase. Expected values: geometry, and the solved phase itself."""

import numpy as np
import pytest

import core
from core.reviews.aliases import Readings, aliases_of
from formats.writers.scenario import write_scenario
from tests.boards import shared
from tests.support import C, placed, row, table_of

CHANNEL_9_HZ = 7.9872e9


def test_a_phase_that_turns_back_has_an_alias_across_its_crest():
    """With an error of -k·d·sin α + sin 2α the phase is sin 2α, which is the same at 90° - α."""
    angle = np.radians(np.arange(-90, 91.0))
    error = np.sin(2 * angle) - 2 * np.sin(angle)
    cut = Readings(np.full(181, np.pi / 2), np.pi / 2 - angle, angle, error, np.array([1, 0, 0]), 2)
    found = np.degrees(aliases_of(cut, cut))
    for at, expected in ((20, 70), (60, 30), (-10, -80)):
        assert found[np.isfinite(found[:, 90 + at]), 90 + at] == pytest.approx([expected], abs=0.2)


@pytest.mark.parametrize("theta_deg", [90, 80])
def test_each_alias_has_the_phase_of_its_direction_and_none_is_missed(theta_deg):
    """At 18.2 mm ideal points have no alias at all on this channel."""
    pair, theta = row(2, 18.2, element={"kind": "flat-dipole"}), np.radians(theta_deg)
    result = core.ranging(pair, 9, phi=np.radians(np.arange(0, 181, 5)), theta=theta)
    fine = core.ranging(pair, 9, phi=np.radians(np.arange(0, 180.1, 0.1)), theta=theta)
    for direction, aliases in enumerate(result.aliases.T):
        apart = np.angle(np.exp(1j * (fine.pdoa - result.pdoa[direction])))
        crosses = (np.diff(np.sign(apart)) != 0) & (np.abs(apart[1:]) < 1)
        others = fine.angle[1:][crosses & (np.abs(fine.angle[1:] - result.angle[direction]) > 0.02)]
        assert np.sort(aliases[np.isfinite(aliases)]) == pytest.approx(np.sort(others), abs=0.01)
    assert np.isfinite(result.aliases).any()


@pytest.mark.slow
def test_two_patches_under_half_a_wavelength_apart_have_an_alias_in_their_table(run, tmp_path):
    (path := tmp_path / "a.json").write_text(write_scenario(shared("printed-patch", 17)))
    table = table_of(run("ranging", path, "--channel", 9)[1])[:181]
    by_angle = table.set_index(table.angle_from_broadside_deg.round())
    apart = (by_angle.pdoa_deg.sort_index().loc[-90:-50] - by_angle.pdoa_deg[75] + 180) % 360 - 180
    assert apart.min() < 0 < apart.max()
    assert (by_angle.alias_count[75] > 0, by_angle.alias_count[0]) == (True, 0)


def test_an_upright_pair_has_its_aliases_in_elevation():
    """Short dipoles hardly couple end to end, so sin α repeats every λ/d."""
    short = {"kind": "dipole", "length_mm": 10, "gap_mm": 0.5}
    pair = placed([[0, 0, 15], [0, 0, -15]], element=short)
    result = core.ranging(pair, 9, phi=[1], theta=np.radians(40))
    (alias,) = result.aliases[np.isfinite(result.aliases)]
    assert np.sin(result.angle[0]) - np.sin(alias) == pytest.approx(
        C / CHANNEL_9_HZ / 0.03, abs=0.01
    )
