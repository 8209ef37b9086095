"""The measures of one design at each frequency of a band. Maps and verdicts both take them here."""

from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from ..array.circuit import available_power
from ..array.extremes import fewest_steps, view_extremes
from ..array.measures import field_error
from ..array.models import FULL_WAVE
from ..array.network import network
from ..array.patterns import patterns
from ..errors import NoDataError
from ..progress import stepwise
from ..pulses.radiated import polarisation_index
from ..scenario.driven import DrivenArray
from ..units import ETA, Array, amplitude_db, power_db
from .correlation import correlation_from, correlation_of_patterns
from .ranging import worst_in_view
from .requirement import MEASURES, Conditions
from .thinning import Sampled, thinned

Measured: TypeAlias = dict[str, Array]
"""By measure: [(value, the port that gives it), frequency]. The port is 0 for a beam."""


class Worst(NamedTuple):
    value: float
    port: int
    frequency: float


def worst_of(measure: str, values: Array, ports: Array, frequencies: Array) -> Worst:
    """The worst of one measure's values over a band; NaN if any of them is."""
    column = int(values.argmin() if MEASURES[measure].is_floor else values.argmax())
    return Worst(float(values[column]), int(ports[column]), float(frequencies[column]))


def worst_figures(array: DrivenArray, conditions: Conditions) -> dict[str, Worst]:
    """Each measure's worst over the band and all ports. What files cannot give is left out."""
    band = conditions.frequencies
    found = measured(array, conditions, band, every_element=True)
    names = (each for each in conditions.measures_for(array.count) if each in found)
    return {name: worst_of(name, found[name][0], found[name][1], band) for name in names}


def measured(
    array: DrivenArray, conditions: Conditions, band: Array, every_element: bool
) -> Measured:
    """Patterns are the array's own, as it is fed; or with `every_element`, each port's in turn."""
    fed = array.distinct_ports(conditions.view.is_all_round) if every_element else [array.fed]
    # Short runs, so that each further use of an array solution finds it still in memory.
    runs = np.array_split(band, min(len(band), 1 + len(band) * array.count**2 // 8000))
    parts = stepwise(lambda run: _of_fields(array, conditions, run, fed), runs)
    names = set.intersection(*map(set, parts))
    found = {name: np.concatenate([each[name] for each in parts], axis=1) for name in names}
    with suppress(NoDataError):
        found |= _of_ranging(array, conditions, band) if conditions.ranges(array.count) else {}
    return found


def _of_fields(
    array: DrivenArray, conditions: Conditions, band: Array, fed: list[int | str]
) -> Measured:
    view = conditions.view
    steps = fewest_steps(array, conditions.frequencies.max(), view)
    azimuth = np.arange(steps) * 2 * np.pi / steps
    model = conditions.model if conditions.model in array.models else FULL_WAVE
    feeds = [array if each == array.fed else array.replaced(fed=each) for each in fed]

    def sample(frequencies: Array) -> Sampled:
        """NaN stands for what files lack."""
        fields = np.full((len(frequencies), len(fed), 2, steps, 2), np.nan, complex)
        s = np.full((len(frequencies), array.count, array.count), np.nan, complex)
        with suppress(NoDataError):
            each = stepwise(
                lambda e: patterns(e, [FULL_WAVE, model], frequencies, phi=azimuth), feeds
            )
            both = [[e[name].field[:, 0] for name in (FULL_WAVE, model)] for e in each]
            fields = np.moveaxis(np.array(both), 2, 0)
        with suppress(NoDataError):
            s = network(array, frequencies).s
        return fields, s

    fields, s = thinned(sample, array, band)
    numbers, found = np.array([0 if each == "all" else each for each in fed]), {}
    if not np.isnan(fields[..., view.holds(np.pi / 2, azimuth), :]).any():
        exact, wanted = fields[:, :, 0], polarisation_index(conditions.receiver.polarisation)
        least, most = view_extremes(array, exact, view)
        found["ripple_db"] = _worst_port("ripple_db", power_db(most) - power_db(least), numbers)
        heard = view_extremes(array, exact[..., wanted, None], view)[0]
        gain = power_db(heard * 2 * np.pi / (ETA * available_power(feeds[0])))
        found["gain_dbi"] = _worst_port("gain_dbi", gain, numbers)
        if model == conditions.model:
            error = 100 * field_error(fields[:, :, 1], exact, axes=(2, 3))
            found["error_percent"] = _worst_port("error_percent", error, numbers)
    if not np.isnan(s).any():
        others, every = 1 - np.eye(array.count), np.arange(1, array.count + 1)
        by_port = {
            "coupling_db": amplitude_db((np.abs(s) * others).max(axis=1)),
            "reflection_db": amplitude_db(np.diagonal(s, axis1=1, axis2=2)),
        }
        if array.is_lossless or array.count == 1:
            by_port["correlation"] = (correlation_from(s) * others).max(axis=1)
        elif array.has_known_loss:  # then S does not give it
            by_port["correlation"] = (correlation_of_patterns(array, band) * others).max(axis=1)
        found |= {name: _worst_port(name, each, every) for name, each in by_port.items()}
    return found


def _worst_port(measure: str, values: Array, numbers: Array) -> Array:
    """Reduces values[frequency, port] to [(value, port), frequency]."""
    sign = -1 if MEASURES[measure].is_floor else 1
    # Rounded, so that of mirror images the lower number is named.
    port = (sign * values).round(6).argmax(axis=1)
    return np.array([sign * (sign * values).max(axis=1), numbers[port]])


def _of_ranging(array: DrivenArray, conditions: Conditions, band: Array) -> Measured:
    """Each frequency has the worst of the channels that hold it."""
    found: Measured = {}
    for channel, held in zip(conditions.channels, conditions.holding(band), strict=False):
        receiver = conditions.receiver._replace(channel=channel)
        worst = (
            worst_in_view(array, conditions.ports, receiver, conditions.view) if held.any() else {}
        )
        for name, (value, port) in worst.items():
            sign = -1 if MEASURES[name].is_floor else 1
            before = found.setdefault(name, np.full((2, len(band)), [[-sign * np.inf], [0]]))
            is_worse = held & ~(sign * before[0] > sign * value) & ~np.isnan(before[0])
            before[:, is_worse] = [[value], [port]]
    # One that a channel's data could not give is not known for the band.
    return {name: each for name, each in found.items() if not np.isinf(each[0]).any()}
