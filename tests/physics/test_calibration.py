"""Tables, delays and what is left after them, against closed forms for ideal antennas."""

import numpy as np
import pytest

import api
import core
from commands.arrays import load_array
from core.array.field_of_view import FieldOfView
from core.calibration.curve import PhaseCurve
from core.calibration.readings import calibration_from_readings
from core.calibration.table import AngleTable
from core.errors import NoDataError
from core.measured.range_readings import MeasuredRanging
from core.reviews.calibrating import Turntable, calibration_of
from core.reviews.requirement import Conditions, TagRange
from core.reviews.residual_error import (
    BUILD,
    OFF_CUT,
    TABLE,
    TILT,
    ResidualError,
    errors_in_review,
    table_errors,
)
from core.reviews.response import Receiver
from formats.readers.results import Answers
from layouts.calibration_words import readings_warnings
from tests.files.arrays import BAND, CARRIER, ffd, ffe, ffe_block, saved
from tests.support import ETA, C, row

ANGLES = np.radians(np.arange(-90, 91.0))
IN_VIEW = np.radians(np.arange(-60, 61.0))
REACH = np.radians(60)
A, B = (10, 0, 0), (-10, 0, 0)
KD = 2 * np.pi * CARRIER / C * 0.02


def table_of(phase, reach=REACH):
    return AngleTable.of(PhaseCurve.through(ANGLES, phase(ANGLES)), reach)


def ends_of(table):
    return [(round(np.degrees(each.angle), 1), each.cause) for each in table.ends]


def imported(folder, *texts, places=(A, B), suffix="ffd"):
    return load_array(saved(folder, *texts, suffix=suffix), places, "array", None, Answers())[0]


def calibrated(array, side="front", **receiver):
    turntable = Turntable.of(array, (1, 2), Receiver(5, **receiver), FieldOfView(60), side)
    return calibration_of(array, turntable)


def test_the_points_reach_the_least_error_that_thirty_chords_allow():
    """A chord of width h errs by |f''|·h²/8. So the least worst error of n chords tends to
    (∫ sqrt(|f''| / 8) dx / n)², and here f is the arcsine."""
    table = table_of(lambda angle: 3 * np.sin(angle), np.radians(80))
    sine = np.linspace(-1, 1, 4001) * np.sin(np.radians(80))
    least = (np.trapezoid(np.sqrt(np.abs(sine) / (1 - sine**2) ** 1.5 / 8), sine) / 30) ** 2
    even = np.linspace(sine[0], sine[-1], 31)
    errors = table.read(3 * sine), np.interp(sine, even, np.arcsin(even))
    ours, of_even_steps = (np.abs(each - np.arcsin(sine)).max() for each in errors)
    assert len(table.phase) == 31
    assert ours < 1.3 * least
    assert of_even_steps > 10 * least


def test_noise_costs_the_slope_of_the_arcsine():
    at_broadside, worst = table_of(lambda angle: 3 * np.sin(angle)).noise_gain
    assert at_broadside == pytest.approx(1 / 3, rel=0.01)
    assert worst == pytest.approx(1 / (3 * np.cos(REACH)), rel=0.05)


def test_a_table_ends_where_the_phase_wraps_whatever_its_offset():
    table = table_of(lambda angle: 2 * np.pi * np.sin(angle) + 2.5)
    assert ends_of(table) == [(-30, "wraps"), (30, "wraps")]
    assert table.offset == pytest.approx(2.5)
    assert np.abs(table.phase).max() < np.pi


def test_a_table_ends_where_the_phase_turns_back_and_is_not_sorted_past_it():
    """The slope of a − a²/(2·a₀) is zero at a₀, and 0.06 at 0.94·a₀."""
    table = table_of(lambda angle: angle - angle**2 / (2 * np.radians(50)))
    assert ends_of(table) == [(-60, ""), (pytest.approx(47, abs=0.1), "turns back")]
    assert (np.diff(table.angle) > 0).all()
    assert (np.diff(table.phase) > 1 / 2048).all()


def test_a_table_ends_where_the_curve_flattens_or_has_no_signal():
    table = table_of(lambda a: np.where(a < -0.7, np.nan, 3 * np.sin(a)), np.pi / 2)
    assert ends_of(table) == [(-40, "ends"), (pytest.approx(88.85, abs=0.1), "flattens")]


@pytest.mark.parametrize(
    ("phase", "cause"),
    [(np.zeros_like, "hardly changes"), (lambda a: np.where(a < 0.1, np.nan, a), "no signal")],
)
def test_a_curve_that_gives_no_table_says_why(phase, cause):
    with pytest.raises(NoDataError, match=cause):
        table_of(phase)


@pytest.mark.parametrize("detector", ["peak", "edge", "threshold"])
def test_ideal_points_give_back_their_offset_delays_and_range_bias(tmp_path, detector):
    """Port A leads by 40°, and is late by 300 ps and 20 ps·sin α more. Port B is late by 100 ps."""
    of_a = ffd(A, lambda *_: np.radians(40), lambda _, phi: 300e-12 + 20e-12 * np.cos(phi))
    found = calibrated(
        imported(tmp_path, of_a, ffd(B, None, lambda *_: 100e-12)), detector=detector
    )
    assert np.degrees(found.table.offset) == pytest.approx(40, abs=0.05)
    read = found.table.read(KD * np.sin(IN_VIEW) + np.radians(40))
    assert np.degrees(read - IN_VIEW) == pytest.approx(0, abs=0.05)
    assert found.delays * 1e12 == pytest.approx([300, 100], abs=1)
    angle, metres = found.range_bias
    assert metres == pytest.approx(np.outer([20e-12 * C, 0], np.sin(angle)), abs=1e-4)


@pytest.mark.parametrize("band", [BAND, [CARRIER]])
def test_the_level_in_dbi_is_an_isotropic_antennas_gain(tmp_path, band):
    """r·E of 1 V peak for 1 W is a gain of 4π / (2η)."""
    array = imported(tmp_path, ffd(A, band=band), ffd(B, band=band))
    table = api.to_frame(core.ranging(array, phi=[0.3, 2]))
    assert table.level_b_dbi.tolist() == pytest.approx(
        [10 * np.log10(2 * np.pi / ETA)] * 2, abs=0.01
    )


def test_a_solved_pairs_level_in_dbi_is_near_its_gain_at_the_carrier():
    pair = row(2, 200, termination=50, frequency_ghz=CARRIER / 1e9)
    level = core.array_response(pair, phi=np.pi / 2).level_dbi[0, 0]
    assert level == pytest.approx(core.pattern(pair, phi=np.pi / 2).gain_dbi.item(), abs=0.5)


def test_elevation_and_tilt_cost_an_ideal_pair_nothing(tmp_path):
    array = imported(tmp_path, ffd(A, e_phi=0.3), ffd(B, e_phi=0.3))
    assert table_errors(calibrated(array), TagRange(40, 60), array).worst_deg < 0.05


def test_each_cause_has_its_closed_form(tmp_path):
    """A's phase gains 0.2·cos θ, and the other unit is 5 % narrower."""
    leaning = ffd(A, lambda theta, _: 0.2 * np.cos(theta))
    array = imported(tmp_path, leaning, ffd(B))
    near_a, near_b = (9.5, 0, 0), (-9.5, 0, 0)
    unit = imported(tmp_path, ffd(near_a), ffd(near_b), places=(near_a, near_b))
    found, tag = calibrated(array), TagRange(15, 30)
    left = ResidualError(table_errors(found, tag, array), [table_errors(found, tag, unit)])
    sine = np.sin(REACH) * np.cos(np.radians(15))  # at a corner of the tag's range
    raised = np.arcsin(sine) - np.arcsin(sine - 0.2 * np.sin(np.radians(15)) / KD)
    narrower = REACH - np.arcsin(0.95 * np.sin(REACH))
    expected = {TABLE: 0, BUILD: np.degrees(narrower), OFF_CUT: np.degrees(raised), TILT: 0}
    assert left.causes_deg == pytest.approx(expected, abs=0.2)
    assert left.worst_deg == pytest.approx(np.degrees(narrower), abs=0.05)


def test_a_tilted_tag_is_received_as_a_dipole_of_that_tilt_would_be(tmp_path):
    """A short dipole's voltage is its moment's dot product with the field. A's moment has a part
    0.2j along x, which at broadside turns its phase by atan(0.2·tan ψ)."""
    blocks = ffe_block("A", A, moment=(0.2j, 0, 1)), ffe_block("B", B)
    array = imported(tmp_path, ffe(*blocks), suffix="ffe")
    errors = table_errors(calibrated(array), TagRange(0, 30), array)
    turned = np.arctan(0.2 * np.tan(np.radians(30)))
    at_broadside = np.sort(errors.error[np.abs(errors.angle).argmin()])
    assert at_broadside == pytest.approx(np.arcsin(turned / KD) * np.array([-1, 0, 1]), abs=1e-3)


def test_overhead_a_tags_polarisation_stays_along_the_pair(tmp_path):
    """Two dipoles along x face the zenith. Wherever the tag is, they hear it, and alike."""
    blocks = (ffe_block(name, at, moment=(1, 0, 0)) for name, at in (("A", A), ("B", B)))
    array = imported(tmp_path, ffe(*blocks), suffix="ffe")
    errors = table_errors(calibrated(array, "above"), TagRange(15, 30), array)
    assert (~errors.is_on_cut).sum() > 100
    assert np.degrees(np.abs(errors.angle).max()) == pytest.approx(60)
    assert errors.worst_deg < 0.1


def test_an_upright_pair_is_calibrated_in_elevation(tmp_path):
    over, under = (0, 0, 10), (0, 0, -10)
    array = imported(tmp_path, ffd(over), ffd(under), places=(over, under))
    found = calibrated(array)
    assert found.table.read(KD * np.sin(IN_VIEW)) == pytest.approx(IN_VIEW, abs=1e-3)
    assert table_errors(found, TagRange(), array).worst_deg < 0.05


def test_files_of_one_cut_say_that_they_lack_elevation(tmp_path):
    array = imported(tmp_path, ffd(A, theta_deg=[90]), ffd(B, theta_deg=[90]))
    assert table_errors(calibrated(array), TagRange(), array).lacks == (OFF_CUT,)
    assert table_errors(calibrated(array), TagRange(0, 30), array).lacks == ()


def known_curve(angle):
    """A coupled pair behind unequal lines, in degrees. It wraps twice over the front."""
    return 165 * np.sin(angle) + 8 * np.sin(3 * angle + 0.5) + 140


def readings(seed, angles_deg, curve=known_curve, outliers=0.1):
    random = np.random.default_rng(seed)
    angle_deg = random.permutation(angles_deg)
    phase = curve(np.radians(angle_deg)) + 3 * random.normal(size=len(angle_deg))
    is_wild = random.random(len(phase)) < outliers
    phase[is_wild] += random.uniform(30, 330, is_wild.sum())
    return MeasuredRanging(angle_deg % 360, True, (phase + 180) % 360 - 180, None), is_wild


@pytest.mark.parametrize("seed", range(5))
def test_readings_with_3_degrees_of_noise_give_their_curve_back_within_1_5(seed):
    taken, is_wild = readings(seed, np.repeat(np.arange(-75, 76.0, 5), 20))
    found = calibration_from_readings(taken, REACH)
    error = found.table.read(np.radians(known_curve(IN_VIEW))) - IN_VIEW
    assert np.degrees(np.abs(error).max()) < 1.5
    assert np.abs(error).max() < 4 * found.angle_uncertainty
    assert np.degrees(found.phase_fit.scatter) == pytest.approx(3, abs=0.3)
    assert found.phase_fit.is_outlier[is_wild].all()
    assert found.phase_fit.is_outlier[~is_wild].sum() <= 1


def test_a_turning_table_needs_no_repeats():
    taken, _ = readings(0, np.random.default_rng(1).uniform(-180, 180, 3000))
    found = calibration_from_readings(taken, REACH)
    error = found.table.read(np.radians(known_curve(IN_VIEW))) - IN_VIEW
    assert np.degrees(np.abs(error).max()) < 1.5
    assert found.unused == (np.abs(taken.angle_deg - 180) < 90).sum()


def test_readings_of_the_other_sign_keep_it():
    taken, _ = readings(0, np.repeat(np.arange(-70, 71.0, 5), 20), lambda a: known_curve(-a))
    table = calibration_from_readings(taken, REACH).table
    assert (np.diff(table.phase) > 0).all()
    assert table.read(np.radians(known_curve(-IN_VIEW))) == pytest.approx(IN_VIEW, abs=0.026)


def test_readings_of_a_wide_pair_are_unwrapped_and_their_table_ends_at_the_wrap():
    taken, _ = readings(0, np.repeat(np.arange(-70, 71.0, 5), 10), lambda a: 360 * np.sin(a) - 170)
    table = calibration_from_readings(taken, REACH).table
    assert ends_of(table) == [(pytest.approx(each, abs=0.3), "wraps") for each in (-30, 30)]


@pytest.mark.parametrize(
    ("angles_deg", "curve", "cause"),
    [
        ([-20.0, 0, 20], known_curve, "5 angles or more"),
        (np.arange(10, 80.0, 5), known_curve, "straddle broadside"),
        (np.arange(-90, 90.0), lambda a: np.random.default_rng(2).uniform(0, 360, 180), "follow"),
    ],
)
def test_readings_that_give_no_table_say_why(angles_deg, curve, cause):
    with pytest.raises(core.InputError, match=cause):
        calibration_from_readings(readings(0, np.array(angles_deg), curve)[0], REACH)


def test_a_field_of_view_off_broadside_is_counted_whole(tmp_path):
    """The view runs from 25° to 65° off broadside, and this pair wraps at 45°."""
    places = [(side * 1e3 * C / CARRIER / 4 / np.sin(np.pi / 4), 0, 0) for side in (1, -1)]
    array = imported(tmp_path, *map(ffd, places), places=places)
    for facing_deg, is_read in ((90, True), (45, False), (0, False)):
        span = Conditions(channels=(5,), view=FieldOfView(20, facing_deg), tag=TagRange())
        assert (errors_in_review(array, [array], span)[0].worst_deg < 0.1) == is_read


def test_all_round_a_review_takes_the_side_that_receives_best():
    pair = row(2, 40, plane={"kind": "wall", "distance_mm": 18})
    for ports in ((1, 2), (2, 1)):
        found = Turntable.in_use(pair, ports, Receiver(5), FieldOfView())
        assert found.where == "on the horizon toward +y"


def test_a_sloping_pairs_table_is_whole_where_the_horizon_ends(tmp_path):
    places = (8, 0, 7), (-8, 0, -7)
    found = calibrated(imported(tmp_path, *map(ffd, places), places=places))
    assert ends_of(found.table) == [(-48.8, ""), (48.8, "")]  # 90° less the slope, atan(7/8)


@pytest.mark.parametrize("at_deg", [20, 60])
def test_repeated_readings_that_leave_the_curve_are_followed_or_named(at_deg):
    def dented(angle):
        return known_curve(angle) - 40 * (np.degrees(angle).round() == at_deg)

    taken, _ = readings(0, np.repeat(np.arange(-60, 61.0, 10), 20), dented, outliers=0)
    found = calibration_from_readings(taken, REACH)
    assert f"{at_deg:+}° the readings agree" in " ".join(readings_warnings(found)) or (
        found.table.ends[1].cause == "turns back"
    )
    assert found.angle_uncertainty < np.radians(10)
