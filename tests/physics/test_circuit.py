"""A circuit between the solver's ports and the user's, against scikit-rf and conservation."""

from dataclasses import dataclass

import numpy as np
import pytest
import skrf

import core
from core.array.power import radiated_share
from core.circuit import Circuit
from tests.support import row

BAND = np.array([5e9, 7e9])


def series_then_shunt(frequencies):
    """Gives the ABCD matrix of 1.2 nH in series, and then 0.3 pF across the antenna."""
    z, y = 2j * np.pi * frequencies * 1.2e-9, 2j * np.pi * frequencies * 0.3e-12
    return np.moveaxis(np.array([[1 + z * y, z], [y, 1 + 0 * y]]), -1, 0)


def inductor(frequencies):
    return 2j * np.pi * frequencies * 0.8e-9


@dataclass(frozen=True)
class Matched(core.Scenario):
    """Port 1 has a matching network, and the middle element is closed by an inductor."""

    circuit = Circuit(loads={1: inductor}, two_ports={0: series_then_shunt})


BARE = row(3, 40, termination=50)
MATCHED = Matched(array=BARE.array, termination=50)


def test_its_network_is_the_one_that_scikit_rf_connects():
    medium = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(BAND, unit="Hz"), z0=50)
    antennas = skrf.Network(frequency=medium.frequency, s=core.network(BARE, BAND).s)
    closed = skrf.network.connect(antennas, 1, medium.inductor(0.8e-9) ** medium.short(), 0)
    matching = medium.inductor(1.2e-9) ** medium.shunt_capacitor(0.3e-12)
    assert core.network(MATCHED, BAND).s == pytest.approx((matching**closed).s, abs=1e-9)
    assert MATCHED.positions == pytest.approx(BARE.positions[[0, 2]])


def test_all_that_a_lossless_circuit_takes_is_radiated():
    delivered = core.power_shares(MATCHED, BAND).delivered
    assert radiated_share(MATCHED, BAND) == pytest.approx(delivered, rel=2e-3)
    assert np.abs(delivered - core.power_shares(BARE, BAND).delivered).min() > 0.005
