"""No resonance slips between the samples of a verdict, a map or a plot.

Expected values: the closed form of a one-pole resonator; and a sweep in steps of 2 MHz.
"""

import numpy as np
import pytest

import core
from core.reviews.findings import findings_of
from core.reviews.measuring import of_ports, worst_in
from core.reviews.requirement import Conditions
from core.reviews.resolving import Samples, resolved
from core.reviews.spacing import refine_spacing_map
from tests.server.test_answers import trace, view_of
from tests.support import C, rectangle, row
from views.settings import values_of

CHANNEL_9 = Conditions(channels=(9,))


def with_a_pole(frequencies, centre, q, peak):
    """A pair 30 mm apart, coupled by -26 dB and by a resonator. At `centre` they sum to `peak`."""
    resonator = (peak - 0.05) / (1 + 2j * q * (frequencies / centre - 1))
    coupling = (0.05 + resonator) * np.exp(-2j * np.pi * frequencies * 0.03 / C)
    reflection = 0.2 * np.exp(-2j * np.pi * frequencies * 0.3e-9)
    s = np.moveaxis(np.array([[reflection, coupling], [coupling, reflection]]), 2, 0)
    return Samples(frequencies, of_ports(s), s)


@pytest.mark.parametrize("conditions", [CHANNEL_9, Conditions()], ids=["channel", "band"])
@pytest.mark.parametrize("q", [30, 300, 3000])
def test_a_resonator_s_peak_is_found_wherever_it_lies(conditions, q):
    random, band = np.random.default_rng(q), conditions.frequencies
    for centre in random.uniform(band[0], band[-1], 25):

        def sample(frequencies, centre=centre):
            return with_a_pole(frequencies, centre, q, 0.25)

        found = resolved(row(2, 33, termination=50), sample(band), sample)
        worst = worst_in(found.measures, found.frequencies)["coupling_db"]
        assert worst.value == pytest.approx(20 * np.log10(0.25), abs=0.05), centre
        assert len(found.frequencies) < len(band) + 100


def test_a_smooth_band_takes_no_more_samples():
    pair, band = row(2, 33, termination=50), Conditions().frequencies

    def sample(frequencies):
        return with_a_pole(frequencies, 7e9, 1, 0.05)

    assert len(resolved(pair, sample(band), sample).frequencies) == len(band)


@pytest.fixture(scope="module")
def notched():
    """Flat dipoles with a quarter-wave hairpin beside each, which resonates between two steps."""
    hairpin = [
        [4, 0],
        [5.6, 0],
        [5.6, 9.3],
        [5.1, 9.3],
        [5.1, 0.5],
        [4.5, 0.5],
        [4.5, 9.3],
        [4, 9.3],
    ]
    outlines = [rectangle(-3, 0.5, 3, 8), rectangle(-3, -8, 3, -0.5), hairpin]
    return row(2, 20, element={"kind": "plate", "outlines_mm": outlines}, termination=50)


def finely(scenario):
    band = np.arange(*CHANNEL_9.spans[0], 2e6)
    s = np.abs(core.network(scenario, band).s)
    return band, 20 * np.log10(s)


def least_gain_dbi(scenario, band):
    sent = [core.pattern(scenario.replaced(fed=port), "full-wave", band) for port in (1, 2)]
    return 10 * np.log10(
        min(np.abs(e.field[..., 0]).min() ** 2 * e.gain_per_square_volt for e in sent)
    )


@pytest.mark.slow
def test_a_verdict_and_the_ports_plot_have_a_solved_resonance(notched):
    band, s_db = finely(notched)
    least, on_steps = (least_gain_dbi(notched, each) for each in (band, CHANNEL_9.frequencies))
    found = findings_of(notched, CHANNEL_9).worst
    assert on_steps > least + 0.5
    assert found["gain_dbi"].value == pytest.approx(least, abs=0.03)
    assert found["coupling_db"].value == pytest.approx(s_db[:, 0, 1].max(), abs=0.03)
    drawn = trace(view_of(values_of(notched, {"tab": "ports", "map-channels": "9"})), "S11 in")
    between = np.interp(band, np.array(drawn["x"]) * 1e9, drawn["y"])
    assert np.abs(10 ** (between / 20) - 10 ** (s_db[:, 0, 0] / 20)).max() < 0.005


def test_a_map_judges_the_same_resonance(notched):
    drafts = refine_spacing_map(
        notched, CHANNEL_9._replace(skips_ranging=True), None, True, passes=[(1, 1)]
    )
    chart = next(each for each in drafts if each.solved[-1].all())
    widest = findings_of(notched.resized(chart.spacings_mm[-1]), CHANNEL_9).worst["gain_dbi"].value
    on_steps = chart.values["gain_dbi"][-1].min()
    assert chart.worst("gain_dbi", len(chart.spacings_mm) - 1).value == pytest.approx(
        widest, abs=0.03
    )
    assert on_steps > widest + 0.2
    assert not chart.meets({"gain_dbi": on_steps - 0.1})[-1]
