"""The bands that the gallery states, against the usual limit of -10 dB."""

import numpy as np
import pytest

import core
from core.scenario.pulses import HRP_CHANNELS
from layouts.gallery import GALLERY, ON_A_SLAB
from tests.support import row


def alone(kind):
    plane = {"kind": "ground", "distance_mm": 0} if kind == "monocone" else None
    return row(1, 50, element={"kind": kind}, plane=plane)


WITH_A_BAND = [
    pytest.param(kind, marks=[pytest.mark.slow] if kind in ON_A_SLAB else [])
    for kind, each in GALLERY.items()
    if each.band_ghz
]


@pytest.mark.parametrize("kind", WITH_A_BAND)
def test_stated_band_is_matched(kind):
    # A board takes seconds for each frequency.
    band = np.linspace(*GALLERY[kind].band_ghz, 7 if kind in ON_A_SLAB else 17) * 1e9
    assert 20 * np.log10(np.abs(core.isolated_network(alone(kind), band).s).max()) < -10


def test_flat_dipole_is_narrow():
    assert alone("flat-dipole").element.across_mm <= 16


@pytest.mark.parametrize(
    ("kind", "channels"),
    [
        ("flat-dipole", (5, 9)),
        ("printed-dipole", (5, 9)),
        ("printed-monopole", (5, 9)),
        ("printed-patch", (9,)),
    ],
)
def test_stated_band_covers_its_channels(kind, channels):
    low, high = np.array(GALLERY[kind].band_ghz) * 1e3
    for centre, width in map(HRP_CHANNELS.get, channels):
        assert low < centre - width / 2 < centre + width / 2 < high


def test_vivaldi_fires_the_way_that_it_faces():
    scenario = alone("vivaldi")
    front = np.radians(scenario.element.front_deg)
    ahead, behind = core.pattern(scenario, phi=[front, front + np.pi]).gain_dbi.ravel()
    assert ahead > max(4, behind + 3)
