import numpy as np
import pytest

import core
from core import InputError, Scenario
from core.solver.gaps import gaps_in


def profile(*points):
    return {"element": {"kind": "profile", "points_mm": list(points)}}


def test_an_empty_scenario_is_the_papers_pair():
    scenario = Scenario.from_dict({})
    assert scenario.positions.tolist() == [[0.025, 0], [-0.025, 0]]
    assert scenario.element.profile_mm() == ((1, 0.5), (15.5, 8), (15.5, 12), (6, 18.5), (0, 18.5))
    assert (scenario.fed, scenario.termination, scenario.frequency_ghz) == (1, "open", 7)


@pytest.mark.parametrize(
    ("array", "expected_mm"),
    [
        ({"kind": "linear", "count": 3, "spacing_mm": 40}, [[40, 0], [0, 0], [-40, 0]]),
        ({"kind": "circular", "count": 4, "radius_mm": 40}, [[0, 40], [-40, 0], [0, -40], [40, 0]]),
        ({"kind": "grid", "spacing_mm": 40}, [[20, 20], [-20, 20], [20, -20], [-20, -20]]),
    ],
)
def test_layouts_number_their_elements_as_documented(array, expected_mm):
    np.testing.assert_allclose(Scenario(array=array).positions * 1e3, expected_mm, atol=1e-9)


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        (
            {"frequency_ghz": float("nan")},
            "frequency_ghz",
            "nan, but must be a number from 0.5 to 18",
        ),
        ({"frequency_ghz": 7e9}, "frequency_ghz", "in hertz?"),
        ({"frequency_ghz": True}, "frequency_ghz", "True"),
        ({"frequency": 7}, "scenario", "did you mean frequency_ghz?"),
        ({"version": 5, "novelty": 1}, "version", "upgrade"),
        ({"version": "1"}, "version", "whole number"),
        ({"fed": 3}, "fed", "from 1 to 2"),
        ({"fed": 1.5}, "fed", "whole number"),
        ({"termination": -50}, "termination", "from 0 to"),
        ({"termination": "matched"}, "termination", '"open", "short"'),
        ({"element": {"kind": "bycone"}}, "element.kind", "did you mean bicone?"),
        ({"element": {"diameter_mm": -31}}, "element.diameter_mm", "-31"),
        ({"element": {"height_mm": 20}}, "element.height_mm", "at least 24 mm"),
        ({"element": {"kind": "dipole", "length_mm": 0.0475}}, "element.length_mm", "in metres?"),
        (
            {"element": {"kind": "dipole", "length_mm": 900}, "frequency_ghz": 18},
            "element",
            "at most 12",
        ),
        ({"array": "linear"}, "array", "an object"),
        ({"array": {"spacing_mm": 32}}, "array.spacing_mm", "at least 33 mm"),
        ({"array": {"count": 10**9}}, "array.count", "from 1 to 256"),
        ({"array": {"count": 64, "spacing_mm": 1000}}, "array.spacing_mm", "at most 20000 mm"),
        ({"array": {"kind": "grid", "rows": 17, "columns": 16}}, "array.rows", "at most 256"),
        (
            {"array": {"kind": "custom", "positions_mm": [[0, 0], [90, 0], [90, 0]]}},
            "array.positions_mm",
            "elements 2 and 3",
        ),
        (profile([1, 1], [9, 9], [9, 2], [0, 9]), "element.points_mm", "must not cross"),
        (profile([1, 1], [9, 1], [5, 1], [0, 9]), "element.points_mm", "must not cross"),
        (profile([1, 1], [9, 9]), "element.points_mm[2]", "on the axis"),
        (profile([1, 1], [9, 0], [0, 9]), "element.points_mm[2]", "z = 0"),
        (profile(*[[1, 1]] * 201), "element.points_mm", "2 to 200 points"),
        ({"pulse": {"low_ghz": 9, "high_ghz": 4}}, "pulse.high_ghz", "above pulse.low_ghz"),
        ({"fed": "all", "beam": {"amplitudes_v": [0, 0]}}, "beam.amplitudes_v", "all zero"),
        ({"fed": "all", "beam": {"phases_deg": [0, 0, 0]}}, "beam.phases_deg", "has 2 elements"),
    ],
)
def test_refusal_names_the_field_and_the_cause(data, field, words):
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict(data)
    assert refusal.value.field == field
    assert words in str(refusal.value)


def test_a_two_millimetre_gap_is_allowed():
    assert gaps_in(Scenario(array={"spacing_mm": 33}).scene).hulls.min() == pytest.approx(0.002)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": "fullwave"}, "did you mean full-wave"),
        ({"frequencies": 7}, "0.5 to 18 GHz"),
        ({"theta": np.nan}, "finite"),
        ({"theta": np.zeros(10**4), "phi": np.zeros(10**4)}, "at most 20,000,000"),
    ],
)
def test_functions_refuse_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        core.pattern(Scenario(), **arguments)
