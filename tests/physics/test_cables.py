"""Finding cables' delays. Expected values: the shift of a reference plane, S·exp(-jω(τm + τn)),
applied to two coupled RLC resonators in closed form."""

import numpy as np
import pytest

from core.measured.ports import MeasuredPorts
from core.reviews.cables import CabledPorts

BAND = np.linspace(7e9, 9e9, 2001)


def resonators(band):
    even, odd = (1.2 / (1 + 15j * (band / at - at / band)) for at in (7.9e9, 8.1e9))
    even, odd = (even - 1) / (even + 1), (odd - 1) / (odd + 1)
    return np.moveaxis([[even + odd, even - odd], [even - odd, even + odd]], 2, 0) / 2


def behind(delays_ns, band=BAND):
    both_ways = np.add.outer(delays_ns, delays_ns) * 1e-9
    return resonators(band) * np.exp(-2j * np.pi * np.multiply.outer(band, both_ways))


def found(s, band=BAND):
    """Each port's delay in ns, and the whole alignment."""
    measured = MeasuredPorts.checked(band, s, np.ones((2, 2), bool))
    data = CabledPorts.of(measured, measured.fitted_frequencies(band[0], band[-1]))
    alignment = data.aligned(resonators(data.frequencies)[:, *np.transpose(measured.entries)])
    return data.cables @ alignment.delays * 1e9, alignment


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("held", [[[1, 1], [1, 1]], [[1, 0], [1, 0]], [[0, 1], [0, 1]], np.eye(2)])
def test_each_port_s_cable_is_found_through_noise(held, seed):
    random = np.random.default_rng(seed)
    band = BAND if seed % 2 else np.geomspace(7e9, 9e9, 401)
    delays_ns = random.uniform(-15, 45, 2)
    noise = 0.01 * np.exp(2j * np.pi * random.random((len(band), 2, 2)))
    ours, alignment = found((behind(delays_ns, band) + noise) * held, band)
    assert ours == pytest.approx(delays_ns, abs=0.001)
    assert alignment.residual == pytest.approx(0.01, rel=0.05)
    assert np.isnan(alignment.aliases).all()


def test_a_transmission_alone_gives_the_mean_of_the_two_cables():
    assert found(behind([1, 4]) * [[0, 0], [1, 0]])[0] == pytest.approx([2.5, 2.5])


def test_a_port_that_only_noise_reaches_gets_no_delay_of_its_own():
    s = behind([2.4, 1]) * [[1, 0], [0, 0]]
    s[:, 1, 0] = 1e-4 * np.exp(2j * np.pi * np.random.default_rng(0).random(len(BAND)))
    assert found(s)[0] == pytest.approx([2.4, 2.4], abs=0.001)


def test_an_entry_may_have_gaps():
    s = behind([2.4, -0.2])
    s[::3, 1, 0] = s[1000:, 1, 1] = np.nan
    assert found(s)[0] == pytest.approx([2.4, -0.2])


@pytest.mark.parametrize(("offset", "phase"), [(0, 0), (1e6, 0.4), (1e6, -0.4)])
def test_of_aliases_the_shortest_cable_is_taken(offset, phase):
    """Steps of 100 MHz repeat a reflection's delay every 5 ns. Off the round frequencies each
    repeat has its own phase, and a far one happens to cancel that of the connector."""
    band = BAND[::100] + offset
    ours, alignment = found(behind([3, 3], band) * [[np.exp(1j * phase), 0], [0, 0]], band)
    assert ours[0] == pytest.approx(3, abs=0.005)
    assert alignment.aliases[0] * 1e9 in (pytest.approx(8, abs=0.005), pytest.approx(-2, abs=0.005))
