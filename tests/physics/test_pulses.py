"""Expected values: closed forms, causality, Parseval's theorem and geometry, as each test says."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.pulses.echoes import arrival_times
from core.pulses.measures import wrapped_level_db
from core.pulses.window import window_for
from tests.support import C, relative_error, row

NS = 1e-9
PAIR = core.Scenario()
SOURCE = core.excitation(PAIR)


def delayed(pulse, seconds):
    return replace(
        pulse, spectrum=pulse.spectrum * np.exp(-2j * np.pi * pulse.window.frequencies * seconds)
    )


def test_papers_pulse_is_ten_decibels_down_at_3_and_10_ghz():
    power = np.abs(np.fft.rfft(SOURCE.volts)) ** 2
    ghz = np.fft.rfftfreq(len(SOURCE.times), np.diff(SOURCE.times)[0]) / 1e9
    assert 10 * np.log10(np.interp([3, 10], ghz, power) / power.max()) == pytest.approx(
        [-10, -10], abs=0.01
    )


def gaussian_on_a_carrier(t):
    sigma = np.sqrt(np.log(10)) / (2 * np.pi * 1e9)
    return np.exp(-((t / sigma) ** 2) / 2) * np.cos(2 * np.pi * 7e9 * t)


def fourth_derivative(t):
    x = t * np.pi * 6e9
    return (x**4 - 6 * x**2 + 3) * np.exp(-(x**2) / 2) / 3


def root_raised_cosine(t):
    x = t / (2 * NS)
    shape = (np.sin(np.pi * x / 2) + 2 * x * np.cos(1.5 * np.pi * x)) / (np.pi * x * (1 - 4 * x**2))
    return shape / (0.5 + 2 / np.pi) * np.cos(2 * np.pi * 7987.2e6 * t)


@pytest.mark.parametrize(
    ("pulse", "closed_form"),
    [
        ({"low_ghz": 6, "high_ghz": 8}, gaussian_on_a_carrier),
        ({"kind": "derivative", "order": 4, "peak_ghz": 6}, fourth_derivative),
        ({"kind": "hrp", "channel": 9}, root_raised_cosine),
        (
            {
                "kind": "samples",
                "step_ns": 0.02,
                "volts": gaussian_on_a_carrier(np.arange(-80, 81) * 0.02 * NS),
            },
            gaussian_on_a_carrier,
        ),
    ],
)
def test_excitations_follow_their_closed_forms(pulse, closed_form):
    source = core.excitation(core.Scenario(pulse=pulse))
    assert np.abs(source.volts - closed_form(source.times)).max() < 0.003


def test_energy_outside_the_band_follows_the_error_function():
    half_out = core.Scenario(pulse={"low_ghz": 17, "high_ghz": 18})
    assert core.energy_outside_band(half_out) == pytest.approx(0.0159, abs=0.001)  # erfc(√ln 10)/2


@pytest.mark.parametrize("model", ["sc", "full-wave"])
def test_nothing_arrives_before_light_could(model):
    pulse = core.radiated_pulse(row(2, 200), model, np.pi / 3, np.pi)[0, 0]
    feed_to_observer = 0.1 * np.sin(np.pi / 3) / C
    early = pulse.times < feed_to_observer - PAIR.pulse.duration / 2
    assert early.sum() > 100
    assert np.abs(pulse.volts[early]).max() < 0.002 * np.abs(pulse.volts).max()


def test_energy_in_time_equals_energy_in_frequency():
    pulse = core.radiated_pulse(PAIR, phi=1.0)[0, 0]
    band = np.arange(0.5, 16, 0.25) * 1e9
    spectrum = core.pattern(PAIR, frequencies=band, phi=1.0).field[
        :, 0, 0, 0
    ] * PAIR.pulse.spectrum(band)
    in_time = np.trapezoid(pulse.volts**2, pulse.times)
    assert in_time == pytest.approx(2 * np.trapezoid(np.abs(spectrum) ** 2, band), rel=1e-3, abs=0)
    assert in_time == pytest.approx(pulse.energy, rel=1e-6, abs=0)


@pytest.mark.parametrize(("phi", "crossings"), [(0, 2), (np.pi / 2, 1)])
def test_echo_is_late_by_its_detour(phi, crossings):
    def lag(spacing_mm):
        whole, direct = (
            core.radiated_pulse(row(2, spacing_mm), m, phi=phi) for m in ("full-wave", "isolated")
        )
        echo = replace(whole, spectrum=whole.spectrum - direct.spectrum)
        return (echo.peak(of_envelope=True)[0] - direct.peak(of_envelope=True)[0]).item()

    # The echo comes from the neighbour's surface, up to a diameter from its axis and back.
    assert lag(200) == pytest.approx(crossings * 0.2 / C, abs=2 * 0.031 / C)
    assert lag(200) - lag(150) == pytest.approx(crossings * 0.05 / C, abs=0.003 * NS)
    predicted = arrival_times(row(2, 200), 0, np.pi / 2, np.array([phi]))
    assert np.ptp(predicted) / NS == pytest.approx(crossings * 0.2 / C / NS)


def test_sixteen_elements_at_200_mm_wrap_no_echo():
    """Light crosses this array in 10 ns, so the far element's echo is 20 ns late."""
    scenario = row(
        16,
        200,
        element={"kind": "dipole"},
        termination="short",
        pulse={"low_ghz": 2, "high_ghz": 4},
    )
    pulse = core.radiated_pulse(scenario)[0, 0]
    envelope, after_first = np.abs(pulse.analytic()), pulse.times + 1.5 / C
    assert envelope[after_first < -1.5 * NS].max() < 0.002 * envelope.max()
    assert envelope[np.abs(after_first - 6 / C) < NS].max() > 0.002 * envelope.max()
    assert wrapped_level_db(pulse) < -60
    assert window_for(row(16, 200)).length > 3 * 3 / C


@pytest.mark.parametrize("pulse", [{}, {"kind": "hrp"}])
def test_a_delayed_copy_is_found_finer_than_a_sample(pulse):
    source = core.excitation(core.Scenario(pulse=pulse))
    delay = 37.43 * np.diff(source.times)[0]
    copy = delayed(source, delay)
    assert copy.correlated_with(source).peak(of_envelope=True)[0] == pytest.approx(delay, abs=1e-15)
    assert core.fidelity(copy, source) == pytest.approx(1, abs=1e-6)
    assert core.group_delay(copy, source) == pytest.approx((delay, 0), abs=1e-15)


def test_waveforms_on_different_frequencies_are_not_compared():
    with pytest.raises(core.InputError, match="one scenario"):
        core.fidelity(core.excitation(row(2, 2000)), SOURCE)


def test_width_and_ringing_of_a_gaussian():
    source = core.excitation(core.Scenario(pulse={"low_ghz": 6, "high_ghz": 8}))
    sigma_ns = np.sqrt(np.log(10)) / (2 * np.pi)
    assert core.envelope_width(source) / NS == pytest.approx(
        sigma_ns * np.sqrt(8 * np.log(2)), rel=1e-3
    )
    assert core.ringing(source) / NS == pytest.approx(sigma_ns * np.sqrt(2 * np.log(10)), rel=1e-3)


@pytest.mark.parametrize(
    ("low", "high", "edge", "mask_db"), [(3, 10, 1.61, 34), (3, 4, 3.1, 10), (8, 11, 10.6, 10)]
)
def test_fcc_back_off_is_set_at_an_edge_of_the_mask(low, high, edge, mask_db):
    """Closed form: a Gaussian is 10·(offset / half band)² dB down. A delay changes nothing."""
    source = core.excitation(core.Scenario(pulse={"low_ghz": low, "high_ghz": high}))
    expected = mask_db - 10 * ((2 * edge - low - high) / (high - low)) ** 2
    turn = np.exp(-2j * np.pi * source.window.frequencies * 3e-9)
    for signal in (source, type(source)(source.window, source.spectrum * turn)):
        assert core.fcc_back_off_db(signal) == pytest.approx(expected, abs=0.002)


def test_snr_equals_equation_20_done_by_sums_in_time():
    received = core.received_pulse(core.radiated_pulse(PAIR, phi=2.0)[0, 0])
    reference = core.reference_pulse(SOURCE)
    t = np.arange(-1, 3, 0.0005) * NS
    rec, ref, dt = received.analytic(t).real, reference.analytic(t).real, t[1] - t[0]
    best = np.abs(np.correlate(rec, ref, "full")).max() * dt
    rec_energy, ref_energy = (rec**2).sum() * dt, (ref**2).sum() * dt
    expected = rec_energy / (50 * 4e-21) * best**2 / (rec_energy * ref_energy)
    assert core.correlator_snr(received, reference, 4e-21) == pytest.approx(expected, rel=2e-3)


def test_isotropic_link_follows_friis():
    loss = np.abs(core.reference_pulse(SOURCE, 3.0).spectrum / (SOURCE.spectrum / 2))
    assert relative_error(loss, C / SOURCE.window.frequencies / (4 * np.pi * 3.0)) < 1e-9


@pytest.mark.parametrize(("spacing_mm", "expected_db"), [(50, 0.68), (100, 0.12), (200, 0.02)])
def test_largest_snrd_matches_a_separately_written_solver(spacing_mm, expected_db):
    pair, phi = row(2, spacing_mm), np.radians(np.arange(181))
    sc, exact = (core.radiated_pulse(pair, model, phi=phi) for model in ("sc", "full-wave"))
    assert np.abs(core.snrd_db(sc, exact, core.excitation(pair))).max() == pytest.approx(
        expected_db, abs=0.08
    )
