"""Expected values: bempp-cl's patterns and scattering (tests/reference), put through the paper's
equations by hand."""

import numpy as np
import pandas as pd
import pytest

import core
from tests.support import ROOT, C, relative_error, row

THETA, PHI = np.radians(np.arange(10, 91, 20)), np.radians(np.arange(0, 360, 10))
K = 2 * np.pi * 7e9 / C


def reference(path, name, query="freq_ghz == 7"):
    rows = pd.read_csv(ROOT / "tests/reference" / path, dtype={"termination": str}).query(query)
    return (rows[f"{name}_re"] + 1j * rows[f"{name}_im"]).to_numpy().reshape(5, 36)


def test_exact_sc_is_equation_7_solved():
    alone = reference("bicone-single/patterns.csv", "e_theta")
    pair = reference(
        "bicone-pair-50/patterns.csv",
        "e_theta",
        "freq_ghz == 7 and fed == 1 and termination == 'open'",
    )
    phase = np.exp(1j * K * 0.025 * np.outer(np.sin(THETA), np.cos(PHI)))
    expected, scenario = (pair / alone - phase) * phase, core.Scenario()
    assert (
        relative_error(core.scattering_coefficient(scenario, theta=THETA, phi=PHI), expected) < 0.02
    )
    assert (
        relative_error(core.scattering_coefficient(scenario, theta=THETA), expected.mean(axis=1))
        < 0.02
    )


def test_approximate_sc_is_equation_8():
    scattering = reference("bicone-single/scattering.csv", "f_theta")
    expected = np.exp(-1j * K * 0.05) / 0.05 * np.roll(scattering, 18, axis=1)  # lit along -x
    got = core.scattering_coefficient(
        core.Scenario(illumination="as-printed"), "sc", None, THETA, PHI
    )
    assert relative_error(got, expected) < 0.02


def test_sc_is_masked_where_the_isolated_field_vanishes():
    sc = core.scattering_coefficient(core.Scenario(), theta=[0, 1, np.pi]).ravel()
    assert np.isnan(sc).tolist() == [True, False, True]


def test_cross_section_in_both_polarisations():
    expected = [
        4 * np.pi * np.abs(reference("bicone-single/scattering.csv", name)) ** 2
        for name in ("f_theta", "f_phi")
    ]
    assert (
        relative_error(core.cross_section(core.Scenario(), THETA, PHI), np.stack(expected, -1))
        < 0.02
    )


def test_terms_of_three_in_line():
    horizon = np.abs(reference("bicone-single/scattering.csv", "f_theta")[-1])
    rms, forward, back = np.sqrt(np.mean(horizon**2)), horizon[0], horizon[18]
    expected = {
        (1, 2): rms / 0.05,
        (1, 3): rms / 0.1,
        (1, 2, 3): forward / 0.05 * rms / 0.05,
        (1, 3, 2): back / 0.1 * rms / 0.05,
    }
    assert core.scattering_terms(row(3, 50)) == pytest.approx(expected, rel=0.02)
