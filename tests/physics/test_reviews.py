"""Expected values: array theory, geometry, conservation of energy and bempp-cl, as each says."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import core
from core.array.extremes import circle_extremes, circle_steps, sphere_peak
from core.array.network import Network
from core.pulses.detectors import detect
from core.reviews.requirement import Conditions
from core.reviews.response import Receiver
from core.reviews.spacing import refine_spacing_map
from core.scenario.arrays import distinct_elements
from tests.support import C, placed, row

NS = 1e-9


@pytest.mark.parametrize("ghz", [2, 7])
def test_correlation_from_patterns_equals_the_s_parameter_formula(ghz):
    scenario = placed([[0, 0], [34, 5], [-10, 40]], frequency_ghz=ghz)
    from_s = core.envelope_correlation(core.network(scenario))[0]
    np.testing.assert_allclose(core.pattern_correlation(scenario), from_s, rtol=0.02, atol=1e-5)


def test_two_port_correlation_is_blanchs_formula():
    ports = core.network(row(2, 35), 2e9)
    (s11, s12), (s21, s22) = ports.s[0]
    expected = abs(np.conj(s11) * s12 + np.conj(s21) * s22) ** 2
    expected /= (1 - abs(s11) ** 2 - abs(s21) ** 2) * (1 - abs(s22) ** 2 - abs(s12) ** 2)
    assert core.envelope_correlation(ports)[0, 0, 1] == pytest.approx(expected)


@pytest.mark.parametrize("steering", ["delay", "phase"])
def test_uniform_row_has_the_textbook_beam(steering):
    """Half-wave spacing: a width of 0.886·λ/(N·d·sin φ), and sidelobes at -13.2 dB."""
    scenario = row(
        32, C / 3e9 / 2 * 1e3, frequency_ghz=3, beam={"steering": steering, "steer_deg": 60}
    )
    beam = core.beam_figures(scenario, interaction=False)
    assert np.degrees(beam.direction) == pytest.approx(60, abs=0.3)
    assert beam.width == pytest.approx(0.886 / 16 / np.sin(np.pi / 3), rel=0.01)
    assert beam.sidelobe_db == pytest.approx(-13.23, abs=0.1)
    alone = core.pattern(row(1, 50), frequencies=3e9, phi=0).gain_dbi.item()
    assert beam.gain_dbi == pytest.approx(alone + 10 * np.log10(32), abs=0.01)


def test_grating_lobe_counts_as_a_sidelobe():
    assert core.beam_figures(row(8, 60), interaction=False).sidelobe_db == pytest.approx(
        0, abs=0.05
    )


def test_efficiency_is_the_power_that_the_beam_radiates():
    beam = {
        "steer_deg": 20,
        "amplitudes_v": [1, 0, 2],
        "phases_deg": [0, 0, 40],
        "delays_ns": [0.1],
    }
    scenario = row(4, 34, fed="all", beam=beam, frequency_ghz=2.5)
    u, weights = np.polynomial.legendre.leggauss(30)
    sphere = core.pattern(scenario, theta=np.arccos(u), phi=np.arange(60) * np.pi / 30)
    figures = core.beam_figures(scenario)
    assert figures.efficiency == pytest.approx(weights @ sphere.gain[0].mean(axis=1) / 2, rel=0.01)
    assert np.isnan(figures.active_reflection).tolist() == [False, True, False, False]


def test_active_reflection_of_a_pair_in_phase_is_s11_plus_s12():
    """bempp-cl at 3 GHz and 50 mm."""
    got = core.beam_figures(row(2, 50, frequency_ghz=3)).active_reflection
    assert got == pytest.approx([-0.16924 + 0.12342j - 0.20387 - 0.01220j] * 2, abs=0.02)


def test_time_delay_adds_pulses_and_phase_steering_smears_them():
    def peak(scenario):
        return np.abs(
            core.radiated_pulse(scenario, "isolated", phi=np.radians(30)).analytic()
        ).max()

    by_delay, by_phase = (
        row(4, 60, fed="all", beam={"steering": s, "steer_deg": 30}) for s in ("delay", "phase")
    )
    assert peak(by_delay) == pytest.approx(4 * peak(row(1, 60)), rel=1e-3)
    assert peak(by_phase) < 0.5 * peak(by_delay)


def test_map_over_two_channels_holds_each_ones_ranging_errors():
    """Against `ranging`, whose own checks follow."""
    scenario, phi = row(2, 200, termination=50), np.radians(np.arange(181.0))
    conditions = Conditions(channels=(5, 9), receiver=Receiver(detector="edge"))
    assert not ((conditions.frequencies > 6.74e9) & (conditions.frequencies < 7.73e9)).any()
    drafts = refine_spacing_map(scenario, conditions, None, True, passes=[(1, 1)])
    found = next(each for each in drafts if each.solved[-1].all()).values
    results = [core.ranging(scenario, each, phi=phi, detector="edge") for each in (5, 9)]
    bias = [np.abs(each.bias_mm).max() for each in results]
    angle = [np.abs(each.angle_by_phase - each.angle)[30:151].max() for each in results]
    assert found["bias_mm"][-1, [0, -1]] == pytest.approx(bias)
    assert found["angle_error_deg"][-1, [0, -1]] == pytest.approx(np.degrees(angle))


def test_ranging_without_interaction_is_pure_geometry():
    phi = np.radians([10, 70, 100, 250])
    result = core.ranging(placed([[20, 30], [-20, 0]]), 9, (1, 2), phi, "isolated")
    lead = (0.04 * np.cos(phi) + 0.03 * np.sin(phi)) / C  # of A over B
    assert result.tdoa == pytest.approx(lead, abs=1e-15)
    assert np.exp(1j * result.pdoa) == pytest.approx(np.exp(2j * np.pi * 7987.2e6 * lead), abs=1e-4)
    assert result.bias_mm == pytest.approx(0, abs=1e-6)
    assert result.angle_by_phase == pytest.approx(np.arcsin(lead * C / 0.05), abs=1e-4)
    assert result.angle_by_time == pytest.approx(result.angle, abs=1e-4)
    turns = (np.sin(result.aliases) - np.sin(result.angle)) * 0.05 * 7987.2e6 / C
    assert np.nanmax(np.abs(turns - np.round(turns))) < 1e-4
    assert np.isfinite(result.aliases).any(axis=0).all()


def test_ranging_follows_the_line_fitted_to_the_phase():
    """For slight distortion, a correlation peaks at the slope of the weighted least-squares line
    through its spectrum's phase, and has that line's phase."""
    phi, offsets = np.radians(np.arange(0, 181, 15)), np.linspace(-375e6, 375e6, 31)
    band, pulse = 3993.6e6 + offsets, core.Scenario(pulse={"kind": "hrp", "channel": 2}).pulse

    def fitted(model, port):
        field = core.pattern(row(2, 40, fed=port, termination=50), model, band, phi=phi).field
        spectra = field[:, 0, :, 0].T * np.abs(pulse.spectrum(band) / band) ** 2
        lines = [
            np.polyfit(offsets, np.unwrap(np.angle(x)), 1, w=np.abs(x) ** 0.5) for x in spectra
        ]
        slope, phase = np.transpose(lines)
        return -slope / (2 * np.pi) * C * 1e3, phase

    (range_a, phase_a), (_, phase_b) = fitted("full-wave", 1), fitted("full-wave", 2)
    result = core.ranging(row(2, 40), 2, phi=phi)
    assert np.exp(1j * result.pdoa) == pytest.approx(np.exp(1j * (phase_a - phase_b)), abs=0.002)
    assert result.bias_mm[0] == pytest.approx(range_a - fitted("isolated", 1)[0], abs=0.05)
    assert result.bias_mm[1] == pytest.approx(result.bias_mm[0, ::-1], abs=1e-3)


def test_half_wave_spacing_is_unambiguous():
    result = core.ranging(row(2, 33), 1, model="isolated")
    assert result.unambiguous_angle == np.pi / 2
    assert np.isnan(result.aliases).all()


@pytest.fixture(scope="module")
def chart():
    return core.spacing_map(core.Scenario(), 3e9, 4e9)


def test_map_agrees_with_bempp(chart):
    coupling = 10 ** (chart.values["coupling_db"][:, 0] / 20)
    assert coupling[chart.spacings_mm == 35] == pytest.approx(abs(-0.26734 - 0.21145j), abs=0.005)
    assert coupling[chart.spacings_mm == 50] == pytest.approx(abs(-0.20387 - 0.01220j), abs=0.005)


def test_smallest_spacing_passes_and_the_one_before_fails(chart):
    def passes(spacing):
        pair = row(2, spacing)
        coupling = core.coupling_db(core.network(pair, chart.frequencies))
        return (
            coupling.max() <= -18
            and core.ripple_db(core.pattern(pair, frequencies=chart.frequencies)).max() <= 4
        )

    smallest = chart.smallest_mm({"coupling_db": -18, "ripple_db": 4})
    assert passes(smallest)
    assert not passes(smallest - 1)
    assert chart.smallest_mm({"coupling_db": -60}) is None


def test_map_starts_coarse_and_resumes_to_the_same_result(chart):
    *_, draft = islice(refine_spacing_map(core.Scenario(), Conditions((3e9, 4e9))), 8)
    assert draft.solved[[0, -1], 0].all()
    assert draft.solved.mean() < 0.02
    assert draft.smallest_mm({}) is None
    *_, resumed = refine_spacing_map(core.Scenario(), Conditions((3e9, 4e9)), draft)
    np.testing.assert_allclose(resumed.values["ripple_db"], chart.values["ripple_db"], atol=1e-9)


def test_half_wave_dipole_carries_a_nearly_sinusoidal_current():
    surface = core.surface_current(row(1, 50, element={"kind": "dipole"}, frequency_ghz=3))
    feed = 1 / abs(50 + 72.2 + 1.56j)  # nec2c's impedance
    expected = feed * np.cos(np.pi / 2 * surface.points[:, 1] / 0.02375)
    assert np.abs(surface.current) == pytest.approx(expected, abs=0.1 * feed)


def test_matched_band_picks_the_widest_and_interpolates_its_edges():
    s = 10 ** (np.array([-15, -5, -15, -20, -15, -5]) / 20)
    ports = Network(np.arange(6.0), (50 * (1 + s) / (1 - s))[:, None, None])
    assert core.matched_band(ports) == pytest.approx((1.5, 4.5))
    assert core.matched_band(replace(ports, z=ports.z * 100)) is None


def test_map_for_every_element_finds_the_inner_ones_ripple():
    """Against a search of each element's own pattern in steps of 0.05°."""
    four, limits = row(4, 63, termination=50), {"ripple_db": 4, "coupling_db": -18}
    own, every = (core.spacing_map(four, 6.24e9, 6.74e9, "sc", each) for each in (False, True))
    phi = np.radians(np.arange(0, 360, 0.05))
    searched = [
        core.ripple_db(
            core.pattern(row(4, 63, termination=50, fed=n), "full-wave", own.frequencies, phi=phi)
        )
        for n in (1, 2, 3, 4)
    ]
    ripple, element, _ = every.worst("ripple_db", 30)
    assert (every.spacings_mm[30], element) == (63, 2)
    assert ripple == pytest.approx(np.max(searched), abs=0.005)
    assert own.smallest_mm(limits) == 63 < every.smallest_mm(limits)


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        ({"count": 5}, [1, 2, 3]),
        ({"kind": "circular", "count": 7}, [1]),
        ({"kind": "grid", "rows": 3, "columns": 3}, [1, 2, 5]),
        ({"kind": "custom", "positions_mm": [[0, 0], [40, 0], [100, 0]]}, [1, 2, 3]),
    ],
)
def test_only_symmetry_spares_an_element_its_turn(array, expected):
    assert distinct_elements(core.Scenario(array=array).positions) == expected


def test_peak_of_a_narrow_beam_is_found_between_samples():
    """Closed form: with no interaction, N elements in phase have N times the gain of one."""
    beam = {"steering": "phase", "steer_deg": 81.37}
    long = row(40, 190, fed="all", beam=beam, element={"kind": "dipole"}, frequency_ghz=3)
    expected = 40 * core.pattern(replace(long, array={"count": 1}), "isolated").gain.max()
    steps = circle_steps(long, long.frequency)
    cut = core.pattern(long, "isolated", phi=np.arange(steps) * 2 * np.pi / steps)
    _, most = circle_extremes(long, cut.field[0, 0])
    assert most * cut.gain_per_square_volt == pytest.approx(expected, rel=1e-4)
    peak = sphere_peak(long, lambda *grid: core.pattern(long, "isolated", None, *grid).gain[0])
    assert peak == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("detector", ["edge", "threshold"])
def test_detectors_fire_where_a_gaussian_envelope_says(detector):
    """Closed form: A·exp(-t²/2σ²) rises through L at t = -σ·sqrt(2·ln(A/L))."""
    source = core.excitation(core.Scenario(pulse={"low_ghz": 6, "high_ghz": 7}))
    sigma, sizes = np.sqrt(np.log(10)) / (np.pi * 1e9), np.array([1, 0.5, 0.2])
    signals = type(source)(source.window, sizes[:, None] * source.spectrum)
    when, _ = detect(signals, signals.peak(of_envelope=True), detector, -12, np.ones(3))
    over = 10 ** (12 / 20) * (sizes if detector == "threshold" else np.ones(3))
    expected = -sigma * np.sqrt(2 * np.log(np.where(over > 1, over, np.nan)))
    np.testing.assert_allclose(when, expected, atol=2e-12)


def test_threshold_reads_another_bias_than_the_peak():
    """A separately written receiver gives these ranges, in mm."""
    for detector, expected in (("peak", (-33, 9)), ("threshold", (-28, 52))):
        bias = core.ranging(row(2, 36), 9, detector=detector).bias_mm
        assert (bias.min(), bias.max()) == pytest.approx(expected, abs=0.6)
