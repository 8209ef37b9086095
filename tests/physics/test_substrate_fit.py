"""Fitting a slab to S-parameters."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import core
from core import InputError
from core.measured.comparison import ports_difference, recorded_fit
from core.measured.ports import MeasuredPorts
from core.reviews.substrate import why_no_fit, with_slab
from formats.readers import read_file
from formats.readers.scenario import read_scenario
from tests.boards import COARSE, alone, patch
from tests.support import ROOT
from views.tabs.fit import key_figures, warnings_for

pytestmark = pytest.mark.xdist_group("fits")

BAND = np.linspace(7.2e9, 8.8e9, 33)
FAULTS = ROOT / "tests/files/faults/fit"


def behind_a_cable(band, s, delay):
    return s * np.exp(-4j * np.pi * band * delay)[:, None, None]


def ngsolve_pair():
    case = ROOT / "tests/reference/boards/patch-pair"
    table = pd.read_csv(case / "network.csv")
    band, s = table.freq_ghz.unique() * 1e9, (table.s_re + 1j * table.s_im).to_numpy()
    return read_scenario((case / "scenario.json").read_bytes()), band, s.reshape(-1, 2, 2)


@pytest.mark.slow
def test_it_finds_the_slab_and_the_delay_behind_another_solver_s_result():
    """NGSolve's, for εr 3.55 and tan δ 0.0027. We resonate 0.25 % low, or 0.5 % in εr."""
    scenario, band, s = ngsolve_pair()
    measured = MeasuredPorts.checked(band, behind_a_cable(band, s, 130e-12))
    fit = core.substrate_fit(with_slab(scenario, 3.38, 0.02), measured)
    assert fit.permittivity == pytest.approx(3.55, rel=0.015)
    assert fit.loss_tangent == pytest.approx(0.0027, abs=0.004)
    assert fit.delay == pytest.approx(130e-12, abs=4e-12)
    assert fit.residual < 0.02 < 0.1 < fit.residual_before
    assert fit.scenario.element.permittivity == fit.permittivity


def test_it_fits_magnitudes_from_an_analyser_s_third_port():
    """The data are our own, at a known slab. The analyser's fourth port is open."""
    design = alone(patch(), frequency_ghz=8, refinement=COARSE)
    s = np.full((len(BAND), 4, 4), np.nan, complex)
    s[:, 2:, 2:] = [[0, 1e-4], [1e-4, 1]]
    s[:, 2, 2] = np.abs(core.network(with_slab(design, 4.5, 0.012), BAND).s.ravel())
    fit = core.substrate_fit(design, MeasuredPorts.checked(BAND, s, np.zeros((4, 4), bool)))
    assert (fit.permittivity, fit.loss_tangent) == pytest.approx((4.5, 0.012), abs=0.01, rel=0)
    assert fit.loss_tangent == pytest.approx(0.012, abs=0.002)
    assert (fit.delay, fit.has_phase) == (0, False)


@pytest.mark.parametrize(
    ("scenario", "ports", "words"),
    [
        (core.Scenario(), 1, "needs a printed board"),
        (alone(patch(), frequency_ghz=3), 1, "has 0 frequencies from 2.4 to 3.6 GHz"),
        (alone(patch(), frequency_ghz=8), 2, "it has 2 ports and the array 1"),
    ],
)
def test_what_cannot_be_fitted_is_refused(scenario, ports, words):
    measured = MeasuredPorts.checked(BAND, np.full((33, ports, ports), 0.5j))
    with pytest.raises(InputError, match=words) as refusal:
        core.substrate_fit(scenario, measured)
    assert why_no_fit(scenario, measured) == str(refusal.value)


def read(path):
    return read_file(path.name, path.read_bytes()).content


@pytest.mark.slow
@pytest.mark.parametrize(("name", "delay_ns"), [("over.s1p", -0.2), ("zeros.s2p", 0)])
@pytest.mark.usefixtures("coarse_meshes")
def test_an_analyser_s_file_is_fitted_and_the_fit_is_saved(run, tmp_path, name, delay_ns):
    """The files are our own answer for this board at εr 4.5, on the coarse mesh. One has too long a
    port extension, and one has a NanoVNA's zeros."""
    saved, measured = tmp_path / "fitted.json", read(FAULTS / name)
    code, _, told = run("fit", FAULTS / "design.json", "--measured", FAULTS / name, "-o", saved)
    assert code == 0
    assert ("S12 and S22 are zero at every frequency" in told) == (name == "zeros.s2p")
    assert f"Connector’s delay: {1000 * delay_ns:.0f} ps" in told
    assert "leaves much" not in told and "too coarse" not in told
    fitted = read_scenario(saved.read_bytes())
    record = recorded_fit(fitted, measured)
    assert (record.file_name, record.band, record.has_phase) == (name, (7.4e9, 9e9), True)
    assert record.permittivity == pytest.approx(4.5, abs=0.005)
    assert record.delays_ns == pytest.approx([delay_ns], abs=0.001)
    assert fitted.is_as_fitted
    assert not why_no_fit(fitted, measured)
    assert record.residual < 0.002
    assert ports_difference(fitted, measured, record)[1] == pytest.approx(record.residual, abs=1e-5)


def fit_behind(delay, band):
    """A fit to that board's reflection, interpolated from its file and put behind a cable."""
    known = read(FAULTS / "zeros.s2p")
    s = CubicSpline(known.frequencies, known.s[:, :1, :1])(band)
    measured = MeasuredPorts.checked(band, behind_a_cable(band, s, delay))
    return core.substrate_fit(read(FAULTS / "design.json"), measured), measured


@pytest.mark.slow
@pytest.mark.parametrize(
    ("delay_ns", "points"), [(2.4, 21), (5, 21), (-2, 21), (-3, 201), (41.3, 4001)]
)
@pytest.mark.usefixtures("coarse_meshes")
def test_a_long_cable_is_found_in_a_coarse_or_dense_sweep(delay_ns, points):
    fit, measured = fit_behind(delay_ns * 1e-9, np.linspace(7.4e9, 9e9, points))
    assert fit.permittivity == pytest.approx(4.5, abs=0.005)
    assert fit.delay == pytest.approx(delay_ns * 1e-9, abs=1e-12)
    assert fit.residual < 0.002
    assert bool(fit.aliases) == (points == 21)
    again = ports_difference(fit.scenario, measured, fit.scenario.fit)[1]
    assert again == pytest.approx(fit.residual, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("points", "delay_ps", "taken_ps"), [(17, 7400, 2400), (21, -3000, 9500)])
@pytest.mark.usefixtures("coarse_meshes")
def test_a_step_that_cannot_tell_the_delay_is_said_to_be_too_coarse(points, delay_ps, taken_ps):
    """By the sampling theorem both delays give the same file: they differ by 5 ns at steps of
    100 MHz, and by 12.5 ns at 80 MHz."""
    fit = fit_behind(delay_ps * 1e-12, np.linspace(7.4e9, 9e9, points))[0]
    assert fit.permittivity == pytest.approx(4.5, abs=0.005)
    assert fit.delay == pytest.approx(taken_ps * 1e-12, abs=1e-12)
    assert f"too coarse to tell the delay: {delay_ps} ps" in warnings_for(fit)[0]


@pytest.mark.slow
def test_it_fits_a_nanovna_s_file_of_two_ports_behind_different_cables():
    """NGSolve's result, as above, with zeros for S12 and S22."""
    scenario, band, s = ngsolve_pair()
    delays = np.array([2.4e-9, 1.1e-9])
    s = s * np.exp(-2j * np.pi * np.multiply.outer(band, np.add.outer(delays, delays))) * [1, 0]
    measured = MeasuredPorts.checked(band, s)
    fit = core.substrate_fit(with_slab(scenario, 3.38, 0.02), measured)
    assert fit.permittivity == pytest.approx(3.55, rel=0.015)
    assert fit.delays == pytest.approx(delays, abs=4e-12)
    assert fit.residual < 0.02
    assert np.isnan(fit.measured[..., 1]).all()
    assert " ps to port 2" in key_figures(fit)["Connector’s delay"].basis
    again = ports_difference(fit.scenario, measured, fit.scenario.fit)[1]
    assert again == pytest.approx(fit.residual, abs=1e-5)
