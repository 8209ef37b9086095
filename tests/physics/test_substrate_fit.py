"""Fitting a slab to S-parameters."""

import numpy as np
import pandas as pd
import pytest

import core
from core import InputError
from core.measured.comparison import ports_difference, recorded_fit
from core.measured.ports import MeasuredPorts
from core.reviews.substrate import why_no_fit, with_slab
from formats.readers import read_file
from formats.readers.scenario import read_scenario
from tests.boards import alone, patch
from tests.support import ROOT

pytestmark = pytest.mark.xdist_group("fits")

BAND = np.linspace(7.2e9, 8.8e9, 33)
FAULTS = ROOT / "tests/files/faults/fit"


def behind_a_cable(band, s, delay):
    return s * np.exp(-4j * np.pi * band * delay)[:, None, None]


@pytest.mark.slow
def test_it_finds_the_slab_and_the_delay_behind_another_solver_s_result():
    """NGSolve's, for εr 3.55 and tan δ 0.0027. We resonate 0.4 % low, which is 0.9 % in εr."""
    case = ROOT / "tests/reference/boards/patch-pair"
    scenario = read_scenario((case / "scenario.json").read_bytes())
    table = pd.read_csv(case / "network.csv")
    band, s = table.freq_ghz.unique() * 1e9, (table.s_re + 1j * table.s_im).to_numpy()
    measured = MeasuredPorts.checked(band, behind_a_cable(band, s.reshape(-1, 2, 2), 130e-12))
    fit = core.substrate_fit(with_slab(scenario, 3.38, 0.02), measured)
    assert fit.permittivity == pytest.approx(3.55, rel=0.015)
    assert fit.loss_tangent == pytest.approx(0.0027, abs=0.004)
    assert fit.delay == pytest.approx(130e-12, abs=4e-12)
    assert fit.residual < 0.02 < 0.1 < fit.residual_before
    assert fit.scenario.element.permittivity == fit.permittivity


@pytest.mark.slow
def test_it_fits_magnitudes_from_an_analyser_s_third_port():
    """The data are our own, at a known slab. The analyser's fourth port is open."""
    design = alone(patch(), frequency_ghz=8)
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


def test_the_saved_fit_gives_its_residual_again(run, tmp_path):
    path, saved = FAULTS / "over.s1p", tmp_path / "fitted.json"
    assert run("fit", FAULTS / "design.json", "--measured", path, "-o", saved)[0] == 0
    fitted, measured = (
        read_scenario(saved.read_bytes()),
        read_file("a.s1p", path.read_bytes()).content,
    )
    record = recorded_fit(fitted, measured)
    assert (record.file_name, record.band, record.has_phase) == ("over.s1p", (7.4e9, 9e9), True)
    assert fitted.is_as_fitted
    assert not why_no_fit(fitted, measured)
    assert ports_difference(fitted, measured, record)[1] == pytest.approx(record.residual, abs=1e-4)
    assert ports_difference(fitted, measured)[1] > record.residual + 0.1
