"""Expected values: published measurements. See tests/reference/README.md."""

import numpy as np
import pandas as pd
import pytest

import core
from core.scenario.surroundings import Sheet
from core.solver.full_order import scatter_plane_wave
from tests.support import ROOT, C, placed

MEASURED = ROOT / "tests/reference/measured"


def test_plate_cross_section_is_within_a_decibel_on_average():
    table = pd.read_csv(MEASURED / "plate.csv").query("freq_ghz == 2.56")
    plate, got = Sheet(width_mm=266.7, height_mm=152.4).shape, []
    for phi in np.radians(90 - table.angle_from_normal_deg):
        back = np.array([[np.pi / 2], [phi]])
        field = scatter_plane_wave(plate, 2.56e9, back[:, 0], *back)[:, 0, 0].diagonal()
        got.append(10 * np.log10(4 * np.pi * np.abs(field) ** 2))
    missed = np.abs(got - table[["vv_dbsm", "hh_dbsm"]].to_numpy()).mean(axis=0)
    assert missed.max() < 1


@pytest.mark.parametrize(
    "yagi", [*pd.read_csv(MEASURED / "yagi.csv").itertuples()], ids=lambda y: y.boom
)
def test_yagi_gain_is_within_seven_tenths_of_a_decibel(yagi):
    mm = 1e3 * C / 1e9  # a wavelength
    rods = [(-0.2, yagi.reflector)] + [
        (n * yagi.director_spacing, float(each)) for n, each in enumerate(yagi.directors.split(), 1)
    ]
    scenario = placed(
        [[0, 0]],
        element={"kind": "dipole", "length_mm": yagi.driven * mm, "radius_mm": 0.00425 * mm},
        obstacles=[
            {"diameter_mm": 0.0085 * mm, "height_mm": length * mm, "position_mm": [x * mm, 0]}
            for x, length in rods
        ],
        frequency_ghz=1,
    )
    accepted = 1 - abs(core.network(scenario).s.item()) ** 2
    gain_dbd = 10 * np.log10(core.pattern(scenario, phi=0).gain.item() / accepted) - 2.15
    assert gain_dbd == pytest.approx(yagi.gain_dbd, abs=0.7)
