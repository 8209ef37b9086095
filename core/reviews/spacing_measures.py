"""The measures by which one spacing is judged, at each frequency of a band."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..array.extremes import fewest_steps, ripple_extremes
from ..array.measures import pattern_error
from ..array.models import FULL_WAVE
from ..array.network import network
from ..array.patterns import patterns
from ..progress import stepwise
from ..scenario.arrays import distinct_elements
from ..scenario.pulses import ChannelPulse
from ..scenario.scenario import Scenario
from ..units import Array, amplitude_db, power_db
from .correlation import envelope_correlation
from .ranging import worst_in_front
from .response import Receiver


class Channels(NamedTuple):
    """A band made of 802.15.4 channels, and the pair of ports that ranges on them."""

    receivers: tuple[Receiver, ...]
    ports: tuple[int, int] = (1, 2)

    def holding(self, frequencies: Array) -> Array:
        """[channel, frequency]."""
        pulses = [ChannelPulse(each.channel) for each in self.receivers]
        return np.array([np.abs(frequencies - p.centre) <= p.bandwidth / 2 + 1 for p in pulses])


def field_measures(scenario: Scenario, band: Array, model: str, every_element: bool) -> Array:
    """[(value, element), measure, frequency], in the order of `spacing.MEASURES`."""
    fed = _distinct(scenario) if every_element else [scenario.fed]
    numbers = np.array([0 if each == "all" else each for each in fed])
    steps = fewest_steps(scenario, band.max())
    azimuth = np.arange(steps) * 2 * np.pi / steps

    def of_patterns(feed: int | str, frequencies: Array) -> tuple[Array, Array]:
        variant = scenario if feed == scenario.fed else replace(scenario, fed=feed)
        found = patterns(variant, [FULL_WAVE, model], frequencies, phi=azimuth)
        least, most = ripple_extremes(scenario, found[FULL_WAVE].field[:, 0])
        return power_db(most) - power_db(least), 100 * pattern_error(found[model], found[FULL_WAVE])

    def run(frequencies: Array) -> Array:
        by_feed = stepwise(lambda each: of_patterns(each, frequencies), fed)
        ripple, error = np.transpose(by_feed, (1, 2, 0))  # each [frequency, fed element]
        ports, others = network(scenario, frequencies), 1 - np.eye(scenario.count)
        coupling = amplitude_db((np.abs(ports.s) * others).max(axis=1))  # [frequency, port]
        correlation = (envelope_correlation(ports) * others).max(axis=1)
        reflection = amplitude_db(np.diagonal(ports.s, axis1=1, axis2=2))
        every = np.arange(1, scenario.count + 1)
        tables = (
            (ripple, numbers),
            (coupling, every),
            (correlation, every),
            (error, numbers),
            (reflection, every),
        )
        # Rounded, so that of mirror images the lower number is named.
        return np.array([(t.max(axis=1), n[t.round(6).argmax(axis=1)]) for t, n in tables])

    # Short runs, so that each further use of an array solution finds it still in memory.
    runs = np.array_split(band, min(len(band), 1 + len(band) * scenario.count**2 // 8000))
    return np.concatenate(stepwise(run, runs), axis=-1).swapaxes(0, 1)


def _distinct(scenario: Scenario) -> list[int]:
    """Only like round elements, with nothing else near, have the symmetries of their layout."""
    if scenario.scene.level and len(scenario.scene.poses) == 1:
        return distinct_elements(scenario.positions)
    return list(range(1, scenario.count + 1))


def ranging_measures(scenario: Scenario, channels: Channels, band: Array) -> Array:
    """As `field_measures`, for range bias and angle error. Each
    frequency has the worst of the channels that hold it."""
    found = np.zeros((2, 2, len(band)))
    for receiver, held in zip(channels.receivers, channels.holding(band), strict=True):
        if held.any():
            bias, port, error = worst_in_front(scenario, channels.ports, receiver)
            for measure, value, element in (
                (0, bias, port),
                (1, np.degrees(error), channels.ports[0]),
            ):
                before = found[0, measure]
                worse = held & ~(before > value) & ~np.isnan(before)
                found[:, measure, worse] = np.array([[value], [element]])
    return found
