"""The figures behind a verdict. Expected values: geometry and image theory, as each says."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.array.field_of_view import FieldOfView
from core.reviews.findings import Findings, findings_of
from core.reviews.requirement import Conditions, Requirement, Tolerance, Worst
from core.reviews.spacing import SpacingMap
from core.reviews.tolerance import variants
from core.reviews.verdict import Verdict
from tests.support import C, row

CHANNEL_9_HZ = 7.9872e9


@pytest.mark.parametrize("spacing_mm", [36, 50, 120])
def test_without_interaction_phase_is_unambiguous_as_far_as_geometry_says(spacing_mm):
    """k·d·sin α reaches π at α = arcsin(λ / 2d), whichever directions were asked for."""
    expected = np.arcsin(C / CHANNEL_9_HZ / (2e-3 * spacing_mm))
    result = core.ranging(row(2, spacing_mm), 9, phi=[0.3], model="isolated")
    assert result.unambiguous_angle == pytest.approx(expected, abs=1e-3)


def test_unambiguous_angle_is_where_the_solved_phase_passes_half_a_turn():
    """The curve crosses 180° at 63°, where ideal points would cross at 87°."""
    pair = row(2, 18.8, element={"kind": "flat-dipole"})
    result = core.ranging(pair, 9, phi=np.radians(np.arange(90, 5, -0.25)))
    crossing = np.interp(np.pi, result.unwrapped_pdoa[:280], result.angle[:280])
    assert result.unambiguous_angle == pytest.approx(crossing, abs=2e-3)
    assert round(np.degrees(result.unambiguous_angle)) == 63


def test_least_gain_and_ripple_keep_to_the_field_of_view():
    """Image theory: a quarter wave before a wall, a thin dipole goes as sin(π/2 · cos α)."""
    wall = {"kind": "wall", "distance_mm": C / 3e9 / 4 * 1e3}
    dipole = row(1, 50, element={"kind": "dipole"}, plane=wall, frequency_ghz=3)
    ahead = core.pattern(dipole, phi=np.pi / 2).gain_dbi.item()
    for half_deg in (30, 60):
        found = findings_of(dipole, Conditions((2.9999e9, 3e9), view=FieldOfView(half_deg))).worst
        fall_db = -20 * np.log10(np.sin(np.pi / 2 * np.cos(np.radians(half_deg))))
        assert found["ripple_db"].value == pytest.approx(fall_db, abs=0.02)
        assert found["gain_dbi"].value == pytest.approx(ahead - fall_db, abs=0.02)


def chart_of(**worst):
    """A map of one frequency, with these values at 10, 20, 30… mm, and a sound match and gain."""
    count = len(next(iter(worst.values())))
    sound = {"ripple_db": [1] * count, "reflection_db": [-15] * count, "gain_dbi": [2] * count}
    values = {name: np.array(each, float)[:, None] for name, each in (sound | worst).items()}
    return SpacingMap(10.0 * np.arange(1, count + 1), np.array([7e9]), values, {}, Conditions())


def test_best_place_has_the_most_margin_on_its_tightest_limit():
    chart = chart_of(coupling_db=[-15, -18, -30], ripple_db=[2, 5, 8.5])
    limits = {"coupling_db": -14, "ripple_db": 9}
    assert (chart.smallest_mm(limits), chart.best_row(limits)) == (10, 1)
    assert chart.best_row({"coupling_db": -19, "ripple_db": 4}) == 1  # none passes


def test_best_place_is_not_one_whose_poor_match_flatters_its_coupling():
    chart = chart_of(coupling_db=[-30, -16], reflection_db=[-0.7, -12])
    assert chart.meets({"coupling_db": -14}).all()
    assert chart.best_row({"coupling_db": -14}) == 1


def test_depth_of_a_null_does_not_choose_the_nearest_miss():
    chart = chart_of(coupling_db=[-10, -20, -20], ripple_db=[41, 62, 55])
    assert chart.best_row({"coupling_db": -14, "ripple_db": 9}) == 1


@pytest.mark.parametrize(
    ("changes", "built", "word"),
    [
        ({}, -15, "Pass"),
        ({}, -13, "Pass, with a warning"),
        ({"reflection_db": -0.7}, -15, "Pass, with a warning"),
        ({"gain_dbi": -9}, -15, "Pass, with a warning"),
        ({"coupling_db": -13}, -15, "Fail"),
        ({"bias_mm": np.nan}, -15, "Fail"),
        ({"bias_mm": None}, -15, "Incomplete"),
    ],
)
def test_verdict(changes, built, word):
    values = {"coupling_db": -15, "reflection_db": -12, "gain_dbi": 2, "bias_mm": 3} | changes
    figures = {name: Worst(each, 1, 8e9) for name, each in values.items() if each is not None}
    requirement = Requirement(Conditions(channels=(9,)), {"coupling_db": -14, "bias_mm": 10})
    found, variant = Findings(figures), Findings(figures | {"coupling_db": Worst(built, 1, 8e9)})
    verdict = Verdict.of(found, requirement, 2, [variant])
    assert verdict.word == word
    assert {"reflection_db", "gain_dbi", "unambiguous_deg"} <= set(verdict.unjudged)
    assert Verdict.of(found, replace(requirement, limits={}), 2).word == "Not judged"


def test_tolerance_moves_one_size_at_a_time_and_never_into_metal():
    design = row(2, 33, plane={"kind": "wall", "distance_mm": 30})
    moved = {(e.array.size_mm, e.plane.distance_mm) for e in variants(design, Tolerance(0.5))}
    assert moved == {(33.5, 30), (33, 29.5), (33, 30.5)}
    assert variants(design, Tolerance(0, 0.2)) == []


def test_a_solution_that_doubts_itself_passes_only_with_a_warning():
    found = Findings({"coupling_db": Worst(-20, 1, 8e9)}, doubts=["Its power does not balance."])
    requirement = Requirement(limits={"coupling_db": -14})
    assert Verdict.of(found, requirement, 2).word == "Pass, with a warning"
