"""The measures by which one spacing is judged, at each frequency of a band."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..array.extremes import fewest_steps, ripple_extremes
from ..array.measures import field_error
from ..array.models import FULL_WAVE
from ..array.network import network
from ..array.patterns import patterns
from ..progress import stepwise
from ..scenario.arrays import distinct_elements
from ..scenario.pulses import ChannelPulse
from ..scenario.scenario import Scenario
from ..units import Array, amplitude_db, power_db
from .correlation import correlation_from
from .ranging import worst_in_front
from .response import Receiver
from .thinning import Sampled, thinned


class Channels(NamedTuple):
    """A band made of 802.15.4 channels, and the pair of ports that ranges on them."""

    receivers: tuple[Receiver, ...]
    ports: tuple[int, int] = (1, 2)

    def holding(self, frequencies: Array) -> Array:
        """Whether each channel holds each frequency: [channel, frequency]."""
        pulses = [ChannelPulse(each.channel) for each in self.receivers]
        return np.array([np.abs(frequencies - p.centre) <= p.bandwidth / 2 + 1 for p in pulses])


def field_measures(scenario: Scenario, band: Array, model: str, every_element: bool) -> Array:
    """The measures [(value, element), measure, frequency], in the order of `spacing.MEASURES`."""
    fed = _distinct(scenario) if every_element else [scenario.fed]
    numbers = np.array([0 if each == "all" else each for each in fed])
    steps = fewest_steps(scenario, band.max())
    azimuth = np.arange(steps) * 2 * np.pi / steps

    def sample(frequencies: Array) -> Sampled:
        def of_feed(feed: int | str) -> list[Array]:
            variant = scenario if feed == scenario.fed else replace(scenario, fed=feed)
            found = patterns(variant, [FULL_WAVE, model], frequencies, phi=azimuth)
            return [found[name].field[:, 0] for name in (FULL_WAVE, model)]

        return np.moveaxis(np.array(stepwise(of_feed, fed)), 2, 0), network(scenario, frequencies).s

    def run(frequencies: Array) -> Array:
        fields, s = thinned(sample, scenario, frequencies)
        least, most = ripple_extremes(scenario, fields[:, :, 0])
        ripple = power_db(most) - power_db(least)  # [frequency, fed element]
        error = 100 * field_error(fields[:, :, 1], fields[:, :, 0], axes=(2, 3))
        others = 1 - np.eye(scenario.count)
        coupling = amplitude_db((np.abs(s) * others).max(axis=1))  # [frequency, port]
        correlation = (correlation_from(s) * others).max(axis=1)
        reflection = amplitude_db(np.diagonal(s, axis1=1, axis2=2))
        every = np.arange(1, scenario.count + 1)
        measures = ripple, coupling, correlation, error, reflection
        tables = zip(measures, (numbers, every, every, numbers, every), strict=True)
        # Rounded, so that of mirror images the lower number is named.
        return np.array([(t.max(axis=1), n[t.round(6).argmax(axis=1)]) for t, n in tables])

    # Short runs, so that each further use of an array solution finds it still in memory.
    runs = np.array_split(band, min(len(band), 1 + len(band) * scenario.count**2 // 8000))
    return np.concatenate(stepwise(run, runs), axis=-1).swapaxes(0, 1)


def _distinct(scenario: Scenario) -> list[int]:
    """The ports worth feeding. Only like round elements, alone, have their layout's symmetries."""
    if scenario.scene.level and len(scenario.scene.poses) == 1:
        return distinct_elements(scenario.positions)
    return list(range(1, scenario.count + 1))


def ranging_measures(scenario: Scenario, channels: Channels, band: Array) -> Array:
    """Range bias and angle error, shaped as `field_measures`. Each frequency
    has the worst of the channels that hold it."""
    found = np.zeros((2, 2, len(band)))
    for receiver, held in zip(channels.receivers, channels.holding(band), strict=True):
        if held.any():
            bias, port, error = worst_in_front(scenario, channels.ports, receiver)
            worst = (bias, port), (np.degrees(error), channels.ports[0])
            for measure, (value, element) in enumerate(worst):
                before = found[0, measure]
                worse = held & ~(before > value) & ~np.isnan(before)
                found[:, measure, worse] = np.array([[value], [element]])
    return found
