"""Expected values: bempp-cl and nec2c. See tests/reference/README.md."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.array.isolated import isolated_element
from core.solver.plane_wave import scatter_plane_wave
from formats.readers.scenario import read_scenario
from tests.support import ROOT, placed, relative_error

CASES = sorted(path.parent for path in (ROOT / "tests/reference").glob("*/scenario.json"))
THETA, PHI = np.radians(np.arange(10, 91, 20)), np.radians(np.arange(0, 360, 10))
each_case = pytest.mark.parametrize("case", CASES, ids=lambda path: path.name)


def complex_columns(rows, *names):
    return np.stack([rows[f"{name}_re"] + 1j * rows[f"{name}_im"] for name in names], axis=-1)


@each_case
def test_patterns_are_within_two_percent(case):
    scenario = read_scenario((case / "scenario.json").read_bytes())
    table = pd.read_csv(case / "patterns.csv", dtype={"termination": str})
    for (ghz, fed, load), rows in table.groupby(["freq_ghz", "fed", "termination"]):
        driven = replace(scenario, fed=fed, termination=load if load == "open" else float(load))
        got = core.pattern(driven, "full-wave", ghz * 1e9, THETA, PHI).field
        assert relative_error(got, complex_columns(rows, "e_theta", "e_phi")) < 0.02


@each_case
def test_s_parameters_are_within_two_hundredths(case):
    table = pd.read_csv(case / "network.csv")
    scenario = read_scenario((case / "scenario.json").read_bytes())
    got = core.network(scenario, table.freq_ghz.unique() * 1e9).s
    assert np.abs(got.ravel() - complex_columns(table, "s").ravel()).max() < 0.02


def test_open_circuit_scattering_is_within_two_percent():
    outline = core.Scenario().element.outline
    table = pd.read_csv(ROOT / "tests/reference/bicone-single/scattering.csv")
    for ghz, rows in table.groupby("freq_ghz"):
        expected = complex_columns(rows, "f_theta", "f_phi")
        general = scatter_plane_wave(outline, ghz * 1e9, np.pi / 2, THETA, PHI, np.inf)[0]
        assert relative_error(general, expected) < 0.02

        element = isolated_element(outline, np.array([ghz * 1e9]))
        in_models = element.scattering(THETA)[0].T @ np.cos(np.outer(element.orders, PHI))
        assert relative_error(in_models, expected[:, 0]) < 0.02


@pytest.mark.parametrize(
    ("points_mm", "offset_mm", "ghz", "z11", "z21"),
    [
        ([[1, 0.5], [9, 0.9], [9, 12], [0, 12]], [15, 13.3], 6, 5.576 - 2.571j, -2.274 + 3.915j),
        ([[3, 1], [12, 10], [11, 11], [0, 5]], [0, 30], 9, 53.870 - 35.119j, 14.872 + 1.198j),
    ],
    ids=["cylinders 2 mm apart", "hollow cones"],
)
def test_other_shapes(points_mm, offset_mm, ghz, z11, z21):
    """By bempp-cl, with triangles of 1.8 and 2.2 mm."""
    pair = placed([[0, 0], offset_mm], element={"kind": "profile", "points_mm": points_mm})
    assert relative_error(core.network(pair, ghz * 1e9).z[0, 0], [z11, z21]) < 0.02
